//! A target with its names resolved, ready to be tested on any thread.

use std::sync::Arc;

use calculi::{Fault, ListedRule, RuleNumber, Rulebook};

use super::catalog::Claim;
use super::{Catalog, Entry, Omitted, Target, Tester};
use crate::error::{Error, Result};
use crate::peer::{Node, Peer};
use crate::properties::Property::{self, *};
use crate::properties::{Limits, PropertySet};

const DIFFERENTIAL: [Claim; 6] =
    [(Acceptance, ""), (SameType, ""), (Behaviour, ""), (Crash, ""), (Hang, ""), (Protocol, "")];

/// One change to the rules.
#[derive(Clone)]
pub struct Switch {
    /// What `--fault` or `--without` takes.
    pub name: String,
    pub change: Change,
}

#[derive(Clone, Copy)]
pub enum Change {
    Plant(&'static Fault),
    DropRule(RuleNumber),
    /// With its position among the premises of the rule.
    DropPremise(RuleNumber, usize),
}

impl Switch {
    pub fn faults(book: &Rulebook) -> Vec<Switch> {
        let plant =
            |&fault: &&'static Fault| Switch { name: fault.name.to_owned(), change: Change::Plant(fault) };
        book.faults().iter().map(plant).collect()
    }

    /// Each of these rules, followed by its side conditions.
    pub fn omissions<'a>(rules: impl IntoIterator<Item = &'a ListedRule>) -> Vec<Switch> {
        let mut switches = Vec::new();
        for rule in rules {
            switches.push(Switch { name: rule.name.to_string(), change: Change::DropRule(rule.number) });
            switches.extend(rule.conditions().map(|(position, condition)| Switch {
                name: format!("{}.{}", rule.name, condition.name),
                change: Change::DropPremise(rule.number, position),
            }));
        }
        switches
    }

    pub fn names(switches: &[Switch]) -> Vec<String> {
        switches.iter().map(|switch| switch.name.clone()).collect()
    }

    /// Names match in any case, and with `-` for `_`.
    pub fn same_name(a: &str, b: &str) -> bool {
        a.replace('_', "-").eq_ignore_ascii_case(&b.replace('_', "-"))
    }

    pub fn apply(&self, book: &mut Rulebook) {
        match self.change {
            Change::Plant(fault) => book.plant(fault),
            Change::DropRule(rule) => book.drop_rule(rule),
            Change::DropPremise(rule, position) => book.drop_premise(rule, position),
        }
    }

    /// The known switches that these names stand for, each once and in the order of the rulebook.
    pub fn resolve(
        what: &str,
        names: &[impl AsRef<str>],
        mut known: Vec<Switch>,
        listing: &str,
    ) -> Result<Vec<Switch>> {
        let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
        let is_known = |name: &str| known.iter().any(|switch| Switch::same_name(&switch.name, name));
        if let Some(name) = names.iter().find(|name| !is_known(name)) {
            return Err(Error::unknown(what, name, known.iter().map(|switch| switch.name.as_str()), listing));
        }
        known.retain(|switch| names.iter().any(|name| Switch::same_name(&switch.name, name)));
        Ok(known)
    }
}

pub struct Setup {
    pub entry: Arc<Entry>,
    /// With its names as the calculus spells them.
    pub target: Target,
    pub switches: Vec<Switch>,
    unswitched: Rulebook,
    pub book: Arc<Rulebook>,
    /// The properties to check.
    pub claims: Vec<Claim>,
    pub wanted: PropertySet,
    pub peer: Option<Peer>,
    pub node: Option<Node>,
}

