//! What a user can change about a calculus: faults, dropped rules, limits, and the program to compare with.

mod against;
mod switch;
mod target;

pub use against::{Against, Template};
pub use switch::{Change, Switch};
pub use target::{Dunfield, Omitted, Target};
