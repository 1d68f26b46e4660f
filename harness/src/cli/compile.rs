//! `compile`: terms to MiniJS or JavaScript.

use calculi::minijs::{MiniJs, javascript};
use calculi::{Calculus, HasJudge, scratch};
use clap::{Args, ValueEnum};

use super::switches::Switches;
use super::terms::{self, Complaints, Terms};
use crate::catalog::Catalog;
use crate::console;
use crate::error::{Error, Result, Status};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Language {
    /// the code of the notes, a line a term
    Minijs,
    /// one program for Node, which prints each term's record as JSON
    Js,
}

#[derive(Args)]
pub struct Compile {
    /// The language to print
    #[arg(long)]
    to: Language,
    #[command(flatten)]
    terms: Terms,
    #[command(flatten)]
    switches: Switches,
}

/// A line of the output, or why the term gives none.
fn translate(c: &MiniJs, e: calculi::Term, language: Language) -> std::result::Result<String, String> {
    c.begin();
    let Some(compiled) = c.compile(e, &mut |_| 0) else {
        let why = c.judge().derivation(|| c.source.type_of(&e)).1.err();
        return Err(
            why.map_or("no derivation compiles it".to_owned(), |why| format!("it is ill-typed: {why}"))
        );
    };
    match (compiled.undefined_index, language) {
        (Some(a), _) => Err(format!("the index |{a}| is undefined")),
        (None, Language::Minijs) => Ok(format!("{}\n", compiled.code)),
        (None, Language::Js) => {
            Ok(format!("console.log(show({}));\n", javascript::expression(&compiled.code)))
        }
    }
}

pub fn compile(catalog: &Catalog, arguments: Compile) -> Result<Status> {
    let setup = arguments.switches.setup(catalog, "minijs", None)?;
    let (calculus, documents) = (MiniJs::new(setup.book.clone()), arguments.terms.read(&setup)?);
    let (mut complaints, mut status) = (Complaints::default(), Status::Held);
    let mut preamble = (arguments.to == Language::Js).then_some(javascript::RUNTIME);
    for given in terms::split(&setup, &documents)? {
        match scratch(|| calculus.parse(given.text()).map(|e| translate(&calculus, e, arguments.to))) {
            Ok(Ok(line)) => console::print(format_args!("{}{line}", preamble.take().unwrap_or("")))?,
            Ok(Err(why)) => {
                console::complain(
                    &Error::input(format!("the term does not compile: {why}")).at(given.place()),
                );
                status = Status::Counterexample;
            }
            Err(error) => complaints.add(|| given.locate(&error)),
        }
    }
    Ok(complaints.or(status))
}
