//! The calculi by name. Only this module knows which there are.

mod built_in;
mod claims;
mod subjects;

use std::sync::Arc;

use built_in::BuiltIn;
use calculi::bidirectional::Extension;
use generators::merges::Cases;

use crate::checking::{Definition, Setup};
use crate::error::{Error, Result};
use crate::switches::Target;

/// The calculi that one program knows.
pub struct Catalog {
    /// What the program is called.
    pub program: &'static str,
    pub definitions: Vec<Arc<dyn Definition>>,
}

impl Catalog {
    pub fn built_in() -> Catalog {
        let definitions = built_in::all().into_iter().map(|calculus| Arc::new(calculus) as _).collect();
        Catalog { program: "mergefuzz", definitions }
    }

    /// The catalog of a program that has only a user's calculus, under its own name.
    pub fn extending<E: Extension + Cases>(program: &'static str, extension: &'static E) -> Catalog {
        Catalog { program, definitions: vec![Arc::new(BuiltIn::extending(program, extension))] }
    }

    pub fn definition(&self, name: &str) -> Result<Arc<dyn Definition>> {
        let found = self.definitions.iter().find(|definition| definition.name().eq_ignore_ascii_case(name));
        found.cloned().ok_or_else(|| {
            let names = self.definitions.iter().map(|definition| definition.name());
            Error::unknown("calculus", name, names, &format!("{} list", self.program))
        })
    }

    /// Looks up the target's calculus, and resolves its names there.
    pub fn setup(&self, target: Target) -> Result<Setup> {
        Setup::new(self.program, self.definition(&target.calculus)?, target)
    }
}
