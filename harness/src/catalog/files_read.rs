//! What was on disk when a calculus was loaded.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Each file that was asked for, with its bytes if it could be read. One that appears later is a change too.
#[derive(Clone, Default, PartialEq)]
pub struct FilesRead(BTreeMap<PathBuf, Option<Vec<u8>>>);

impl FilesRead {
    /// Reads a file, and notes what it first held.
    pub(super) fn read(&mut self, path: &Path) -> std::io::Result<Vec<u8>> {
        let bytes = ott::read_file(path);
        self.0.entry(path.to_owned()).or_insert_with(|| bytes.as_ref().ok().cloned());
        bytes
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The same files, as they are now.
    pub fn read_again(&self) -> FilesRead {
        FilesRead(self.0.keys().map(|path| (path.clone(), ott::read_file(path).ok())).collect())
    }
}
