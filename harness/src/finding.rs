//! A finding on file: one small TOML document that people may edit.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use walkdir::{DirEntry, WalkDir};

use crate::checking::Shrinking;
use crate::error::{Error, Result};
use crate::input::Document;
use crate::paths;
use crate::properties::Property;
use crate::properties::statements::{GENERATOR, PANIC};
use crate::switches::Target;

/// The version of findings, campaign folders and JSON reports.
pub const FORMAT: u32 = 1;

/// Refuses what a later release wrote, before its shape can confuse the reader.
pub fn check_format(format: Option<i64>) -> Result<()> {
    match format {
        Some(1) => Ok(()),
        Some(other) => {
            Err(Error::input(format!("it has format {other}, and this release reads format {FORMAT}"))
                .help("upgrade mergefuzz"))
        }
        None => Err(Error::input("its `format` is missing, or is not a number")),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum State {
    #[serde(alias = "Open", alias = "OPEN")]
    Open,
    #[serde(alias = "Fixed", alias = "FIXED")]
    Fixed,
}

/// TOML's integers are signed, so a seed past them is written as text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum StoredNumber {
    Number(i64),
    Text(String),
}

impl From<u64> for StoredNumber {
    fn from(number: u64) -> StoredNumber {
        i64::try_from(number).map_or_else(|_| StoredNumber::Text(number.to_string()), StoredNumber::Number)
    }
}

/// The first five fields and the target are what `replay` needs. The rest is for the reader.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    pub format: u32,
    pub status: State,
    pub property: String,
    pub term: String,
    #[serde(rename = "type")]
    pub ty: Option<String>,
    pub size: Option<u32>,
    pub reason: Option<String>,
    pub origin: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub needs: Vec<String>,
    pub shrinking: Option<Shrinking>,
    pub seed: Option<StoredNumber>,
    pub case: Option<StoredNumber>,
    pub note: Option<String>,
    /// For a failure of another program that did not repeat, the terms that its process had been sent before.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub requests: Vec<String>,
    #[serde(flatten)]
    pub target: Target,
}

const KEYS: [&str; 24] = [
    "format",
    "status",
    "property",
    "term",
    "type",
    "size",
    "reason",
    "origin",
    "needs",
    "shrinking",
    "seed",
    "case",
    "note",
    "requests",
    "calculus",
    "faults",
    "without",
    "dunfield",
    "properties",
    "fuel",
    "max_nodes",
    "node",
    "against",
    "omit",
];

impl Finding {
    pub fn to_toml(&self) -> String {
        toml::to_string(self).expect("a finding has only what TOML can hold")
    }

    pub fn parse(name: &str, text: &str) -> Result<Finding> {
        Finding::parse_noting(name, text, &mut |_| ())
    }

    fn parse_noting(name: &str, text: &str, unknown_key: &mut dyn FnMut(&str)) -> Result<Finding> {
        // Editors for prose put these in place of spaces and quotes. A file that is fine as it is keeps them.
        let straightened =
            text.replace(['\u{a0}', '\u{202f}'], " ").replace(['“', '”'], "\"").replace(['‘', '’'], "'");
        let text = if text.parse::<toml::Table>().is_err() && straightened.parse::<toml::Table>().is_ok() {
            &straightened
        } else {
            text
        };
        let located = |error: toml::de::Error| {
            let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or("");
            let column = before.rsplit('\n').next().unwrap_or("").chars().count() + 1;
            let message = crate::console::printable(error.message(), 300);
            Error::input(format!("{name}:{}:{column}: {message}", before.matches('\n').count() + 1))
        };
        let table: toml::Table = text.parse().map_err(located)?;
        check_format(table.get("format").and_then(toml::Value::as_integer))
            .map_err(|error| error.at(name))?;
        table.keys().filter(|key| !KEYS.contains(&key.as_str())).for_each(|key| unknown_key(key));
        // Read alone first, because through `flatten` an error loses its place.
        toml::from_str::<Target>(text).map_err(located)?;
        toml::from_str(text).map_err(located)
    }

    /// Whether both have the same term fail in the same way, wherever they were found.
    pub fn says_the_same_as(&self, other: &Finding) -> bool {
        (&self.term, &self.property, &self.origin, &self.needs, &self.target)
            == (&other.term, &other.property, &other.origin, &other.needs, &other.target)
    }

    /// Its target, with only its own property: alone, that is not cut short by another that fails first.
    pub fn target_to_replay(&self) -> Target {
        // An accident could be in the check of any property.
        let is_accident = [PANIC, GENERATOR].contains(&Property::named(&self.property));
        let properties = if is_accident { Vec::new() } else { vec![self.property.clone()] };
        Target { properties, ..self.target.clone() }
    }

    /// A syntax error in the term of the finding in this file.
    pub fn locate(&self, path: &Path, error: &calculi::SyntaxError) -> Error {
        Document { name: format!("{}, in its term", path.display()), text: self.term.clone() }
            .whole()
            .locate(error)
    }

    /// The file of its calculus, if that has one, is named as seen from the working directory.
    pub fn read(path: &Path) -> Result<Finding> {
        let Document { name, text } = Document::read(path)?;
        let mut finding = Finding::parse_noting(&name, &text, &mut |key| {
            let suggestion =
                calculi::text::nearest(key, KEYS).map(|near| format!("; did you mean `{near}`?"));
            crate::console::warn(format_args!(
                "{name}: the key `{}` means nothing{}",
                crate::console::printable(key, 40),
                suggestion.unwrap_or_default()
            ));
        })?;
        finding.target.calculus =
            paths::moved(&finding.target.calculus, path.parent().unwrap_or(path), Path::new(""));
        Ok(finding)
    }
}

/// The file itself, or the `.toml` files at any depth of a folder, in order.
pub fn files_in(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let is_visible =
        |entry: &DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
    let mut files = Vec::new();
    for entry in WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_visible) {
        let entry = entry.map_err(|error| Error::unreadable(path, error))?;
        let is_toml = entry.path().extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"));
        files.extend((is_toml && !entry.file_type().is_dir()).then(|| entry.into_path()));
    }
    Ok(files)
}
