//! Fills the meaning of a form with its operands. Patterns that mean the same come out equal.

use crate::syntax::Syntax;
use crate::{Definition, Formula, Operation, Pattern, ProductionId, SortId, VariableId};

/// A name that a form leaves to the rule: that of a nameless binder, or the one that `open` replaces or
/// `close` puts. Its id counts down from the top.
pub fn implicit_name(sort: SortId) -> VariableId {
    VariableId(u32::MAX - sort.0)
}

pub fn sort_of_implicit_name(variable: VariableId) -> Option<SortId> {
    Some(SortId(u32::MAX - variable.0)).filter(|sort| sort.index() < crate::limits::SORTS)
}

/// Two contexts joined, with entries outermost and joins nested to the left.
pub fn append(definition: &Definition, older: Pattern, newer: Pattern) -> Pattern {
    let context = |pattern: &Pattern| match pattern {
        Pattern::Node(production, _) => definition.context_of(definition[*production].sort),
        _ => None,
    };
    let is_empty = |pattern: &Pattern| matches!((pattern, context(pattern)), (Pattern::Node(id, _), Some(context)) if *id == context.empty);
    match (context(&newer), newer) {
        (_, newer) if is_empty(&older) => newer,
        (_, newer) if is_empty(&newer) => older,
        (Some(context), Pattern::Node(production, mut operands)) => {
            let rest = context
                .entries
                .iter()
                .find(|entry| entry.production == production)
                .map_or(0, |entry| entry.rest);
            let inner = operands.remove(rest);
            operands.insert(rest, append(definition, older, inner));
            Pattern::Node(production, operands)
        }
        (_, Pattern::Append(middle, newest)) => {
            Pattern::Append(Box::new(append(definition, older, *middle)), newest)
        }
        (_, newer) => Pattern::Append(Box::new(older), Box::new(newer)),
    }
}

/// A context with the items of a list. Each stretch of it is joined by itself, so that all ways to group them come out equal.
fn extended(
    definition: &Definition,
    older: Pattern,
    list: Pattern,
    entry: Option<ProductionId>,
    is_rightward: bool,
) -> Pattern {
    let extend =
        |context, list| Pattern::Compute(Operation::Extend { entry, is_rightward }, vec![context, list]);
    let (range, first) = match &list {
        Pattern::Compute(Operation::Repeat(range), item) => (Some(*range), item.first()),
        _ => (None, Some(&list)),
    };
    let Some(Pattern::Node(cons, mut item)) = first.cloned() else { return extend(older, list) };
    let Some((rest, list)) = item.pop().zip(definition.list_of_cons(cons)) else { return older };
    let with_item = |context: Pattern| match (range, entry.and_then(|entry| definition.entry_of(entry))) {
        (Some(range), _) => {
            extend(context, Pattern::Compute(Operation::Repeat(range), vec![list.with(&item, list.empty())]))
        }
        (None, Some(entry)) => {
            Pattern::Node(entry.production, [&item[..entry.rest], &[context], &item[entry.rest..]].concat())
        }
        (None, None) => append(definition, context, item[0].clone()),
    };
    match is_rightward {
        true => extended(definition, with_item(older), rest, entry, is_rightward),
        false => with_item(extended(definition, older, rest, entry, is_rightward)),
    }
}

/// The pattern with `new` for each part directly inside it.
pub fn map_parts(
    definition: &Definition,
    pattern: &Pattern,
    mut new: impl FnMut(&Pattern) -> Pattern,
) -> Pattern {
    match pattern {
        Pattern::Variable(_) | Pattern::Atom(..) => pattern.clone(),
        Pattern::Node(production, parts) => Pattern::Node(*production, parts.iter().map(new).collect()),
        Pattern::Call(function, parts) => Pattern::Call(*function, parts.iter().map(new).collect()),
        Pattern::Compute(Operation::Extend { entry, is_rightward }, parts) => {
            extended(definition, new(&parts[0]), new(&parts[1]), *entry, *is_rightward)
        }
        Pattern::Compute(operation, parts) => Pattern::Compute(*operation, parts.iter().map(new).collect()),
        Pattern::Substitute { body, name, replacement } => substitute(new(body), new(name), new(replacement)),
        Pattern::Append(older, newer) => append(definition, new(older), new(newer)),
    }
}

