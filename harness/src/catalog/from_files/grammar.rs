//! What a grammar lets a run cover: which sorts have no terms, and whether there are ever more cases.

use std::collections::BTreeSet;

use ott::{Clause, Definition, Formula, Line, Pattern, Root, Rule, SortId, SortKind, Variable};

/// Which sorts have a finite term. Names count as terms, for a binder may be around them.
struct Inhabited<'a> {
    rules: &'a Definition,
    sorts: BTreeSet<SortId>,
}

impl<'a> Inhabited<'a> {
    fn of(rules: &'a Definition) -> Self {
        let mut known = Inhabited { rules, sorts: BTreeSet::new() };
        loop {
            let before = known.sorts.len();
            for sort in (0..rules.sorts.len() as u32).map(SortId) {
                let is_tree = matches!(rules[sort].kind, SortKind::Tree { .. } | SortKind::Subrule { .. });
                if !is_tree || rules.shapes(sort).iter().any(|(_, operands)| known.has_all(operands)) {
                    known.sorts.insert(sort);
                }
            }
            if known.sorts.len() == before {
                return known;
            }
        }
    }

    fn has_all(&self, sorts: &[SortId]) -> bool {
        sorts.iter().all(|sort| self.sorts.contains(sort))
    }

    /// The sorts of the parts of its terms.
    fn parts(&self, sort: SortId) -> BTreeSet<SortId> {
        reached(sort, |sort| {
            let shapes = self.rules.shapes(sort).into_iter().filter(|(_, operands)| self.has_all(operands));
            shapes.flat_map(|(_, operands)| operands).copied().collect()
        })
    }

    /// The empty sorts that its productions wait for.
    fn awaited(&self, sort: SortId) -> BTreeSet<SortId> {
        reached(sort, |sort| {
            let operands = self.rules.shapes(sort).into_iter().flat_map(|(_, operands)| operands);
            operands.copied().filter(|operand| !self.sorts.contains(operand)).collect()
        })
    }

    /// The sorts to mend if this one is empty: those that wait only for sorts that wait for them.
    fn causes(&self, sort: SortId) -> Vec<SortId> {
        if self.sorts.contains(&sort) {
            return Vec::new();
        }
        let is_cause = |&own: &SortId| self.awaited(own).iter().all(|&it| self.awaited(it).contains(&own));
        self.awaited(sort).into_iter().chain([sort]).filter(is_cause).collect()
    }
}

/// All that is one or more edges away.
fn reached(start: SortId, edges: impl Fn(SortId) -> Vec<SortId>) -> BTreeSet<SortId> {
    let (mut seen, mut pending) = (BTreeSet::new(), edges(start));
    while let Some(sort) = pending.pop() {
        if seen.insert(sort) {
            pending.extend(edges(sort));
        }
    }
    seen
}

/// The sorts of the variables that these lines say something of. One in a formula that always holds needs no term.
fn sorts_in<'a>(lines: impl Iterator<Item = &'a Line>, variables: &[Variable]) -> BTreeSet<SortId> {
    let mut sorts = BTreeSet::new();
    for operand in lines.flat_map(|line| line.formula.operands()) {
        operand.walk(&mut |part| {
            if let Pattern::Variable(variable) = part {
                sorts.insert(variables[variable.index()].sort);
            }
        });
    }
    sorts
}

fn sorts_of_rule(rule: &Rule) -> BTreeSet<SortId> {
    rule.clause.iter().flat_map(|clause| sorts_in(clause.lines(), &clause.variables)).collect()
}

/// The sorts of which the cases of these roots are made.
fn sorts_of_cases(rules: &Definition, roots: &[Root]) -> BTreeSet<SortId> {
    let of_root = |root: &Root| match *root {
        Root::Theorem(index) => sorts_of_rule(&rules.theorems[index]),
        _ => rules.roles.iter().map(|roles| roles.variables[roles.term.index()].sort).collect(),
    };
    roots.iter().flat_map(of_root).collect()
}

/// The sorts without terms that the cases or the `used` rules need, each with a sentence that says so.
pub fn empty_sorts<'a>(
    rules: &Definition,
    roots: &[Root],
    used: impl Iterator<Item = &'a Rule>,
) -> Vec<(SortId, String)> {
    let inhabited = Inhabited::of(rules);
    let needs = used.map(|rule| (format!("rule {}", rule.name), sorts_of_rule(rule)));
    let mut empty: Vec<(SortId, String)> = Vec::new();
    for (user, sorts) in needs.chain([("a case".to_owned(), sorts_of_cases(rules, roots))]) {
        for sort in sorts.into_iter().flat_map(|sort| inhabited.causes(sort)) {
            if empty.iter().all(|known| known.0 != sort) {
                empty.push((
                    sort,
                    format!("the sort `{}` has no terms, and {user} needs one", rules[sort].name),
                ));
            }
        }
    }
    empty
}

/// Why a sort has no terms, and what to do.
pub fn help_for_empty(rules: &Definition, sort: SortId) -> &'static str {
    match rules.shapes(sort).is_empty() {
        true => "give it a production that is not marked `M` or `S`: only those build terms",
        false => "each of its productions needs a term that cannot be built; add a constant",
    }
}

/// Whether the cases are bounded in size, so that few or tiny ones may be all that there are.
pub fn has_bounded_cases(rules: &Definition, roots: &[Root]) -> bool {
    let inhabited = Inhabited::of(rules);
    let mut parts = sorts_of_cases(rules, roots).into_iter().flat_map(|sort| inhabited.parts(sort));
    !parts.any(|sort| inhabited.parts(sort).contains(&sort))
}

/// The rules of the step that ask for no other step. Every step ends in one of them.
pub fn redex_rules(rules: &Definition) -> Vec<&Rule> {
    let judgments_in = |line: &Line| {
        let mut judgments = Vec::new();
        line.formula.walk(&mut |part| {
            if let Formula::Judgment(judgment, _) = part {
                judgments.push(*judgment);
            }
        });
        judgments
    };
    let steps: Vec<_> = rules.roles.iter().flat_map(|roles| &roles.step).flat_map(judgments_in).collect();
    let is_congruence =
        |clause: &Clause| clause.premises.iter().flat_map(judgments_in).any(|it| steps.contains(&it));
    let all = steps.iter().flat_map(|&step| &rules[step].rules).map(|&rule| &rules[rule]);
    all.filter(|rule| !rule.clause.as_ref().is_ok_and(is_congruence)).collect()
}
