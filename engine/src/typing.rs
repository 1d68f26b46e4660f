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
        let terms = self.terms_of(e);
        let Some(typing) = self.roles().typing else { return self.types_from(terms[0], &[&[]], &[]) };
        let given = match self.is_proved(e) {
            Some(operands) => Some(operands),
            None if terms.len() == 1 => None,
            None => {
                let holds = self.with_solver(|solver| solver.holds(typing, &terms));
                self.is_typing_open.set(holds.is_none());
                Some(Some(terms.clone()).filter(|_| holds == Some(true))?)
            }
        };
        let own = if given.is_some() {
            self.further_types(typing, terms[0])
        } else {
            self.solve(typing, &terms[..1])
        };
        self.with_own_types(terms[0], &own, &Vec::from_iter(given.as_ref().map(|operands| &operands[1..])))
    }

    /// The types of a successor: its own, and those from before that the step was shown to keep. These are carried along
    /// where the preserves line makes them types of the successor too, or where it has none, as if it only checks.
    pub(crate) fn types_after(&self, next: &Case, old: &Types) -> Option<Types> {
        let (roles, term) = (self.roles(), self.terms_of(next)[0]);
        let Some((typing, preserves)) = roles.typing.zip(roles.preserves) else { return self.types(next) };
        let own = self.further_types(typing, term);
        if own.holds() != Some(false) && !(roles.preserves_typing && self.program().searches(typing)) {
            return self.with_own_types(term, &own, &[]);
        }
        let questions =
            self.questions_of_preservation(next, old).skip(if own.count() > 0 { old.own } else { 0 });
        let questions: Vec<Operands> = questions.collect();
        let kept = questions.iter().rev().filter(|question| self.solve(preserves, question).count() > 0);
        let mut carried: Vec<&[Term]> = kept.take(MOST_CARRIED).map(|it| &it[1..it.len() - 1]).collect();
        carried.reverse();
        self.with_own_types(term, &own, &carried)
    }

    /// The types of a term that is known to have one, if types are carried along. Then a long search is not worth it.
    #[inline]
    fn further_types(&self, typing: RelationId, term: Term) -> Solution {
        match self
            .program()
            .entry(typing)
            .filter(|&it| self.roles().preserves_typing && self.program().is_searched(it))
        {
            Some(procedure) => self.with_solver(|solver| {
                solver.search((typing, &self.program().mode(procedure).join(&[term], &[])), Fuel::Brief)
            }),
            None => self.solve(typing, &[term]),
        }
    }

    #[inline]
    fn with_own_types(&self, term: Term, own: &Solution, others: &[&[Term]]) -> Option<Types> {
        self.is_typing_open.set(own.holds().is_none() && others.is_empty());
        match own.count() {
            1 => self.types_from(term, &[own.answer(0)], others),
            _ => self.types_from(term, &own.answers().collect::<Vec<_>>(), others),
        }
    }

    #[inline]
    fn types_from(&self, term: Term, own: &[&[Term]], others: &[&[Term]]) -> Option<Types> {
        let (mut terms, width) = (copied(&[term]), own.first().or(others.first())?.len());
        for answer in own.iter().chain(others.iter().filter(|other| !own.contains(other))) {
            answer.iter().for_each(|&output| terms.push(output));
        }
        Some(Types { home: self.home(), terms, width, own: own.len() })
    }

    /// The derivation of a term's first type, or how far the nearest one got.
    pub fn explain_typing(&self, e: &Case) -> Result<Derivation, Rejection> {
        self.explain_typing_at(&self.terms_of(e))
    }

    /// The derivation of the first of some types.
    pub fn explain_type(&self, ty: &Types) -> Result<Derivation, Rejection> {
        self.explain_typing_at(&self.import(&ty.home, &ty.terms[..=ty.width]))
    }

    /// `operands` are a term, perhaps with the other operands of the typing line.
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
        let lost =
            Types { home: self.home(), terms: question[..=old.width].into(), width: old.width, own: 1 };
        Some((
            lost,
            self.explain(self.roles().preserves?, &question, |why| why.rejection()).unwrap_or_default(),
        ))
    }

    /// Names the one type that is lost. What the successor has instead is said only if that is what breaks the line.
    pub(crate) fn describe_lost_type(&self, e: &Case, old: &Types) -> Option<LostType> {
        let (lost, why) = self.explain_lost_type(e, old)?;
        let own = self.solve(self.roles().typing?, &self.terms_of(e)[..1]);
        let has_it = own.answers().any(|answer| *answer == lost.terms[1..]);
        if own.is_complete && !has_it {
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
        let preserves = self.roles().preserves?;
        self.questions_of_preservation(e, old).find(|it| self.solve(preserves, it).holds() == Some(false))
    }

    /// The operands of the preserves line for each type.
    pub(crate) fn questions_of_preservation(&self, e: &Case, old: &Types) -> impl Iterator<Item = Operands> {
        let (next, before) = (self.terms_of(e)[0], self.import(&old.home, &old.terms));
        // What the search for its types finds mostly answers these questions too.
        if let Some(typing) = self.roles().typing.filter(|&typing| self.program().searches(typing)) {
            self.further_types(typing, next);
        }
        let (width, answers) = (old.width, (before.len() - 1).checked_div(old.width).unwrap_or(1));
        (0..answers).map(move |answer| {
            let mut question = copied(&before[..1]);
            before[1 + answer * width..][..width].iter().for_each(|&output| question.push(output));
            question.push(next);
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