/// The template with `operands[n]` for variable `n`. Other variables stay.
pub fn fill(definition: &Definition, template: &Pattern, operands: &[Pattern]) -> Pattern {
    match template {
        Pattern::Variable(id) => operands.get(id.index()).unwrap_or(template).clone(),
        _ => map_parts(definition, template, |part| fill(definition, part, operands)),
    }
}

pub fn substitute(body: Pattern, name: Pattern, replacement: Pattern) -> Pattern {
    Pattern::Substitute { body: Box::new(body), name: Box::new(name), replacement: Box::new(replacement) }
}

/// The opposite of a stock formula. Unlike a written `not`, it makes no variable local.
pub fn negated(formula: Formula) -> Formula {
    match formula {
        Formula::Not(inner) => *inner,
        Formula::Equal(left, right) => Formula::NotEqual(left, right),
        Formula::NotEqual(left, right) => Formula::Equal(left, right),
        Formula::InDomain { key, context } => Formula::NotInDomain { key, context },
        Formula::NotInDomain { key, context } => Formula::InDomain { key, context },
        Formula::Free { name, term } => Formula::NotFree { name, term },
        Formula::NotFree { name, term } => Formula::Free { name, term },
        other => Formula::Not(Box::new(other)),
    }
}

/// A conjunction, or else a disjunction, without one of its own kind directly inside.
pub fn joined(is_and: bool, parts: Vec<Formula>) -> Formula {
    let flat = parts.into_iter().flat_map(|part| match part {
        Formula::And(inner) if is_and => inner,
        Formula::Or(inner) if !is_and => inner,
        other => vec![other],
    });
    if is_and { Formula::And(flat.collect()) } else { Formula::Or(flat.collect()) }
}

/// `x = y` says the same of two names as of the two terms that they are.
pub fn without_shared_injection<'a>(syntax: &Syntax, sides: [&'a Pattern; 2]) -> [&'a Pattern; 2] {
    let is_injection = |production| syntax[syntax.form_of(production)].is_injection();
    match sides {
        [Pattern::Node(left, lefts), Pattern::Node(right, rights)]
            if left == right && lefts.len() == 1 && is_injection(*left) =>
        {
            without_shared_injection(syntax, [&lefts[0], &rights[0]])
        }
        _ => sides,
    }
}

/// The nodes of a pattern, and its depth.
pub fn measure(pattern: &Pattern) -> (usize, usize) {
    let of = |parts: &mut dyn Iterator<Item = &Pattern>| {
        parts.map(measure).fold((1, 1), |(nodes, depth), part| (nodes + part.0, depth.max(part.1 + 1)))
    };
    match pattern {
        Pattern::Variable(_) | Pattern::Atom(..) => (1, 1),
        Pattern::Node(_, parts) | Pattern::Call(_, parts) | Pattern::Compute(_, parts) => {
            of(&mut parts.iter())
        }
        Pattern::Substitute { body, name, replacement } => of(&mut [&**body, name, replacement].into_iter()),
        Pattern::Append(older, newer) => of(&mut [&**older, newer].into_iter()),
    }
}

pub fn variables_of<'a>(patterns: impl IntoIterator<Item = &'a Pattern>) -> Vec<VariableId> {
    let mut found = Vec::new();
    for pattern in patterns {
        pattern
            .walk(&mut |part| found.extend(if let Pattern::Variable(id) = part { Some(*id) } else { None }));
    }
    found
}

pub fn operand(at: usize) -> Pattern {
    Pattern::Variable(VariableId(at as u32))
}

pub fn operand_variables(count: usize) -> Vec<Pattern> {
    (0..count as u32).map(|operand| Pattern::Variable(VariableId(operand))).collect()
}
