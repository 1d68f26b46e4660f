//! Settles the grammar: its sorts, constructors, binders and priorities.

mod aliases;
mod arithmetic;
mod bind_specs;
mod binders;
mod built_in;
mod collectors;
pub mod connectives;
mod contexts;
pub mod dots;
mod forms;
mod holes;
mod joins;
mod list_forms;
mod list_sorts;
mod marks;
mod metavariables;
mod productions;
mod scopes;
mod sorts;
mod subrules;
pub mod substitutions;
pub mod updates;

use crate::Diagnostic;
use crate::files::ast::Declarations;
use crate::lower::state::Lowering;
use crate::lower::state::learned::Learned;

impl<'a> Lowering<'a> {
    /// Settles the grammar, after which lines can be parsed.
    pub fn with_grammar(files: &'a Declarations, learned: Learned) -> Result<Self, Vec<Diagnostic>> {
        let mut lowering = Lowering::new(files, learned);
        lowering.declare_sorts().map_err(|error| vec![error])?;
        lowering.declare_forms().map_err(|error| vec![error])?;
        lowering.declare_list_constructors();
        lowering.leave_out_productions();
        lowering.read_aliases();
        lowering.read_bind_specs();
        lowering.mark_meta_productions();
        let contexts = lowering.find_contexts();
        lowering.refuse_twins_of_operators();
        let scopes = lowering.open_scopes();
        lowering.declare_productions(contexts);
        lowering.close_scopes(scopes);
        lowering.settle_spellings();
        lowering.classify_metavariables();
        lowering.bind_names();
        lowering.place_subrules();
        lowering.settle_spellings();
        lowering.add_list_forms();
        lowering.add_built_in_forms();
        lowering.read_priorities();
        lowering.mark_twins();
        lowering.add_arithmetic();
        lowering.build_tables();
        Ok(lowering)
    }
}
