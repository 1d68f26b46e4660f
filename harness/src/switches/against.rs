//! Another implementation, and how to compare with it.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Omitted;
use crate::console::quoted;

/// For a command that is run once for each term, on a file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Template {
    /// How the file's name ends.
    #[serde(default)]
    pub suffix: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Against {
    pub command: String,
    #[serde(default)]
    pub exact: bool,
    #[serde(default)]
    pub omit: Vec<Omitted>,
    #[serde(default = "Against::default_timeout")]
    pub timeout_ms: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub startup_ms: Option<u64>,
    /// Whether its replies have no types.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub no_types: bool,
    /// Whether it may accept terms that are ill-typed for us.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub accepts_more: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub template: Option<Template>,
}

impl Against {
    pub fn default_timeout() -> u64 {
        2_000
    }

    /// How long one reply may take.
    pub fn timeout(&self) -> Duration {
        Duration::from_millis(self.timeout_ms)
    }

    /// How long it may take to start and give its first reply.
    pub fn start_up(&self) -> Duration {
        Duration::from_millis(self.startup_ms.unwrap_or(self.timeout_ms.max(10_000)))
    }

    /// The flags that say this on a command line, leaving out defaults.
    pub(super) fn flags(&self) -> Vec<String> {
        let kind = if self.template.is_some() { "template" } else { "against" };
        let mut flags = vec![format!("--{kind} {}", quoted(&self.command))];
        let suffix =
            self.template.as_ref().map(|template| &template.suffix).filter(|suffix| !suffix.is_empty());
        flags.extend(suffix.map(|suffix| format!("--suffix {}", quoted(suffix))));
        flags.extend(self.exact.then(|| "--exact".to_owned()));
        flags.extend((self.no_types && self.template.is_none()).then(|| "--no-types".to_owned()));
        flags.extend(self.accepts_more.then(|| "--accepts-more".to_owned()));
        flags.extend(self.omit.iter().map(Omitted::flag));
        flags.extend(
            (self.timeout_ms != Against::default_timeout())
                .then(|| format!("--timeout {}ms", self.timeout_ms)),
        );
        flags.extend(self.startup_ms.map(|millis| format!("--startup {millis}ms")));
        flags
    }
}
