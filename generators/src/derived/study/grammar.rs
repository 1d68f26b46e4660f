//! What generation needs to know of a grammar.

use engine::Program;
use ott::{Entry, ProductionId, SortId};

/// One way to make a term of a sort.
pub(crate) struct Form {
    pub production: ProductionId,
    /// The sorts of its operands, which are narrower than the production's in a subrule.
    pub operands: Vec<SortId>,
    /// How many of them can hold a term of its own sort.
    pub recursive: u32,
    /// The sort of the name that it needs in scope, if it is a variable.
    pub variable: Option<SortId>,
    /// Where its parts are, if it adds an entry to a context.
    pub entry: Option<Entry>,
}

/// Index it with a sort for its forms, the least recursive first. A sort of names, labels or literals has none.
pub(crate) struct Grammar {
    forms: Vec<Vec<Form>>,
    /// The sorts of names.
    pub names: Vec<SortId>,
    /// The sorts of the keys of contexts.
    keys: Vec<SortId>,
}

impl std::ops::Index<SortId> for Grammar {
    type Output = [Form];

    fn index(&self, sort: SortId) -> &[Form] {
        &self.forms[sort.index()]
    }
}

impl Grammar {
    pub fn is_key(&self, sort: SortId) -> bool {
        self.keys.contains(&sort)
    }

    pub fn leave_out(&mut self, productions: &[ProductionId]) {
        self.forms.iter_mut().for_each(|forms| forms.retain(|form| !productions.contains(&form.production)));
    }

    pub fn of(program: &Program) -> Self {
        let definition = program.definition();
        let sorts = || (0..definition.sorts.len() as u32).map(SortId);
        let inner = |sort: usize| {
            let operands = definition.shapes(SortId(sort as u32)).into_iter().flat_map(|shape| shape.1);
            operands.map(|&sort| definition.carrier(sort).index())
        };
        let holds: Vec<Vec<bool>> =
            sorts().map(|sort| engine::reachable([sort.index()], definition.sorts.len(), inner)).collect();
        let forms = |sort: SortId| {
            let carrier = definition.carrier(sort);
            let form = |(production, operands): (ProductionId, &[SortId])| Form {
                production,
                recursive: operands
                    .iter()
                    .filter(|&&own| holds[definition.carrier(own).index()][carrier.index()])
                    .count() as u32,
                variable: program.signature()[production].is_variable.then(|| operands[0]),
                entry: definition.entry_of(production),
                operands: operands.to_vec(),
            };
            let mut forms: Vec<Form> = definition.shapes(sort).into_iter().map(form).collect();
            forms.sort_by_key(|form| form.recursive);
            forms
        };
        Grammar {
            forms: sorts().map(forms).collect(),
            keys: sorts().flat_map(|sort| definition.key_sorts(sort)).collect(),
            names: sorts().filter(|&sort| program.signature().is_name(sort)).collect(),
        }
    }
}
