//! What a rule shows of binding: it puts a term under a longer context, or substitutes for a name in it.

use crate::lower::state::Lowering;
use crate::lower::state::templates::{sort_of_implicit_name, variables_of};
use crate::{Formula, Operation, Pattern, ProductionId, SortId, Variable, VariableId};

/// How the lines of one rule treat its variables.
#[derive(Default)]
pub struct Scopes {
    /// A name, which may be implicit, and a term that is in its scope.
    pub inside: Vec<(VariableId, VariableId)>,
    /// Those of `inside` that a substitution shows.
    pub substituted: Vec<(VariableId, VariableId)>,
    /// A sort of contexts, and a term that a premise puts under one whose new entries are all in sight.
    pub judged: Vec<(SortId, VariableId)>,
    /// The names that a premise finds in a context, without having put them there.
    pub used: Vec<VariableId>,
    /// The names that are no nameless binder's: the conclusion gives them, a premise says that their term
    /// does not use them, or a phrase shows them, other than an entry of a context or a variable in a premise.
    pub shown: Vec<VariableId>,
}

impl Scopes {
    /// The names of a sort that are over `body` and that no phrase shows, in the order of their spelling.
    pub fn hidden_names(&self, body: VariableId, sort: SortId, variables: &[Variable]) -> Vec<VariableId> {
        let over = self.inside.iter().filter(|(name, own)| *own == body && !self.shown.contains(name));
        let mut names: Vec<VariableId> = over
            .map(|&(name, _)| name)
            .filter(|name| variables.get(name.index()).is_some_and(|name| name.sort == sort))
            .collect();
        names.sort_by_key(|name| &variables[name.index()].name);
        names.dedup();
        names
    }

    pub fn opens(&self, body: VariableId, sort: SortId) -> bool {
        self.inside.iter().any(|&(name, own)| own == body && sort_of_implicit_name(name) == Some(sort))
    }
}

pub fn nodes(formula: &Formula) -> Vec<(ProductionId, &[Pattern])> {
    let mut found = Vec::new();
    for operand in formula.operands() {
        operand.walk(&mut |part| {
            if let Pattern::Node(production, parts) = part {
                found.push((*production, &parts[..]));
            }
        });
    }
    found
}

/// What is left of a pattern without the substitutions around it.
pub fn unsubstituted(mut pattern: &Pattern) -> &Pattern {
    while let Pattern::Substitute { body, .. } = pattern {
        pattern = body;
    }
    pattern
}

