//! Turns the declarations of the files into a [`Definition`]. A folder uses only those that the manual
//! lists after it.

mod grammar;
mod lines;
mod roles;
mod rules;
mod state;
mod stock;

pub use rules::{equation_stub, rule_stub};
pub use state::templates::{sort_of_implicit_name, variables_of};

use crate::files::ast::Declarations;
use crate::{Definition, Diagnostic};
use state::Lowering;
use state::learned::Learned;

/// Reads the grammar and the rules, and again whenever those show that the grammar is meant otherwise.
fn with_rules(files: &Declarations) -> Result<Lowering<'_>, Vec<Diagnostic>> {
    let mut lowering = Lowering::with_grammar(files, Learned::default())?;
    let mut defined = lowering.constructors_with_equations();
    defined.extend(lowering.unmarked_plugs());
    if !defined.is_empty() {
        lowering = Lowering::with_grammar(files, Learned { defined, ..Learned::default() })?;
    }
    lowering.is_learning = true;
    lowering.read_rules();
    // What the second reading shows of terms, a third applies to their contexts.
    again(again(lowering)?)
}

fn again(lowering: Lowering<'_>) -> Result<Lowering<'_>, Vec<Diagnostic>> {
    if lowering.noticed == lowering.learned {
        return Ok(lowering);
    }
    let mut lowering = Lowering::with_grammar(lowering.files, lowering.noticed)?;
    lowering.read_rules();
    Ok(lowering)
}

fn with_roles(files: &Declarations, guess_roles: bool) -> Result<Lowering<'_>, Vec<Diagnostic>> {
    let read_roles = |lowering: &mut Lowering| {
        let lines = if guess_roles { lowering.guess_roles() } else { files.roles.clone() };
        lowering.read_roles(&lines, guess_roles);
    };
    let mut lowering = with_rules(files)?;
    read_roles(&mut lowering);
    lowering.noticed = Learned { locations: lowering.locations(), ..lowering.learned.clone() };
    if !lowering.noticed.locations.is_empty() {
        lowering = again(lowering)?;
        read_roles(&mut lowering);
    }
    Ok(lowering)
}

/// The definition, as far as it could be made, and the errors that are fatal whatever is run.
pub fn lower(files: &Declarations, guess_roles: bool) -> (Definition, Vec<Diagnostic>) {
    let mut lowering = match with_roles(files, guess_roles) {
        Ok(lowering) => lowering,
        Err(errors) => return (Definition::default(), errors),
    };
    lowering.separate_labels();
    lowering.update_stores_in_place();
    lowering.show_uses_of_undefined();
    let Lowering { mut definition, syntax, errors, .. } = lowering;
    definition.syntax = syntax;
    (definition, errors)
}
