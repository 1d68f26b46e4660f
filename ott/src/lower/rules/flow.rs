//! The places between which the rules carry a name.

use crate::{
    Definition, Formula, FunctionId, JudgmentId, Operation, Pattern, ProductionId, SortId, SortKind,
    Variable, VariableId,
};

/// Somewhere that a name may stand.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    /// Where it is bound, substituted for, or a term.
    Variable,
    Production(ProductionId, usize),
    Judgment(JudgmentId, usize),
    Function(FunctionId, usize),
    /// A schematic variable of the clause of this number.
    Local(usize, VariableId),
}

/// Where the keys of a sort of contexts stand, and their sorts.
pub fn key_places(definition: &Definition, context: SortId) -> impl Iterator<Item = (Place, SortId)> {
    let entries = definition.context_of(context).into_iter().flat_map(|context| &context.entries);
    entries.flat_map(|&entry| {
        definition.entry_shapes(entry).into_iter().filter_map(move |shape| {
            let (at, sort) = shape.key?;
            Some((Place::Production(shape.inner.map_or(entry.production, |inner| inner.1), at), sort))
        })
    })
}

/// Finds the places that one clause joins.
pub struct Flow<'a> {
    pub definition: &'a Definition,
    pub clause: usize,
    pub sorts: Vec<SortId>,
    pub edges: Vec<(Place, Place)>,
}

impl Flow<'_> {
    fn local(&self, pattern: &Pattern) -> Option<Place> {
        let id = match pattern {
            Pattern::Variable(id) => id,
            Pattern::Compute(Operation::Item, parts) => return self.local(&parts[0]),
            _ => return None,
        };
        let sort = self.definition.sorts.get(self.sorts.get(id.index())?.index())?;
        matches!(sort.kind, SortKind::Name { .. }).then_some(Place::Local(self.clause, *id))
    }

    fn join(&mut self, pattern: &Pattern, place: Place) {
        self.edges.extend(self.local(pattern).map(|local| (local, place)));
    }

    fn join_all(&mut self, parts: &[Pattern], place: impl Fn(usize) -> Place) {
        parts.iter().enumerate().for_each(|(at, part)| self.join(part, place(at)));
    }

    pub fn pattern(&mut self, pattern: &Pattern) {
        pattern.walk(&mut |part| match part {
            Pattern::Node(id, parts) => self.join_all(parts, |at| Place::Production(*id, at)),
            Pattern::Call(id, parts) => self.join_all(parts, |at| Place::Function(*id, at)),
            Pattern::Compute(Operation::Read(_), parts) => self.join_keys(&parts[0], &parts[1]),
            Pattern::Substitute { name, .. } => self.join(name, Place::Variable),
            _ => {}
        });
    }

    fn sort_of(&self, pattern: &Pattern) -> Option<SortId> {
        match pattern {
            Pattern::Variable(id) => self.sorts.get(id.index()).copied(),
            Pattern::Node(id, _) => Some(self.definition[*id].sort),
            Pattern::Atom(sort, _) => Some(*sort),
            Pattern::Call(id, _) => Some(self.definition[*id].result),
            Pattern::Compute(Operation::Update, parts) => self.sort_of(&parts[0]),
            Pattern::Compute(..) => None,
            Pattern::Substitute { body: inner, .. } | Pattern::Append(inner, _) => self.sort_of(inner),
        }
    }

    fn join_keys(&mut self, key: &Pattern, context: &Pattern) {
        let Some(context) = self.sort_of(context) else { return };
        for (place, sort) in key_places(self.definition, context) {
            if Some(sort) == self.sort_of(key) {
                self.join(key, place);
            }
        }
    }

    pub fn formula(&mut self, formula: &Formula) {
        formula.operands().into_iter().for_each(|operand| self.pattern(operand));
        formula.walk(&mut |part| match part {
            Formula::Judgment(id, parts) => self.join_all(parts, |at| Place::Judgment(*id, at)),
            Formula::Equal(left, right) | Formula::NotEqual(left, right) => {
                self.edges.extend(self.local(left).zip(self.local(right)))
            }
            Formula::Lookup { production, entry, .. } | Formula::AnyEntry { production, entry, .. } => {
                let rest = self.definition.entry_of(*production).map_or(0, |entry| entry.rest);
                self.join_all(entry, |at| Place::Production(*production, at + usize::from(at >= rest)));
            }
            Formula::InDomain { key, context } | Formula::NotInDomain { key, context } => {
                self.join_keys(key, context)
            }
            Formula::Free { name, .. } | Formula::NotFree { name, .. } => self.join(name, Place::Variable),
            _ => {}
        });
    }

    fn start(&mut self, variables: &[Variable]) {
        self.clause += 1;
        self.sorts = variables.iter().map(|variable| variable.sort).collect();
    }
}

/// The variables of each clause, in the order in which [`edges`] numbers them from 1.
pub fn clauses(definition: &mut Definition) -> impl Iterator<Item = &mut Vec<Variable>> {
    let Definition { rules, theorems, functions, roles, .. } = definition;
    let rules = rules
        .iter_mut()
        .chain(theorems)
        .flat_map(|rule| &mut rule.clause)
        .map(|clause| &mut clause.variables);
    let equations =
        functions.iter_mut().flat_map(|function| &mut function.equations).map(|one| &mut one.variables);
    rules.chain(equations).chain(roles.iter_mut().map(|roles| &mut roles.variables))
}

pub fn edges(definition: &Definition) -> Vec<(Place, Place)> {
    let mut flow = Flow { definition, clause: 0, sorts: Vec::new(), edges: Vec::new() };
    for clause in definition.rules.iter().chain(&definition.theorems).flat_map(|rule| &rule.clause) {
        flow.start(&clause.variables);
        clause.lines().for_each(|line| flow.formula(&line.formula));
    }
    for (id, function) in (0..).map(FunctionId).zip(&definition.functions) {
        for equation in &function.equations {
            flow.start(&equation.variables);
            flow.pattern(&Pattern::Call(id, equation.arguments.clone()));
            flow.pattern(&equation.result);
            flow.join(&equation.result, Place::Variable);
        }
    }
    if let Some(roles) = &definition.roles {
        flow.start(&roles.variables);
        roles.lines().for_each(|line| flow.formula(&line.formula));
    }
    flow.edges
}
