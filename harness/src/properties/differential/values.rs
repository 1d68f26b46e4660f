//! Comparing what two runs of rules end in. Interpreters represent values differently, so a difference is only what no
//! representation explains.
//!
//! The parts of a merge may come in any order, and a repeat or a unit may be left out, but no part may be there more
//! often than in ours. Each side names the cells that it allocates as it likes, may keep them in any order, and may
//! drop those that nothing points to.

use engine::{Operands, Program, Solver, Term, View};
use generators::derived::Connectives;
use ott::{ProductionId, SortId};

/// A part of our value.
#[derive(Clone, Copy)]
struct Part {
    term: Term,
    /// An annotation may hide any part under it, or show it twice.
    is_annotated: bool,
}

/// Whether two values agree, or else the part of ours that theirs differs from.
type Agreement = Result<(), Term>;

pub(super) struct Matching<'a, 's> {
    solver: &'a mut Solver<'s>,
    program: &'a Program,
    /// `None` if they are compared as syntax.
    connectives: Option<&'a Connectives>,
    /// What stands for any part in theirs.
    stand_in: Option<Term>,
    our_state: Operands,
    our_keys: Vec<Term>,
    /// Our keys that were met, each with theirs.
    keys: Vec<[Term; 2]>,
    /// Whether no part was passed over.
    pub is_whole: bool,
}

impl<'a, 's> Matching<'a, 's> {
    pub fn new(
        solver: &'a mut Solver<'s>,
        program: &'a Program,
        connectives: Option<&'a Connectives>,
        stand_in: Option<Term>,
    ) -> Self {
        let (our_state, our_keys, keys) = Default::default();
        Matching { solver, program, connectives, stand_in, our_state, our_keys, keys, is_whole: true }
    }

    /// Compares the terms of two states, and if they give their stores, the cells that those reach.
    pub fn states(&mut self, start: &[Term], ours: &[Term], theirs: &[Term]) -> Agreement {
        let store = &*self.solver.store;
        let keys = |state: &[Term]| {
            Vec::from_iter(state[1..].iter().flat_map(|&it| store.cells(it)).filter_map(|it| it.key))
        };
        let is_numeral =
            |key: &Term| matches!(store.view(*key), View::Atom(sort, _) if !store.signature().is_name(sort));
        (self.our_state, self.our_keys) = (ours.into(), keys(ours));
        self.keys = keys(start)
            .into_iter()
            .chain(keys(ours).into_iter().filter(is_numeral))
            .map(|key| [key; 2])
            .collect();
        let is_map = |term: Term| {
            store.sort(term).is_some_and(|sort| self.program.definition().context_of(sort).is_some())
                && store.cells(term).all(|cell| cell.key.is_some())
        };
        let pairs = ours.iter().zip(theirs).map(|(&ours, &theirs)| [ours, theirs]);
        let (maps, others): (Vec<_>, Vec<_>) = pairs.partition(|pair| is_map(pair[0]));
        others.into_iter().try_for_each(|[ours, theirs]| self.values(ours, theirs))?;
        let mut done = 0;
        while let Some(&keys) = self.keys.get(done) {
            for map in &maps {
                match [0, 1].map(|side| self.content(map[side], keys[side])) {
                    [Some(ours), Some(theirs)] => ours
                        .into_iter()
                        .zip(theirs)
                        .try_for_each(|(ours, theirs)| self.values(ours, theirs))?,
                    [None, None] => {}
                    _ => return Err(map[0]),
                }
            }
            done += 1;
        }
        Ok(())
    }

    fn content(&self, map: Term, key: Term) -> Option<Vec<Term>> {
        let cell = self.solver.store.cells(map).find(|cell| cell.key == Some(key))?;
        let operands = self.solver.store.operands(cell.whole).iter().copied();
        Some(operands.filter(|&it| it != key && it != cell.older).collect())
    }

