//! Calculi that are named by the path of a file.
//!
//! In memory such a name is as the command line would take it. A stored file names it relative to itself, so
//! that the two can move together.

use std::path::{Path, PathBuf};

/// Whether a calculus is named by a path, which no built-in name can be taken for.
pub fn is_path(calculus: &str) -> bool {
    let ending = Path::new(calculus).extension().unwrap_or_default();
    calculus.contains(std::path::is_separator)
        || ["ott", "theorems"].iter().any(|known| ending.eq_ignore_ascii_case(known))
}

/// The word that gives this name or path to a command. One that starts with `-` would be taken for a flag.
pub fn as_argument(name: &str) -> String {
    crate::console::quoted(&format!("{}{name}", if name.starts_with('-') { "./" } else { "" }))
}

/// Whether it is an Ott file by its ending.
pub fn is_ott(path: impl AsRef<Path>) -> bool {
    path.as_ref().extension().is_some_and(|ending| ending.eq_ignore_ascii_case("ott"))
}

/// The name without its folder and ending, which stays when the files move.
pub fn short_name(calculus: &str) -> &str {
    let stem = Path::new(calculus).file_stem().and_then(|stem| stem.to_str());
    stem.filter(|_| is_path(calculus)).unwrap_or(calculus)
}

fn real_folder(folder: &Path) -> PathBuf {
    let folder = Path::new(".").join(folder);
    folder.canonicalize().or_else(|_| std::path::absolute(&folder)).unwrap_or(folder)
}

/// A link to the file itself is not followed, since its theorems file lies beside the link.
fn real_path(file: &Path) -> PathBuf {
    real_folder(file.parent().unwrap_or(file)).join(file.file_name().unwrap_or_default())
}

/// The way from one folder to another.
pub fn way_between(from: &Path, to: &Path) -> PathBuf {
    let to = real_folder(to);
    pathdiff::diff_paths(&to, real_folder(from)).unwrap_or(to)
}

/// The name of a calculus for a reader in another folder than the one that it was written in.
pub fn moved(calculus: &str, written_in: &Path, read_in: &Path) -> String {
    if !is_path(calculus) {
        return calculus.to_owned();
    }
    let file = real_path(&written_in.join(calculus));
    let name = pathdiff::diff_paths(&file, real_folder(read_in)).unwrap_or(file);
    let name = name.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    if is_path(&name) { name } else { format!("./{name}") }
}

/// Whether two names stand for one calculus, as `x.ott` and `./x.theorems` do.
pub fn same_calculus(one: &str, other: &str) -> bool {
    let place = |name: &str| real_path(Path::new(name)).with_extension("");
    match (is_path(one), is_path(other)) {
        (true, true) => place(one) == place(other),
        _ => one.eq_ignore_ascii_case(other),
    }
}
