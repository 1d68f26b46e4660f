//! Turns the declarations of the files into a [`Definition`]. A folder uses only those that the manual
//! lists after it.

mod grammar;
mod lines;
mod roles;
mod rules;
mod state;
mod stock;

pub use rules::{equation_stub, rule_stub};
pub use state::templates::variables_of;

use crate::files::ast::Declarations;
use crate::{Definition, Diagnostic};
use state::Lowering;

/// The definition, as far as it could be made, and the errors that are fatal whatever is run.
pub fn lower(files: &Declarations, guess_roles: bool) -> (Definition, Vec<Diagnostic>) {
    let mut lowering = match Lowering::with_grammar(files) {
        Ok(lowering) => lowering,
        Err(errors) => return (Definition::default(), errors),
    };
    lowering.read_rules();
    let lines = if guess_roles { lowering.guess_roles() } else { files.roles.clone() };
    lowering.read_roles(&lines, guess_roles);
    lowering.show_uses_of_undefined();
    let Lowering { mut definition, syntax, errors, .. } = lowering;
    definition.syntax = syntax;
    (definition, errors)
}