    fn values(&mut self, ours: Term, theirs: Term) -> Agreement {
        match self.connectives {
            Some(_) => self.parts(vec![Part { term: ours, is_annotated: false }], vec![theirs]),
            None => self.is_same(ours, theirs, true).then_some(()).ok_or(ours),
        }
    }

    /// Equality up to the names of cells. Two keys that have not been met are taken for one, if `pairs_keys`.
    fn is_same(&mut self, ours: Term, theirs: Term, pairs_keys: bool) -> bool {
        if self.our_keys.contains(&ours) {
            let known = self.keys.iter().find(|pair| pair[0] == ours || pair[1] == theirs).copied();
            self.keys.extend((known.is_none() && pairs_keys).then_some([ours, theirs]));
            return known.is_none_or(|pair| pair == [ours, theirs]);
        }
        let pairs = self.operand_pairs(ours, theirs).filter(|pairs| !pairs.is_empty());
        pairs.map_or(ours == theirs, |pairs| pairs.into_iter().all(|(a, b)| self.is_same(a, b, pairs_keys)))
    }

    /// `None` unless the two have one constructor.
    fn operand_pairs(&self, ours: Term, theirs: Term) -> Option<Vec<(Term, Term)>> {
        let ((one, ours), (other, theirs)) = (self.node(ours)?, self.node(theirs)?);
        (one == other).then(|| ours.into_iter().zip(theirs).collect())
    }

    fn node(&self, term: Term) -> Option<(ProductionId, Operands)> {
        let View::Node(production, operands) = self.solver.store.view(term) else { return None };
        Some((production, operands.into()))
    }

    fn has_sort_of(&self, term: Term, position_in_a_case: usize) -> bool {
        let sort = |sort: SortId| self.program.definition().carrier(sort);
        let wanted = self.program.logic().roles.typed.get(position_in_a_case).map(|it| sort(it.sort));
        wanted.is_some() && self.solver.store.sort(term) == wanted
    }

    fn holds_a_term(&self, term: Term) -> bool {
        self.has_sort_of(term, 0) || self.solver.store.operands(term).iter().any(|&it| self.holds_a_term(it))
    }

    fn is_function(&self, term: Term) -> bool {
        self.node(term).is_some_and(|(production, _)| self.program.signature()[production].binds)
    }

    fn is_unit(&self, term: Term) -> bool {
        self.node(term).zip(self.connectives).is_some_and(|(node, known)| known.is_unit(node.0))
    }

    /// Whether a term is a literal or a constant.
    pub fn is_literal(&self, term: Term) -> bool {
        self.node(term).is_some_and(|(production, operands)| {
            !self.program.signature()[production].is_variable
                && !operands.iter().any(|&it| self.holds_a_term(it))
        })
    }

    /// Whether a term waits to be evaluated, as the field of a lazy record does.
    fn is_delayed(&mut self, term: Term) -> bool {
        let (state, value) = ([&[term], &self.our_state[1..]].concat(), self.program.logic().roles.value);
        self.has_sort_of(term, 0)
            && !self.is_function(term)
            && value.is_some_and(|value| self.solver.holds(value, &state) != Some(true))
    }

    /// Whether a part of a merge may be one of a top-like type, which an interpreter need not keep.
    fn may_say_nothing(&mut self, term: Term) -> bool {
        let operands = self.solver.store.operands(term).iter().copied().filter(|&it| self.holds_a_term(it));
        let inner: Vec<Term> = operands.collect();
        self.is_unit(term)
            || self.is_function(term)
            || !inner.is_empty()
                && inner.into_iter().all(|it| self.is_delayed(it) || self.may_say_nothing(it))
    }

    /// The parts of some values, through their merges, and if `opens_annotations` through those.
    fn flattened(&self, mut pending: Vec<Part>, opens_annotations: bool) -> Vec<Part> {
        let mut parts = Vec::new();
        while let Some(part) = pending.pop() {
            let Some(((production, operands), known)) = self.node(part.term).zip(self.connectives) else {
                parts.push(part);
                continue;
            };
            match known.annotated(production).filter(|_| opens_annotations) {
                Some(at) => pending.push(Part { term: operands[at], is_annotated: true }),
                None if known.is_merge(production) => {
                    pending.extend(operands.iter().map(|&term| Part { term, ..part }))
                }
                None => parts.push(part),
            }
        }
        parts
    }

