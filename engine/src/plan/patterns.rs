//! Instructions that match and build patterns. A binder is opened only if its body is looked into.

use ott::{Definition, ProductionId, SortId};

use super::{Instruction, Register};
use crate::logic::{Clause, Pattern};
use crate::{Signature, Term};

/// What is known of a variable at some point of a plan.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Unknown,
    /// A fresh name that nothing has needed yet.
    Fresh,
    Flag(ProductionId),
    In(Register),
    /// The operand of a binder as it is stored, with the variables that are bound in it.
    Body {
        closed: Register,
        names: Vec<usize>,
    },
}

/// The part of a pattern that is under binders, and the term that it must match.
type Scoped<'a> = (&'a Pattern, Vec<usize>, Register);

pub(super) struct Writer<'a> {
    pub signature: &'a Signature,
    pub clause: &'a Clause,
    pub values: Vec<Value>,
    pub instructions: Vec<Instruction>,
    pub registers: Register,
    /// The register that holds [`Term::BINDER`].
    pub binder: Register,
    /// The registers whose terms may have names, labels or literals that no earlier one has.
    pub sources_of_atoms: Vec<Register>,
    /// The fresh names that were made.
    pub fresh: Vec<Register>,
    /// The patterns whose terms are at hand.
    pub at_hand: Vec<(&'a Pattern, Register)>,
}

impl<'a> Writer<'a> {
    pub fn allocate(&mut self, count: usize) -> Register {
        self.registers += count as Register;
        self.registers - count as Register
    }

    /// Writes an instruction that fills one new register.
    pub fn fill(&mut self, instruction: impl FnOnce(Register) -> Instruction) -> Register {
        let to = self.allocate(1);
        self.instructions.push(instruction(to));
        to
    }

    pub fn is_known(&self, pattern: &Pattern) -> bool {
        !pattern.any_variable(&mut |variable| self.values[variable] == Value::Unknown)
    }

