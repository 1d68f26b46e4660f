//! What follows for a context from its being a store: its keys are locations, and a step overwrites its cells.

use std::collections::BTreeSet;

use crate::lower::grammar::updates::UPDATES;
use crate::lower::state::Lowering;
use crate::{Clause, Formula, Operation, Pattern, ProductionId, Root, SortId, SortKind};

impl Lowering<'_> {
    fn store_sorts(&self) -> BTreeSet<SortId> {
        let roles = self.definition.roles.iter();
        roles
            .flat_map(|roles| roles.stores.iter().map(|it| roles.variables[it.before.index()].sort))
            .collect()
    }

    fn clauses(&self) -> impl Iterator<Item = &Clause> {
        self.definition.rules.iter().chain(&self.definition.theorems).flat_map(|rule| &rule.clause)
    }

    /// The sorts of keys that were taken for variables, though nothing binds them, replaces them or asks if they are free.
    pub fn locations(&self) -> BTreeSet<SortId> {
        let keys = self.store_sorts().into_iter().flat_map(|store| self.definition.key_sorts(store));
        let mut locations: BTreeSet<SortId> = keys.filter(|&key| self.is_name(key)).collect();
        for production in &self.definition.productions {
            production
                .bindings
                .iter()
                .for_each(|binding| _ = locations.remove(&production.operands[binding.name]));
        }
        for clause in self.clauses() {
            let mut is_a_name = |name: &Pattern| {
                if let Pattern::Variable(id) = name {
                    locations.remove(&clause.variables[id.index()].sort);
                }
            };
            for line in clause.lines() {
                line.formula.walk(&mut |part| {
                    if let Formula::Free { name, .. } | Formula::NotFree { name, .. } = part {
                        is_a_name(name);
                    }
                });
                for operand in line.formula.operands() {
                    operand.walk(&mut |part| {
                        if let Pattern::Substitute { name, .. } = part {
                            is_a_name(name);
                        }
                    });
                }
            }
        }
        locations
    }

    /// Whether a constructor is written as the update of a map from locations.
    fn is_update(&self, id: ProductionId, store: SortId) -> bool {
        let is_location = |sort: SortId| !matches!(self.definition[sort].kind, SortKind::Name { .. });
        self.definition[id].sort == store
            && self
                .definition
                .entry_of(id)
                .and_then(|entry| entry.key)
                .is_some_and(|at| is_location(self.definition[id].operands[at]))
            && self
                .syntax
                .terminals_of(&self.syntax[self.syntax.form_of(id)])
                .any(|word| UPDATES.contains(&word))
    }

    /// The first and the last operand of a step that may hold a store, and whether each has an entry of it spelt out.
    fn store_sides(&self, conclusion: &Formula, store: SortId) -> Option<[(usize, bool); 2]> {
        let Formula::Judgment(id, operands) = conclusion else { return None };
        let sorts = &self.definition[*id].operands;
        let holds = |&at: &usize| {
            sorts[at] == store
                || matches!(self.productions_of(sorts[at]), &[only] if self.definition[only].operands.contains(&store))
        };
        let side = |at: usize| {
            let mut has_entry = false;
            operands[at].walk(&mut |part| {
                has_entry |= matches!(part, Pattern::Node(id, _) if self.is_update(*id, store))
            });
            (at, has_entry)
        };
        let mut holders = (0..sorts.len()).filter(holds);
        Some([side(holders.next()?), side(holders.next_back()?)])
    }

    fn in_place(&self, pattern: &Pattern, store: SortId) -> Pattern {
        let Pattern::Node(id, parts) = pattern else { return pattern.clone() };
        let node = Pattern::Node(*id, parts.iter().map(|part| self.in_place(part, store)).collect());
        if self.is_update(*id, store) { Pattern::Compute(Operation::Update, vec![node]) } else { node }
    }

    /// `s , l |-> v` after a step overwrites the cell `l`, unless some step takes the store apart as a stack.
    pub fn update_stores_in_place(&mut self) {
        for store in self.store_sorts() {
            let step = self
                .definition
                .roles
                .iter()
                .flat_map(|roles| &roles.step)
                .flat_map(|it| it.formula.conjuncts());
            let roots = step.filter_map(|it| {
                if let Formula::Judgment(id, _) = it { Some(Root::Judgment(*id)) } else { None }
            });
            let steps = self.definition.reach(&roots.collect::<Vec<_>>()).judgments;
            let sides = |lowering: &Self, conclusion: &Formula| {
                lowering
                    .store_sides(conclusion, store)
                    .filter(|_| matches!(conclusion, Formula::Judgment(id, _) if steps.contains(id)))
            };
            let rules = self.definition.rules.iter().flat_map(|rule| &rule.clause);
            let all: Vec<_> = rules.filter_map(|clause| sides(self, &clause.conclusion.formula)).collect();
            if all.iter().any(|[before, _]| before.1) || all.iter().all(|[_, after]| !after.1) {
                continue;
            }
            let mut rules =
                [std::mem::take(&mut self.definition.rules), std::mem::take(&mut self.definition.theorems)];
            for clause in rules.iter_mut().flatten().flat_map(|rule| &mut rule.clause) {
                if let Some([_, (after, true)]) = sides(self, &clause.conclusion.formula)
                    && let Formula::Judgment(_, operands) = &mut clause.conclusion.formula
                {
                    operands[after] = self.in_place(&operands[after], store);
                }
            }
            [self.definition.rules, self.definition.theorems] = rules;
            let name = &self.definition[store].name;
            self.definition
                .assumptions
                .push(format!("a step that adds a key which `{name}` has overwrites that cell"));
        }
    }
}
