//! The user's theorems, checked on one instance at a time.

use judging::Derivation;
use ott::Variable;

use crate::{Case, Engine, Inconclusive, Rejection};

/// What a theorem says of an instance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    /// Its premises do not hold, so it says nothing.
    Unmet,
    /// Its premises and its conclusion hold.
    Holds,
    /// Its premises hold, and its conclusion does not.
    Fails,
    /// Its premises hold, and a search neither derived its conclusion nor tried everything.
    Unconfirmed,
    /// The rules could not tell.
    Inconclusive(Inconclusive),
}

/// Why an instance is a counterexample.
#[derive(Clone, Debug, PartialEq)]
pub struct Refutation {
    /// The derivations of those premises that are judgments.
    pub premises: Vec<Derivation>,
    /// The conclusion of the instance, with the names of its existential variables.
    pub conclusion: String,
    /// How far the nearest derivation of the conclusion got.
    pub rejection: Rejection,
}

impl Engine {
    /// Checks an instance. A term is an instance of no theorem, and so is [`Verdict::Unmet`].
    pub fn check(&self, instance: &Case) -> Verdict {
        let Some(index) = instance.theorem else { return Verdict::Unmet };
        let Some(theorem) = &self.program().logic().theorems[index] else {
            return Verdict::Inconclusive(Inconclusive::NoMode);
        };
        let values = self.terms_of(instance);
        let is_met = self.is_proved(instance).is_some() || self.insist(theorem.premises, &values).count() > 0;
        let verdict = match is_met.then(|| self.solve(theorem.conclusion, &values).holds()) {
            None => Verdict::Unmet,
            Some(Some(false)) => Verdict::Fails,
            Some(Some(true)) => Verdict::Holds,
            Some(None) => Verdict::Unconfirmed,
        };
        self.inconclusive().map_or(verdict, Verdict::Inconclusive)
    }

    /// The evidence for an instance that [`Verdict::Fails`].
    pub fn refutation(&self, instance: &Case) -> Option<Refutation> {
        let index = instance.theorem?;
        let (theorem, values) = (self.program().logic().theorems[index].as_ref()?, self.terms_of(instance));
        let premises = self.explain(theorem.premises, &values, |why| why.derivations())??;
        let rejection =
            self.explain(theorem.conclusion, &values, |why| why.is_rejected().then(|| why.rejection()))??;
        let conclusion = self.conclusion(instance)?;
        Some(Refutation { premises, conclusion, rejection })
    }

    /// Whether the conclusion of the theorem at this position is searched for.
    pub fn searches_conclusion(&self, theorem: usize) -> bool {
        self.program().logic().theorems[theorem]
            .as_ref()
            .is_some_and(|it| self.program().searches(it.conclusion))
    }

    /// Why the premises of an instance do not hold. `None` if they do.
    pub fn explain_unmet(&self, instance: &Case) -> Option<Rejection> {
        let premises = self.program().logic().theorems[instance.theorem?].as_ref()?.premises;
        self.explain(premises, &self.terms_of(instance), |why| why.is_rejected().then(|| why.rejection()))?
    }

    /// The theorem of an instance, and the value of each of its variables. An existential one is a hole.
    pub(crate) fn theorem_with_values(&self, instance: &Case) -> Option<(&ott::Clause, Vec<ott::Term>)> {
        let index = instance.theorem?;
        let universal = &self.program().logic().theorems[index].as_ref()?.variables;
        let (definition, values) = (self.program().definition(), instance.trees());
        let clause = definition.theorems[index].clause.as_ref().ok()?;
        let value = |variable: &Variable| match universal.iter().position(|known| known == variable) {
            Some(position) => values[position].clone(),
            None => ott::Term::Hole(variable.name.as_str().into()),
        };
        Some((clause, clause.variables.iter().map(value).collect()))
    }

    /// The conclusion of an instance, with the names of its existential variables.
    pub fn conclusion(&self, instance: &Case) -> Option<String> {
        let (definition, (clause, values)) =
            (self.program().definition(), self.theorem_with_values(instance)?);
        let filled = clause.conclusion.formula.map(&mut |pattern| fill(pattern, &values));
        // A substitution or a function has no tree to print, so such a conclusion stays as it is written.
        Some(match filled.operands().iter().all(|operand| operand.is_some()) {
            true => {
                definition.print_formula(&filled.map(&mut |operand| operand.clone().expect("checked above")))
            }
            false => clause.conclusion.text.clone(),
        })
    }
}

pub(crate) fn fill(pattern: &ott::Pattern, values: &[ott::Term]) -> Option<ott::Term> {
    match pattern {
        ott::Pattern::Variable(variable) => Some(values[variable.index()].clone()),
        ott::Pattern::Atom(sort, atom) => Some(ott::Term::Atom(*sort, atom.clone())),
        ott::Pattern::Node(production, parts) => Some(ott::Term::Node(
            *production,
            parts.iter().map(|part| fill(part, values)).collect::<Option<_>>()?,
        )),
        _ => None,
    }
}