    /// Whether a pattern can be built from the registers alone, with no binder to open or close.
    pub fn is_at_hand(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Variable(variable) => matches!(self.values[*variable], Value::In(_) | Value::Flag(_)),
            Pattern::Node(production, parts) => {
                !self.signature[*production].binds && parts.iter().all(|part| self.is_at_hand(part))
            }
            Pattern::Literal(..) => true,
        }
    }

    /// Binders come last, because a name may be given by another of the patterns.
    pub fn match_all(&mut self, pairs: impl IntoIterator<Item = (&'a Pattern, Register)>) {
        let mut scoped = Vec::new();
        pairs.into_iter().for_each(|(pattern, term)| self.match_outside_binders(pattern, term, &mut scoped));
        scoped.into_iter().for_each(|part| self.match_body(part));
    }

    fn match_outside_binders(&mut self, pattern: &'a Pattern, term: Register, scoped: &mut Vec<Scoped<'a>>) {
        match pattern {
            Pattern::Variable(variable) if self.values[*variable] == Value::Unknown => {
                self.values[*variable] = Value::In(term);
            }
            Pattern::Node(production, operands) => {
                let first = self.allocate(operands.len());
                self.instructions.push(Instruction::Unpack { term, production: *production, first });
                for (position, operand) in operands.iter().enumerate() {
                    let (names, term) =
                        (self.bound_in(*production, operands, position), first + position as Register);
                    if !names.is_empty() {
                        scoped.push((operand, names, term));
                    } else if !self.signature[*production].is_binder(position) {
                        self.match_outside_binders(operand, term, scoped);
                    }
                }
                self.at_hand.push((pattern, term));
            }
            _ => {
                let left = self.build(pattern);
                self.instructions.push(Instruction::Compare { left, right: term, equal: true });
            }
        }
    }

    fn match_body(&mut self, (pattern, names, closed): Scoped<'a>) {
        for &name in &names {
            if let Value::In(name) = self.values[name] {
                self.instructions.push(Instruction::Occurs { name, term: closed, free: false });
            }
        }
        if let Some(left) = self.unopened(pattern, &names) {
            self.instructions.push(Instruction::Compare { left, right: closed, equal: true });
        } else if let Pattern::Variable(variable) = *pattern
            && self.values[variable] == Value::Unknown
        {
            self.values[variable] = Value::Body { closed, names };
        } else {
            let opened = self.open(closed, &names);
            self.match_all([(pattern, opened)]);
        }
    }

    /// The stored body that a pattern stands for, if it was found under just these binders.
    pub fn unopened(&self, pattern: &Pattern, binders: &[usize]) -> Option<Register> {
        let Pattern::Variable(variable) = *pattern else { return None };
        match &self.values[variable] {
            Value::Body { closed, names } if names == binders => Some(*closed),
            _ => None,
        }
    }

    fn bound_in(&self, production: ProductionId, operands: &[Pattern], position: usize) -> Vec<usize> {
        let name = |&at: &usize| match operands[at] {
            Pattern::Variable(name) => Some(name),
            _ => None,
        };
        self.signature[production].scopes[position].iter().filter_map(name).collect()
    }

    fn names(&mut self, names: &[usize]) -> Box<[Register]> {
        names.iter().map(|&name| self.variable(name)).collect()
    }

    fn open(&mut self, body: Register, names: &[usize]) -> Register {
        let names = self.names(names);
        self.fill(|to| Instruction::Open { to, body, names })
    }

    /// The register of a pattern whose variables are all known.
    pub fn build(&mut self, pattern: &'a Pattern) -> Register {
        if let Some(&(_, term)) = self.at_hand.iter().find(|known| known.0 == pattern) {
            return term;
        }
        let term = match *pattern {
            Pattern::Variable(variable) => self.variable(variable),
            Pattern::Literal(sort, value) => self.fill(|to| Instruction::Literal { to, sort, value }),
            Pattern::Node(production, ref parts) if parts.is_empty() => self.constant(production),
            Pattern::Node(production, ref parts) => {
                let operands =
                    (0..parts.len()).map(|position| self.operand(production, parts, position)).collect();
                self.fill(|to| Instruction::Make { to, production, operands })
            }
        };
        self.at_hand.push((pattern, term));
        term
    }

    fn operand(&mut self, production: ProductionId, parts: &'a [Pattern], position: usize) -> Register {
        let names = self.bound_in(production, parts, position);
        if self.signature[production].is_binder(position) {
            return self.binder;
        }
        if let Some(closed) = self.unopened(&parts[position], &names) {
            return closed;
        }
        let body = self.build(&parts[position]);
        // A name that was never made cannot occur in the body.
        if names.iter().all(|&name| self.values[name] == Value::Fresh) {
            return body;
        }
        let names = self.names(&names);
        self.fill(|to| Instruction::Close { to, body, names })
    }

    fn constant(&mut self, production: ProductionId) -> Register {
        self.fill(|to| Instruction::Constant { to, term: Term::constant(production) })
    }

    fn variable(&mut self, variable: usize) -> Register {
        match self.values[variable].clone() {
            Value::In(term) => term,
            Value::Flag(production) => self.constant(production),
            Value::Body { closed, names } => self.open(closed, &names),
            Value::Fresh | Value::Unknown => {
                let (sort, beside) = (self.clause.variables[variable].sort, self.sources_of_atoms[..].into());
                let name = self.fill(|to| Instruction::Fresh { to, sort, beside });
                self.values[variable] = Value::In(name);
                self.sources_of_atoms.push(name);
                self.fresh.push(name);
                name
            }
        }
    }

    /// The terms that an atom which nothing determines may be from. It may be one of the fresh names, so those are made.
    pub fn all_sources(&mut self) -> Box<[Register]> {
        for name in 0..self.values.len() {
            if self.values[name] == Value::Fresh {
                self.variable(name);
            }
        }
        self.sources_of_atoms[..].into()
    }
}

/// For each sort, whether its names occur under binders only in one production, which makes them variables.
pub(super) fn only_variables(definition: &Definition, signature: &Signature) -> Vec<bool> {
    let mut scoped = vec![false; definition.sorts.len()];
    let productions = || (0..).map(ProductionId).zip(&definition.productions);
    let mut pending: Vec<SortId> = (definition.productions.iter())
        .flat_map(|production| production.bindings.iter().map(|binding| production.operands[binding.body]))
        .collect();
    let mut uses = vec![Vec::new(); definition.sorts.len()];
    while let Some(sort) = pending.pop().map(|sort| definition.carrier(sort)) {
        if !std::mem::replace(&mut scoped[sort.index()], true) {
            for (id, production) in productions().filter(|(_, production)| production.sort == sort) {
                for (position, &operand) in production.operands.iter().enumerate() {
                    if !signature[id].is_binder(position) {
                        uses[operand.index()].push(id);
                        pending.push(operand);
                    }
                }
            }
        }
    }
    uses.iter().map(|uses| matches!(uses[..], [only] if signature[only].is_variable)).collect()
}
