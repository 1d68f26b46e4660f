//! The table in which equal terms are one term.

use std::cell::Cell;
use std::sync::Arc;

use indexmap::IndexSet;
use ott::{Atom, ProductionId, SortId};
use rustc_hash::FxBuildHasher;

use super::term::POSITIONS;
use super::{Operands, Signature, Slots, Term, Unknown, View, hash_of, literal_value};
use crate::Inconclusive;

/// A term is three words and then its operands: its head, its loose indices and levels, and its sizes.
pub(super) const HEADER: usize = 3;
const HEAD_MASK: u32 = (1 << 20) - 1;
const HAS_HOLE: u32 = 1 << 20;
const HAS_LABEL: u32 = 1 << 21;
const HAS_LITERAL: u32 = 1 << 22;
const ARITY_SHIFT: u32 = 23;

const BINDER: u32 = HEAD_MASK;
pub(super) const HOLE: u32 = HEAD_MASK - 1;
const BOUND: u32 = HEAD_MASK - 2;
const ATOM: u32 = HEAD_MASK - 3;
const LABEL: u32 = HEAD_MASK - 4;
pub(super) const UNKNOWN: u32 = HEAD_MASK - 5;
const MADE_UP: u32 = HEAD_MASK - 6;

/// The largest size that a header holds. It also bounds how deep a walk over a term recurses.
const LARGEST: u32 = 0xffff;
const MOST_WORDS: usize = 12 << 20;

/// The terms of one thread.
pub struct Store {
    pub(super) signature: Arc<Signature>,
    words: Vec<Term>,
    slots: Slots,
    /// The spelling of each label, by its number.
    labels: IndexSet<Arc<str>, FxBuildHasher>,
    /// The free names of parsed terms, by level.
    pub(super) free_names: Vec<(SortId, Arc<str>)>,
    /// Nodes visited since the solver last charged for them.
    pub(crate) work: u32,
    /// Nodes with unknowns that were ever visited. A search pays for them with fuel.
    pub(crate) visits: u64,
    overflowed: Cell<bool>,
    /// Why no answer means anything any more, if it is not that a term was too large.
    pub(crate) spoilt_by: Option<Inconclusive>,
}

impl Store {
    /// A store that holds only the constants.
    pub fn new(signature: Arc<Signature>) -> Self {
        let mut words = vec![BINDER, 0, 0, HOLE | HAS_HOLE, 0, 0];
        for (head, constructor) in (0..).zip(&signature.constructors) {
            words.extend([head, 0, constructor.size | constructor.nodes << 16]);
        }
        let (words, slots) = (words.into_iter().map(Term).collect(), Slots::default());
        Store {
            signature,
            words,
            slots,
            labels: IndexSet::default(),
            free_names: Vec::new(),
            work: 0,
            visits: 0,
            overflowed: Cell::new(false),
            spoilt_by: None,
        }
    }

    /// Frees every term but the constants.
    pub fn clear(&mut self) {
        self.words.truncate((self.signature.constructors.len() + 2) * HEADER);
        self.slots.clear();
        self.labels.clear();
        self.free_names.clear();
        (self.work, self.overflowed, self.spoilt_by) = (0, Cell::new(false), None);
    }

    /// The grammar.
    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    /// Whether a term was too large, or there are too many, since this was last asked.
    #[inline]
    pub(crate) fn take_overflow(&mut self) -> bool {
        self.overflowed.take() || self.words.len() > MOST_WORDS
    }

    /// Whether a term was too large. A walk over terms may then stop, since the solver is about to give up.
    #[inline]
    pub(crate) fn has_overflowed(&self) -> bool {
        self.overflowed.get()
    }

    /// Notes that a term would be too large, though it was not made.
    pub(crate) fn overflow(&self) {
        self.overflowed.set(true);
    }

    /// Makes the solver give up for this reason.
    pub(crate) fn spoil(&mut self, reason: Inconclusive) {
        self.spoilt_by = Some(reason);
        self.overflow();
    }

    /// A constructor applied to operands, of which the scoped ones are closed already.
    #[inline(never)]
    pub fn make(&mut self, production: ProductionId, operands: &[Term]) -> Term {
        match *operands {
            [] => Term::constant(production),
            [a] => self.make_of(production, [a]),
            [a, b] => self.make_of(production, [a, b]),
            [a, b, c] => self.make_of(production, [a, b, c]),
            [a, b, c, d] => self.make_of(production, [a, b, c, d]),
            _ => self.intern_node(production, operands),
        }
    }

    /// The same for a known number of operands, for which the compiler unrolls every loop.
    #[inline(never)]
    pub(crate) fn make_of<const N: usize>(&mut self, production: ProductionId, operands: [Term; N]) -> Term {
        self.intern_node(production, &operands)
    }

