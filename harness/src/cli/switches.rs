//! The flags that go wherever a calculus is named.

use std::sync::Arc;

use clap::{Args, Parser};

use crate::catalog::Catalog;
use crate::checking::{Definition, Purpose, Setup};
use crate::error::{Error, Result};
use crate::properties::statements::JAVASCRIPT;
use crate::switches::{Against, Dunfield, Omitted, Switch, Target};
use crate::{console, paths};

#[derive(Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Calculus")]
pub struct Switches {
    /// Check only this property (repeatable)
    #[arg(long = "property", value_name = "NAME")]
    properties: Vec<String>,
    /// Plant this fault (repeatable)
    #[arg(long = "fault", value_name = "NAME")]
    faults: Vec<String>,
    /// Drop a rule, or with RULE.condition one of its side conditions (repeatable)
    #[arg(long, value_name = "RULE")]
    without: Vec<String>,
    /// Use the rules as the source prints them, with all of its own faults
    #[arg(long)]
    as_printed: bool,
    /// The rules of Dunfield's semantics [default: the calculus's own]
    #[arg(long, value_name = "RULES")]
    dunfield: Option<Dunfield>,
    /// The most steps of one term [default: 50; in eval and serve, 10000]
    #[arg(long, value_name = "STEPS")]
    fuel: Option<u32>,
    /// The most term nodes of a running term [default: 2000; in eval and serve, 100000]
    #[arg(long, value_name = "NODES", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    max_nodes: Option<u32>,
    /// Generate no terms with this, as for a program that lacks it: a production of an Ott file, fix, unit, int, bool,
    /// char, store, negative, large-int, special-char, or edges for those three (repeatable)
    #[arg(long, value_name = "FORM", value_delimiter = ',', value_parser = Omitted::named)]
    omit: Vec<Omitted>,
    /// Also run what minijs compiles in Node, found on PATH
    #[arg(long)]
    node: bool,
    /// Fail a case that calls a function on arguments which none of its equations matches
    #[arg(long)]
    total: bool,
}

/// One repeatable flag: what it names, the names given, and those that a calculus knows.
struct Named<'a> {
    what: &'static str,
    given: &'a [String],
    known: fn(&dyn Definition, Option<Dunfield>) -> Vec<String>,
}

fn is_among(name: &str, known: &[String]) -> bool {
    known.iter().any(|known| Switch::same_name(known, name))
}

impl Switches {
    pub fn chooses_properties(&self) -> bool {
        !self.properties.is_empty()
    }

    /// For running a term for its result, which may take long.
    pub fn with_ample_fuel(self) -> Switches {
        Switches { fuel: self.fuel.or(Some(10_000)), max_nodes: self.max_nodes.or(Some(100_000)), ..self }
    }

    fn named(&self) -> [Named<'_>; 3] {
        [
            Named {
                what: "fault",
                given: &self.faults,
                known: |definition, rules| Switch::names(&Switch::faults(&definition.rulebook_with(rules))),
            },
            Named {
                what: "rule or side condition",
                given: &self.without,
                known: |definition, rules| {
                    Switch::names(&Switch::omissions(definition.rulebook_with(rules).rules()))
                },
            },
            Named {
                what: "property",
                given: &self.properties,
                known: |definition, _| definition.claims().iter().map(|claim| claim.name.clone()).collect(),
            },
        ]
    }

    /// The target for one calculus, with all these switches.
    pub fn target(&self, definition: &dyn Definition) -> Target {
        let book = definition.rulebook();
        let printed = book
            .faults()
            .iter()
            .filter(|fault| self.as_printed && fault.as_printed)
            .map(|fault| fault.name.to_owned());
        Target {
            faults: self.faults.iter().cloned().chain(printed).collect(),
            without: self.without.clone(),
            properties: self.properties.clone(),
            dunfield: self.dunfield.filter(|&rules| definition.dunfield().is_some_and(|own| own != rules)),
            fuel: self.fuel.unwrap_or(Target::default_fuel()),
            max_nodes: self.max_nodes.unwrap_or(Target::default_max_nodes()),
            node: self.node && definition.claims().iter().any(|claim| claim.property == JAVASCRIPT),
            total: self.total && definition.has_functions(),
            omit: self.omit.clone(),
            ..Target::plain(definition.name())
        }
    }

    /// Refuses a flag that would do nothing in any of these calculi.
    fn check_use(&self, definitions: &[Arc<dyn Definition>]) -> Result<()> {
        let names = definitions.iter().map(|definition| definition.name()).collect::<Vec<_>>().join(", ");
        if self.dunfield.is_some() && definitions.iter().all(|definition| definition.dunfield().is_none()) {
            return Err(Error::input(format!("--dunfield does not apply to {names}"))
                .help("it is for the calculi with the property `soundness`"));
        }
        if self.node && definitions.iter().all(|definition| !self.target(&**definition).node) {
            return Err(Error::input(format!("--node does not apply to {names}")).help("it is for minijs"));
        }
        if self.total && !definitions.iter().any(|definition| definition.has_functions()) {
            return Err(Error::input(format!("--total does not apply to {names}"))
                .help("it is for Ott files with functions that equations define"));
        }
        if self.as_printed
            && definitions
                .iter()
                .all(|definition| definition.rulebook().faults().iter().all(|fault| !fault.as_printed))
        {
            console::warn(format_args!(
                "--as-printed changes nothing: the default rules of {names} are the printed ones"
            ));
        }
        Ok(())
    }

