//! What a user can change about a calculus: faults, dropped rules, limits, and the program to compare with.

mod switch;
mod target;

pub use switch::{Change, Switch};
pub use target::{Against, Dunfield, Omitted, Target};
