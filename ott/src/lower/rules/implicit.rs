//! The names that a locally nameless rule leaves unsaid: those of nameless binders, `open` and `close`.

use super::scopes::{Scopes, unsubstituted};
use crate::lower::lines::Variables;
use crate::lower::state::Lowering;
use crate::lower::state::templates::{map_parts, sort_of_implicit_name, substitute, variables_of};
use crate::{Formula, Pattern, SortId, Span, Variable, VariableId};

fn implicit_sort(pattern: &Pattern) -> Option<SortId> {
    if let Pattern::Variable(id) = pattern { sort_of_implicit_name(*id) } else { None }
}

pub fn has_implicit_name<'a>(patterns: impl IntoIterator<Item = &'a Pattern>) -> bool {
    variables_of(patterns).into_iter().any(|id| sort_of_implicit_name(id).is_some())
}

/// The name that `close x e` removes, and its sort.
fn closed_name(pattern: &Pattern) -> Option<(&Pattern, SortId)> {
    let Pattern::Substitute { name, replacement, .. } = pattern else { return None };
    let Pattern::Node(_, parts) = &**replacement else { return None };
    let [only] = &parts[..] else { return None };
    Some((name, implicit_sort(only)?))
}

/// Gives names in one rule.
pub struct Namer<'a> {
    lowering: &'a Lowering<'a>,
    variables: &'a mut Variables,
    scopes: Scopes,
    span: Span,
    /// The names that were made up: for the binders of a sort over a body, or for what is closed without one.
    made: Vec<(Option<Pattern>, SortId, usize, VariableId)>,
    /// Each body with a name that is bound directly over it.
    binders: Vec<(Pattern, VariableId)>,
    /// That each name which `close` puts is not in the term already.
    pub conditions: Vec<Formula>,
}

impl<'a> Namer<'a> {
    pub fn new(
        lowering: &'a Lowering,
        variables: &'a mut Variables,
        formulas: &[&Formula],
        span: Span,
    ) -> Self {
        let (made, binders, conditions) = Default::default();
        Namer { scopes: lowering.scopes(formulas), lowering, variables, span, made, binders, conditions }
    }

    fn made_up(&mut self, body: Option<&Pattern>, sort: SortId, rank: usize) -> VariableId {
        if let Some(known) =
            self.made.iter().find(|known| (known.0.as_ref(), known.1, known.2) == (body, sort, rank))
        {
            return known.3;
        }
        let mut name = format!("{}_", self.lowering.short_root(sort));
        while self.variables.list.iter().any(|other| other.name == name) {
            name.push('\'');
        }
        let id = self.variables.id(Variable::new(name, sort, self.span));
        self.made.push((body.cloned(), sort, rank, id));
        id
    }

    /// A nameless binder has the name that the rule uses for its body, and else one of its own.
    fn binder_name(&mut self, body: &Pattern, sort: SortId, rank: usize) -> Pattern {
        if let Some((name, _)) = closed_name(body).filter(|&(_, own)| own == sort) {
            return name.clone();
        }
        let body = unsubstituted(body);
        let names = self
            .lowering
            .as_variable(body)
            .map(|body| self.scopes.hidden_names(body, sort, &self.variables.list));
        let name = names.and_then(|names| names.get(rank).copied());
        Pattern::Variable(name.unwrap_or_else(|| self.made_up(Some(body), sort, rank)))
    }

    /// The first step, for all patterns of the rule: names the nameless binders.
    pub fn with_binders(&mut self, pattern: &Pattern) -> Pattern {
        let definition = &self.lowering.definition;
        let mut named = map_parts(definition, pattern, |part| self.with_binders(part));
        if let Pattern::Node(id, parts) = &mut named {
            let mut hidden = Vec::new();
            for binding in &definition[*id].bindings {
                if let Some(sort) = implicit_sort(&parts[binding.name]) {
                    let rank = hidden.iter().filter(|&&other| other == (sort, binding.body)).count();
                    hidden.push((sort, binding.body));
                    parts[binding.name] = self.binder_name(&parts[binding.body], sort, rank);
                }
                if let Pattern::Variable(name) = parts[binding.name] {
                    self.binders.push((parts[binding.body].clone(), name));
                }
            }
        }
        named
    }

    /// The names that the patterns of the first step bind.
    pub fn bound_names(&self) -> impl Iterator<Item = VariableId> {
        self.binders.iter().map(|&(_, name)| name)
    }

    /// Where `e' = close x e`, a binder over `e'` is over the closed term too.
    pub fn follow_equalities(&mut self, formula: &Formula) {
        formula.walk(&mut |part| {
            let Formula::Equal(left, right) = part else { return };
            for (known, other) in
                [(left, right), (right, left)].into_iter().filter(|(_, other)| closed_name(other).is_some())
            {
                let name = self.binders.iter().find(|(body, _)| body == known).map(|&(_, name)| name);
                self.binders.extend(name.map(|name| (other.clone(), name)));
            }
        });
    }

    /// The name that stands for the outermost bound variable of a body.
    fn name_over(&mut self, body: &Pattern, sort: SortId) -> Option<VariableId> {
        let fits = |(own, name): &&(Pattern, VariableId)| {
            own == body && self.variables.list[name.index()].sort == sort
        };
        let binder = self.binders.iter().find(fits).map(|&(_, name)| name);
        binder.or_else(|| closed_name(body).map(|_| self.made_up(None, sort, 0)))
    }

    /// The second step: names what is opened and closed. An opening without a binder stays implicit.
    pub fn with_openings(&mut self, pattern: &Pattern) -> Pattern {
        let named = map_parts(&self.lowering.definition, pattern, |part| self.with_openings(part));
        let (Pattern::Substitute { body: written, .. }, Pattern::Substitute { body, name, replacement }) =
            (pattern, &named)
        else {
            return named;
        };
        if let Some(opened) = implicit_sort(name).and_then(|sort| self.name_over(written, sort)) {
            return substitute(*body.clone(), Pattern::Variable(opened), *replacement.clone());
        }
        let bound =
            closed_name(pattern).and_then(|(_, sort)| self.name_over(pattern, sort)).map(Pattern::Variable);
        match (bound, &**replacement) {
            (Some(bound), _) if bound == **name => *body.clone(),
            (Some(bound), Pattern::Node(variable, _)) => {
                self.conditions.push(Formula::NotFree { name: bound.clone(), term: *body.clone() });
                substitute(*body.clone(), *name.clone(), Pattern::Node(*variable, vec![bound]))
            }
            _ => named,
        }
    }
}
