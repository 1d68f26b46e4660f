//! From a calculus's name and switches to something that tests cases.
//!
//! Everything above this module sees only a [`Tester`], whose terms are text, and knows no calculus by name.

mod catalog;
mod checking;
mod drawing;
mod evaluation;
mod guard;
mod setup;
mod subject;
mod target;
mod tester;
mod witness;

pub use catalog::{Catalog, Entry};
pub use evaluation::{Evaluation, Graph, Recording, TraceLine};
pub use guard::STACK;
pub use setup::{Setup, Switch};
pub use target::{Against, Dunfield, Omitted, Target};
pub use tester::{Case, Source, Tester};
pub use witness::{Cause, Keep, Shrinking, Witness};
