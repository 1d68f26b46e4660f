//! The operands of a whole case, each made by one of several approaches.

use engine::logic::{RelationId, Theorem};
use engine::{Operands, Term};
use ott::SortId;

use crate::derived::feedback::{Guide, Kind};
use crate::derived::generator::{Generator, Scope};

const SMALL_PROBE: u32 = 16;

/// How a case is made.
#[derive(Clone, Copy, PartialEq)]
enum Approach {
    /// By a random derivation.
    Plain,
    Probe,
    /// From an earlier case that had something rare.
    Varied,
    /// To fire a rule.
    Aimed,
}

impl Generator<'_, '_> {
    /// Operands of the typing line or of the premises of a theorem. If an approach leads nowhere, they are plain ones.
    fn operands(&mut self, (kind, root): (Kind, RelationId), guide: &Guide, budget: u32) -> Option<Operands> {
        let subject = self.subject_of(root);
        let [plain, probe, varied, aimed] = match kind {
            _ if guide.is_binding => [0, 0, u32::from(guide.has_kept(kind)), 1],
            Some(_) if subject.is_some() => [6, 5, 3, 2],
            Some(_) => [9, 0, 3, 4],
            None if self.program.logic().roles.typing.is_none() => [8, 0, 6, 2],
            None if self.study.survey.needs_a_stuck_term => [4, 7, 3, 2],
            None => [8, 2, 5, 1],
        };
        let approach = self.choices.weighted([
            (plain, Approach::Plain),
            (probe, Approach::Probe),
            (varied, Approach::Varied),
            (aimed, Approach::Aimed),
        ]);
        self.probing.is_on = approach == Approach::Probe;
        // That is so of three aimed cases in four, and of one in four of the others.
        self.is_generic = self.choices.one_in(4) != (approach == Approach::Aimed);
        let found = match approach {
            Approach::Probe if kind.is_none() && self.study.survey.needs_a_stuck_term => {
                return self.probe_or_plain(root, budget);
            }
            Approach::Plain | Approach::Probe => None,
            Approach::Varied => guide.kept(kind, self.choices).and_then(|kept| {
                let mut kept = self.solver.store.thaw(kept);
                kept.resize(self.study.survey[root].computed.len(), Term::HOLE);
                self.varied(root, kept, budget)
            }),
            Approach::Aimed => {
                guide.aim(kind, self.choices).and_then(|aim| self.aimed((kind, root), aim, budget / 4))
            }
        };
        let Some(found) = found.filter(|found| self.fits_the_size(root, found)) else {
            return self.derive_all(root, &self.holes(root), budget);
        };
        // Three terms in four are built on, but one instance in four, since its other premises often refuse a larger term.
        let subject = subject.filter(|_| self.choices.one_in(4) == kind.is_some());
        subject.and_then(|at| self.built_on(root, found[at], budget)).or(Some(found))
    }

    /// Small probes repeat each other, so one that has been run without harm gives way to a plain case.
    fn probe_or_plain(&mut self, root: RelationId, budget: u32) -> Option<Operands> {
        let probe = self.derive_all(root, &self.holes(root), budget);
        self.probing.is_on = false;
        let probe = probe.filter(|it| self.size_of_case(root, it) > SMALL_PROBE || self.goes_wrong(it[0]));
        probe.or_else(|| self.derive_all(root, &self.holes(root), budget))
    }

    /// The position of the term that the typing line or the premises of a theorem give a type.
    fn subject_of(&self, root: RelationId) -> Option<usize> {
        let (survey, sorts) = (&self.study.survey, &self.program.logic().relations[root].operands);
        let is_term = |&sort: &SortId| Some(sort) == self.program.term_sort();
        let is_typed = self.program.logic().roles.has(root)
            || survey[root].clauses.iter().any(|it| it.has_typing_premise);
        sorts.iter().position(is_term).filter(|_| is_typed)
    }

    /// What is rare is of use only if it is run, and its result is looked at.
    fn built_on(&mut self, root: RelationId, term: Term, budget: u32) -> Option<Operands> {
        (self.start, self.probing.is_on) = (Some(term), self.choices.one_in(3));
        let budget = budget.saturating_sub(self.solver.store.size(term) / 8).max(4);
        let grown = self.derive_all(root, &self.holes(root), budget);
        grown.filter(|grown| self.fits_the_size(root, grown) && self.start.take().is_none())
    }

    /// A term, and then the other operands of the typing line.
    pub(crate) fn closed_term(&mut self, sort: SortId, guide: &Guide, budget: u32) -> Option<Operands> {
        let roles = &self.program.logic().roles;
        // Without types, a term that was made to take a step is as good as any.
        let mut operands = match roles.typing.or_else(|| roles.step.filter(|_| self.choices.one_in(2))) {
            Some(root) => self.operands((None, root), guide, budget)?,
            None => {
                let term = self.random(sort, &Scope::new(), 2 * budget)?;
                let store = |at: usize| {
                    let empty = roles.empty(at, self.solver.store).filter(|_| self.choices.one_in(2));
                    empty.or_else(|| self.random(roles.typed[at].sort, &Scope::new(), budget))
                };
                [Some(term)].into_iter().chain((1..roles.state).map(store)).collect::<Option<_>>()?
            }
        };
        operands.truncate(if self.study.survey.is_typing_searched { usize::MAX } else { roles.inputs });
        let is_small = self.size_of(&operands[..roles.state]) <= self.size;
        (self.solver.store.levels(operands[0]) == 0 && is_small).then_some(operands)
    }

    /// Most near misses have none, and a search for one would take longer than all the rest of a case.
    pub(crate) fn may_have_a_type(&mut self, term: Term, near: &[Term]) -> bool {
        let roles = &self.program.logic().roles;
        let typing = roles.typing.filter(|_| self.study.survey.is_typing_searched);
        typing
            .and_then(|typing| self.program.entry(typing))
            .is_none_or(|it| self.solver.finds_quickly(it, &[&[term], &near[1..roles.inputs]].concat()))
    }

    /// Values that meet the premises of the theorem at this position, at times with one of them changed in one place.
    pub(crate) fn values(&mut self, index: usize, guide: &Guide, budget: u32) -> Option<Operands> {
        let theorem @ &Theorem { premises, .. } = self.program.logic().theorems[index].as_ref()?;
        // An instance often has nothing but types, which the cases that are terms keep small.
        self.bonus = self.choices.below(budget + 1);
        let values = self.operands((Some(index), premises), guide, budget)?;
        let near = self
            .refuting_neighbour(index, &values)
            .or_else(|| self.choices.one_in(4).then(|| self.neighbour_instance(theorem, &values))?);
        if near.is_some() {
            return near;
        }
        // Premises that are searched are checked by their derivation instead.
        let is_met = match self.program.searches(premises) {
            true => self.size_of(&values) <= self.size,
            false => self.meets(premises, &values),
        };
        is_met.then_some(values)
    }
}
