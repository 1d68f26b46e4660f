//! The files that a user starts from.

use std::path::{Path, PathBuf};

use engine::{SHIPPED, Shipped};

use super::from_files::error_showing;
use crate::error::{Error, Result};
use crate::paths;

/// The two files of a shipped calculus, each with its name.
pub fn shipped_files(name: &str) -> Result<Vec<(PathBuf, String)>> {
    let Shipped { name, ott, theorems, .. } =
        Shipped::named(&name.to_ascii_lowercase()).ok_or_else(|| {
            Error::input(format!(
                "no calculus `{}` is shipped as an Ott file",
                calculi::text::clipped(name, 80)
            ))
            .help(format!("those that are: {}", SHIPPED.map(|shipped| shipped.name).join(", ")))
        })?;
    Ok(vec![(format!("{name}.ott").into(), ott.into()), (format!("{name}.theorems").into(), theorems.into())])
}

/// The guessed roles of these Ott files, with a stub for all that they leave undefined.
pub fn first_theorems_file(files: &[PathBuf]) -> Result<String> {
    ott::init_text(files, &ott::read_file).map_err(|error| error_showing(&error.errors, &error.sources))
}

/// The help for a user who gave several Ott files where each is taken for something of its own.
pub fn how_to_join(program: &str, files: &[&str]) -> String {
    let mut beside = files.iter().map(|file| Path::new(file).with_extension("theorems"));
    let how = match beside.find(|theorems| theorems.exists()) {
        Some(theorems) => {
            format!(
                "name only {}, which needs a `use` line for each",
                paths::as_argument(&theorems.to_string_lossy())
            )
        }
        None => {
            let files: Vec<String> = files.iter().map(|file| paths::as_argument(file)).collect();
            format!(
                "`{program} init {}` writes a theorems file that joins them; then name only that",
                files.join(" ")
            )
        }
    };
    format!("if these Ott files are parts of one calculus, {how}")
}
