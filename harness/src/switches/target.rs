//! What is tested, as findings and campaigns store it.

use calculi::dunfield::RuleSet;
use clap::ValueEnum;
use generators::Edges;
use serde::{Deserialize, Serialize};

use super::Against;
use crate::console::quoted;
use crate::paths;

/// The rule sets of Dunfield's semantics.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Dunfield {
    /// Figure 1 of the paper
    Original,
    /// with E ~> () and () ~> \x. ()
    Ecoop,
    /// with V ~> () and () V ~> ()
    Jfp,
}

impl From<Dunfield> for RuleSet {
    fn from(rules: Dunfield) -> RuleSet {
        match rules {
            Dunfield::Original => RuleSet::Original,
            Dunfield::Ecoop => RuleSet::Ecoop,
            Dunfield::Jfp => RuleSet::Jfp,
        }
    }
}

/// What generated terms can do without, because another implementation lacks it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Omitted {
    Fix,
    #[value(alias = "()")]
    Unit,
    Int,
    Bool,
    Char,
    /// All three kinds of edge literal that follow
    Edges,
    /// Integers below 0
    Negative,
    /// Integers of 31 bits or more
    LargeInt,
    /// Characters other than a to z
    SpecialChar,
    /// A store that is not empty at the start
    Store,
    /// A production of an Ott file, by its full name
    #[value(skip)]
    #[serde(untagged)]
    Production(String),
}

impl Omitted {
    pub fn named(name: &str) -> Result<Omitted, std::convert::Infallible> {
        Ok(Omitted::from_str(name, true).unwrap_or_else(|_| Omitted::Production(name.to_owned())))
    }

    pub fn is_edge(&self) -> bool {
        matches!(self, Omitted::Edges | Omitted::Negative | Omitted::LargeInt | Omitted::SpecialChar)
    }

    /// As `--omit` takes it.
    pub fn name(&self) -> String {
        if let Omitted::Production(name) = self { name.clone() } else { name_of(self) }
    }

    /// Whether it stands for the form with this name. A production may be called `Int`, as one of our forms is.
    pub fn is_named(&self, name: &str) -> bool {
        match self {
            Omitted::Production(own) => own == name,
            _ => self.name().eq_ignore_ascii_case(name),
        }
    }

    pub(super) fn flag(&self) -> String {
        format!("--omit {}", quoted(&self.name()))
    }
}

/// A calculus with its switches and limits.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Target {
    /// Its name, or the path of its file.
    pub calculus: String,
    #[serde(default)]
    pub faults: Vec<String>,
    #[serde(default)]
    pub without: Vec<String>,
    /// `None` is the calculus's own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dunfield: Option<Dunfield>,
    /// Empty for all.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub properties: Vec<String>,
    #[serde(default = "Target::default_fuel")]
    pub fuel: u32,
    #[serde(default = "Target::default_max_nodes")]
    pub max_nodes: u32,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub node: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub total: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub against: Option<Against>,
    /// Outside `diff`, which keeps this with its other settings.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub omit: Vec<Omitted>,
}

fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

impl Target {
    /// The calculus as it is by default.
    pub fn plain(calculus: &str) -> Target {
        Target {
            calculus: calculus.to_owned(),
            faults: Vec::new(),
            without: Vec::new(),
            dunfield: None,
            properties: Vec::new(),
            fuel: Target::default_fuel(),
            max_nodes: Target::default_max_nodes(),
            node: false,
            total: false,
            against: None,
            omit: Vec::new(),
        }
    }

    pub fn default_fuel() -> u32 {
        50
    }

    pub fn default_max_nodes() -> u32 {
        2_000
    }

    /// What its terms do without.
    pub fn omitted(&self) -> &[Omitted] {
        self.against.as_ref().map_or(&self.omit, |against| &against.omit)
    }

    /// Whether another program's types and results are compared as syntax.
    pub fn is_exact(&self) -> bool {
        self.against.as_ref().is_some_and(|against| against.exact)
    }

    /// The kinds of edge literal that its terms may have.
    pub fn edges(&self) -> Edges {
        let has = |kind| !self.omitted().iter().any(|omitted| *omitted == kind || *omitted == Omitted::Edges);
        Edges {
            negative: has(Omitted::Negative),
            large: has(Omitted::LargeInt),
            special: has(Omitted::SpecialChar),
        }
    }

    /// The flags that say this on a command line, leaving out defaults.
    pub fn flags(&self) -> Vec<String> {
        let each = |flag: &str, values: &[String]| {
            values.iter().map(|value| format!("--{flag} {}", quoted(value))).collect::<Vec<_>>()
        };
        let mut flags =
            [each("fault", &self.faults), each("without", &self.without), each("property", &self.properties)]
                .concat();
        flags.extend(self.dunfield.map(|rules| format!("--dunfield {}", name_of(&rules))));
        flags.extend((self.fuel != Target::default_fuel()).then(|| format!("--fuel {}", self.fuel)));
        flags.extend(
            (self.max_nodes != Target::default_max_nodes())
                .then(|| format!("--max-nodes {}", self.max_nodes)),
        );
        flags.extend(self.node.then(|| "--node".to_owned()));
        flags.extend(self.total.then(|| "--total".to_owned()));
        flags.extend(self.omit.iter().map(Omitted::flag));
        flags.extend(self.against.iter().flat_map(Against::flags));
        flags
    }

    /// The command that checks one term. Of chosen properties it keeps only the one that failed.
    pub fn command(&self, program: &str, property: &str, term: &str) -> String {
        let mut target = self.clone();
        if self.properties.iter().any(|chosen| chosen == property) {
            target.properties = vec![property.to_owned()];
        }
        let verb = if self.against.is_some() { "diff" } else { "check" };
        format!("{program} {verb} {target} -e {}", quoted(term))
    }
}

impl std::fmt::Display for Target {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&paths::as_argument(&self.calculus))?;
        self.flags().iter().try_for_each(|flag| write!(f, " {flag}"))
    }
}
