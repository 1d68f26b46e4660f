//! The program whose run a theorem speaks of.

use ott::{Definition, Formula, JudgmentId, Pattern, Root};

use crate::theorems::fill;
use crate::{Case, Engine};

fn judgments(formula: &Formula) -> Vec<(JudgmentId, &[Pattern])> {
    match formula {
        Formula::Judgment(id, operands) => vec![(*id, operands)],
        Formula::Not(inner) => judgments(inner),
        Formula::And(parts) | Formula::Or(parts) => parts.iter().flat_map(judgments).collect(),
        _ => Vec::new(),
    }
}

/// Whether a judgment is built on the step, as `e -->* v` is. Those of the roles themselves are not.
fn is_about_runs(definition: &Definition, roles: &ott::Roles, id: JudgmentId) -> bool {
    let reached = definition.reach(&[Root::Judgment(id)]).judgments;
    roles.lines().flat_map(|line| judgments(&line.formula)).all(|(own, _)| own != id)
        && roles
            .step
            .iter()
            .flat_map(|line| judgments(&line.formula))
            .any(|(step, _)| reached.contains(&step))
}

impl Engine {
    /// The state that the first judgment about runs in an instance starts from: its first term and first stores.
    pub fn program_in(&self, instance: &Case) -> Option<Case> {
        let definition = self.program().definition();
        let (roles, (clause, values)) = (definition.roles.as_ref()?, self.theorem_with_values(instance)?);
        let mut all = clause.lines().flat_map(|line| judgments(&line.formula));
        let (id, operands) = all.find(|&(id, _)| is_about_runs(definition, roles, id))?;
        let is_existential = |at: usize| matches!(values[at], ott::Term::Hole(_));
        let mut unused: Vec<_> = definition[id].operands.iter().zip(operands).collect();
        let mut first_of = |variable: &ott::Variable| {
            let sort = definition.carrier(variable.sort);
            let pattern = unused.remove(unused.iter().position(|it| definition.carrier(*it.0) == sort)?).1;
            let is_open = (0..values.len())
                .any(|at| is_existential(at) && pattern.mentions(ott::VariableId(at as u32)));
            fill(pattern, &values).filter(|_| !is_open).map(|it| definition.print_term(&it))
        };
        let name = &roles.variables[roles.term.index()].name;
        let mut text = first_of(&roles.variables[roles.term.index()])?;
        if !roles.stores.is_empty() {
            text = format!("{}: {name} = {text}", self.program().word_for_states());
        }
        for store in roles.stores.iter().map(|store| &roles.variables[store.before.index()]) {
            text.extend(first_of(store).map(|value| format!("; {} = {value}", store.name)));
        }
        self.parse_result(&text).ok()
    }
}
