//! The checking of a case: drawing it, judging it, and shrinking and explaining what fails.
//!
//! Everything above this module sees only a [`Tester`], whose terms are text.

mod cause;
mod checker;
mod comparison;
mod culprits;
mod drawing;
mod edits;
mod guard;
mod investigation;
mod outline;
mod running;
mod seam;
mod setup;
mod slip;
mod suspect;
mod tester;
mod witness;

pub use cause::Cause;
pub use checker::Checker;
pub use comparison::{Comparison, Difference, Observation, Observer, Shift, Shown, Side};
pub use culprits::Culprits;
pub use edits::Edit;
pub use guard::{STACK, guarded};
pub use outline::{Outline, Role};
pub use seam::{Definition, Purpose, Subject};
pub use setup::Setup;
pub use slip::Slip;
pub use suspect::Suspect;
pub use tester::{Case, Source, Tester};
pub use witness::{ShrinkOptions, Shrinking, Witness};
