//! Binders that are lists or patterns. A scope has one binder for each name of its body, in their order.

use engine::{Operands, Term, View};
use ott::{ProductionId, SortId};

use crate::derived::generator::{Generator, Scope};

impl Generator<'_, '_> {
    /// The names that a collector finds in a term.
    fn collect(&self, collector: usize, term: Term, names: &mut Scope) {
        let View::Node(production, operands) = self.solver.store.view(term) else { return };
        for part in self.program.definition().collectors[collector]
            .parts_of(production)
            .iter()
            .filter(|_| !term.is_unknown())
        {
            match part.by {
                Some(inner) => self.collect(inner, operands[part.operand], names),
                None => names.push(operands[part.operand]),
            }
        }
    }

    /// A body under the binders of its names. `None` if it has one of them twice.
    pub(crate) fn scoped(&mut self, scope: ott::Scope, mut body: Term) -> Option<Term> {
        let mut names = Scope::new();
        self.collect(scope.collector, body, &mut names);
        while let Some(name) = names.pop() {
            (!names.contains(&name) && self.is_ground(name) && self.solver.store.loose(name) == 0)
                .then_some(())?;
            body = self.solver.store.bind(scope.binder, &mut [name, body]);
        }
        Some(body)
    }

    /// Whether an operand is a name that a list or a pattern binds.
    pub(crate) fn is_collected(&self, production: ProductionId, operand: usize) -> bool {
        let mut parts = self.program.definition().collectors.iter().flat_map(|it| it.parts_of(production));
        parts.any(|part| part.operand == operand && part.by.is_none())
    }

    /// The operands of a body that have its names, with holes for the others, and the scope with those names too.
    pub(crate) fn random_binders(&mut self, own: ott::Scope, scope: &Scope) -> Option<(Operands, Scope)> {
        let definition = self.program.definition();
        let (sorts, mut inner) = (&definition[own.body].operands, scope.clone());
        let mut operands = Operands::from_elem(Term::HOLE, sorts.len());
        for part in definition.collectors[own.collector].parts_of(own.body) {
            let budget = 1 + self.choices.below(3);
            operands[part.operand] = match part.by {
                Some(_) => self.random(sorts[part.operand], scope, budget)?,
                None => self.new_name(own.names, scope),
            };
        }
        let body = self.solver.store.make(own.body, &operands);
        self.collect(own.collector, body, &mut inner);
        Some((operands, inner))
    }

    pub(crate) fn new_name(&mut self, sort: SortId, scope: &Scope) -> Term {
        self.free_name(sort).unwrap_or_else(|| self.fresh(sort, scope))
    }

    pub(crate) fn random_scope(
        &mut self,
        sort: SortId,
        own: ott::Scope,
        scope: &Scope,
        budget: u32,
        depth: u32,
    ) -> Option<Term> {
        let (operands, inner) = self.random_binders(own, scope)?;
        let form = self.study.grammar[sort].iter().find(|it| it.production == own.body)?;
        let body = self.random_operands(form, operands, &inner, budget, depth)?;
        self.scoped(own, body)
    }

    /// A term whose patterns may have changed, with the binders that they now ask for. `None` if a name is left unbound.
    pub(crate) fn rebound(&mut self, term: Term, scope: &Scope) -> Option<Term> {
        if !self.program.definition().has_scopes() {
            return Some(term);
        }
        let level = self.level;
        self.level = level.max(self.solver.store.levels(term));
        let rebound = self.rebind(term, scope);
        self.level = level;
        rebound.filter(|&it| self.names_in(&[it]).iter().all(|&name| self.solver.store.is_free(name, term)))
    }

    fn rebind(&mut self, mut term: Term, scope: &Scope) -> Option<Term> {
        let own = self.solver.store.sort(term).and_then(|sort| self.program.definition().scope_of(sort));
        while let Some(own) = own.filter(|own| self.solver.store.head(term) == own.binder.0) {
            let name = self.fresh(own.names, scope);
            term = self.solver.store.open(self.solver.store.operands(term)[1], &[name]);
        }
        let View::Node(production, operands @ [_, ..]) = self.solver.store.view(term) else {
            return Some(term);
        };
        let operands = Operands::from_slice(operands);
        let node = self.with_operands(production, &operands, scope, &mut |g, _, operand, scope| {
            g.rebind(operand, scope)
        })?;
        own.map_or(Some(node), |own| self.scoped(own, node))
    }
}
