//! The folder of `--out`.

use std::path::{Path, PathBuf};

use crate::campaign::Campaign;
use crate::catalog::Catalog;
use crate::error::Result;
use crate::store::{Folder, FolderWriter};

pub const DEFAULT_OUT: &str = "mergefuzz-out";

/// Opens the folder of a command that writes one. The inner error only keeps the results off the disk.
pub fn open_folder(out: Option<&Path>) -> Result<Result<Folder>> {
    // Nobody chose the default folder, so a second run at the same time takes the next free one.
    let defaults = (1..100).map(|number| {
        PathBuf::from(if number == 1 { DEFAULT_OUT.to_owned() } else { format!("{DEFAULT_OUT}-{number}") })
    });
    let paths: Vec<PathBuf> = out.map_or_else(|| defaults.collect(), |out| vec![out.to_owned()]);
    paths.iter().find_map(|path| Folder::open(path).transpose()).ok_or_else(|| Folder::in_use(&paths[0]))
}

/// Readies a folder for a new campaign, and gives its writer.
pub fn start_in(catalog: &Catalog, folder: Result<Folder>, campaign: &mut Campaign) -> FolderWriter {
    let folder = folder.and_then(|folder| {
        campaign.suffix = folder.make_room()?;
        Ok(Some(folder))
    });
    FolderWriter::new(catalog.program, folder)
}
