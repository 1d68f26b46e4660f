//! A derivation that a generator has built. It is not trusted, but checking it is far cheaper than finding one.

use rustc_hash::FxHashSet;

use crate::logic::{Condition, Goal, RelationId};
use crate::search::Query;
use crate::{Instance, Operands, Solver, Store, Term, Unifier};

/// One use of a clause.
#[derive(Clone)]
pub struct Inference {
    /// The relation that it concludes.
    pub relation: RelationId,
    /// The position of the clause among those of the relation.
    pub clause: usize,
    /// A term for each variable of the clause.
    pub values: Operands,
    /// The operands of the conclusion.
    pub conclusion: Operands,
}

/// That a relation holds of some operands, with inferences of which each comes after those of its premises.
#[derive(Clone)]
pub(crate) struct Proof {
    pub query: Query,
    pub inferences: Vec<Inference>,
}

impl Proof {
    /// Its copy in another store.
    pub fn imported(&self, store: &mut Store, home: &Store) -> Proof {
        let mut copy = self.clone();
        let rows = copy.inferences.iter_mut().flat_map(|it| [&mut it.values, &mut it.conclusion]);
        store.import_all(home, rows.chain([&mut copy.query.1]).flatten());
        copy
    }
}

impl Solver<'_> {
    /// The part of a proof that its query needs, if that holds. A premise that it leaves out is decided or searched.
    pub(crate) fn checked(&mut self, proof: &Proof) -> Option<Proof> {
        let (mut wanted, mut needed) = (vec![proof.query.clone()], Vec::new());
        // Going backwards, a premise can be met only by an earlier inference, so none rests on itself.
        for inference in proof.inferences.iter().rev() {
            let is_wanted = |query: &Query| query.0 == inference.relation && query.1 == inference.conclusion;
            if wanted.iter().any(is_wanted)
                && let Some(premises) = self.open_premises(inference)
            {
                wanted.retain(|query| !is_wanted(query));
                wanted.extend(premises);
                needed.push(inference.clone());
            }
        }
        let mut seen = FxHashSet::default();
        let mut rest = wanted.into_iter().filter(|query| seen.insert(query.clone()));
        rest.all(|(relation, operands)| self.holds(relation, &operands) == Some(true)).then_some(())?;
        needed.reverse();
        for Inference { relation, clause, values, .. } in &needed {
            let clause = &self.program.logic().relations[*relation].clauses[*clause];
            clause.rule.inspect(|&rule| self.count_firing(rule));
            self.note_firing(clause, usize::MAX, values);
        }
        Some(Proof { query: proof.query.clone(), inferences: needed })
    }

    /// The premises that would have to be searched, if an inference is right in all else.
    fn open_premises(&mut self, inference: &Inference) -> Option<Vec<Query>> {
        let (program, unifier) = (self.program, &mut Unifier::default());
        let clause = program.logic().relations[inference.relation].clauses.get(inference.clause)?;
        let mut instance = Instance::new(program, clause, self.store, 0);
        instance.values =
            Some(inference.values[..].into()).filter(|_| inference.values.len() == instance.values.len())?;
        let mut fresh = Operands::new();
        for name in clause.fresh.iter().map(|&at| instance.values[at]) {
            let is_free = inference.conclusion.iter().any(|&operand| self.store.is_free(name, operand));
            (!is_free && !fresh.contains(&name)).then_some(())?;
            fresh.push(name);
        }
        (instance.build_all(unifier, self.store, &clause.head) == inference.conclusion).then_some(())?;
        let mut open = Vec::new();
        for Condition { goal, negated, .. } in &clause.conditions {
            let terms = instance.build_all(unifier, self.store, goal.operands());
            terms.iter().all(|&term| !self.store.has_hole(term)).then_some(())?;
            let holds = match *goal {
                Goal::Call(relation, _)
                    if !negated && program.decider(relation, self.store, &terms).is_none() =>
                {
                    open.push((relation, terms));
                    true
                }
                Goal::Call(relation, _) => self.holds(relation, &terms)?,
                Goal::Equal(_) => terms[0] == terms[1],
                Goal::Primitive(primitive, _) => !primitive.solve(self.store, &terms).is_empty(),
            };
            (holds != *negated).then_some(())?;
        }
        Some(open)
    }

    /// Whether a relation holds of ground operands. `None` if that stays open.
    pub fn holds(&mut self, relation: RelationId, operands: &[Term]) -> Option<bool> {
        let Some(procedure) = self.program.decider(relation, self.store, operands) else {
            return self.search((relation, operands), self.usual_fuel()).holds();
        };
        let (inputs, outputs) = self.program.mode(procedure).split(operands);
        let solution = self.solve_beside(procedure, &inputs, &outputs);
        let holds = solution.answers().any(|answer| *answer == *outputs);
        (!self.has_given_up()).then_some(holds)
    }
}
