//! The one syntax of all merge calculi.

mod context;
pub(crate) mod memo;
mod notation;
mod parse;
mod print;
mod recent;
mod store;
mod substitution;
mod term;
mod traversal;
mod types;

pub use context::Context;
pub use notation::{Form, Label, Notation};
pub use parse::{Binders, Dialect};
pub use print::variable_name;
pub use store::{scratch, stored_nodes};
pub use term::{Expr, Index, Literal, Term};
pub use types::{Base, Ty, Type};