    /// A node with the operands that `change` makes of those of this one. It is told their positions.
    #[inline(always)]
    pub(crate) fn map_operands(
        &mut self,
        node: Term,
        mut change: impl FnMut(&mut Store, usize, Term) -> Term,
    ) -> Term {
        let production = ProductionId(self.head(node));
        match *self.operands(node) {
            [] => node,
            [a] => {
                let changed = [change(self, 0, a)];
                if changed == [a] { node } else { self.make_of(production, changed) }
            }
            [a, b] => {
                let changed = [change(self, 0, a), change(self, 1, b)];
                if changed == [a, b] { node } else { self.make_of(production, changed) }
            }
            ref operands => {
                let mut changed = Operands::from_slice(operands);
                changed
                    .iter_mut()
                    .enumerate()
                    .for_each(|(at, operand)| *operand = change(self, at, *operand));
                self.make(production, &changed)
            }
        }
    }

    #[inline(always)]
    fn intern_node(&mut self, production: ProductionId, operands: &[Term]) -> Term {
        let head = production.0;
        let hash = hash_of(head, operands);
        let tagged = if operands.len() == 2 && production == self.signature.applied { UNKNOWN } else { head };
        let slot = match self.find(hash, head, operands) {
            Ok(position) => return Term::at(position, tagged),
            Err(slot) => slot,
        };
        let constructor = &self.signature[production];
        let (mut size, mut nodes) = (constructor.size, constructor.nodes);
        let (mut marks, mut loose, mut levels) = (0, 0, 0);
        for (position, operand) in operands.iter().enumerate() {
            let [first, names, sizes] = self.header(*operand);
            let bound = if constructor.binds { constructor.scopes[position].len() as u32 } else { 0 };
            marks |= first & (HAS_HOLE | HAS_LABEL | HAS_LITERAL);
            loose = loose.max((names & 0xffff).saturating_sub(bound));
            levels = levels.max(names >> 16);
            size += sizes & 0xffff;
            nodes += sizes >> 16;
        }
        *self.overflowed.get_mut() |= size >= LARGEST;
        let first = head | marks | (operands.len() as u32) << ARITY_SHIFT;
        let header = [first, loose | levels << 16, size.min(LARGEST) | nodes.min(LARGEST) << 16];
        Term::at(self.add(slot, hash, header, operands), tagged)
    }

    /// A numeral, a character or a free name, by the number that [`View::Atom`] shows.
    pub fn atom(&mut self, sort: SortId, value: i64) -> Term {
        let levels = if self.signature.is_name(sort) { value as u32 + 1 } else { 0 };
        *self.overflowed.get_mut() |= levels >= LARGEST;
        let payload = [sort.0, value as u32, (value >> 32) as u32].map(Term);
        self.leaf(
            [if levels == 0 { ATOM | HAS_LITERAL } else { ATOM }, levels.min(LARGEST) << 16, 0],
            &payload,
        )
    }

    /// The label with this spelling.
    pub fn label(&mut self, sort: SortId, word: &str) -> Term {
        let number = self.labels.get_index_of(word).unwrap_or_else(|| self.labels.insert_full(word.into()).0);
        self.leaf([LABEL | HAS_LABEL, 0, 0], &[Term(sort.0), Term(number as u32)])
    }

    /// Whether a label or a literal is in any of its terms.
    pub(super) fn has_met(&self, sort: SortId, atom: &Atom) -> bool {
        let value = literal_value(atom);
        let payload = [sort.0, value as u32, (value >> 32) as u32].map(Term);
        match atom {
            Atom::Word(word) => !self.signature.is_name(sort) && self.labels.contains(word),
            _ => self.find(hash_of(ATOM | HAS_LITERAL, &payload), ATOM, &payload).is_ok(),
        }
    }

    pub(super) fn bound(&mut self, index: u32) -> Term {
        self.leaf([BOUND, (index + 1).min(LARGEST), 0], &[Term(index)])
    }

    /// The atom of any sort that is made up at this level. For a sort of names that is a free name.
    pub(crate) fn made_up(&mut self, sort: SortId, level: u32) -> Term {
        if self.signature.is_name(sort) {
            return self.atom(sort, level.into());
        }
        *self.overflowed.get_mut() |= level + 1 >= LARGEST;
        self.leaf([MADE_UP, (level + 1).min(LARGEST) << 16, 0], &[Term(sort.0), Term(level)])
    }

    /// Its levels are its universe, so that a name which is fresh beside it is none that it may mention.
    #[inline]
    pub(super) fn bare_unknown(&mut self, Unknown { sort, number, universe }: Unknown) -> Term {
        self.leaf([UNKNOWN | HAS_HOLE, universe.min(LARGEST) << 16, 0], &[sort.0, number, universe].map(Term))
    }

    /// The unknown that a term is an occurrence of.
    #[inline(always)]
    pub(crate) fn unknown_of(&self, mut term: Term) -> Option<Unknown> {
        if !term.is_unknown() {
            return None;
        }
        while let [inner, _] = *self.operands(term) {
            term = inner;
        }
        let &[head, _, _, sort, number, universe] = self.words.get(term.position()..)?.first_chunk()?;
        (head.0 & HEAD_MASK == UNKNOWN).then_some(Unknown {
            sort: SortId(sort.0),
            number: number.0,
            universe: universe.0,
        })
    }

