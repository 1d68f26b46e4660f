//! The stock meanings of what an Ott file leaves to Coq.

mod arithmetic;
mod formulas;
mod lists;
mod lookups;
mod maps;
mod terms;
