//! The equations for plugging an evaluation context, made from its grammar.
//!
//! A production of contexts is written as a term is, with a hole or another context in one place. So it is parsed as
//! a term, with a variable there.

use crate::files::ast::Text;
use crate::lower::lines::{Reading, Variables};
use crate::lower::state::learned::{Binder, Scope};
use crate::lower::state::templates::{fill, map_parts, operand, operand_variables, sort_of_implicit_name};
use crate::lower::state::{Lowering, Word};
use crate::syntax::{Element, Meaning};
use crate::{
    Definition, Diagnostic, Equation, Function, FunctionId, Operation, Pattern, Plug, ProductionId, SortId,
    Span, Variable,
};

/// The sorts of a context, of what its hole takes, and of the two together.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Sorts {
    pub context: SortId,
    pub filler: SortId,
    pub whole: SortId,
}

/// What stands for the hole in a production.
#[derive(Clone, Copy)]
enum Hole {
    /// The elements from one position up to another.
    Words(usize, usize),
    /// The operand at this position, which is a context of terms of this sort.
    Context(usize, SortId),
}

impl Lowering<'_> {
    /// The places where the hole of a production may be, the likeliest first.
    fn holes(&self, sorts: Sorts, production: ProductionId, operands: &[SortId]) -> Vec<Hole> {
        let length = self.syntax[self.syntax.form_of(production)].elements.len();
        let own = operands.iter().enumerate().filter(|it| *it.1 == sorts.context);
        let mut holes: Vec<Hole> = own.map(|(at, _)| Hole::Context(at, sorts.whole)).collect();
        holes
            .extend(self.hole_words(production).into_iter().map(|words| Hole::Words(words.start, words.end)));
        holes.extend(operands.is_empty().then_some(Hole::Words(0, length)));
        let others =
            self.sort_ids().filter(|&it| self.is_nonterminal(it) && self.definition.carrier(it) == it);
        let wholes: Vec<SortId> = [sorts.whole, sorts.filler].into_iter().chain(others).collect();
        for (at, &inner) in operands.iter().enumerate() {
            if inner != sorts.context && self.shows_a_hole(inner, sorts.whole) {
                holes.extend(wholes.iter().filter(|&&it| it != inner).map(|&whole| Hole::Context(at, whole)));
            }
        }
        holes
    }

    /// How an operand of a production is written: as a variable, or as a list over indices that no other operand has.
    fn operand_text(&self, at: usize, sort: SortId) -> String {
        let (Some(list), Some((index, _))) = (self.list_sort(sort.0), self.roots.indices.first()) else {
            return format!("{}_{at}", self.short_root(sort));
        };
        let word = |(position, word): (usize, &Word)| match word {
            Word::Terminal(text) => text.clone(),
            Word::Operand(sort) => format!("{}_{at}_{position}{index}", self.short_root(SortId(*sort))),
        };
        let item: Vec<String> = list.shape.item.iter().enumerate().map(word).collect();
        format!("</ {} // {index} IN {at} .. {index} />", item.join(" "))
    }

    /// A production as a term and its operands, with a variable for each of those, and then one for the hole.
    fn as_term(
        &mut self,
        sorts: Sorts,
        shape: (ProductionId, &[SortId]),
        hole: Hole,
    ) -> Option<(Pattern, Vec<Pattern>, Vec<Variable>)> {
        let form = &self.syntax[self.syntax.form_of(shape.0)];
        let inner = if let Hole::Context(_, whole) = hole { whole } else { sorts.filler };
        let variable = |(at, &sort)| Variable::new(self.operand_text(at, sort), sort, form.span);
        let list: Vec<Variable> = shape.1.iter().chain([&inner]).enumerate().map(variable).collect();
        let (mut operands, in_hole) = (list.iter(), list[shape.1.len()].name.as_str());
        let word = |&element: &Element| match element {
            Element::Terminal(_) => self.syntax.spelling(element),
            Element::Operand(_) => operands.next().map_or("", |variable| &variable.name),
        };
        let mut words: Vec<&str> = form.elements.iter().map(word).collect();
        match hole {
            Hole::Words(start, end) => drop(words.splice(start..end, [in_hole])),
            Hole::Context(at, _) => words[form.operand_positions().nth(at)?] = in_hole,
        }
        let (span, text, mut variables) =
            (form.span, words.join(" "), Variables { list: list.clone(), ..Variables::default() });
        let mut read = |text: String, sort: SortId| match self.read_line(
            &Text { text, span },
            sort.0,
            &mut variables,
            "a context",
            None,
        ) {
            Ok((Reading::Term(term), _)) => Some(term),
            _ => None,
        };
        let term = read(text, sorts.whole)?;
        let parts =
            list[..shape.1.len()].iter().map(|it| read(it.name.clone(), it.sort)).collect::<Option<_>>()?;
        let is_closed = variables.list[list.len()..].iter().all(|it| it.item_of.is_some());
        is_closed.then_some((term, parts, variables.list))
    }

    fn equation(
        &mut self,
        sorts: Sorts,
        shape: (ProductionId, &[SortId]),
        hole: Hole,
        context: usize,
    ) -> Option<Equation> {
        let (mut result, parts, mut variables) = self.as_term(sorts, shape, hole)?;
        let filler = operand(shape.1.len());
        let mut is_plain = true;
        result.walk(&mut |part| {
            is_plain &= matches!(
                part,
                Pattern::Variable(_)
                    | Pattern::Node(..)
                    | Pattern::Atom(..)
                    | Pattern::Call(..)
                    | Pattern::Compute(Operation::Repeat(_) | Operation::Scope(_), _)
            )
        });
        is_plain.then_some(())?;
        self.notice_hidden_binders(shape.0, &result);
        if let Hole::Context(at, whole) = hole {
            let (function, context) = self.plug_of(Sorts { context: shape.1[at], whole, ..sorts })?;
            let mut operands = vec![filler.clone()];
            operands.insert(context, operand(at));
            result = fill(
                &self.definition,
                &result,
                &[operand_variables(parts.len()), vec![Pattern::Call(function, operands)]].concat(),
            );
            variables[parts.len()].sort = sorts.filler;
        }
        let span = self.definition[shape.0].span;
        result = with_named_binders(&self.definition, &result, &mut variables, span);
        let mut arguments = vec![filler];
        let Meaning::Term(template) = &self.syntax[self.syntax.form_of(shape.0)].meaning else { return None };
        arguments.insert(context, fill(&self.definition, template, &parts));
        Some(Equation { variables, arguments, result, span })
    }

    /// A context must bind what the term binds without showing it, so the files are read again.
    fn notice_hidden_binders(&mut self, production: ProductionId, term: &Pattern) {
        let (form, operands) = (self.syntax.form_of(production), self.definition[production].operands.len());
        term.walk(&mut |part| {
            let Pattern::Node(id, parts) = part else { return };
            for binding in &self.definition[*id].bindings {
                if let (Pattern::Variable(name), Pattern::Variable(body)) =
                    (&parts[binding.name], &parts[binding.body])
                    && let Some(sort) = sort_of_implicit_name(*name).filter(|_| body.index() < operands)
                {
                    let scope = Scope { form, body: body.index(), binder: Binder::Hidden(sort, 0) };
                    self.noticed.bound.insert(scope, format!("for {}", self.definition[*id].name));
                }
            }
        });
    }

    /// The function that plugs a context inside another, and the position of its context. The grammar need not have it.
    fn plug_of(&mut self, sorts: Sorts) -> Option<(FunctionId, usize)> {
        let fits = |(id, function): (u32, &Function)| {
            let context = function.operands.iter().position(|&sort| sort == sorts.context)?;
            let mut operands = vec![sorts.filler];
            operands.insert(context, sorts.context);
            let is_plug =
                function.plug.is_some() || function.equations.is_empty() && function.errors.is_empty();
            (is_plug && function.operands == operands && function.result == sorts.whole)
                .then_some((FunctionId(id), context))
        };
        let (id, context) = (0..).zip(&self.definition.functions).find_map(fits).unwrap_or_else(|| {
            let context = &self.definition[sorts.context];
            let text = format!("{} [ {} ]", self.short_root(sorts.context), self.short_root(sorts.filler));
            let (name, span) = (format!("{}_plug", context.name), context.span);
            (self.add_function([name, text], vec![sorts.context, sorts.filler], sorts.whole, span), 0)
        });
        (self.definition[id].plug.is_some() || self.make_equations(id, sorts, context).is_ok())
            .then_some((id, context))
    }

    /// Makes a function a plug. The error is about the first production that is no term with a hole.
    pub(super) fn make_equations(
        &mut self,
        id: FunctionId,
        sorts: Sorts,
        context: usize,
    ) -> Result<(), Diagnostic> {
        self.definition.functions[id.index()].plug = Some(Plug { context, is_stock: true });
        let written = |(id, operands): (ProductionId, &[SortId])| match self.declared
            [self.syntax.form_of(id) as usize]
            .scope
        {
            Some(_) => (id, self.syntax[self.syntax.form_of(id)].operand_sorts()),
            None => (id, operands.to_vec()),
        };
        let shapes = self.definition.shapes(sorts.context).into_iter().map(written);
        let shapes: Vec<_> = shapes.collect();
        let equation = |(production, operands): (ProductionId, Vec<SortId>)| {
            let mut holes = self.holes(sorts, production, &operands).into_iter();
            holes
                .find_map(|hole| self.equation(sorts, (production, &operands), hole, context))
                .ok_or(production)
        };
        let equations: Result<Vec<Equation>, _> = shapes.into_iter().map(equation).collect();
        let function = &mut self.definition.functions[id.index()];
        function.plug.take_if(|_| equations.is_err());
        equations.map(|equations| function.equations = equations).map_err(|production| {
            let (production, function) = (&self.definition[production], &self.definition[id]);
            let whole = &self.definition[sorts.whole].name;
            let message = format!(
                "`{}` ({}) is no phrase of `{whole}` with one hole",
                production.text, production.name
            );
            Diagnostic::error(production.span, message).label(function.span, "this plugs it").help(format!(
                "write it as a production of `{whole}` is written, or say how it is plugged under `equations`"
            ))
        })
    }
}

/// The pattern with a new variable for each binder that neither the term nor its context names.
fn with_named_binders(
    definition: &Definition,
    pattern: &Pattern,
    variables: &mut Vec<Variable>,
    span: Span,
) -> Pattern {
    let sort = if let Pattern::Variable(id) = pattern { sort_of_implicit_name(*id) } else { None };
    let Some(sort) = sort else {
        return map_parts(definition, pattern, |part| with_named_binders(definition, part, variables, span));
    };
    variables.push(Variable::new(format!("bound_{}", variables.len()), sort, span));
    operand(variables.len() - 1)
}
