//! The types of a term, and whether a step keeps them.
//!
//! A search finds one type of many, and perhaps one that says nothing, such as `Top`. So the type that a case was made
//! for counts too, and is carried along its run.

use judging::{Derivation, LostType, clipped};

use crate::logic::RelationId;
use crate::search::Fuel;
use crate::terms::copied;
use crate::{Case, Engine, Operands, Rejection, Solution, Term, Types};

/// How many types from earlier in a run are carried along.
const MOST_CARRIED: usize = 2;

impl Engine {
    /// The types that the rules compute or a search finds, and the one that the case itself gives.
    pub(crate) fn types(&self, e: &Case) -> Option<Types> {
        let terms = self.with_store_typings(e)?;
        let inputs = &terms[..self.roles().inputs];
        let Some(typing) = self.roles().typing else { return self.types_from(inputs, &[&[]], &[]) };
        let given = match self.is_proved(e) {
            Some(operands) => Some(operands),
            None if terms.len() == inputs.len() => None,
            None => {
                let holds = self.with_solver(|solver| solver.holds(typing, &terms));
                self.is_typing_open.set(holds.is_none());
                Some(Some(terms.clone()).filter(|_| holds == Some(true))?)
            }
        };
        let own =
            if given.is_some() { self.further_types(typing, inputs) } else { self.solve(typing, inputs) };
        self.with_own_types(inputs, &own, &Vec::from_iter(given.as_ref().map(|it| &it[inputs.len()..])))
    }

    /// The terms of a case. A state from the middle of a run gets the store typings that its stores were last typed with.
    #[inline]
    fn with_store_typings(&self, e: &Case) -> Option<Operands> {
        let mut terms = self.terms_of(e);
        if terms.len() < self.roles().inputs {
            terms.extend_from_slice(&self.store_typings.borrow().of_stores.get(&terms[1..])?.clone());
        }
        Some(terms)
    }

    /// Operands of the typing line with those stores emptied of which it says nothing.
    #[inline]
    fn without_untyped(&self, operands: &[Term]) -> Operands {
        let mut operands = copied(operands);
        for &at in &self.roles().untyped {
            operands[at] =
                self.with_solver(|solver| self.roles().empty(at, solver.store)).unwrap_or(operands[at]);
        }
        operands
    }

    /// Asks the typing line about a state that a run has reached.
    pub(crate) fn typing_of(&self, inputs: &[Term]) -> Solution {
        self.roles()
            .typing
            .map(|typing| self.solve(typing, &self.without_untyped(inputs)))
            .unwrap_or_default()
    }

    /// A successor with the store typings that the first type to be kept gives it, or else with the old ones.
    #[inline]
    fn inputs_after(&self, next: &Case, old: &Types) -> Operands {
        let (roles, mut inputs) = (self.roles(), self.state_of(next));
        if roles.inputs > roles.state {
            inputs.extend(self.import(&old.home, &old.terms[roles.state..roles.inputs]));
            let questions = self.questions_of_preservation(next, old).filter(|_| !roles.renewed.is_empty());
            if let Some(kept) = questions.map(|it| self.preserved(&it)).find(|kept| kept.count() > 0) {
                roles.renewed.iter().zip(kept.answer(0)).for_each(|(&at, &anew)| inputs[at] = anew);
            }
        }
        inputs
    }

    /// The types of a successor: its own, and those from before that the step was shown to keep. These are carried along
    /// where the preserves line makes them types of the successor too, or where it has none, as if it only checks.
    pub(crate) fn types_after(&self, next: &Case, old: &Types) -> Option<Types> {
        let roles = self.roles();
        let Some(typing) = roles.preserves.and(roles.typing) else { return self.types(next) };
        if self.is_error(next) {
            return None;
        }
        let inputs = self.inputs_after(next, old);
        let own = self.further_types(typing, &inputs);
        if own.holds() != Some(false) && !(roles.preserves_typing && self.program().searches(typing)) {
            return self.with_own_types(&inputs, &own, &[]);
        }
        let questions =
            self.questions_of_preservation(next, old).skip(if own.count() > 0 { old.own } else { 0 });
        let questions: Vec<Operands> = questions.collect();
        // A type that is kept only under other store typings is none of this successor.
        let is_kept = |question: &&Operands| {
            let anew = roles.renewed.iter().map(|&at| &inputs[at]);
            self.preserved(question).answers().any(|answer| answer.iter().eq(anew.clone()))
        };
        let kept = questions.iter().rev().filter(is_kept).take(MOST_CARRIED);
        let mut carried: Vec<&[Term]> = kept.map(|it| &it[roles.inputs..roles.typed.len()]).collect();
        carried.reverse();
        self.with_own_types(&inputs, &own, &carried)
    }

    /// The types of a term that is known to have one, if types are carried along. Then a long search is not worth it.
    #[inline]
    fn further_types(&self, typing: RelationId, inputs: &[Term]) -> Solution {
        let inputs = &self.without_untyped(inputs);
        match self
            .program()
            .entry(typing)
            .filter(|&it| self.roles().preserves_typing && self.program().is_searched(it))
        {
            Some(procedure) => self.with_solver(|solver| {
                solver.search((typing, &self.program().mode(procedure).join(inputs, &[])), Fuel::Brief)
            }),
            None => self.solve(typing, inputs),
        }
    }