    /// Whether two parts agree in all but their subterms. A type may be written in another way, if it has others.
    fn have_one_shape(&mut self, ours: Term, theirs: Term, pairs_keys: bool) -> bool {
        let roles = &self.program.logic().roles;
        let Some(pairs) = self.operand_pairs(ours, theirs) else {
            return self.is_same(ours, theirs, pairs_keys);
        };
        pairs.into_iter().all(|(ours, theirs)| {
            self.holds_a_term(ours)
                || roles.equivalent.is_some() && self.has_sort_of(ours, roles.inputs)
                || self.is_same(ours, theirs, pairs_keys)
        })
    }

    /// Compares the merge of some values of ours with that of theirs.
    fn parts(&mut self, ours: Vec<Part>, theirs: Vec<Term>) -> Agreement {
        let (whole, mut ours) = (ours[0].term, self.flattened(ours, true));
        let theirs = theirs.into_iter().map(|term| Part { term, is_annotated: false }).collect();
        let theirs = self.flattened(theirs, ours.iter().any(|part| part.is_annotated));
        let (stand_ins, mut theirs): (Vec<Term>, Vec<Term>) =
            theirs.iter().map(|part| part.term).partition(|&term| Some(term) == self.stand_in);
        let (is_merge, has_stand_in) = (ours.len() > 1, !stand_ins.is_empty());
        let has_function = ours.extract_if(.., |part| self.is_function(part.term)).count() > 0;
        self.is_whole &= !has_function && !has_stand_in;
        let mut has_room = has_function;
        while let Some(&Part { term: first, .. }) = ours.first() {
            let alike: Vec<Part> =
                ours.extract_if(.., |it| self.have_one_shape(first, it.term, false)).collect();
            let given: Vec<Term> =
                theirs.extract_if(.., |it| self.have_one_shape(first, *it, !is_merge)).collect();
            has_room |= given.len() < alike.len() || is_merge && !self.is_literal(first);
            if !given.is_empty() {
                self.alike(&alike, &given)?;
            } else if !self.is_unit(first) || !is_merge {
                let may_lack =
                    alike.iter().all(|it| is_merge && (it.is_annotated || self.may_say_nothing(it.term)));
                (has_stand_in || may_lack).then_some(()).ok_or(first)?;
                self.is_whole = false;
            }
        }
        let is_harmless = |&term: &Term| match self.is_unit(term) {
            true => is_merge || has_function,
            false => has_function && !self.is_literal(term),
        };
        (theirs.iter().all(is_harmless) && (has_room || !has_stand_in)).then_some(()).ok_or(whole)
    }

    /// Compares parts of one shape. A merge of records is as good as the record of a merge.
    fn alike(&mut self, ours: &[Part], theirs: &[Term]) -> Agreement {
        let (first, store) = (ours[0].term, &*self.solver.store);
        let holds_a_term = |&at: &usize| self.holds_a_term(store.operands(first)[at]);
        let places: Vec<usize> = (0..store.operands(first).len()).filter(holds_a_term).collect();
        if places.is_empty() && theirs.len() > ours.len() && !ours.iter().any(|part| part.is_annotated) {
            return Err(first);
        }
        for at in places {
            let operand = |term: Term| self.solver.store.operands(term)[at];
            let ours: Vec<Part> =
                ours.iter().map(|&part| Part { term: operand(part.term), ..part }).collect();
            let theirs = theirs.iter().copied().map(operand).collect();
            match ours.iter().any(|part| self.is_delayed(part.term)) {
                true => self.is_whole = false,
                false => self.parts(ours, theirs)?,
            }
        }
        Ok(())
    }
}
