//! Fuzzing and differential testing for calculi with intersection types and a merge operator.
//!
//! Most people want the `mergefuzz` command. The library is for three jobs:
//!
//! - **Your own calculus.** Implement [`Extension`] for its rules and [`Cases`] for its generator, and
//!   call [`main_with`]: that is the whole command line, with parsing, printing and shrinking.
//! - **Your own property tests.** [`strategy`] has `proptest` strategies for types, terms and values.
//! - **Coverage-guided fuzzing.** [`fuzz`] has the bodies of the libFuzzer targets.
//!
//! What is documented here stays compatible in later releases. Items hidden from these pages do not.

mod campaign;
mod catalog;
mod checking;
mod cli;
mod console;
mod error;
mod evaluation;
mod finding;
pub mod fuzz;
mod input;
mod meter;
mod paths;
mod peer;
mod properties;
mod report;
mod stop;
mod store;
pub mod strategy;
mod switches;
mod typeset;

use std::process::ExitCode;

pub use calculi::bidirectional::{Extension, Judgments};
pub use calculi::{
    Applying, Base, Context, Expr, Form, Index, Label, Literal, Notation, Reduct, Reducts, Rule, SyntaxError,
    Term, Ty, Type, rules,
};
use catalog::Catalog;
pub use generators::merges::{Cases, Proposals};

/// Runs the command line on the built-in calculi.
pub fn main() -> ExitCode {
    cli::main(Catalog::built_in())
}

/// Runs the command line on `bidirectional` with an extension. `name` names the calculus and the program.
///
/// ```no_run
/// use mergefuzz::{Cases, Extension, Proposals, Rule, Term, Type};
///
/// /// Asks what breaks without the run-time rule for merges.
/// struct StaticMerges;
///
/// impl Extension for StaticMerges {
///     fn rules(&self) -> &'static [&'static Rule] {
///         &[]
///     }
///
///     fn without(&self) -> &'static [&'static str] {
///         &["TYP-MERGEV"]
///     }
/// }
///
/// impl Cases for StaticMerges {
///     fn introduce(&self, _: &mut Proposals, _: Type) -> Option<Term> {
///         None
///     }
///
///     fn using(&self, _: &mut Proposals, _: Term, _: Type) -> Option<Term> {
///         None
///     }
/// }
///
/// fn main() -> std::process::ExitCode {
///     mergefuzz::main_with("static-merges", &StaticMerges)
/// }
/// ```
pub fn main_with<E: Extension + Cases>(name: &'static str, extension: &'static E) -> ExitCode {
    cli::main(Catalog::extending(name, extension))
}

/// Reads a closed term in the notations of an extension, as findings print it.
pub fn parse_with(extension: &impl Extension, text: &str) -> Result<Term, SyntaxError> {
    let (terms, types) = (extension.term_forms(), extension.type_forms());
    calculi::Dialect { terms, types, ..calculi::Dialect::PLAIN }.parse(text)
}
