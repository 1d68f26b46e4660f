//! Every case up to a size, smallest first.
//!
//! All closed terms are numbered, and after those of each size the instances of each theorem of that size.
//! A range of numbers is then a unit of work that needs no memory of any other.

use std::ops::Range;

use calculi::{Calculus, HasJudge};
use engine::{Case, Engine, Operands, Program, Store, Term, Verdict};
use ott::{ProductionId, SortId};
use rustc_hash::FxHashMap;

use super::Derived;

/// How many labels, numerals or characters of a sort are used.
const ATOMS: u64 = 2;

/// The sorts of the names in scope, the innermost last. The position of each is its level.
type Names = Vec<SortId>;

/// A term that is still to be chosen: its sort, and the sorts of the names that are bound around it.
type Slot = (SortId, Names);

/// A numbering of the cases of a program.
pub struct Enumeration {
    /// The theorem, if any, the size and the count of each block of numbers.
    blocks: Vec<(Option<usize>, u32, u64)>,
    /// How many rows of terms fill some slots with exactly this size in all.
    counts: FxHashMap<(Vec<Slot>, u32), u64>,
}

impl Derived {
    /// Numbers the cases up to a size: terms for `None`, and instances for the position of a theorem.
    /// `None` if there are more than 64 bits can number.
    pub fn numbering(&self, kinds: &[Option<usize>], largest: u32) -> Option<Enumeration> {
        let mut numbering = Enumeration { blocks: Vec::new(), counts: FxHashMap::default() };
        for size in 0..=largest {
            for &kind in kinds {
                let count = self.slots(kind).map_or(0, |slots| numbering.count(self, &slots, size));
                numbering.blocks.push((kind, size, count));
            }
            (numbering.numbers() < u64::MAX).then_some(())?;
        }
        Some(numbering)
    }

    /// The well-typed terms, and the instances that meet their premises, among these numbers.
    pub fn enumerate(
        &self,
        engine: &Engine,
        numbering: &Enumeration,
        numbers: Range<u64>,
    ) -> Vec<(u64, Case)> {
        let (mut cases, mut first) = (Vec::new(), 0);
        for &(kind, size, count) in &numbering.blocks {
            let slots = self.slots(kind).unwrap_or_default();
            for number in numbers.start.max(first)..numbers.end.min(first + count) {
                // Neighbouring terms share most of their judgments, so a case begins only now and then.
                if number % 256 == 0 || number == numbers.start || engine.is_out_of_work() {
                    engine.begin();
                }
                let terms = engine
                    .with_solver(|solver| numbering.row(self, solver.store, &slots, size, number - first));
                let case =
                    kind.map_or_else(|| engine.term(terms[0]), |theorem| engine.instance(theorem, &terms));
                let is_case = engine.judge().uncounted(|| match kind {
                    None => engine.type_of(&case).is_some() || engine.is_out_of_work(),
                    Some(_) => engine.check(&case) != Verdict::Unmet,
                });
                cases.extend(is_case.then_some((number, case)));
            }
            first += count;
        }
        cases
    }

    /// A theorem's variables may use one free name of each sort that a context can hold.
    fn slots(&self, kind: Option<usize>) -> Option<Vec<Slot>> {
        let Some(theorem) = kind else { return Some(vec![(self.program.term_sort()?, Names::new())]) };
        let variables = &self.program.logic().theorems[theorem].as_ref()?.variables;
        let mut names = Names::new();
        for variable in variables {
            let keys =
                self.grammar[variable.sort].iter().filter_map(|form| Some(form.operands[form.entry?.key?]));
            for sort in keys.chain([variable.sort]).filter(|&sort| self.program.signature().is_name(sort)) {
                names.extend((!names.contains(&sort)).then_some(sort));
            }
        }
        Some(variables.iter().map(|variable| (variable.sort, names.clone())).collect())
    }