    #[inline]
    fn with_own_types(&self, inputs: &[Term], own: &Solution, others: &[&[Term]]) -> Option<Types> {
        self.is_typing_open.set(own.holds().is_none() && others.is_empty());
        match own.count() {
            1 => self.types_from(inputs, &[own.answer(0)], others),
            _ => self.types_from(inputs, &own.answers().collect::<Vec<_>>(), others),
        }
    }

    #[inline]
    fn types_from(&self, inputs: &[Term], own: &[&[Term]], others: &[&[Term]]) -> Option<Types> {
        let (mut terms, width) = (copied(inputs), own.first().or(others.first())?.len());
        for answer in own.iter().chain(others.iter().filter(|other| !own.contains(other))) {
            answer.iter().for_each(|&output| terms.push(output));
        }
        if let (state, typings @ [_, ..]) = inputs.split_at(self.roles().state) {
            self.store_typings.borrow_mut().of_stores.insert(state[1..].into(), typings.into());
        }
        Some(Types { home: self.home(), terms, width, own: own.len() })
    }

    /// The derivation of a term's first type, or how far the nearest one got.
    pub fn explain_typing(&self, e: &Case) -> Result<Derivation, Rejection> {
        self.explain_typing_at(&self.with_store_typings(e).ok_or_else(Rejection::default)?)
    }

    /// The derivation of the first of some types.
    pub fn explain_type(&self, ty: &Types) -> Result<Derivation, Rejection> {
        let operands = self.import(&ty.home, &ty.terms[..self.roles().typed.len()]);
        self.explain_typing_at(&self.without_untyped(&operands))
    }

    /// `operands` are those of the typing line, perhaps without its outputs.
    fn explain_typing_at(&self, operands: &[Term]) -> Result<Derivation, Rejection> {
        let explained = self.roles().typing.and_then(|typing| {
            self.explain(typing, operands, |why| {
                why.derivations().and_then(together).ok_or_else(|| why.rejection())
            })
        });
        explained.unwrap_or_else(|| Err(Rejection::default()))
    }

    /// The first of these types that `e`, a successor of their term, does not keep, and why not.
    pub fn explain_lost_type(&self, e: &Case, old: &Types) -> Option<(Types, Rejection)> {
        let question = self.refuted_question(e, old)?;
        let terms = question[..self.roles().typed.len()].into();
        let lost = Types { home: self.home(), terms, width: old.width, own: 1 };
        Some((
            lost,
            self.explain(self.roles().preserves?, &question, |why| why.rejection()).unwrap_or_default(),
        ))
    }

    /// Names the one type that is lost. What the successor has instead is said only if that is what breaks the line.
    pub(crate) fn describe_lost_type(&self, e: &Case, old: &Types) -> Option<LostType> {
        let (lost, why) = self.explain_lost_type(e, old)?;
        let lacks_it =
            |own: Solution| own.is_complete && own.answers().all(|answer| answer != lost.outputs());
        if self.roles().state == 1 && lacks_it(self.typing_of(&self.state_of(e))) {
            let why = || self.explain_typing(e).err().map(|why| why.to_string()).unwrap_or_default();
            return Some(LostType::new(lost, e, self.types(e).ok_or_else(why)));
        }
        let line = &self.program().definition().roles.as_ref()?.preserves.as_ref()?.text;
        Some(LostType {
            reason: format!(
                "a step from the type {lost} gives `{}`, of which `{line}` is false: {why}",
                clipped(e, 300)
            ),
            expected: format!("`{line}`, at the type {lost}"),
        })
    }

    pub(crate) fn refuted_question(&self, e: &Case, old: &Types) -> Option<Operands> {
        self.roles().preserves.filter(|_| !self.is_error(e))?;
        self.questions_of_preservation(e, old).find(|it| self.preserved(it).holds() == Some(false))
    }

    /// The operands of the preserves line for each type.
    pub(crate) fn questions_of_preservation(&self, e: &Case, old: &Types) -> impl Iterator<Item = Operands> {
        let (next, before, inputs) =
            (self.state_of(e), self.import(&old.home, &old.terms), self.roles().inputs);
        // What the search for its types finds mostly answers these questions too.
        if let Some(typing) =
            self.roles().typing.filter(|&it| next.len() == inputs && self.program().searches(it))
        {
            self.further_types(typing, &next);
        }
        let (width, answers) = (old.width, (before.len() - inputs).checked_div(old.width).unwrap_or(1));
        (0..answers).map(move |answer| {
            let mut question = copied(&before[..inputs]);
            before[inputs + answer * width..][..width].iter().chain(&next).for_each(|&it| question.push(it));
            question
        })
    }
}

/// One derivation for a line that may be a conjunction.
fn together(mut parts: Vec<Derivation>) -> Option<Derivation> {
    if parts.len() <= 1 {
        return parts.pop();
    }
    let claim = parts.iter().map(|part| part.claim.as_str()).collect::<Vec<_>>().join(" and ");
    Some(Derivation { rule: "and".to_owned(), claim, premises: parts })
}