impl Lowering<'_> {
    /// The variable that a pattern is, but for productions that only include one sort in another.
    pub(super) fn as_variable(&self, pattern: &Pattern) -> Option<VariableId> {
        match pattern {
            Pattern::Variable(id) => Some(*id),
            Pattern::Compute(Operation::Item, parts) => self.as_variable(&parts[0]),
            Pattern::Node(id, parts) if self.syntax[self.syntax.form_of(*id)].is_injection() => {
                self.as_variable(&parts[0])
            }
            _ => None,
        }
    }

    /// The keys of the entries that a pattern of a context spells out.
    fn keys_of(&self, context: &Pattern) -> Vec<VariableId> {
        let mut keys = Vec::new();
        context.walk(&mut |part| {
            let Pattern::Node(production, parts) = part else { return };
            for shape in self
                .definition
                .entry_of(*production)
                .into_iter()
                .flat_map(|entry| self.definition.entry_shapes(entry))
            {
                let parts = match shape.inner.map(|(at, inner)| (&parts[at], inner)) {
                    Some((Pattern::Node(own, parts), inner)) if *own == inner => parts,
                    Some(_) => continue,
                    None => parts,
                };
                keys.extend(shape.key.and_then(|(at, _)| self.as_variable(&parts[at])));
            }
        });
        keys
    }

    /// Whether a context is made of entries that it spells out, and of these variables.
    fn rests_on(&self, context: &Pattern, given: &[VariableId]) -> bool {
        match context {
            Pattern::Variable(id) => given.contains(id),
            Pattern::Append(older, newer) => self.rests_on(older, given) && self.rests_on(newer, given),
            Pattern::Node(id, parts) => {
                self.definition.entry_of(*id).is_none_or(|entry| self.rests_on(&parts[entry.rest], given))
            }
            _ => false,
        }
    }

    /// The contexts of a judgment with their sorts, and those of its other operands that are variables.
    fn sides<'p>(&self, formula: &'p Formula) -> (Vec<(SortId, &'p Pattern)>, Vec<VariableId>) {
        let Formula::Judgment(id, operands) = formula else { return Default::default() };
        let (contexts, others): (Vec<_>, Vec<_>) =
            (self.definition[*id].operands.iter().copied().zip(operands))
                .partition(|(sort, _)| self.definition.context_of(*sort).is_some());
        (contexts, others.into_iter().filter_map(|(_, operand)| self.as_variable(operand)).collect())
    }

    /// The variables that a premise needs of the older part of its context: its key, or its terms.
    fn names_used(&self, premise: &Formula) -> Vec<VariableId> {
        let (asked, contexts) = match premise {
            Formula::And(parts) => return parts.iter().flat_map(|part| self.names_used(part)).collect(),
            Formula::InDomain { key, context } => (Vec::from_iter(self.as_variable(key)), vec![context]),
            Formula::Lookup { entry, context, .. } | Formula::AnyEntry { entry, context, .. } => {
                (variables_of(entry), vec![context])
            }
            _ => {
                let (contexts, mut terms) = self.sides(premise);
                // A name that is an operand itself, as in `x fresh G`, need not be in the context.
                terms.retain(|&term| !premise.operands().contains(&&Pattern::Variable(term)));
                (terms, contexts.into_iter().map(|(_, context)| context).collect())
            }
        };
        let keys: Vec<VariableId> = contexts.iter().flat_map(|context| self.keys_of(context)).collect();
        asked.into_iter().filter(|name| !contexts.is_empty() && !keys.contains(name)).collect()
    }

    /// The last formula is the conclusion.
    pub(super) fn scopes(&self, formulas: &[&Formula]) -> Scopes {
        let mut scopes = Scopes::default();
        let Some((conclusion, premises)) = formulas.split_last() else { return scopes };
        let (outer_contexts, outer_terms) = self.sides(conclusion);
        let outer_keys: Vec<VariableId> =
            outer_contexts.iter().flat_map(|(_, context)| self.keys_of(context)).collect();
        let outer_variables = variables_of(outer_contexts.iter().map(|(_, context)| *context));
        for premise in premises {
            scopes.used.extend(self.names_used(premise));
            premise.walk(&mut |part| {
                let (contexts, mut terms) = self.sides(part);
                // What the context or the conclusion has as it is lies outside the new entries.
                let in_contexts = variables_of(contexts.iter().map(|(_, context)| *context));
                terms.retain(|term| !in_contexts.contains(term) && !outer_terms.contains(term));
                for (sort, context) in contexts {
                    if self.rests_on(context, &outer_variables) {
                        scopes.judged.extend(terms.iter().map(|&term| (sort, term)));
                    }
                    for key in self.keys_of(context).into_iter().filter(|key| !outer_keys.contains(key)) {
                        scopes.inside.extend(terms.iter().map(|&term| (key, term)));
                    }
                }
            });
        }
        let mut free = outer_terms.clone();
        for operand in formulas.iter().flat_map(|formula| formula.operands()) {
            operand.walk(&mut |part| {
                let Pattern::Substitute { name, .. } = part else { return };
                let Some(name) = self.as_variable(name) else { return };
                scopes.substituted.extend(self.as_variable(unsubstituted(part)).map(|body| (name, body)));
            });
        }
        // A name that the conclusion gives, or replaces in a whole phrase, is free there.
        for operand in conclusion.operands() {
            if let (Pattern::Substitute { name, .. }, None) =
                (operand, self.as_variable(unsubstituted(operand)))
            {
                free.extend(self.as_variable(name));
            }
        }
        scopes.substituted.retain(|(name, _)| !free.contains(name));
        let is_idle = |&&(name, term): &&(VariableId, VariableId)| {
            let absent = Formula::NotFree { name: Pattern::Variable(name), term: Pattern::Variable(term) };
            premises.contains(&&absent) && !scopes.substituted.contains(&(name, term))
        };
        scopes.shown =
            scopes.inside.iter().filter(is_idle).map(|&(name, _)| name).chain(outer_terms).collect();
        scopes.inside.extend(&scopes.substituted);
        let is_phrase = |&(id, _): &(ProductionId, _)| {
            !self.syntax[self.syntax.form_of(id)].is_injection() && !self.is_part_of_context(id)
        };
        let phrases =
            premises.iter().flat_map(|premise| nodes(premise)).filter(is_phrase).chain(nodes(conclusion));
        let shown = phrases.flat_map(|(_, parts)| parts);
        scopes
            .shown
            .extend(shown.filter_map(|part| if let Pattern::Variable(id) = part { Some(id) } else { None }));
        scopes
    }

    pub(super) fn is_part_of_context(&self, id: ProductionId) -> bool {
        let entries = self
            .sort_ids()
            .filter_map(|sort| self.definition.context_of(sort))
            .flat_map(|context| &context.entries);
        let mut shapes = entries.flat_map(|&entry| self.definition.entry_shapes(entry));
        self.definition.entry_of(id).is_some()
            || shapes.any(|shape| shape.inner.is_some_and(|(_, inner)| inner == id))
    }
}
