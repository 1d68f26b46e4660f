//! The calculi by name or by path. Only this module knows which there are.

mod built_in;
mod claims;
mod files_read;
mod from_files;
mod starting;
mod subjects;

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use built_in::BuiltIn;
use calculi::bidirectional::Extension;
pub use files_read::FilesRead;
use from_files::FromFiles;
use generators::merges::Cases;
pub use starting::{first_theorems_file, how_to_join, shipped_files};

use crate::checking::{Definition, Purpose, Setup};
use crate::error::{Error, Result};
use crate::paths;
use crate::switches::Target;

/// The calculi that one program knows.
pub struct Catalog {
    /// What the program is called.
    pub program: &'static str,
    pub definitions: Vec<Arc<dyn Definition>>,
    /// Those that were named by a path. Each is read, and warned of, once.
    loaded: RefCell<HashMap<String, Arc<dyn Definition>>>,
    files_read: RefCell<FilesRead>,
}

impl Catalog {
    fn new(program: &'static str, definitions: Vec<Arc<dyn Definition>>) -> Catalog {
        Catalog { program, definitions, loaded: RefCell::default(), files_read: RefCell::default() }
    }

    pub fn built_in() -> Catalog {
        let compiled = built_in::all().into_iter().map(|calculus| Arc::new(calculus) as _);
        let shipped = engine::SHIPPED.map(|shipped| Arc::new(FromFiles::shipped(shipped)) as _);
        Catalog::new("mergefuzz", compiled.chain(shipped).collect())
    }

    /// The catalog of a program that has only a user's calculus, under its own name.
    pub fn extending<E: Extension + Cases>(program: &'static str, extension: &'static E) -> Catalog {
        Catalog::new(program, vec![Arc::new(BuiltIn::extending(program, extension))])
    }

    pub fn definition(&self, name: &str) -> Result<Arc<dyn Definition>> {
        if paths::is_path(name) {
            return self.load(name);
        }
        let found = self.definitions.iter().find(|definition| definition.name().eq_ignore_ascii_case(name));
        found.cloned().ok_or_else(|| {
            if std::path::Path::new(name).is_file() {
                return Error::input(format!("unknown calculus `{name}`"))
                    .help(format!("for the file, write `./{name}`"));
            }
            let names = self.definitions.iter().map(|definition| definition.name());
            Error::unknown("calculus", name, names, &format!("{} list", self.program))
        })
    }

    fn load(&self, path: &str) -> Result<Arc<dyn Definition>> {
        if let Some(definition) = self.loaded.borrow().get(path) {
            return Ok(definition.clone());
        }
        let definition = Arc::new(FromFiles::load(path, &|file| self.files_read.borrow_mut().read(file))?);
        self.loaded.borrow_mut().insert(path.to_owned(), definition.clone());
        Ok(definition)
    }

    /// What the files of its calculi held when they were read, whether or not they could be loaded.
    pub fn files_read(&self) -> FilesRead {
        self.files_read.borrow().clone()
    }

    /// From now on each path is read anew.
    pub fn forget_files(&self) {
        self.loaded.take();
        self.files_read.take();
    }

    /// Looks up the target's calculus, resolves its names there, and makes sure that its rules can run.
    pub fn setup(&self, target: Target) -> Result<Setup> {
        Setup::new(self.program, self.definition(&target.calculus)?, target)?.ready_for(Purpose::Properties)
    }
}
