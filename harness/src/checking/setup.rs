//! A target with its names resolved, ready to be tested on any thread.

use std::sync::{Arc, OnceLock};

use calculi::{ListedRule, Rulebook};

use super::{Definition, Outline, Purpose, Tester};
use crate::error::{Error, Result};
use crate::evaluation::Limits;
use crate::peer::{Node, Peer};
use crate::properties::statements::{self, *};
use crate::properties::{Kind, Property, PropertyTable, Statement};
use crate::switches::{Omitted, Switch, Target};

const DIFFERENTIAL: [(Property, &str); 7] = [
    (ACCEPTANCE, ""),
    (SAME_TYPE, ""),
    (EVALUATION, ""),
    (BEHAVIOUR, ""),
    (CRASH, ""),
    (HANG, ""),
    (PROTOCOL, ""),
];

pub struct Setup {
    /// What the program is called, for hints.
    pub program: &'static str,
    pub definition: Arc<dyn Definition>,
    /// With its names as the calculus spells them.
    pub target: Target,
    pub switches: Vec<Switch>,
    unswitched: Rulebook,
    pub book: Arc<Rulebook>,
    /// The properties to check.
    pub properties: PropertyTable,
    pub peer: Option<Arc<Peer>>,
    pub node: Option<Arc<Node>>,
    outline: OnceLock<Option<Outline>>,
}

impl Setup {
    /// Resolves the target's names. Its rules may yet be unable to run: see [`Setup::ready_for`].
    ///
    /// Another program is started when it is first asked something.
    pub fn new(program: &'static str, definition: Arc<dyn Definition>, mut target: Target) -> Result<Setup> {
        let listing = listing(program, &*definition);
        let mut unswitched = definition.rulebook_with(target.dunfield);
        for switch in omissions(definition.always_without(), unswitched.rules(), &listing)? {
            switch.apply(&mut unswitched);
        }
        let faults = Switch::resolve("fault", &target.faults, Switch::faults(&unswitched), &listing)?;
        let without = omissions(&target.without, unswitched.rules(), &listing)?;
        target.calculus = definition.name().to_owned();
        (target.faults, target.without) = (Switch::names(&faults), Switch::names(&without));
        check_omitted(&*definition, target.omitted())?;
        let mut claims = claims(&*definition, &target, &listing)?;
        if !target.properties.is_empty() {
            target.properties = claims.iter().map(|claim| claim.name.clone()).collect();
        }
        // Rules that only soundness uses would else be reported as never fired.
        let is_soundness = |claim: &Statement| matches!(claim.property, SOUNDNESS | CAST_SOUNDNESS);
        if definition.claims().iter().any(is_soundness) && !claims.iter().any(is_soundness) {
            unswitched = unswitched.except(&definition.dunfield_rules(target.dunfield));
        }
        claims.extend(statements::of(&[(TOTAL, "")]).into_iter().filter(|_| target.total));
        let switches = [faults, without].concat();
        let mut setup = Setup {
            properties: PropertyTable::new(claims),
            peer: None,
            node: target.node.then(Arc::default),
            book: switched(&unswitched, &switches),
            program,
            definition,
            target,
            switches,
            unswitched,
            outline: OnceLock::new(),
        };
        let peer = |against| Peer::new(against, setup.definition.trees(&setup)).into();
        setup.peer = setup.target.against.as_ref().map(peer);
        if setup.peer.is_some() && !setup.definition.decides_types(&setup) {
            let claims = setup.properties.statements().iter().filter(|it| it.kind != Kind::Accident);
            setup.properties =
                PropertyTable::new(claims.filter(|it| it.property != SAME_TYPE).cloned().collect());
        }
        Ok(setup)
    }

    /// Itself, if the rules that the purpose reaches can run.
    pub fn ready_for(self, purpose: Purpose) -> Result<Setup> {
        self.definition.check_runs(&self, purpose).map(|()| self)
    }

    /// Whether some judgment has no mode, which makes each case far slower.
    pub fn is_searched(&self) -> bool {
        self.outline().is_some_and(|outline| !outline.searched.is_empty())
    }

    pub fn outline(&self) -> Option<&Outline> {
        self.outline.get_or_init(|| self.definition.outline(self)).as_ref()
    }

    /// The same calculus and other programs, under other switches.
    pub fn with_target(&self, target: Target) -> Result<Setup> {
        let setup =
            Setup::new(self.program, self.definition.clone(), target)?.ready_for(Purpose::Properties)?;
        Ok(Setup { peer: self.peer.clone(), node: self.node.clone(), ..setup })
    }

    /// The rules in force, and their side conditions, that these names stand for.
    pub fn omissions_named(&self, names: &[String]) -> Result<Vec<Switch>> {
        omissions(names, self.book.rules_in_force(), &listing(self.program, &*self.definition))
    }

    /// The rules with only the switches at these positions.
    pub(super) fn book_with(&self, positions: &[usize]) -> Arc<Rulebook> {
        switched(&self.unswitched, positions.iter().map(|&position| &self.switches[position]))
    }

