//! Recognizes a step between states, such as `< e , h > --> < e' , h' >`, in a bare Ott file.

use crate::files::ast::Text;
use crate::lower::state::Lowering;
use crate::{JudgmentId, ProductionId, Root, SortId};

/// A step judgment, and the sorts of the parts of its state.
pub(super) struct Machine {
    judgment: JudgmentId,
    state: Vec<SortId>,
}

impl Lowering<'_> {
    /// The only production of a sort that just holds several things together.
    fn tuple_of(&self, sort: SortId) -> Option<ProductionId> {
        let &[only] = self.productions_of(sort) else { return None };
        (self.definition[only].operands.len() > 1).then_some(only)
    }

    fn parts_of(&self, sort: SortId) -> Vec<SortId> {
        self.tuple_of(sort).map_or(vec![sort], |tuple| self.definition[tuple].operands.clone())
    }

    /// The judgment as a machine, if its operands are the same two or more sorts twice over, and perhaps labels.
    fn as_machine(&self, judgment: JudgmentId) -> Option<Machine> {
        let all: Vec<SortId> =
            self.definition[judgment].operands.iter().flat_map(|&it| self.parts_of(it)).collect();
        let mut state = all.clone();
        state.retain(|sort| all.iter().filter(|&other| other == sort).count() > 1);
        let after = state.split_off(state.len() / 2);
        (state.len() > 1 && state == after).then_some(Machine { judgment, state })
    }

    /// The best machine that runs terms of this sort. A `plain` step between terms wins, unless the machine uses it.
    pub(super) fn guess_machine(&self, term: SortId, plain: Option<JudgmentId>) -> Option<Machine> {
        self.best(|id| {
            let machine = self.as_machine(id).filter(|it| it.state.contains(&term))?;
            let uses = |plain| self.definition.reach(&[Root::Judgment(id)]).judgments.contains(&plain);
            let can_start =
                machine.state.iter().all(|&it| it == term || self.definition.empty_of(it).is_some());
            (can_start && !self.definition[id].rules.is_empty() && plain.is_none_or(uses))
                .then_some((self.likeness_to_step(id), machine))
        })
    }

    /// The sort of terms of the best machine, where no typing tells.
    pub(super) fn term_of_a_machine(&self) -> Option<SortId> {
        let machine = self.best(|id| Some((self.likeness_to_step(id), self.as_machine(id)?)))?;
        let trees = machine.state.into_iter().filter(|&sort| self.definition.context_of(sort).is_none());
        // All the rest must be able to start empty.
        let rank =
            |&sort: &SortId| (self.definition.empty_of(sort).is_none(), self.productions_of(sort).len());
        trees.max_by_key(rank).filter(|&sort| self.is_nonterminal(sort))
    }

    pub(super) fn step_line(&self, Machine { judgment, state }: &Machine) -> Text {
        let mut met: Vec<SortId> = Vec::new();
        let mut variable = |sort: SortId| {
            let count = |among: &[SortId]| among.iter().filter(|&&other| other == sort).count();
            let (earlier, in_state) = (count(&met), count(state));
            met.push(sort);
            match (self.definition.context_of(sort), earlier.checked_rem(in_state)) {
                (Some(context), None) => self.definition[context.empty].text.clone(),
                (_, rank) => {
                    let number =
                        rank.filter(|&rank| rank > 0).map(|rank| rank.to_string()).unwrap_or_default();
                    self.variable(sort, &(number + if earlier >= in_state.max(1) { "'" } else { "" }))
                }
            }
        };
        self.instance(*judgment, |at| {
            let sort = self.definition[*judgment].operands[at];
            let Some(tuple) = self.tuple_of(sort) else { return variable(sort) };
            self.spelt_with(self.syntax.form_of(tuple), |at| variable(self.definition[tuple].operands[at]))
                .text
        })
    }
}
