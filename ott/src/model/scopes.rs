//! Binders that are lists or patterns.
//!
//! Inside, `let p = e1 in e2` has two operands: `e1`, and a *scope*. That is a binder of one name for each name of `p`,
//! the first outermost, around a node with `p` and `e2`. So nothing else needs to know of more than one name at a time.

use super::{Definition, Operation, Pattern, ProductionId, SortId, Term};

/// The constructors of a sort of scopes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scope {
    /// A name, and the scope in which it is bound.
    pub binder: ProductionId,
    /// The operands that have the names, and those in which they are bound.
    pub body: ProductionId,
    /// The sort of the names.
    pub names: SortId,
    /// The position of the collector that finds the names in a body.
    pub collector: usize,
}

/// An auxiliary function on one sort. It lists the names that a term binds.
#[derive(Clone, Debug)]
pub struct Collector {
    /// The sort of the terms.
    pub sort: SortId,
    /// For each constructor that has some, the operands that do, in order.
    pub clauses: Vec<(ProductionId, Vec<Collected>)>,
}

/// An operand that has names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Collected {
    /// Its position.
    pub operand: usize,
    /// The position of the collector for it. Without one it is a name itself.
    pub by: Option<usize>,
}

impl Collector {
    /// The operands of a constructor that have names.
    pub fn parts_of(&self, production: ProductionId) -> &[Collected] {
        self.clauses.iter().find(|clause| clause.0 == production).map_or(&[], |clause| &clause.1)
    }
}

impl Definition {
    /// What a sort is as a scope, if it is one.
    pub fn scope_of(&self, sort: SortId) -> Option<Scope> {
        self.scopes.get(&sort).copied()
    }

    /// Whether some production has a binder that is a list or a pattern.
    pub fn has_scopes(&self) -> bool {
        !self.scopes.is_empty()
    }

    /// The scope and the operands of its body, if a pattern is one.
    pub fn as_scope<'p>(&self, pattern: &'p Pattern) -> Option<(Scope, &'p [Pattern])> {
        let Pattern::Compute(Operation::Scope(sort), body) = pattern else { return None };
        let [Pattern::Node(_, parts)] = &body[..] else { return None };
        Some((self.scope_of(*sort)?, parts))
    }

    /// The names that a collector finds in a term.
    pub fn collect<'t>(&self, collector: usize, term: &'t Term, names: &mut Vec<&'t Term>) {
        let Term::Node(production, operands) = term else { return };
        for part in self.collectors[collector].parts_of(*production) {
            match part.by {
                Some(inner) => self.collect(inner, &operands[part.operand], names),
                None => names.push(&operands[part.operand]),
            }
        }
    }

    /// A body under the binders of its names.
    pub(crate) fn scoped(&self, scope: Scope, body: Term) -> Term {
        let mut names = Vec::new();
        self.collect(scope.collector, &body, &mut names);
        let names: Vec<Term> = names.into_iter().cloned().collect();
        names.into_iter().rfold(body, |inner, name| Term::Node(scope.binder, vec![name, inner]))
    }

    /// The pattern of a constructor that has a scope, over a variable for each operand as it is written.
    fn scoped_template(&self, production: ProductionId) -> Option<&Pattern> {
        self.scope_of(*self.productions.get(production.index())?.operands.last()?)
            .filter(|it| it.binder != production)?;
        let crate::syntax::Meaning::Term(template) = &self.syntax[self.syntax.form_of(production)].meaning
        else {
            return None;
        };
        Some(template)
    }

    /// The sorts of the operands of a constructor as it is written.
    pub fn written_sorts(&self, production: ProductionId) -> Vec<SortId> {
        match self.scoped_template(production) {
            Some(_) => self.syntax[self.syntax.form_of(production)].operand_sorts(),
            None => self[production].operands.clone(),
        }
    }

    /// The operands of a node as it is written, each after the positions that lead to it.
    pub fn written_operands<'t>(
        &self,
        production: ProductionId,
        operands: &'t [Term],
    ) -> Vec<(Vec<usize>, &'t Term)> {
        let mut found: Vec<_> =
            operands.iter().enumerate().map(|(at, operand)| (vec![at], operand)).collect();
        let (Some(template), Some((mut path, mut inner))) =
            (self.scoped_template(production), found.last().cloned())
        else {
            return found;
        };
        let Some(scope) = self[production].operands.last().and_then(|&sort| self.scope_of(sort)) else {
            return found;
        };
        while let Term::Node(id, parts) = inner
            && *id == scope.binder
        {
            path.push(1);
            inner = &parts[1];
        }
        found.pop();
        let part = |at: usize| if let Term::Node(_, parts) = inner { &parts[at] } else { inner };
        found.extend((0..self[scope.body].operands.len()).map(|at| ([&path[..], &[at]].concat(), part(at))));
        let mut placed: Vec<_> = crate::lower::variables_of([template]).into_iter().zip(found).collect();
        placed.sort_by_key(|it| it.0);
        placed.into_iter().map(|it| it.1).collect()
    }

    /// The node of a constructor with these operands as they are written.
    pub fn node(&self, production: ProductionId, operands: Vec<Term>) -> Term {
        fn filled(definition: &Definition, template: &Pattern, operands: &[Term]) -> Term {
            let all =
                |parts: &[Pattern]| parts.iter().map(|part| filled(definition, part, operands)).collect();
            match (template, definition.as_scope(template)) {
                (_, Some((scope, parts))) => definition.scoped(scope, Term::Node(scope.body, all(parts))),
                (Pattern::Node(id, parts), _) => Term::Node(*id, all(parts)),
                (Pattern::Variable(at), _) => operands[at.index()].clone(),
                _ => Term::Hole("?".into()),
            }
        }
        match self.scoped_template(production) {
            Some(template) => filled(self, template, &operands),
            None => Term::Node(production, operands),
        }
    }
}
