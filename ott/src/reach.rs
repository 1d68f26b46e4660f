//! What the theorems use, since only that must be runnable.

use rustc_hash::FxHashSet;

use crate::{
    Clause, Definition, Formula, FunctionId, JudgmentId, Pattern, Reach, Roles, Root, Rule, VariableId,
};

impl Pattern {
    /// Calls `visit` on this pattern and on each inside it, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Pattern)) {
        visit(self);
        match self {
            Pattern::Variable(_) | Pattern::Atom(..) => {}
            Pattern::Node(_, operands) | Pattern::Call(_, operands) | Pattern::Compute(_, operands) => {
                operands.iter().for_each(|operand| operand.walk(visit));
            }
            Pattern::Substitute { body, name, replacement } => {
                [body, name, replacement].into_iter().for_each(|part| part.walk(visit));
            }
            Pattern::Append(older, newer) => [older, newer].into_iter().for_each(|part| part.walk(visit)),
        }
    }

    /// Puts in the place of each outermost part what `new` gives for it, if anything.
    pub fn change(&mut self, new: &mut impl FnMut(&Pattern) -> Option<Pattern>) {
        match (new(self), self) {
            (Some(other), own) => *own = other,
            (_, Pattern::Variable(_) | Pattern::Atom(..)) => {}
            (_, Pattern::Node(_, parts) | Pattern::Call(_, parts) | Pattern::Compute(_, parts)) => {
                parts.iter_mut().for_each(|part| part.change(new));
            }
            (_, Pattern::Substitute { body, name, replacement }) => {
                [body, name, replacement].into_iter().for_each(|part| part.change(new));
            }
            (_, Pattern::Append(older, newer)) => {
                [older, newer].into_iter().for_each(|part| part.change(new))
            }
        }
    }

    /// Whether a variable occurs in it.
    pub fn mentions(&self, variable: VariableId) -> bool {
        let mut found = false;
        self.walk(&mut |part| found |= *part == Pattern::Variable(variable));
        found
    }
}

