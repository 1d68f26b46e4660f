//! What a rule set means, by trying every name and every label for each variable. It shares nothing with the engine.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{Display, Formatter, Result};

use super::syntax::{Formula, Pattern, Rule, RuleSet, Variable};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    Zero,
    Name(u32),
    Bound(u32),
    Label(u32),
    Next(Box<Term>),
    Pair(Box<[Term; 2]>),
    Abstraction(Box<Term>),
}

impl Term {
    /// The term with what `change` makes of each leaf, which it sees with the number of binders around it.
    fn map(&self, depth: u32, change: &mut impl FnMut(&Term, u32) -> Term) -> Term {
        match self {
            Term::Next(part) => Term::Next(part.map(depth, change).into()),
            Term::Pair(parts) => {
                Term::Pair([parts[0].map(depth, change), parts[1].map(depth, change)].into())
            }
            Term::Abstraction(body) => Term::Abstraction(body.map(depth + 1, change).into()),
            leaf => change(leaf, depth),
        }
    }

    fn open(&self, name: &Term) -> Term {
        self.map(0, &mut |leaf, depth| if *leaf == Term::Bound(depth) { name } else { leaf }.clone())
    }

    fn close(&self, name: &Term) -> Term {
        self.map(0, &mut |leaf, depth| if leaf == name { Term::Bound(depth) } else { leaf.clone() })
    }

    fn atoms(&self) -> BTreeSet<Term> {
        let mut atoms = BTreeSet::new();
        self.map(0, &mut |leaf, _| {
            atoms.extend(matches!(leaf, Term::Name(_) | Term::Label(_)).then(|| leaf.clone()));
            Term::Zero
        });
        atoms
    }

    fn write(&self, f: &mut Formatter, depth: u32) -> Result {
        match self {
            Term::Zero => write!(f, "Z"),
            Term::Name(number) => write!(f, "x{number}"),
            Term::Bound(index) => write!(f, "z{}", depth - index),
            Term::Label(number) => write!(f, "<l{number}>"),
            Term::Next(part) => write!(f, "(S ").and(part.write(f, depth)).and(write!(f, ")")),
            Term::Pair(parts) => {
                write!(f, "[").and(parts[0].write(f, depth)).and(write!(f, ", "))?;
                parts[1].write(f, depth).and(write!(f, "]"))
            }
            Term::Abstraction(body) => {
                write!(f, "(\\z{}. ", depth + 1).and(body.write(f, depth + 1)).and(write!(f, ")"))
            }
        }
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> Result {
        self.write(f, 0)
    }
}

type Values = BTreeMap<Variable, Term>;

/// More than any of these small questions can tell apart.
const SPARE_ATOMS: u32 = 3;

pub struct Evaluator<'a> {
    rules: &'a RuleSet,
    /// Those of the question, some that it lacks, and the fresh names of the rules that are being applied.
    atoms: Vec<Term>,
    known: BTreeMap<(usize, Term, usize), BTreeSet<Term>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(rules: &'a RuleSet, question: &[&Term]) -> Self {
        let mut atoms: BTreeSet<Term> = question.iter().flat_map(|term| term.atoms()).collect();
        for make in [Term::Name, Term::Label] {
            let unused: Vec<Term> =
                (0..).map(make).filter(|it| !atoms.contains(it)).take(SPARE_ATOMS as usize).collect();
            atoms.extend(unused);
        }
        Evaluator { rules, atoms: atoms.into_iter().collect(), known: BTreeMap::new() }
    }

    pub fn outputs(&mut self, relation: usize, input: &Term) -> BTreeSet<Term> {
        let key = (relation, input.clone(), self.atoms.len());
        if !self.known.contains_key(&key) {
            let outputs =
                self.rules.relations[relation].iter().flat_map(|rule| self.apply(rule, input)).flatten();
            let outputs = outputs.collect();
            self.known.insert(key.clone(), outputs);
        }
        self.known[&key].clone()
    }

    fn with_fresh_name<T>(&mut self, work: impl FnOnce(&mut Self, Term) -> T) -> T {
        let name = Term::Name(100 + self.atoms.len() as u32);
        self.atoms.push(name.clone());
        let result = work(self, name);
        self.atoms.pop();
        result
    }

    /// The output for each way to meet the premises. `None` where it has no value, or has the fresh name free.
    fn apply(&mut self, rule: &Rule, input: &Term) -> Vec<Option<Term>> {
        let Some(&variable) = rule.atoms.iter().find(|atom| atom.0 == 'x') else {
            return self.apply_with(rule, input, Values::new());
        };
        self.with_fresh_name(|this, name| {
            let outputs = this.apply_with(rule, input, Values::from([(variable, name.clone())]));
            outputs.into_iter().map(|output| output.filter(|it| !it.atoms().contains(&name))).collect()
        })
    }

