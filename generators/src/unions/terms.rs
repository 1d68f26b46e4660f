//! Terms: start small and keep putting what is there to use, with operands made for a wanted type.

use calculi::unions::{Expr, Literal, Term, Ty, Type};

use super::types::variable;
use super::{Generator, Typed};

#[derive(Clone, Copy)]
enum Start {
    Constant,
    Variable,
    Tuple,
    Record,
    Function,
    OfSomeType,
}

#[derive(Clone, Copy)]
enum Use {
    Annotate,
    Index,
    Call,
    Branch,
    Match,
    Bind,
    Cast,
    Pair,
}

impl Generator<'_> {
    /// Asks the calculus about one new node.
    fn node(&self, head: Expr, operands: Vec<Typed>) -> Option<Typed> {
        let (terms, types) = operands.into_iter().map(|operand| (operand.term, operand.ty)).unzip();
        let ty = self.calculus.conclude(&self.scope, &head, types)?;
        Some(Typed { term: Term::new(head, terms), ty })
    }

    fn constant(&self, literal: Literal) -> Option<Typed> {
        self.node(Expr::Literal(literal), Vec::new())
    }

    fn variable_where(&mut self, suits: impl Fn(&Type) -> bool) -> Option<Typed> {
        let names: Vec<_> =
            self.scope.iter().rev().filter(|(_, ty)| suits(ty)).map(|(name, _)| name.clone()).collect();
        let name = (!names.is_empty()).then(|| self.choices.pick(&names))?;
        self.node(Expr::Var(name), Vec::new())
    }

    fn several(&mut self, count: usize, budget: u32) -> Option<Vec<Typed>> {
        (0..count).map(|_| self.any(budget / count as u32)).collect()
    }

    fn lambda(
        &mut self,
        parameters: &[Type],
        body: impl FnOnce(&mut Self) -> Option<Typed>,
    ) -> Option<Typed> {
        let outer = self.scope.len();
        // Now and then the names start over, so that some shadow others.
        let first = if self.choices.one_in(6) { 0 } else { outer };
        let parameters: Vec<_> =
            parameters.iter().enumerate().map(|(at, ty)| (variable(first + at), ty.clone())).collect();
        self.scope.extend(parameters.iter().cloned());
        let body = body(self);
        self.scope.truncate(outer);
        self.node(Expr::Lambda(parameters.into()), vec![body?])
    }

    /// A term of any type.
    pub(super) fn any(&mut self, budget: u32) -> Option<Typed> {
        let share = self.choices.below(budget / 2 + 1);
        let count = self.choices.below(4) as usize;
        let (open, room) = (u32::from(!self.scope.is_empty()), u32::from(budget > 0));
        let start = match self.choices.weighted([
            (4, Start::Constant),
            (8 * open, Start::Variable),
            (3 * room, Start::Tuple),
            (room, Start::Record),
            (2 * room, Start::Function),
            (2 * room, Start::OfSomeType),
        ]) {
            Start::Constant => None,
            Start::Variable => self.variable_where(|_| true),
            Start::Tuple => self.several(count, share).and_then(|parts| self.node(Expr::Tuple, parts)),
            Start::Record => {
                let keys = self.keys();
                self.several(keys.len(), share)
                    .and_then(|fields| self.node(Expr::Record(keys.into()), fields))
            }
            Start::Function => {
                let parameters: Vec<Type> = (0..count.min(2)).map(|_| self.ty(1)).collect();
                self.lambda(&parameters, |g| g.any(share))
            }
            Start::OfSomeType => {
                let ty = self.ty(2);
                self.of_type(&ty, share).and_then(|e| self.node(Expr::Anno(ty), vec![e]))
            }
        };
        let literal = self.literal();
        let mut e = start.or_else(|| self.constant(literal))?;
        let mut budget = budget - share;
        while budget > 0 {
            let share = self.choices.below(budget / 2 + 1);
            budget -= share + 1;
            e = self.put_to_use(e.clone(), share).unwrap_or(e);
        }
        Some(e)
    }

    fn put_to_use(&mut self, e: Typed, budget: u32) -> Option<Typed> {
        let suits = |head: Ty| if *e.ty.head() == head { 12 } else { 1 };
        let table = [
            (6, Use::Annotate),
            (suits(Ty::Tuple), Use::Index),
            (suits(Ty::Function), Use::Call),
            (2, Use::Branch),
            (3, Use::Match),
            (4, Use::Bind),
            (self.casts, Use::Cast),
            (1, Use::Pair),
        ];
        match self.choices.weighted(table) {
            Use::Annotate => {
                let target = self.neighbour(&e.ty, true);
                self.node(Expr::Anno(target), vec![e])
            }
            Use::Index => {
                let index = self.roughly(&Type::leaf(Ty::Int), budget)?;
                self.node(Expr::Index, vec![e, index])
            }
            Use::Call => {
                let mut parameters = e.ty.operands().split_last()?.1.to_vec();
                if self.choices.one_in(10) {
                    parameters.resize(self.choices.below(3) as usize, Type::leaf(Ty::Int));
                }
                let arguments: Vec<Typed> =
                    parameters.iter().map(|ty| self.roughly(ty, budget / 2)).collect::<Option<_>>()?;
                self.node(Expr::Call, [vec![e], arguments].concat())
            }
            Use::Branch => self.conditional(e, budget),
            Use::Match => self.matching(e, budget),
            Use::Bind => {
                let mut arguments = if self.choices.one_in(3) { self.several(1, 0)? } else { Vec::new() };
                arguments.push(e);
                let parameters: Vec<Type> =
                    arguments.iter().map(|argument| self.neighbour(&argument.ty, true)).collect();
                let function = self.lambda(&parameters, |g| g.any(budget + 1))?;
                self.node(Expr::Call, [vec![function], arguments].concat())
            }
            Use::Cast => {
                let up = self.choices.one_in(2);
                let target = self.neighbour(&e.ty, up);
                self.node(Expr::Cast(target), vec![e])
            }
            Use::Pair => self.any(budget).and_then(|other| self.node(Expr::Tuple, vec![other, e])),
        }
    }

    /// `e` is the first condition if the calculus lets it be, and else the first branch.
    fn conditional(&mut self, e: Typed, budget: u32) -> Option<Typed> {
        let mut operands = Vec::new();
        for _ in 0..=self.choices.below(2) {
            operands.extend([self.roughly(&Type::leaf(Ty::Bool), budget / 3)?, self.any(budget / 3)?]);
        }
        operands.push(self.any(budget / 3)?);
        (0..2).find_map(|position| {
            let mut operands = operands.clone();
            operands[position] = e.clone();
            self.node(Expr::If, operands)
        })
    }

    /// Proposes the literals of the scrutinee's type, perhaps not all, and adds `_` only if it must.
    fn matching(&mut self, e: Typed, budget: u32) -> Option<Typed> {
        let literal =
            |v: &Term| if let Expr::Literal(literal) = v.head() { Some(literal.clone()) } else { None };
        let mut patterns: Vec<_> =
            super::values_of(&e.ty).iter().filter_map(literal).take(4).map(Some).collect();
        patterns.retain(|_| !self.choices.one_in(5));
        if patterns.is_empty() || self.choices.one_in(3) {
            patterns.insert(0, Some(self.literal()));
        }
        let mut operands = [vec![e], self.several(patterns.len(), budget)?].concat();
        self.node(Expr::Match(patterns.as_slice().into()), operands.clone()).or_else(|| {
            patterns.push(None);
            operands.push(self.any(0)?);
            self.node(Expr::Match(patterns.into()), operands)
        })
    }

    /// A term of the wanted type or, now and then, of a neighbour.
    fn roughly(&mut self, wanted: &Type, budget: u32) -> Option<Typed> {
        let ty = if self.choices.one_in(4) { self.neighbour(wanted, false) } else { wanted.clone() };
        let e = self.of_type(&ty, budget)?;
        if self.choices.one_in(3) { self.node(Expr::Anno(ty), vec![e]) } else { Some(e) }
    }

    /// A term whose type is a subtype of `wanted`.
    fn of_type(&mut self, wanted: &Type, budget: u32) -> Option<Typed> {
        let calculus = self.calculus;
        let at_hand = match self.choices.below(4) {
            1 | 2 => self.variable_where(|ty| calculus.subtype(ty, wanted)),
            3 if budget > 0 => self.any(budget - 1).filter(|e| calculus.subtype(&e.ty, wanted)),
            _ => None,
        };
        at_hand.or_else(|| self.introduction(wanted, budget)).or_else(|| {
            let anything = self.any(0)?;
            self.node(Expr::Cast(wanted.clone()), vec![anything])
        })
    }

    fn introduction(&mut self, wanted: &Type, budget: u32) -> Option<Typed> {
        let each = |g: &mut Self, types: &[Type]| {
            types.iter().map(|ty| g.of_type(ty, budget / 2)).collect::<Option<Vec<_>>>()
        };
        match wanted.parts() {
            (Ty::Some, _) => self.any(budget / 2),
            (Ty::Int, _) => {
                let number = self.choices.pick(&[0, 1, 2, -1]);
                self.constant(Literal::Int(number))
            }
            (Ty::Union, members) => {
                let member = self.choices.pick(members);
                self.of_type(&member, budget)
            }
            (Ty::Tuple, parts) => each(self, parts).and_then(|parts| self.node(Expr::Tuple, parts)),
            (Ty::Array, [element]) => {
                let parts = vec![element.clone(); self.choices.below(3) as usize];
                each(self, &parts).and_then(|parts| self.node(Expr::Tuple, parts))
            }
            (Ty::Record(keys), fields) => {
                each(self, fields).and_then(|fields| self.node(Expr::Record(keys.clone()), fields))
            }
            (Ty::Function, [parameters @ .., result]) => {
                self.lambda(parameters, |g| g.of_type(result, budget))
            }
            _ => {
                let values = super::values_of(wanted);
                let value = (!values.is_empty()).then(|| self.choices.pick(&values))?;
                self.node(value.head().clone(), Vec::new())
            }
        }
    }
}