impl<T> Formula<T> {
    /// Calls `visit` on this formula and on each inside it, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        match self {
            Formula::Not(inner) | Formula::ForEach(_, inner) => inner.walk(visit),
            Formula::And(parts) | Formula::Or(parts) => parts.iter().for_each(|part| part.walk(visit)),
            _ => {}
        }
    }

    /// The same formula about other operands.
    pub fn map<'a, U>(&'a self, f: &mut impl FnMut(&'a T) -> U) -> Formula<U> {
        match self {
            Formula::Judgment(id, operands) => Formula::Judgment(*id, operands.iter().map(f).collect()),
            Formula::Not(inner) => Formula::Not(Box::new(inner.map(f))),
            Formula::And(parts) => Formula::And(parts.iter().map(|part| part.map(f)).collect()),
            Formula::Or(parts) => Formula::Or(parts.iter().map(|part| part.map(f)).collect()),
            Formula::Equal(left, right) => Formula::Equal(f(left), f(right)),
            Formula::NotEqual(left, right) => Formula::NotEqual(f(left), f(right)),
            Formula::Lookup { production, entry, context } => {
                let entry = entry.iter().map(&mut *f).collect();
                Formula::Lookup { production: *production, entry, context: f(context) }
            }
            Formula::AnyEntry { production, entry, context } => {
                let entry = entry.iter().map(&mut *f).collect();
                Formula::AnyEntry { production: *production, entry, context: f(context) }
            }
            Formula::InDomain { key, context } => Formula::InDomain { key: f(key), context: f(context) },
            Formula::Free { name, term } => Formula::Free { name: f(name), term: f(term) },
            Formula::Unique(context) => Formula::Unique(f(context)),
            Formula::NotInDomain { key, context } => {
                Formula::NotInDomain { key: f(key), context: f(context) }
            }
            Formula::NotFree { name, term } => Formula::NotFree { name: f(name), term: f(term) },
            Formula::Subdomain(smaller, larger) => Formula::Subdomain(f(smaller), f(larger)),
            Formula::Compare(comparison, left, right) => Formula::Compare(*comparison, f(left), f(right)),
            Formula::Belongs(term, sort) => Formula::Belongs(f(term), *sort),
            Formula::ForEach(range, inner) => Formula::ForEach(*range, Box::new(inner.map(f))),
            Formula::List(test, operands) => Formula::List(*test, operands.iter().map(f).collect()),
            Formula::True => Formula::True,
        }
    }

    /// The parts of a conjunction. Any other formula is its own only part.
    pub fn conjuncts(&self) -> &[Self] {
        if let Formula::And(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    /// The operands of this formula and of each inside it.
    pub fn operands(&self) -> Vec<&T> {
        let mut all = Vec::new();
        self.map(&mut |operand| all.push(operand));
        all
    }
}

impl Clause {
    /// The premises, and then the conclusion.
    pub fn lines(&self) -> impl Iterator<Item = &crate::Line> {
        self.premises.iter().chain([&self.conclusion])
    }
}

#[derive(Default)]
struct Search {
    reach: Reach,
    judgments: FxHashSet<JudgmentId>,
    functions: FxHashSet<FunctionId>,
}

impl Search {
    fn judgment(&mut self, id: JudgmentId) {
        if self.judgments.insert(id) {
            self.reach.judgments.push(id);
        }
    }

    fn pattern(&mut self, pattern: &Pattern) {
        pattern.walk(&mut |part| {
            if let Pattern::Call(id, _) = part
                && self.functions.insert(*id)
            {
                self.reach.functions.push(*id);
            }
        });
    }

    fn formula(&mut self, formula: &Formula) {
        formula.walk(&mut |part| {
            if let Formula::Judgment(id, _) = part {
                self.judgment(*id);
            }
        });
        formula.operands().into_iter().for_each(|operand| self.pattern(operand));
    }

    fn rule(&mut self, definition: &Definition, rule: &Rule) {
        match &rule.clause {
            Ok(clause) => clause.lines().for_each(|line| self.formula(&line.formula)),
            Err(errors) => {
                self.reach.errors.extend(errors.iter().cloned());
                definition
                    .readable_lines
                    .get(&rule.span)
                    .into_iter()
                    .flatten()
                    .for_each(|line| self.formula(&line.formula));
            }
        }
    }
}

impl Definition {
    /// All that `roots` use, and every error that keeps them from running.
    pub fn reach(&self, roots: &[Root]) -> Reach {
        let mut search = Search::default();
        for root in roots {
            match *root {
                Root::Roles => {
                    let tests = self.roles.iter().flat_map(Roles::given_type_tests).map(|test| &test.line);
                    let lines = self.roles.iter().flat_map(Roles::lines).chain(tests);
                    lines.for_each(|line| search.formula(&line.formula))
                }
                Root::Theorem(index) => search.rule(self, &self.theorems[index]),
                Root::Judgment(id) => search.judgment(id),
            }
        }
        let mut done = 0;
        while let Some(&id) = search.reach.judgments.get(done) {
            search.reach.errors.extend(self[id].errors.iter().cloned());
            self[id].rules.iter().for_each(|&rule| search.rule(self, &self[rule]));
            done += 1;
        }
        done = 0;
        while let Some(&id) = search.reach.functions.get(done) {
            search.reach.errors.extend(self[id].errors.iter().cloned());
            for equation in &self[id].equations {
                equation.arguments.iter().chain([&equation.result]).for_each(|part| search.pattern(part));
            }
            done += 1;
        }
        let mut reach = search.reach;
        reach.judgments.sort();
        reach.functions.sort();
        reach.errors.sort_by_key(|error| error.labels.first().map(|(span, _)| *span));
        reach.errors.dedup();
        reach.errors.truncate(crate::limits::ERRORS);
        reach
    }
}
