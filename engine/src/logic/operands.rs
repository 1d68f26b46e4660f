//! From the operands of a line to patterns, and to the conditions that compute their parts.

use ott::{Binding, ProductionId, SortId};

use super::draft::Draft;
use super::lower::Lowering;
use super::{Goal, Kind, Pattern, Primitive};
use crate::terms::literal_value;

impl Lowering<'_> {
    pub fn patterns<'p>(
        &mut self,
        draft: &mut Draft,
        written: impl IntoIterator<Item = &'p ott::Pattern>,
    ) -> Vec<Pattern> {
        written.into_iter().map(|pattern| self.pattern(draft, pattern)).collect()
    }

    /// A part that must be computed becomes a new variable, and a condition that gives it.
    pub fn pattern(&mut self, draft: &mut Draft, written: &ott::Pattern) -> Pattern {
        let (relation, mut operands, sort) = match written {
            ott::Pattern::Variable(variable) => return Pattern::Variable(variable.index()),
            ott::Pattern::Atom(sort, atom) => return Pattern::Literal(*sort, literal_value(atom)),
            ott::Pattern::Node(production, parts) => {
                let parts = self.patterns(draft, parts);
                return self.node(draft, *production, parts);
            }
            ott::Pattern::Substitute { body, name, replacement } => {
                let [body, name, replacement] =
                    [body, name, replacement].map(|part| self.pattern(draft, part));
                let result = draft.variable(self.sort_of(draft, &body));
                draft.require(Goal::Primitive(
                    Primitive::Substitute,
                    vec![body, name, replacement, result.clone()],
                ));
                return result;
            }
            ott::Pattern::Append(older, newer) => {
                let operands = self.patterns(draft, [&**older, &**newer]);
                let sort = self.sort_of(draft, &operands[0]);
                (self.stock(Kind::Append(sort)), operands, sort)
            }
            ott::Pattern::Compute(operation, parts) => {
                let operands = self.patterns(draft, parts);
                return self.operation(draft, *operation, operands);
            }
            ott::Pattern::Call(function, parts) => {
                let sort = self.definition.carrier(self.definition[*function].result);
                match self.definition.as_plug(written) {
                    Some((_, context, filler)) => (
                        self.plug_of(draft, *function, filler),
                        self.patterns(draft, [context, filler]),
                        sort,
                    ),
                    None => (self.function(*function), self.patterns(draft, parts), sort),
                }
            }
        };
        let result = draft.variable(sort);
        operands.push(result.clone());
        draft.require(Goal::Call(relation, operands));
        result
    }

    /// A binder of a name that is given becomes one of a fresh name, over a body that is renamed.
    fn node(&mut self, draft: &mut Draft, production: ProductionId, mut parts: Vec<Pattern>) -> Pattern {
        let bindings = &self.definition[production].bindings;
        for at in (0..parts.len()).filter(|&at| bindings.iter().any(|binding| binding.name == at)) {
            if matches!(parts[at], Pattern::Variable(name) if !draft.is_given.get(name).is_some_and(|&it| it))
            {
                continue;
            }
            let fresh = draft.variable(self.sort_of(draft, &parts[at]));
            let given = std::mem::replace(&mut parts[at], fresh.clone());
            for body in (0..parts.len()).filter(|&body| bindings.contains(&Binding { name: at, body })) {
                let renamed = draft.variable(self.sort_of(draft, &parts[body]));
                let body = std::mem::replace(&mut parts[body], renamed.clone());
                draft.require(Goal::Primitive(
                    Primitive::Rename,
                    vec![given.clone(), fresh.clone(), body, renamed],
                ));
            }
        }
        Pattern::Node(production, parts)
    }

    pub fn sort_of(&self, draft: &Draft, pattern: &Pattern) -> SortId {
        match pattern {
            Pattern::Variable(variable) => self.definition.carrier(draft.clause.variables[*variable].sort),
            Pattern::Node(production, _) => self.definition[*production].sort,
            Pattern::Literal(sort, _) => *sort,
        }
    }
}
