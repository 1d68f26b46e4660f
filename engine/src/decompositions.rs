//! What a report says of a step inside an evaluation context.

use judging::{Reason, clipped};
use ott::{Pattern, Term};

use crate::{Case, Engine};

impl Engine {
    /// What the rule of this name first has in the hole of a context, if it has one.
    fn filler_of(&self, rule: &str) -> Option<&Pattern> {
        let definition = self.program().definition();
        let clause = definition.rules.iter().find(|it| it.name == rule)?.clause.as_ref().ok()?;
        let mut filler = None;
        for operand in
            [&clause.conclusion].into_iter().chain(&clause.premises).flat_map(|it| it.formula.operands())
        {
            operand.walk(&mut |part| filler = filler.or(definition.as_plug(part).map(|plug| plug.2)));
        }
        filler
    }

    /// The way to the hole, and the reason for what happens there.
    pub(crate) fn hole_of<'r>(&self, mut reason: &'r Reason) -> (Vec<usize>, &'r Reason) {
        let mut path = Vec::new();
        while let Some((filler, inner)) = self.filler_of(&reason.rule).zip(reason.premises.first())
            && (reason.inside.is_some() || matches!(filler, Pattern::Variable(_)))
        {
            path.extend(reason.inside);
            reason = inner;
        }
        (path, reason)
    }

    pub(crate) fn describe_decomposition(&self, e: &Case, reason: &Reason) -> Option<String> {
        self.filler_of(&reason.rule)?;
        let mut context = e.trees().swap_remove(0);
        let hole = self.hole_of(reason).0.into_iter().try_fold(&mut context, |term, at| match term {
            Term::Node(_, operands) => operands.get_mut(at),
            _ => None,
        })?;
        let redex = std::mem::replace(hole, Term::Hole("[ ]".into()));
        let [context, redex] =
            [context, redex].map(|it| clipped(self.program().definition().print_term(&it), 300));
        Some(format!("{context}    around {redex}"))
    }
}
