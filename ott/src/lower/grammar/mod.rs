//! Settles the grammar: its sorts, constructors, binders and priorities.

mod binders;
mod built_in;
pub mod connectives;
mod contexts;
pub mod dots;
mod forms;
mod sorts;
mod subrules;
pub mod substitutions;

use crate::Diagnostic;
use crate::files::ast::Declarations;
use crate::lower::state::Lowering;

impl<'a> Lowering<'a> {
    /// Settles the grammar, after which lines can be parsed.
    pub fn with_grammar(files: &'a Declarations) -> Result<Self, Vec<Diagnostic>> {
        let mut lowering = Lowering::new(files);
        lowering.declare_sorts().map_err(|error| vec![error])?;
        lowering.declare_forms().map_err(|error| vec![error])?;
        lowering.read_bind_specs();
        let contexts = lowering.find_contexts();
        lowering.declare_productions(contexts);
        lowering.classify_metavariables();
        lowering.bind_names();
        lowering.place_subrules();
        lowering.add_built_in_forms();
        lowering.read_priorities();
        lowering.build_tables();
        Ok(lowering)
    }
}