    /// A setup whose properties can be checked.
    pub fn setup(&self, catalog: &Catalog, calculus: &str, against: Option<Against>) -> Result<Setup> {
        self.resolve(catalog, calculus, against)?.ready_for(Purpose::Properties)
    }

    /// A setup whose rules may be unable to run.
    pub fn resolve(&self, catalog: &Catalog, calculus: &str, against: Option<Against>) -> Result<Setup> {
        let definition = catalog.definition(calculus)?;
        let alone = std::slice::from_ref(&definition);
        self.check_use(alone)?;
        let mut target = self.target(&*definition);
        target.against = against.map(|against| Against { omit: std::mem::take(&mut target.omit), ..against });
        let setup = Setup::new(catalog.program, definition.clone(), target);
        setup.map_err(|error| self.elsewhere(catalog, alone).unwrap_or(error))
    }

    /// The error for a name that only other calculi have.
    fn elsewhere(&self, catalog: &Catalog, definitions: &[Arc<dyn Definition>]) -> Option<Error> {
        // The names in a user's file have nothing to do with ours.
        let named = self.named().into_iter().filter(|_| !paths::is_path(definitions[0].name()));
        named.into_iter().find_map(|named| {
            let has = |definition: &dyn Definition, name: &str| {
                is_among(name, &(named.known)(definition, self.dunfield))
            };
            let name = named
                .given
                .iter()
                .find(|name| !definitions.iter().any(|definition| has(&**definition, name)))?;
            let owners: Vec<&str> = catalog
                .definitions
                .iter()
                .filter(|definition| has(&***definition, name))
                .map(|definition| definition.name())
                .collect();
            let error = Error::input(format!("unknown {} `{name}` in {}", named.what, definitions[0].name()));
            (!owners.is_empty())
                .then(|| error.help(format!("did you mean another calculus? It is in {}", owners.join(", "))))
        })
    }

    /// A setup for each named calculus, with the switches that it has.
    /// With none named: all that should hold, or those of them that the switches are about.
    pub fn setups(&self, catalog: &Catalog, calculi: &[String]) -> Result<Vec<Setup>> {
        let files: Vec<&str> =
            calculi.iter().map(String::as_str).filter(|name| paths::is_ott(name)).collect();
        let are_files = files.len() > 1 && files.iter().all(|file| std::path::Path::new(file).is_file());
        self.setup_each(catalog, calculi).map_err(|error| {
            match are_files && files.iter().any(|file| catalog.setup(Target::plain(file)).is_err()) {
                true => error.help(crate::catalog::how_to_join(catalog.program, &files)),
                false => error,
            }
        })
    }

    fn setup_each(&self, catalog: &Catalog, calculi: &[String]) -> Result<Vec<Setup>> {
        let mut definitions = Vec::new();
        for definition in calculi.iter().map(|name| catalog.definition(name)) {
            let definition = definition?;
            definitions.extend(
                (!definitions.iter().any(|known: &Arc<dyn Definition>| {
                    paths::same_calculus(known.name(), definition.name())
                }))
                .then_some(definition),
            );
        }
        if let [only] = &definitions[..] {
            return Ok(vec![self.setup(catalog, only.name(), None)?]);
        }
        if calculi.is_empty() {
            definitions
                .extend(catalog.definitions.iter().filter(|definition| definition.should_hold()).cloned());
        }
        self.check_use(&definitions)?;
        for named in self.named() {
            let known: Vec<String> = definitions
                .iter()
                .flat_map(|definition| (named.known)(&**definition, self.dunfield))
                .collect();
            if let Some(name) = named.given.iter().find(|name| !is_among(name, &known)) {
                let unknown = Error::unknown(
                    named.what,
                    name,
                    known.iter().map(String::as_str),
                    &format!("{} list CALCULUS", catalog.program),
                );
                return Err(self.elsewhere(catalog, &definitions).unwrap_or(unknown));
            }
        }
        let mut setups = Vec::new();
        for definition in definitions {
            let [faults, without, properties] = self.named().map(|named| {
                let known = (named.known)(&*definition, self.dunfield);
                named.given.iter().filter(|name| is_among(name, &known)).cloned().collect::<Vec<_>>()
            });
            let target = Switches { faults, without, properties, ..self.clone() }.target(&*definition);
            let is_changed = !target.faults.is_empty()
                || !target.without.is_empty()
                || self.dunfield.is_some() && definition.dunfield().is_some();
            let asks_changes = !self.faults.is_empty() || !self.without.is_empty() || self.dunfield.is_some();
            if target.properties.is_empty() == self.properties.is_empty()
                && (!calculi.is_empty() || is_changed || !asks_changes)
            {
                setups.push(catalog.setup(target)?);
            } else if !calculi.is_empty() {
                console::warn(format_args!(
                    "{} has none of those properties, and is left out",
                    definition.name()
                ));
            }
        }
        match setups.is_empty() {
            true => Err(Error::input("no calculus has both those switches and those properties")),
            false => Ok(setups),
        }
    }
}

/// The target that a line of flags gives a calculus.
pub fn target_from_flags(catalog: &Catalog, calculus: &str, flags: &str) -> Result<Target> {
    #[derive(Parser)]
    #[command(no_binary_name = true)]
    struct Flags {
        #[command(flatten)]
        switches: Switches,
    }
    let words = shlex::split(flags).ok_or_else(|| Error::input("a quote is not closed"))?;
    let flags = Flags::try_parse_from(words).map_err(|error| Error::input(error.to_string()))?;
    flags.switches.setup(catalog, calculus, None).map(|setup| setup.target)
}