    fn apply_with(&mut self, rule: &Rule, input: &Term, fresh: Values) -> Vec<Option<Term>> {
        let mut ways = vec![fresh];
        for &variable in rule.atoms.iter().filter(|atom| atom.0 != 'x') {
            let fits = |atom: &&Term| matches!(atom, Term::Label(_)) == (variable.0 == 'l');
            let longer = |values: &Values| {
                let with =
                    |atom: &Term| values.clone().into_iter().chain([(variable, atom.clone())]).collect();
                self.atoms.iter().filter(fits).map(with).collect::<Vec<Values>>()
            };
            ways = ways.iter().flat_map(longer).collect();
        }
        ways.retain_mut(|values| matches(&rule.input, input, values));
        for premise in &rule.premises {
            ways = ways.into_iter().flat_map(|values| self.meet(premise, values)).collect();
        }
        ways.iter().map(|values| self.build(&rule.output, values)).collect()
    }

    fn meet(&mut self, formula: &Formula, values: Values) -> Vec<Values> {
        let matching = |pattern: &Pattern, term: &Term| {
            let mut values = values.clone();
            matches(pattern, term, &mut values).then_some(values)
        };
        let holds = match formula {
            Formula::Call(relation, input, output) => {
                let outputs = self.build(input, &values).map(|input| self.outputs(*relation, &input));
                return outputs.iter().flatten().filter_map(|term| matching(output, term)).collect();
            }
            Formula::Equal(left, right) => {
                return Vec::from_iter(self.build(left, &values).and_then(|term| matching(right, &term)));
            }
            Formula::Unequal(left, right) => self
                .build(left, &values)
                .zip(self.build(right, &values))
                .is_some_and(|(one, other)| one != other),
            Formula::Free(name, term) => self.build(term, &values).is_some_and(|term| {
                let is_it =
                    |atom: &Term| values.get(name).map_or(matches!(atom, Term::Name(_)), |it| it == atom);
                term.atoms().iter().any(is_it)
            }),
            Formula::NotFree(name, term) => {
                self.build(term, &values).is_some_and(|term| !term.atoms().contains(&values[name]))
            }
            Formula::Mentions(_) => true,
            Formula::Not(inner) => self.meet(inner, values.clone()).is_empty(),
            Formula::Or(parts) => parts.iter().any(|part| !self.meet(part, values.clone()).is_empty()),
        };
        Vec::from_iter(holds.then_some(values))
    }

    fn build(&mut self, pattern: &Pattern, values: &Values) -> Option<Term> {
        Some(match pattern {
            Pattern::Any(variable) | Pattern::Name(variable) | Pattern::Label(variable) => {
                values[variable].clone()
            }
            Pattern::Zero => Term::Zero,
            Pattern::Next(part) => Term::Next(self.build(part, values)?.into()),
            Pattern::Pair(parts) => {
                Term::Pair([self.build(&parts[0], values)?, self.build(&parts[1], values)?].into())
            }
            Pattern::Abstraction(name, body) => {
                let body = self.build(body, values)?;
                Term::Abstraction(values.get(name).map_or(body.clone(), |name| body.close(name)).into())
            }
            Pattern::Substitution(name, parts) => {
                self.build(&parts[0], values)?.close(&values[name]).open(&self.build(&parts[1], values)?)
            }
            Pattern::Function(part) => {
                let input = self.build(part, values)?;
                self.rules.equations.iter().find_map(|equation| self.apply(equation, &input).pop())??
            }
        })
    }
}

fn matches(pattern: &Pattern, term: &Term, values: &mut Values) -> bool {
    match (pattern, term) {
        (Pattern::Any(variable), _)
        | (Pattern::Name(variable), Term::Name(_))
        | (Pattern::Label(variable), Term::Label(_)) => {
            values.entry(*variable).or_insert(term.clone()) == term
        }
        (Pattern::Zero, Term::Zero) => true,
        (Pattern::Next(part), Term::Next(term)) => matches(part, term, values),
        (Pattern::Pair(parts), Term::Pair(terms)) => (0..2).all(|at| matches(&parts[at], &terms[at], values)),
        (Pattern::Abstraction(name, body), Term::Abstraction(inner)) => {
            let name = values.entry(*name).or_insert(Term::Name(1_000 + name.1)).clone();
            !term.atoms().contains(&name) && matches(body, &inner.open(&name), values)
        }
        _ => false,
    }
}