impl Setup {
    /// Resolves the target's names. Another program is started when it is first asked something.
    pub fn new(catalog: &Catalog, mut target: Target) -> Result<Setup> {
        let entry = catalog.entry(&target.calculus)?.clone();
        let listing = format!("{} list {}", catalog.program, entry.name);
        let mut unswitched = entry.rulebook(target.dunfield);
        let omissions = |names: &[&str], book: &Rulebook| {
            Switch::resolve("rule or side condition", names, Switch::omissions(book.rules()), &listing)
        };
        let left_out =
            omissions(entry.extension.map_or(&[], |(extension, _)| extension.without()), &unswitched)?;
        left_out.into_iter().for_each(|switch| switch.apply(&mut unswitched));
        let faults = Switch::resolve("fault", &target.faults, Switch::faults(&unswitched), &listing)?;
        let without = omissions(&target.without.iter().map(String::as_str).collect::<Vec<_>>(), &unswitched)?;
        target.calculus = entry.name.to_owned();
        target.faults = Switch::names(&faults);
        target.without = Switch::names(&without);
        let claims = claims(&entry, &target, &listing)?;
        if !target.properties.is_empty() {
            target.properties = claims.iter().map(|claim| claim.0.name().to_owned()).collect();
        }
        // Rules that only soundness uses would else be reported as never fired.
        let is_soundness = |claim: &Claim| matches!(claim.0, Soundness | CastSoundness);
        if entry.claims.iter().any(is_soundness) && !claims.iter().any(is_soundness) {
            unswitched = unswitched.except(&entry.dunfield_rules(target.dunfield));
        }
        let mut setup = Setup {
            wanted: claims.iter().map(|claim| claim.0).collect(),
            peer: target.against.as_ref().map(Peer::new),
            node: target.node.then(Node::default),
            switches: [faults, without].concat(),
            book: unswitched.clone().into(),
            entry,
            target,
            unswitched,
            claims,
        };
        setup.book = setup.book_with(&Vec::from_iter(0..setup.switches.len()));
        Ok(setup)
    }

    /// The rules with only the switches at these positions.
    pub(super) fn book_with(&self, positions: &[usize]) -> Arc<Rulebook> {
        let mut book = self.unswitched.clone();
        positions.iter().for_each(|&position| self.switches[position].apply(&mut book));
        book.into()
    }

    pub fn limits(&self) -> Limits {
        Limits { steps: self.target.fuel, nodes: self.target.max_nodes }
    }

    /// A tester for this thread.
    pub fn tester(&self) -> Box<dyn Tester + '_> {
        (self.entry.tester)(self)
    }

    /// How many units the terms up to a size make.
    pub fn exhaustive_units(&self, size: u32) -> Result<u64> {
        self.tester().exhaustive_units(size).ok_or_else(|| {
            Error::input(format!("--exhaustive does not apply to {}", self.entry.name))
                .help("it is for the merge calculi")
        })
    }

    /// True of the merge calculi.
    pub fn is_enumerable(&self) -> bool {
        self.exhaustive_units(1).is_ok()
    }

    /// Starts the other program, if there is one, and makes sure that it answers.
    pub fn connect(&self) -> Result<()> {
        self.peer.iter().for_each(Peer::connect);
        self.node.iter().for_each(Node::connect);
        self.connected()
    }

    /// An error once the other program could not be started.
    pub fn connected(&self) -> Result<()> {
        let lost =
            self.peer.as_ref().and_then(Peer::lost).or_else(|| self.node.as_ref().and_then(Node::lost));
        lost.map_or(Ok(()), Err)
    }
}

fn claims(entry: &Entry, target: &Target, listing: &str) -> Result<Vec<Claim>> {
    let mut claims = match &target.against {
        None => entry.claims.clone(),
        Some(_) if !entry.comparable => {
            return Err(Error::input(format!(
                "`{}` cannot be compared with another implementation",
                entry.name
            ))
            .help("`diff` takes the merge calculi whose typed terms run as they are written"));
        }
        Some(against)
            if [Omitted::Int, Omitted::Bool, Omitted::Char]
                .iter()
                .all(|base| against.omit.contains(base)) =>
        {
            return Err(Error::input("--omit leaves no base type").help("keep one of int, bool and char"));
        }
        Some(_) => DIFFERENTIAL.to_vec(),
    };
    if let Some(name) =
        target.properties.iter().find(|name| !claims.iter().any(|claim| claim.0.name() == *name))
    {
        return Err(Error::unknown(
            &format!("property of {}", entry.name),
            name,
            claims.iter().map(|claim| claim.0.name()),
            listing,
        ));
    }
    let chosen = |property: Property| target.properties.iter().any(|name| name == property.name());
    if chosen(Javascript) && !target.node {
        return Err(Error::input("the property `javascript` needs Node").help("add --node"));
    }
    claims.retain(|&(property, _)| {
        (target.properties.is_empty() || chosen(property)) && (property != Javascript || target.node)
    });
    Ok(claims)
}
