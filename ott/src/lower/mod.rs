//! Turns the declarations of the files into a [`Definition`].

mod binders;
mod built_in;
mod clause;
mod contexts;
mod coq;
mod dots;
mod forms;
mod guess;
mod line;
mod line_errors;
#[cfg(test)]
mod oracle;
mod roles;
mod roots;
mod rules;
mod sorts;
mod stock_formulas;
mod stock_terms;
mod subrules;
mod templates;
mod undefined;

pub use clause::variables_of;
pub use undefined::{equation_stub, rule_stub};

use rustc_hash::FxHashSet;

use crate::files::ast::{Category, Declarations, Hom, Text};
use crate::parser::Tables;
use crate::syntax::{Form, FormId, Syntax};
use crate::{Definition, Diagnostic, SortId, limits};

/// What the files say of a form beyond its syntax.
#[derive(Clone, Default)]
struct Declared {
    meta: bool,
    homs: Vec<Hom>,
    bind_specs: Vec<Text>,
}

struct Lowering<'a> {
    files: &'a Declarations,
    definition: Definition,
    syntax: Syntax,
    roots: roots::Roots,
    /// The declaration of each sort. Those of one name are merged.
    categories: Vec<Category>,
    /// For each form.
    declared: Vec<Declared>,
    /// The form of each `defn`, and the forms of each `fun`.
    defn_forms: Vec<FormId>,
    fun_forms: Vec<Vec<FormId>>,
    /// For each sort, the sorts that it is a subrule of, directly or not.
    larger: Vec<Vec<SortId>>,
    /// The sorts that `contextrules` names.
    holed: FxHashSet<SortId>,
    tables: Tables,
    /// The parser's steps that are left.
    work: usize,
    errors: Vec<Diagnostic>,
}

impl<'a> Lowering<'a> {
    /// Settles the grammar, after which lines can be parsed.
    fn with_grammar(files: &'a Declarations) -> Result<Self, Vec<Diagnostic>> {
        let mut lowering = Lowering {
            files,
            definition: Definition::default(),
            syntax: Syntax::default(),
            roots: roots::Roots::default(),
            categories: Vec::new(),
            declared: Vec::new(),
            defn_forms: Vec::new(),
            fun_forms: Vec::new(),
            larger: Vec::new(),
            holed: FxHashSet::default(),
            tables: Tables::default(),
            work: limits::LOAD_WORK,
            errors: Vec::new(),
        };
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

    fn form_mut(&mut self, id: FormId) -> &mut Form {
        &mut self.syntax.forms[id as usize]
    }

    fn assume(&mut self, id: FormId, what: &str) {
        let Form { text, name, .. } = &self.syntax[id];
        self.definition.assumptions.push(format!("`{text}` ({name}) {what}"));
    }

    /// Whether every term of the first sort is one of the second.
    fn is_within(&self, smaller: SortId, larger: SortId) -> bool {
        smaller == larger || self.larger[smaller.index()].contains(&larger)
    }
}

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
