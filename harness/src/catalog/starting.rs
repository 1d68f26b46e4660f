//! The files that a user starts from.

use std::path::PathBuf;

use engine::{SHIPPED, Shipped};

use super::from_files::error_showing;
use crate::error::{Error, Result};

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
