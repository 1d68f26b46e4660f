//! Random derivations. One is built backwards from a goal, which is a judgment with unknowns, and forwards from
//! judgments already derived. Deriving a goal gives its operands, and leaves no value in the unifier.

mod agenda;
mod aiming;
mod backward;
mod connectives;
mod forward;
mod instance;
mod neighbours;
mod observers;
mod parameters;
mod premises;
mod probes;
mod rivals;
mod rule_choice;
mod running;
mod side_conditions;
mod substitution;
mod typed_neighbours;
mod using;
mod variations;
mod walks;
mod whole;

pub use connectives::Connectives;
