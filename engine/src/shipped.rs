//! The calculi that are built in as Ott files.

use std::io::ErrorKind;
use std::path::Path;

use ott::{Definition, LoadError};

/// A calculus that comes with mergefuzz as the files `NAME.ott` and `NAME.theorems`.
#[derive(Clone, Copy, Debug)]
pub struct Shipped<'a> {
    /// What the command line calls it.
    pub name: &'a str,
    /// What it is, in a line.
    pub about: &'a str,
    /// The text of `NAME.ott`.
    pub ott: &'a str,
    /// The text of `NAME.theorems`.
    pub theorems: &'a str,
}

macro_rules! shipped {
    ($name:literal, $about:literal) => {
        Shipped {
            name: $name,
            about: $about,
            ott: include_str!(concat!("../calculi/", $name, ".ott")),
            theorems: include_str!(concat!("../calculi/", $name, ".theorems")),
        }
    };
}

/// All of them, the simplest first.
pub static SHIPPED: [Shipped; 7] = [
    shipped!("stlc", "the simply typed lambda calculus with booleans, to start from"),
    shipped!("tdos-ott", "tdos as an Ott file (Huang and Oliveira, ECOOP 2020)"),
    shipped!("nested", "records, distributive subtyping and nested composition (Huang et al., JFP 2021)"),
    shipped!("polymorphic", "disjoint polymorphism (Fan et al., ECOOP 2022)"),
    shipped!("references", "intersection types with references (after Davies and Pfenning, ICFP 2000)"),
    shipped!("blame", "casts with blame labels, and the blame theorem (after Wadler and Findler, ESOP 2009)"),
    shipped!("records", "bounded quantification with records and patterns (after Cardelli et al., 1994)"),
];

impl Shipped<'_> {
    /// The one with this name.
    pub fn named(name: &str) -> Option<Shipped<'static>> {
        SHIPPED.iter().copied().find(|shipped| shipped.name == name)
    }

    /// Reads its two texts, without touching the disk.
    pub fn load(&self) -> Result<Definition, LoadError> {
        let text = |path: &Path| match path.extension().and_then(|extension| extension.to_str()) {
            Some("ott") => Ok(self.ott.into()),
            Some("theorems") => Ok(self.theorems.into()),
            _ => Err(ErrorKind::NotFound.into()),
        };
        ott::load(Path::new(&format!("{}.theorems", self.name)), &text)
    }
}
