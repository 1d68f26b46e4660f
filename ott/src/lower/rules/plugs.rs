//! Which functions put a term in the hole of an evaluation context.

use super::frames::Sorts;
use crate::lower::state::Lowering;
use crate::lower::state::templates::variables_of;
use crate::{Binding, Diagnostic, Equation, Function, FunctionId, Pattern, Plug, VariableId};

/// Whether an equation takes one constructor of contexts, loses none of its parts, and uses the term once.
fn puts_in_a_hole(equation: &Equation, context: usize) -> bool {
    let (Pattern::Node(..), Pattern::Variable(filler)) =
        (&equation.arguments[context], &equation.arguments[1 - context])
    else {
        return false;
    };
    let used = variables_of([&equation.result]);
    let mut substitutes = false;
    equation
        .result
        .walk(&mut |part| substitutes |= matches!(part, Pattern::Substitute { .. } | Pattern::Append(..)));
    !substitutes
        && used.iter().filter(|&it| it == filler).count() == 1
        && variables_of(&equation.arguments).iter().all(|it| used.contains(it))
}

impl Lowering<'_> {
    fn function_ids(&self) -> impl Iterator<Item = FunctionId> + use<> {
        (0..self.definition.functions.len() as u32).map(FunctionId)
    }

    /// The ways to read a function as one of a context and a term, each with the position of the context.
    fn as_plug(&self, Function { operands, result, .. }: &Function) -> Vec<(Sorts, usize)> {
        let whole = self.definition.carrier(*result);
        let read = |at: usize| (Sorts { context: operands[at], filler: operands[1 - at], whole }, at);
        let fits = |(sorts, _): &(Sorts, usize)| {
            sorts.context != whole && [sorts.context, sorts.filler].iter().all(|&it| self.is_nonterminal(it))
        };
        (0..2).filter(|_| operands.len() == 2).map(read).filter(fits).collect()
    }

    /// The user's equations make a plug if no two of them overlap.
    fn written_plug(&self, function: &Function) -> Option<Plug> {
        let fits = |&context: &usize| {
            let head = |it: &Equation| {
                if let Pattern::Node(id, _) = it.arguments[context] { Some(id) } else { None }
            };
            let heads: std::collections::BTreeSet<_> = function.equations.iter().map(head).collect();
            !heads.is_empty()
                && heads.len() == function.equations.len()
                && function.equations.iter().all(|equation| puts_in_a_hole(equation, context))
        };
        let context = self.as_plug(function).into_iter().map(|it| it.1).find(fits)?;
        Some(Plug { context, is_stock: false })
    }

    /// Gives a function that has no equation those of a plug, if one of its operands is a context.
    fn stock_plug(&mut self, id: FunctionId) {
        for (sorts, context) in self.as_plug(&self.definition[id]) {
            let is_named = |[root, ..]: &[crate::files::ast::Text; 3]| {
                self.sort_named(&root.text) == Some(sorts.context)
            };
            let is_meant = self.files.context_rules.iter().any(is_named)
                || self.shows_a_hole(sorts.context, sorts.whole);
            // Without a sign of a hole, a constant may be one, if all the rest is built around it.
            let shapes = self.definition.shapes(sorts.context);
            if shapes.is_empty() || !is_meant && shapes.iter().all(|shape| !shape.1.contains(&sorts.context))
            {
                continue;
            }
            match self.make_equations(id, sorts, context) {
                Ok(()) => return self.definition.functions[id.index()].errors.clear(),
                Err(error) => self.definition.functions[id.index()].errors.extend(is_meant.then_some(error)),
            }
        }
    }

    /// A function that a plug calls, and that is none itself. What it gives cannot be taken apart.
    fn opaque_call(&self, plug: FunctionId) -> Option<FunctionId> {
        let mut opaque = None;
        for equation in self.definition[plug].plug.iter().flat_map(|_| &self.definition[plug].equations) {
            equation.result.walk(&mut |part| match *part {
                Pattern::Call(id, _) if self.definition[id].plug.is_none() => opaque = Some(id),
                _ => {}
            });
        }
        opaque
    }

    /// Equations that the user wrote still make a function. Ours would not match every decomposition, so they go.
    fn give_up_plug(&mut self, id: FunctionId, called: FunctionId) {
        let (plug, called) = (&self.definition[id], &self.definition[called]);
        let message =
            format!("`{}` cannot take a term apart, since a context has `{}`", plug.text, called.text);
        let error = Diagnostic::error(plug.span, message)
            .label(called.span, "this is a function, and no constructor")
            .help("write the context with constructors, or leave its production out with a `without` line");
        let function = &mut self.definition.functions[id.index()];
        if function.plug.take().is_some_and(|plug| plug.is_stock) {
            function.equations.clear();
            function.errors.push(error);
        }
    }

    /// A context binds what its term binds, but for a name that is bound over the hole. Plugging captures that one.
    fn bind_as_terms_do(&mut self, equation: &Equation, context: usize) {
        let (Pattern::Node(production, parts), filler) =
            (&equation.arguments[context], &equation.arguments[1 - context])
        else {
            return;
        };
        let place = |variable: VariableId| parts.iter().position(|part| *part == Pattern::Variable(variable));
        let (mut bindings, mut capturing) = (self.definition[*production].bindings.clone(), Vec::new());
        equation.result.walk(&mut |part| {
            let Pattern::Node(id, operands) = part else { return };
            for binding in &self.definition[*id].bindings {
                let Some(name) = variables_of([&operands[binding.name]]).pop().and_then(place) else {
                    continue;
                };
                let inside = variables_of([&operands[binding.body]]);
                capturing.extend(inside.iter().any(|&it| Pattern::Variable(it) == *filler).then_some(name));
                for binding in inside.into_iter().filter_map(place).map(|body| Binding { name, body }) {
                    bindings
                        .extend((binding.body != name && !bindings.contains(&binding)).then_some(binding));
                }
            }
        });
        bindings.retain(|binding| !capturing.contains(&binding.name));
        self.definition.productions[production.index()].bindings = bindings;
    }

    pub(super) fn settle_plugs(&mut self) {
        for id in self.function_ids() {
            self.definition.functions[id.index()].plug = self.written_plug(&self.definition[id]);
        }
        for id in self.function_ids() {
            if self.definition[id].equations.is_empty() && self.definition[id].errors.is_empty() {
                self.stock_plug(id);
            }
        }
        while let Some((id, called)) = self.function_ids().find_map(|id| Some((id, self.opaque_call(id)?))) {
            self.give_up_plug(id, called);
        }
        for Function { plug, equations, operands, text, name, .. } in self.definition.functions.clone() {
            let Some(Plug { context, is_stock }) = plug else { continue };
            equations.iter().for_each(|equation| self.bind_as_terms_do(equation, context));
            let (context, how) =
                (self.short_root(operands[context]), if is_stock { "grammar" } else { "equations" });
            let what = format!(
                "`{text}` ({name}) plugs the hole of `{context}`, by its {how}, and matches every decomposition"
            );
            self.definition.assumptions.push(what);
        }
    }
}
