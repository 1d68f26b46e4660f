//! Sets a case beside a *rival*, a value of a disjoint type. If a cast has left a part behind that it should have
//! dropped, that part and the rival compete, and the wrong one may win.

use engine::{Operands, Term, View};
use ott::{ProductionId, SortId, SortKind};

use super::connectives::ground;
use super::observers::Observing;
use crate::derived::generator::{Fact, Scope};

/// Generated cases use the first literals of a type, so these two differ from theirs and from each other.
const LITERALS: [u32; 2] = [13, 14];

impl Observing<'_, '_, '_> {
    /// The case beside a rival: as a result, and as the parameter of a function that is given more than it takes.
    pub fn beside_a_rival(&mut self) -> Option<Vec<Fact>> {
        let (&[merge, and], e, ty) =
            (self.connectives.merges.first()?, self.term(&self.case), self.ty(&self.case));
        let first = self.g.choices.below(2) as usize;
        let (model, rival_type) = self.rival(merge, LITERALS[first])?;
        let [rival, dropped] = [first, 1 - first].map(|at| self.with_literals(model, LITERALS[at]));
        let both = self.g.solver.store.make(and, &[ty, rival_type]);
        let beside = |own: &mut Self, term: Term| {
            let halves = if own.g.choices.one_in(3) { [rival, term] } else { [term, rival] };
            let merged = own.g.solver.store.make(merge, &halves);
            own.casts(merged, [both, rival_type]).first().copied()
        };
        let result = beside(self, e).and_then(|term| self.typed(term));
        let more = self.g.solver.store.make(merge, &[e, dropped]);
        let call = self.function([ty, rival_type], &beside).and_then(|(function, arrow)| {
            // A function that has been cast must still drop what its new type lets through.
            let wider = self.g.solver.store.make(arrow, &[both, rival_type]);
            let mut functions = [self.cast(&function, wider), Some(function)];
            functions.rotate_left(self.g.choices.below(2) as usize);
            functions.iter().flatten().find_map(|function| self.called(function, more, rival_type))
        });
        Some(result.into_iter().chain(call).collect())
    }

    /// A term that can be merged with the case, and its type. What a cast has left behind was once a part of the case,
    /// so those parts are as good as literals.
    fn rival(&mut self, merge: ProductionId, number: u32) -> Option<(Term, Term)> {
        let ([terms, _], e) = (self.g.term_and_type_sorts()?, self.term(&self.case));
        let mut models: Vec<Term> =
            self.literal_types().into_iter().filter_map(|ty| self.literal(ty, number)).collect();
        let parts = self.g.parts(e, terms, u32::MAX);
        let is_compound = |&part: &Term| (3..16).contains(&self.g.solver.store.size(part));
        let parts: Vec<Term> = parts.into_iter().filter(is_compound).collect();
        models.extend((0..parts.len().min(2)).map(|_| self.g.choices.pick(&parts)));
        let start = self.g.choices.below(models.len().max(1) as u32);
        models.rotate_left(start as usize);
        models.into_iter().find_map(|model| {
            let rival = self.with_literals(model, number);
            let merged = self.g.solver.store.make(merge, &[e, rival]);
            self.typed(merged)?;
            self.typed(rival).map(|fact| (model, self.ty(&fact))).filter(|&(_, ty)| !self.says_nothing(ty))
        })
    }

    /// The literal of a type that has this number, counting round if there are few.
    fn literal(&mut self, ty: Term, number: u32) -> Option<Term> {
        let (definition, store, mut all) =
            (self.g.program.definition(), &mut *self.g.solver.store, Vec::new());
        for (production, own) in &self.connectives.literals {
            let operands: Vec<Term> = match definition[*production].operands[..] {
                _ if ground(store, own) != ty => continue,
                [] => {
                    all.push(Term::constant(*production));
                    continue;
                }
                [sort] if matches!(definition[sort].kind, SortKind::Numeral { .. } | SortKind::Character) => {
                    vec![store.nth_atom(definition, sort, number)]
                }
                [sort] => {
                    let constants = definition.shapes(sort).into_iter().filter(|shape| shape.1.is_empty());
                    constants.map(|shape| Term::constant(shape.0)).collect()
                }
                _ => continue,
            };
            all.extend(operands.into_iter().map(|operand| store.make(*production, &[operand])));
        }
        all.get(number as usize % all.len().max(1)).copied()
    }

    /// A term with each literal replaced by the one of its type that has this number.
    fn with_literals(&mut self, term: Term, number: u32) -> Term {
        let View::Node(production, operands) = self.g.solver.store.view(term) else { return term };
        let operands = Operands::from_slice(operands);
        if let Some((_, ty)) = self.connectives.literals.iter().find(|it| it.0 == production) {
            let ty = ground(self.g.solver.store, ty);
            return self.literal(ty, number).unwrap_or(term);
        }
        let operands: Operands =
            operands.iter().map(|&operand| self.with_literals(operand, number)).collect();
        self.g.solver.store.make(production, &operands)
    }

    /// The constructors of a sort that have just two operands, both of that sort.
    fn operators(&self, sort: SortId) -> Vec<ProductionId> {
        let forms = self.g.study.grammar[sort].iter().filter(|form| form.operands == [sort, sort]);
        let is_merge = |production| self.connectives.merges.iter().any(|it| it.contains(&production));
        forms.map(|form| form.production).filter(|&production| !is_merge(production)).collect()
    }

    /// A function from one type to another with this body, and the constructor of its type. A calculus may write the
    /// two types, the first or the whole on its binder, or in an annotation.
    fn function(
        &mut self,
        types: [Term; 2],
        body: &dyn Fn(&mut Self, Term) -> Option<Term>,
    ) -> Option<(Fact, ProductionId)> {
        let ([terms, sort], study) = (self.g.term_and_type_sorts()?, self.g.study);
        let variable = study.grammar[terms].iter().find(|form| form.variable.is_some())?;
        let name = self.g.fresh(variable.variable?, &[]);
        let parameter = self.g.solver.store.make(variable.production, &[name]);
        let body = body(self, parameter)?;
        let binders =
            study.grammar[terms].iter().filter(|form| form.operands.contains(&variable.operands[0]));
        let binders: Vec<_> =
            binders.filter(|form| self.g.program.signature()[form.production].binds).collect();
        for arrow in self.operators(sort) {
            let whole = self.g.solver.store.make(arrow, &types);
            for (form, written) in binders.iter().flat_map(|form| [(form, types), (form, [whole; 2])]) {
                let mut written = written.into_iter();
                let operand = |&own: &SortId| match own {
                    _ if own == terms => Some(body),
                    _ if own == sort => written.next(),
                    _ if own == variable.operands[0] => Some(name),
                    _ => self.g.random(own, &Scope::new(), 0),
                };
                let Some(mut operands) = form.operands.iter().map(operand).collect::<Option<Operands>>()
                else {
                    continue;
                };
                let bare = self.g.solver.store.bind(form.production, &mut operands);
                for term in [bare].into_iter().chain(self.casts(bare, [whole, whole])) {
                    if let Some(function) = self.typed(term).filter(|fact| self.ty(fact) == whole) {
                        return Some((function, arrow));
                    }
                }
            }
        }
        None
    }

    fn called(&mut self, function: &Fact, argument: Term, result: Term) -> Option<Fact> {
        self.operators(self.g.term_and_type_sorts()?[0]).into_iter().find_map(|application| {
            let operands = [self.term(function), argument];
            let call = self.g.solver.store.make(application, &operands);
            self.typed(call).filter(|fact| self.ty(fact) == result)
        })
    }
}
