//! Random rule sets that end: a rule calls earlier relations, or its own on a part of its input.

use super::evaluator::Term;
use super::syntax::{Formula, Pattern, Rule, RuleSet, Variable};

const FRESH: Variable = ('x', 0);
const ANY_NAME: Variable = ('y', 0);

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = judging::mix(self.0, 1);
        (self.0 >> 16) as usize % bound
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        (!items.is_empty()).then(|| items[self.below(items.len())].clone())
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|at| items.swap(at, self.below(at + 1)));
    }

    pub fn term(&mut self, depth: u32, binders: u32) -> Term {
        match self.below(if depth == 0 { 4 } else { 9 }) {
            0 => Term::Zero,
            1 => Term::Label(self.below(2) as u32),
            2 | 3 if binders > 0 && self.below(3) > 0 => Term::Bound(self.below(binders as usize) as u32),
            2 | 3 => Term::Name(self.below(2) as u32),
            4 => Term::Next(self.term(depth - 1, binders).into()),
            5 | 6 => Term::Pair([self.term(depth - 1, binders), self.term(depth - 1, binders)].into()),
            _ => Term::Abstraction(self.term(depth - 1, binders + 1).into()),
        }
    }

    pub fn rule_set(&mut self) -> RuleSet {
        let mut rules = |relation| (0..2 + self.below(3)).map(|_| Draft::rule(self, relation)).collect();
        RuleSet { relations: (0..3).map(|relation| rules(Some(relation))).collect(), equations: rules(None) }
    }
}

/// A rule that is being drawn.
struct Draft<'r> {
    random: &'r mut Random,
    /// `None` for an equation.
    relation: Option<usize>,
    /// The variables for terms that have values by now, and those that are smaller than the input.
    known: Vec<Variable>,
    parts: Vec<Variable>,
    atoms: Vec<Variable>,
    /// Whether new variables are local to the premise in hand.
    is_local: bool,
    count: u32,
}

impl Draft<'_> {
    fn rule(random: &mut Random, relation: Option<usize>) -> Rule {
        let (known, parts, atoms) = (Vec::new(), Vec::new(), Vec::new());
        let mut draft = Draft { random, relation, known, parts, atoms, is_local: false, count: 0 };
        let input = draft.pattern(2);
        draft.parts = if matches!(input, Pattern::Any(_)) { Vec::new() } else { draft.known.clone() };
        let count = if relation.is_some() { draft.random.below(4) } else { 0 };
        let mut premises: Vec<Formula> = (0..count).map(|_| draft.premise()).collect();
        let output = draft.expression(2);
        let open = draft.atoms.iter().filter(|&&atom| atom != FRESH && relation.is_some());
        premises.extend(open.copied().map(Formula::Mentions));
        Rule { input, premises, output, atoms: draft.atoms }
    }

    fn new_variable(&mut self, root: char) -> Variable {
        self.count += 1;
        (root, self.count)
    }

    fn atom(&mut self, atom: Variable) -> Variable {
        self.atoms.extend((!self.atoms.contains(&atom)).then_some(atom));
        atom
    }

    fn label(&mut self) -> Variable {
        let number = self.random.below(2) as u32;
        self.atom(('l', number))
    }

    fn binder(&mut self) -> Variable {
        match self.random.below(4) {
            0 if self.relation.is_some() => self.atom(ANY_NAME),
            _ if self.is_local && !self.atoms.contains(&FRESH) => self.new_variable('z'),
            _ => self.atom(FRESH),
        }
    }

    /// A pattern to match, whose new variables are known afterwards.
    fn pattern(&mut self, depth: u32) -> Pattern {
        match self.random.below(if depth == 0 { 9 } else { 17 }) {
            0 => Pattern::Zero,
            1 if self.is_local => Pattern::Label(self.new_variable('k')),
            1 => Pattern::Label(self.label()),
            2 => Pattern::Name(self.atom(ANY_NAME)),
            3 if !self.known.is_empty() => Pattern::Any(self.random.pick(&self.known).unwrap()),
            3..9 => {
                let variable = self.new_variable('a');
                self.known.push(variable);
                Pattern::Any(variable)
            }
            9 | 10 => Pattern::Next(self.pattern(depth - 1).into()),
            11..14 => Pattern::Pair([self.pattern(depth - 1), self.pattern(depth - 1)].into()),
            _ => {
                let name = self.binder();
                let body = match self.random.below(4) {
                    0 => Pattern::Pair([self.pattern(0), Pattern::Name(name)].into()),
                    _ => self.pattern(depth - 1),
                };
                Pattern::Abstraction(name, body.into())
            }
        }
    }

    fn name_in_use(&mut self) -> Option<Variable> {
        let names: Vec<Variable> = self.atoms.iter().copied().filter(|atom| atom.0 != 'l').collect();
        self.random.pick(&names)
    }

    /// A pattern to build from what is known. In a rule, its names and labels may be open.
    fn expression(&mut self, depth: u32) -> Pattern {
        let is_rule = self.relation.is_some();
        match self.random.below(if depth == 0 { 8 } else { 15 }) {
            0 if is_rule => Pattern::Label(self.label()),
            1 if is_rule => Pattern::Name(self.atom(ANY_NAME)),
            0..8 => self.random.pick(&self.known).map_or(Pattern::Zero, Pattern::Any),
            8 => Pattern::Next(self.expression(depth - 1).into()),
            9 | 10 => Pattern::Pair([self.expression(depth - 1), self.expression(depth - 1)].into()),
            11 | 12 => Pattern::Abstraction(self.binder(), self.expression(depth - 1).into()),
            13 => match self.name_in_use() {
                Some(name) => {
                    Pattern::Substitution(name, [self.expression(0), self.expression(depth - 1)].into())
                }
                None => Pattern::Zero,
            },
            _ if is_rule => Pattern::Function(self.expression(0).into()),
            _ => self
                .random
                .pick(&self.parts)
                .map_or(Pattern::Zero, |it| Pattern::Function(Pattern::Any(it).into())),
        }
    }

    fn premise(&mut self) -> Formula {
        match self.random.below(8) {
            0 | 1 => Formula::Not(self.locally(false).into()),
            2 => Formula::Or([self.locally(true), self.locally(true)].into()),
            _ => self.plain(true),
        }
    }

    fn locally(&mut self, may_recur: bool) -> Formula {
        let known = self.known.len();
        self.is_local = true;
        let formula = if self.random.below(6) == 0 {
            Formula::Not(self.plain(false).into())
        } else {
            self.plain(may_recur)
        };
        self.is_local = false;
        self.known.truncate(known);
        formula
    }

    fn plain(&mut self, may_recur: bool) -> Formula {
        let (own, part) = (self.relation.unwrap_or(0), self.random.pick(&self.parts));
        match (self.random.below(10), part) {
            (0..3, Some(part)) if may_recur => Formula::Call(own, Pattern::Any(part), self.pattern(1)),
            (0..6, _) if own > 0 => {
                Formula::Call(self.random.below(own), self.expression(1), self.pattern(1))
            }
            (6, _) => Formula::Unequal(self.expression(1), self.expression(0)),
            (7, _) if self.is_local => Formula::Free(self.new_variable('y'), self.expression(0)),
            (7, _) => Formula::Free(self.atom(ANY_NAME), self.expression(0)),
            (8, _) => {
                let name = self.name_in_use().unwrap_or_else(|| self.atom(ANY_NAME));
                Formula::NotFree(name, self.expression(0))
            }
            _ => Formula::Equal(self.expression(1), self.pattern(1)),
        }
    }
}
