//! Evaluation contexts as relations.
//!
//! A term of depth `d` has `d` decompositions, and each of its parts has its own, so listing them all takes far more
//! than `d` steps. What a rule asks of the hole is therefore carried down to it: each use of a plug gets a copy of the
//! plug's clauses, which ends in that question.

use ott::{Equation, FunctionId, SortId, Variable, VariableId};

use super::draft::{Draft, as_written};
use super::lists::{Sketch, call};
use super::lower::Lowering;
use super::{Kind, Origin, Pattern, RelationId};

/// What is carried down to the hole.
pub(super) struct Lift {
    /// What must hold there, if anything: of the shared operands, and of the one or two terms.
    pub base: Option<RelationId>,
    pub shared: Vec<SortId>,
    /// Whether the context is an operand, after those.
    pub shows_context: bool,
    /// [`Kind::Plug`] or [`Kind::Congruence`], which says what the last two operands are.
    pub kind: Kind,
    /// The copies that were made so far.
    pub made: Vec<(FunctionId, RelationId)>,
}

impl Lift {
    fn of_one_term(base: Option<RelationId>) -> Lift {
        Lift { base, shared: Vec::new(), shows_context: true, kind: Kind::Plug, made: Vec::new() }
    }
}

/// A pattern with another in each place of a part.
pub(super) fn replaced(pattern: &ott::Pattern, old: &ott::Pattern, new: &ott::Pattern) -> ott::Pattern {
    let mut changed = pattern.clone();
    changed.change(&mut |part| (part == old).then(|| new.clone()));
    changed
}

impl Lowering<'_> {
    /// Writes the clauses of a plug that asks nothing of its hole.
    pub fn define_plug(&mut self, function: FunctionId) {
        let functions = (0..self.definition.functions.len() as u32).map(FunctionId);
        let made = functions.map(|id| (id, self.function(id))).collect();
        self.write_frames(function, self.function(function), &mut Lift { made, ..Lift::of_one_term(None) });
    }

    /// The plug for a hole that must hold something of this shape.
    pub fn plug_of(&mut self, draft: &Draft, function: FunctionId, filler: &ott::Pattern) -> RelationId {
        let mut test = self.draft(self.definition[function].result);
        let sort = match filler {
            _ if draft.is_frame => return self.function(function),
            ott::Pattern::Node(production, _) => self.definition[*production].sort,
            ott::Pattern::Variable(variable) => draft.clause.variables[variable.index()].sort,
            _ => return self.function(function),
        };
        let shape = self.outline(&mut test, &draft.clause.variables, filler, sort);
        if matches!(shape, Pattern::Variable(_)) && self.definition.carrier(sort) == sort {
            return self.function(function);
        }
        let base = self.declare(Kind::Formula, vec![sort]);
        self.finish(base, test, vec![shape]);
        self.lifted(function, &mut Lift::of_one_term(Some(base)))
    }

    /// The constructors and subrules of a pattern, over new variables.
    fn outline(
        &self,
        test: &mut Draft,
        variables: &[Variable],
        pattern: &ott::Pattern,
        sort: SortId,
    ) -> Pattern {
        match pattern {
            ott::Pattern::Node(production, parts) => {
                let parts = parts.iter().zip(&self.definition[*production].operands);
                Pattern::Node(
                    *production,
                    parts.map(|(part, &sort)| self.outline(test, variables, part, sort)).collect(),
                )
            }
            ott::Pattern::Variable(variable) => test.variable(variables[variable.index()].sort),
            _ => test.variable(self.definition.carrier(sort)),
        }
    }

    pub fn lifted(&mut self, function: FunctionId, lift: &mut Lift) -> RelationId {
        if let Some(&(_, relation)) = lift.made.iter().find(|made| made.0 == function) {
            return relation;
        }
        let plain = &self.relations[self.function(function)].operands;
        let (context, whole) = (plain[..1].iter().filter(|_| lift.shows_context), plain[2]);
        let other = if lift.kind == Kind::Plug { plain[1] } else { whole };
        let operands = lift.shared.iter().chain(context).copied().chain([other, whole]).collect();
        let relation = self.declare(lift.kind, operands);
        lift.made.push((function, relation));
        self.write_frames(function, relation, lift);
        relation
    }

    fn write_frames(&mut self, function: FunctionId, relation: RelationId, lift: &mut Lift) {
        let function = &self.definition[function];
        for (equation, plug) in function.equations.iter().filter_map(|it| Some((it, function.plug?))) {
            let title = format!("an equation of {}", function.name);
            self.write_frame(relation, lift, title, equation, plug.context);
        }
    }

    fn write_frame(
        &mut self,
        relation: RelationId,
        lift: &mut Lift,
        title: String,
        equation: &Equation,
        at: usize,
    ) {
        let (definition, is_twice) = (self.definition, lift.kind == Kind::Congruence);
        let (context, filler) = (&equation.arguments[at], &equation.arguments[1 - at]);
        let ott::Pattern::Variable(filler_id) = filler else { return };
        // The part of the result that holds the hole: a smaller context around it, or else the hole itself.
        let mut inner = filler;
        equation.result.walk(&mut |part| {
            inner = definition.as_plug(part).filter(|it| it.2 == filler).map_or(inner, |_| part)
        });
        let smaller = definition.as_plug(inner);
        let mut variables = equation.variables.clone();
        let sort = smaller.map_or(variables[filler_id.index()].sort, |it| definition[it.0].result);
        let mut part = || {
            variables.push(Variable { sort, ..variables[filler_id.index()].clone() });
            ott::Pattern::Variable(VariableId(variables.len() as u32 - 1))
        };
        let own = if smaller.is_some() || is_twice { part() } else { filler.clone() };
        let other = if is_twice { part() } else { filler.clone() };
        let around = |part: &ott::Pattern| replaced(&equation.result, inner, part);
        let mut head = Vec::from_iter(lift.shows_context.then(|| context.clone()));
        head.extend([if is_twice { around(&other) } else { other.clone() }, around(&own)]);
        let (callee, mut operands) = match smaller {
            Some((function, context, _)) => {
                (Some(self.lifted(function, lift)), Vec::from_iter(lift.shows_context.then_some(context)))
            }
            None => (lift.base, Vec::new()),
        };
        operands.extend((is_twice || smaller.is_some()).then_some(&other).into_iter().chain([&own]));
        let mut draft = Draft { is_frame: true, ..Draft::new(title, equation.span, &variables, &[]) };
        draft.quantify(definition, &head, &[]);
        let mut sketch = Sketch { head, premises: Vec::new() };
        let shared = as_written(&Vec::from_iter(variables.len()..variables.len() + lift.shared.len()));
        lift.shared.iter().for_each(|&sort| _ = draft.variable(definition.carrier(sort)));
        sketch.head.splice(0..0, shared.clone());
        let operands = shared.into_iter().chain(operands.into_iter().cloned()).collect();
        sketch.premises.extend(callee.map(|callee| (Origin::Conclusion, call(callee, operands))));
        self.write_sketch(relation, draft, sketch);
    }
}
