//! Which of the names that a rule binds are fresh. It follows from the rule as it is written, so no mode and no order
//! of premises can change it.

use ott::{Definition, Formula, Pattern};

/// Calls `visit` on each variable of a pattern, with the names that are bound around it there.
fn visit_free(
    definition: &Definition,
    pattern: &Pattern,
    bound: &mut Vec<usize>,
    visit: &mut impl FnMut(usize, &[usize]),
) {
    if let Some(variable) = variable(pattern).filter(|variable| !bound.contains(variable)) {
        return visit(variable, bound);
    }
    let mut under = |names: &[&Pattern], part: &Pattern| {
        let outer = bound.len();
        bound.extend(names.iter().filter_map(|name| variable(name)));
        visit_free(definition, part, bound, visit);
        bound.truncate(outer);
    };
    match pattern {
        Pattern::Variable(_) | Pattern::Atom(..) => {}
        Pattern::Node(production, parts) => {
            let bindings = &definition[*production].bindings;
            for at in (0..parts.len()).filter(|&at| bindings.iter().all(|binding| binding.name != at)) {
                let over = bindings.iter().filter(|binding| binding.body == at);
                under(&over.map(|binding| &parts[binding.name]).collect::<Vec<_>>(), &parts[at]);
            }
        }
        Pattern::Substitute { body, name, replacement } => {
            under(&[name], body);
            under(&[], replacement);
        }
        Pattern::Append(older, newer) => [older, newer].into_iter().for_each(|part| under(&[], part)),
        Pattern::Call(_, parts) | Pattern::Compute(_, parts) => {
            parts.iter().for_each(|part| under(&[], part))
        }
    }
}

fn variable(pattern: &Pattern) -> Option<usize> {
    if let Pattern::Variable(id) = pattern { Some(id.index()) } else { None }
}

/// The variables of some patterns that stand outside every binder of `name`.
fn outside<'p>(
    definition: &Definition,
    name: usize,
    patterns: impl IntoIterator<Item = &'p Pattern>,
) -> Vec<usize> {
    let mut found = Vec::new();
    for pattern in patterns {
        visit_free(definition, pattern, &mut Vec::new(), &mut |variable, bound| {
            found.extend((!bound.contains(&name)).then_some(variable))
        });
    }
    found
}

/// Whether `test` holds of a pattern or of one inside it.
fn has_part(pattern: &Pattern, test: impl Fn(&Pattern) -> bool) -> bool {
    let mut found = false;
    pattern.walk(&mut |part| found |= test(part));
    found
}

/// The formulas without connectives that a formula asserts, as against denies.
fn asserted(formula: &Formula) -> Vec<&Formula> {
    match formula {
        Formula::And(parts) | Formula::Or(parts) => parts.iter().flat_map(asserted).collect(),
        Formula::ForEach(_, inner) => asserted(inner),
        Formula::Not(_) | Formula::NotEqual(..) | Formula::NotFree { .. } | Formula::NotInDomain { .. } => {
            Vec::new()
        }
        _ => vec![formula],
    }
}

/// Whether a rule gives a name that it binds: its conclusion has the name free, or a premise can find it, as
/// `X in fv A` does. A name that a premise adds to a context, or puts beside parts of the conclusion, is not found there.
pub(super) fn is_given(
    definition: &Definition,
    name: usize,
    head: &[Pattern],
    premises: &[&Formula],
) -> bool {
    let exposed = outside(definition, name, head);
    let is_entry = |part: &Pattern| {
        let Pattern::Node(production, parts) = part else { return false };
        let key = definition.entry_of(*production).and_then(|entry| entry.key);
        key.is_some_and(|key| variable(&parts[key]) == Some(name))
    };
    let is_computed = |part: &Pattern| {
        matches!(part, Pattern::Substitute { .. } | Pattern::Call(..))
            || matches!(part, Pattern::Compute(own, _) if !matches!(own, ott::Operation::Repeat(_)))
    };
    let (mut is_found, mut is_declared) = (false, false);
    for formula in premises.iter().flat_map(|premise| asserted(premise)) {
        let is_judgment = matches!(formula, Formula::Judgment(..));
        for operand in formula.operands() {
            let beside = outside(definition, name, [operand]);
            is_declared |= is_judgment && has_part(operand, is_entry);
            is_found |= beside.contains(&name)
                && !has_part(operand, is_computed)
                && !(is_judgment && beside.iter().any(|other| exposed.contains(other)));
        }
    }
    exposed.contains(&name) || is_found && !is_declared
}