    #[inline(always)]
    fn leaf(&mut self, header: [u32; HEADER], payload: &[Term]) -> Term {
        let hash = hash_of(header[0], payload);
        match self.find(hash, header[0] & HEAD_MASK, payload) {
            Ok(position) => Term::at(position, header[0] & HEAD_MASK),
            Err(slot) => Term::at(self.add(slot, hash, header, payload), header[0] & HEAD_MASK),
        }
    }

    #[inline(always)]
    fn find(&self, hash: u32, head: u32, rest: &[Term]) -> Result<usize, usize> {
        self.slots.find(hash, |at| {
            self.words.get(at..at + HEADER + rest.len()).is_some_and(|words| {
                words[0].0 & HEAD_MASK == head
                    && words[HEADER..].iter().zip(rest).all(|(found, wanted)| found == wanted)
            })
        })
    }

    #[inline(always)]
    fn add(&mut self, slot: usize, hash: u32, header: [u32; HEADER], rest: &[Term]) -> usize {
        let position = self.words.len();
        if position >= POSITIONS {
            return Term::BINDER.position();
        }
        self.words.extend_from_slice(&header.map(Term));
        self.words.extend_from_slice(rest);
        self.slots.fill(slot, hash, position);
        position
    }

    #[inline(always)]
    fn header(&self, term: Term) -> [u32; HEADER] {
        let words = &self.words[term.position()..][..HEADER];
        [words[0].0, words[1].0, words[2].0]
    }

    /// The number of a node's production. Any other term has a larger one.
    #[inline(always)]
    pub fn head(&self, term: Term) -> u32 {
        self.words[term.position()].0 & HEAD_MASK
    }

    /// The operands of a node. Any other term has none.
    #[inline(always)]
    pub fn operands(&self, term: Term) -> &[Term] {
        let at = term.position();
        &self.words[at + HEADER..at + HEADER + (self.words[at].0 >> ARITY_SHIFT) as usize]
    }

    /// The operands of a node of this production.
    #[inline(always)]
    pub(crate) fn operands_if(&self, term: Term, production: ProductionId) -> Option<&[Term]> {
        (self.head(term) == production.0).then(|| self.operands(term))
    }

    /// The outermost layer.
    #[inline(always)]
    pub fn view(&self, term: Term) -> View<'_> {
        let payload = |offset: usize| self.words[term.position() + HEADER + offset].0;
        match self.head(term) {
            BINDER => View::Binder,
            HOLE | UNKNOWN => View::Hole,
            BOUND => View::Bound(payload(0)),
            ATOM => View::Atom(SortId(payload(0)), i64::from(payload(1)) | i64::from(payload(2)) << 32),
            MADE_UP => View::MadeUp(SortId(payload(0)), payload(1)),
            LABEL => View::Label(SortId(payload(0)), &self.labels[payload(1) as usize]),
            head => View::Node(ProductionId(head), self.operands(term)),
        }
    }

    /// The sort of any term but a bound name, a binder or an unknown.
    pub fn sort(&self, term: Term) -> Option<SortId> {
        match self.view(term) {
            View::Node(production, _) if production == self.signature.applied => None,
            View::Node(production, _) => Some(self.signature[production].sort),
            View::Atom(sort, _) | View::Label(sort, _) | View::MadeUp(sort, _) => Some(sort),
            View::Bound(_) | View::Binder | View::Hole => None,
        }
    }

    /// Whether a hole or an unknown occurs in it.
    #[inline]
    pub fn has_hole(&self, term: Term) -> bool {
        self.words[term.position()].0 & HAS_HOLE != 0
    }

    /// Whether it has a free name, a made-up atom, a label, or with `literals` a literal.
    #[inline]
    pub(super) fn has_atom(&self, term: Term, literals: bool) -> bool {
        let marks = if literals { HAS_LABEL | HAS_LITERAL } else { HAS_LABEL };
        self.words[term.position()].0 & marks != 0 || self.levels(term) > 0
    }

    /// How many binders must stand around it.
    #[inline]
    pub fn loose(&self, term: Term) -> u32 {
        self.words[term.position() + 1].0 & 0xffff
    }

    /// The first level above those of all its free names.
    #[inline]
    pub fn levels(&self, term: Term) -> u32 {
        self.words[term.position() + 1].0 >> 16
    }

    /// How many constructors it has.
    #[inline]
    pub fn size(&self, term: Term) -> u32 {
        self.words[term.position() + 2].0 & 0xffff
    }

    /// How many of its constructors are of the sort of cases.
    pub fn nodes(&self, term: Term) -> u32 {
        self.words[term.position() + 2].0 >> 16
    }
}