    /// Each constructor of a slot, with its size and the slots of its operands.
    fn ways(&self, (sort, names): &Slot) -> impl Iterator<Item = (ProductionId, u32, Vec<Slot>)> {
        self.grammar[*sort].iter().map(move |form| {
            let constructor = &self.program.signature()[form.production];
            let slot = |at: usize| {
                let bound = constructor.scopes[at].iter().map(|&name| form.operands[name]);
                (form.operands[at], names.iter().copied().chain(bound).collect())
            };
            let slots = (0..form.operands.len()).filter(|&at| !constructor.is_binder(at)).map(slot);
            (form.production, constructor.size, slots.collect())
        })
    }
}

fn levels_of(program: &Program, (sort, names): &Slot) -> Option<Vec<usize>> {
    program
        .signature()
        .is_name(*sort)
        .then(|| (0..names.len()).filter(|&level| names[level] == *sort).collect())
}

impl Enumeration {
    /// How many numbers there are. Most stand for no case.
    pub fn numbers(&self) -> u64 {
        self.blocks.iter().fold(0, |sum, block| sum.saturating_add(block.2))
    }

    fn count(&mut self, derived: &Derived, slots: &[Slot], size: u32) -> u64 {
        let key = (slots.to_vec(), size);
        if let Some(&count) = self.counts.get(&key) {
            return count;
        }
        // Sorts that include each other in a circle add nothing by going round it.
        self.counts.insert(key.clone(), 0);
        let count = match slots {
            [] => u64::from(size == 0),
            [slot] if !derived.program.logic().is_tree[slot.0.index()] => {
                u64::from(size == 0)
                    * levels_of(&derived.program, slot).map_or(ATOMS, |levels| levels.len() as u64)
            }
            [slot] => (derived.ways(slot).filter(|way| way.1 <= size))
                .fold(0, |sum: u64, (_, own, slots)| {
                    sum.saturating_add(self.count(derived, &slots, size - own))
                }),
            _ => (0..=size).fold(0, |sum: u64, first| match self.count(derived, &slots[..1], first) {
                0 => sum,
                count => {
                    sum.saturating_add(count.saturating_mul(self.count(derived, &slots[1..], size - first)))
                }
            }),
        };
        self.counts.insert(key, count);
        count
    }

    fn counted(&self, slots: &[Slot], size: u32) -> u64 {
        self.counts.get(&(slots.to_vec(), size)).copied().unwrap_or(0)
    }

    /// The row of terms with this number, among those that `count` counted.
    fn row(
        &self,
        derived: &Derived,
        store: &mut Store,
        slots: &[Slot],
        size: u32,
        mut number: u64,
    ) -> Operands {
        if slots.len() <= 1 {
            return slots.iter().map(|slot| self.term(derived, store, slot, size, number)).collect();
        }
        for first in 0..=size {
            let rest = self.counted(&slots[1..], size - first);
            let block = self.counted(&slots[..1], first) * rest;
            if number < block {
                let mut row = self.row(derived, store, &slots[1..], size - first, number % rest);
                row.insert(0, self.term(derived, store, &slots[0], first, number / rest));
                return row;
            }
            number -= block;
        }
        unreachable!("the number is below the count")
    }

    fn term(&self, derived: &Derived, store: &mut Store, slot: &Slot, size: u32, mut number: u64) -> Term {
        let program = &derived.program;
        if !program.logic().is_tree[slot.0.index()] {
            return match levels_of(program, slot) {
                Some(levels) => store.atom(slot.0, levels[number as usize] as i64),
                None => store.nth_atom(program.definition(), slot.0, number as u32),
            };
        }
        for (production, own, slots) in derived.ways(slot).filter(|way| way.1 <= size) {
            let block = self.counted(&slots, size - own);
            if number >= block {
                number -= block;
                continue;
            }
            let mut row = self.row(derived, store, &slots, size - own, number).into_iter().zip(&slots);
            let mut operands = Operands::new();
            for at in 0..program.definition()[production].operands.len() {
                let next = if program.signature()[production].is_binder(at) { None } else { row.next() };
                operands.push(next.map_or(Term::BINDER, |(term, (_, names))| {
                    let bound: Operands = (slot.1.len()..names.len())
                        .map(|level| store.atom(names[level], level as i64))
                        .collect();
                    store.close(term, &bound)
                }));
            }
            return store.make(production, &operands);
        }
        unreachable!("the number is below the count")
    }
}
