//! `init`: a first theorems file, or a copy of a shipped calculus.

use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use crate::catalog::{self, Catalog};
use crate::error::{Error, Result, Status};
use crate::{console, paths};

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct Init {
    /// The Ott files of one calculus. The theorems file is named after the first, and lies beside it
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Instead, copy this shipped calculus into the current folder, as NAME.ott and NAME.theorems
    #[arg(long, value_name = "NAME")]
    from: Option<String>,
}

pub fn init(catalog: &Catalog, Init { files, from }: Init) -> Result<Status> {
    let new_files = match from {
        Some(name) => catalog::shipped_files(&name)?,
        None => vec![(files[0].with_extension("theorems"), catalog::first_theorems_file(&files)?)],
    };
    if let Some((path, _)) = new_files.iter().find(|(path, _)| fs::symlink_metadata(path).is_ok()) {
        return Err(Error::input(format!("{} is already there, so nothing was written", path.display()))
            .help("edit it, or move it away first"));
    }
    let mut told = String::new();
    for (path, text) in &new_files {
        File::create_new(path)
            .and_then(|mut file| file.write_all(text.as_bytes()).inspect_err(|_| drop(fs::remove_file(path))))
            .map_err(|error| Error::unwritable(path, error))?;
        told += &format!("wrote {}\n", path.display());
    }
    let path = paths::as_argument(&new_files[0].0.to_string_lossy());
    console::conclude(format!("{told}next: {} run {path}\n", catalog.program), Status::Held)
}
