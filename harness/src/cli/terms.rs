//! The terms that a command is given.

use std::path::PathBuf;

use clap::Args;

use crate::checking::{Setup, Source};
use crate::error::{Error, Result, Status};
use crate::input::{self, Document, TermText};
use crate::{catalog, console, paths};

/// After this many, errors in the input are only counted.
const MOST_ERRORS: usize = 100;

#[derive(Args)]
#[group(multiple = false)]
#[command(next_help_heading = "Input")]
pub struct Terms {
    /// A file with one term a line, or - for standard input
    input: Option<PathBuf>,
    /// A term (repeatable)
    #[arg(short = 'e', value_name = "TERM", allow_hyphen_values = true)]
    expressions: Vec<String>,
    /// A libFuzzer input, such as a crash file: the term that it stands for
    #[arg(long, value_name = "FILE")]
    bytes: Option<PathBuf>,
}

impl Terms {
    pub fn is_given(&self) -> bool {
        self.input.is_some() || !self.expressions.is_empty() || self.bytes.is_some()
    }

    pub fn read(&self, setup: &Setup) -> Result<Vec<Document>> {
        if let Some(path) = &self.bytes {
            let mut text = String::new();
            setup
                .tester()
                .terms(Source::Bytes(&input::bytes(path)?), 0, &mut |term, _, _| text = term.to_string());
            return Ok(vec![Document { name: path.display().to_string(), text }]);
        }
        let given = |text: &String| Document { name: "-e".to_owned(), text: input::decode(text.as_bytes()) };
        match &self.input {
            Some(path) if paths::is_ott(path) && paths::is_ott(&setup.target.calculus) => {
                let files = [setup.target.calculus.as_str(), &path.to_string_lossy()];
                Err(Error::input(format!(
                    "{} is an Ott file, where a file of terms is expected",
                    path.display()
                ))
                .help(catalog::how_to_join(setup.program, &files)))
            }
            Some(path) => Ok(vec![Document::read(path)?]),
            None if self.is_given() => Ok(self.expressions.iter().map(given).collect()),
            None => Err(Error::input("no input").help("give a file, - for standard input, or -e TERM")),
        }
    }
}

/// The terms in the documents. It is an error if there is none.
pub fn split<'a>(setup: &Setup, documents: &'a [Document]) -> Result<Vec<TermText<'a>>> {
    let texts: Vec<TermText> = documents
        .iter()
        .flat_map(|document| document.terms(|line| setup.definition.open_brackets(line)))
        .collect();
    for pair in texts.windows(2).filter(|pair| pair[1].looks_like_rest_of(&pair[0])).take(MOST_ERRORS) {
        console::warn(format_args!(
            "{}: this indented line is read as a new term; to go on with the one before, put both in parentheses",
            pair[1].place()
        ));
    }
    match texts.is_empty() {
        true => Err(Error::input(format!("{} holds no term", documents[0].name))
            .help("write one term a line; `--` starts a comment")),
        false => Ok(texts),
    }
}

/// The errors of single terms or files, which do not stop the others.
#[derive(Default)]
pub struct Complaints(usize);

impl Complaints {
    pub fn add(&mut self, error: impl FnOnce() -> Error) {
        self.0 += 1;
        if self.0 <= MOST_ERRORS {
            console::complain(&error());
        }
    }

    /// Bad input outranks the verdict on the rest.
    pub fn or(self, verdict: Status) -> Status {
        if self.0 > MOST_ERRORS {
            console::note(format_args!("... and {} more errors", self.0 - MOST_ERRORS));
        }
        if self.0 > 0 { Status::BadInput } else { verdict }
    }
}
