//! The stock meanings of what an Ott file leaves to Coq.

mod formulas;
mod lookups;
mod terms;
