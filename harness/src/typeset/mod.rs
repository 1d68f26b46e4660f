//! Derivations, traces and graphs: as text, as LaTeX and for Graphviz.

mod dot;
mod latex;
mod notation;
mod symbols;

use std::fmt::Write;

use calculi::Derivation;
pub use dot::dot;
pub use latex::{derivation_latex, is_too_large_for_tex, trace_latex};
pub use notation::Notation;

/// Starts what stands for the rule of a judgment that has no derivation.
pub const FAILS: &str = "FAILS:";

/// The conclusion first, and its premises indented below it.
pub fn derivation_text(derivation: &Derivation, indent: usize, out: &mut String) {
    let _ = writeln!(out, "{:indent$}{}    [{}]", "", derivation.claim, derivation.rule);
    derivation.premises.iter().for_each(|premise| derivation_text(premise, indent + 2, out));
}