    pub fn limits(&self) -> Limits {
        Limits { steps: self.target.fuel, nodes: self.target.max_nodes }
    }

    /// A tester for this thread.
    pub fn tester(&self) -> Box<dyn Tester + '_> {
        self.definition.tester(self)
    }

    /// How many units the terms up to a size make.
    pub fn exhaustive_units(&self, size: u32) -> Result<u64> {
        let name = self.definition.name();
        self.tester().exhaustive_units(size).ok_or_else(|| match self.outline() {
            Some(_) => Error::input(format!("{name} has too many terms up to size {size} to number them"))
                .help("give --exhaustive a smaller size"),
            None => Error::input(format!("--exhaustive does not apply to {name}"))
                .help("it is for the merge calculi and for Ott files"),
        })
    }

    /// True of the built-in merge calculi, whose enumeration passes over most ill-typed terms.
    pub fn enumerates_by_default(&self) -> bool {
        self.outline().is_none() && self.exhaustive_units(1).is_ok()
    }

    /// Starts the other program, if there is one, and makes sure that it answers.
    pub fn connect(&self) -> Result<()> {
        self.peer.iter().for_each(|peer| peer.connect());
        self.node.iter().for_each(|node| node.connect());
        self.check_can_go_on()
    }

    /// An error once the other program could not be started, or an extension has misused its interface.
    pub fn check_can_go_on(&self) -> Result<()> {
        calculi::misuse::first().map_or(Ok(()), |mistake| Err(Error::input(mistake)))?;
        let lost =
            self.peer.as_deref().and_then(Peer::lost).or_else(|| self.node.as_deref().and_then(Node::lost));
        lost.map_or(Ok(()), Err)
    }
}

/// The command that shows a calculus's names.
fn listing(program: &str, definition: &dyn Definition) -> String {
    format!("{program} list {}", crate::paths::as_argument(definition.name()))
}

fn omissions<'a>(
    names: &[impl AsRef<str>],
    rules: impl IntoIterator<Item = &'a ListedRule>,
    listing: &str,
) -> Result<Vec<Switch>> {
    Switch::resolve("rule or side condition", names, Switch::omissions(rules), listing)
}

fn switched<'a>(book: &Rulebook, switches: impl IntoIterator<Item = &'a Switch>) -> Arc<Rulebook> {
    let mut book = book.clone();
    switches.into_iter().for_each(|switch| switch.apply(&mut book));
    book.into()
}

fn check_omitted(definition: &dyn Definition, omitted: &[Omitted]) -> Result<()> {
    if omitted.iter().all(Omitted::is_edge) {
        return Ok(());
    }
    let known = definition.omissible();
    let names: Vec<String> = known.iter().map(Omitted::name).collect();
    if let Some(form) =
        omitted.iter().find(|form| !form.is_edge() && !names.iter().any(|it| form.is_named(it)))
    {
        let help = match names.is_empty() {
            true => "to leave a form out, drop its typing rule with --without".to_owned(),
            false => format!("it takes edges, negative, large-int, special-char, {}", names.join(", ")),
        };
        return Err(Error::input(format!("--omit {} does not apply to {}", form.name(), definition.name()))
            .help(help));
    }
    match [Omitted::Int, Omitted::Bool, Omitted::Char]
        .iter()
        .all(|base| omitted.contains(base) && known.contains(base))
    {
        true => Err(Error::input("--omit leaves no base type").help("keep one of int, bool and char")),
        false => Ok(()),
    }
}

fn claims(definition: &dyn Definition, target: &Target, listing: &str) -> Result<Vec<Statement>> {
    let mut claims = match &target.against {
        None => definition.claims().to_vec(),
        Some(_) if !definition.is_comparable() => {
            return Err(Error::input(format!(
                "`{}` cannot be compared with another implementation",
                definition.name()
            ))
            .help("`diff` takes the merge calculi whose typed terms run as they are written, and Ott files with terms"));
        }
        Some(against) => {
            let mut claims = statements::of(&DIFFERENTIAL);
            claims.retain(|claim| claim.property != SAME_TYPE || !against.no_types);
            claims
        }
    };
    if let Some(name) = target.properties.iter().find(|name| !claims.iter().any(|claim| claim.name == **name))
    {
        return Err(Error::unknown(
            &format!("property of {}", definition.name()),
            name,
            claims.iter().map(|claim| claim.name.as_str()),
            listing,
        ));
    }
    let chosen = |property: Property| target.properties.iter().any(|name| Property::named(name) == property);
    if chosen(JAVASCRIPT) && !target.node {
        return Err(Error::input("the property `javascript` needs Node").help("add --node"));
    }
    claims.retain(|&Statement { property, .. }| {
        (target.properties.is_empty() || chosen(property)) && (property != JAVASCRIPT || target.node)
    });
    Ok(claims)
}
