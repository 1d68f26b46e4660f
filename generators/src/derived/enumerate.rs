//! Every case up to a size, smallest first.
//!
//! All closed terms are numbered, and after those of each size the instances of each theorem of that size.
//! A range of numbers is then a unit of work that needs no memory of any other.

use std::ops::Range;

use engine::{Case, Engine, Operands, Program, Store, Term, Verdict};
use judging::{Calculus, HasJudge};
use ott::{ProductionId, SortId};
use rustc_hash::FxHashMap;

use super::study::Study;

/// How many labels, numerals or characters of a sort are used.
const ATOMS: u64 = 2;

/// Each order of binders has sets of its own. No machine could enumerate a size that needs this many.
const MOST_SETS: usize = 1 << 18;

/// The sorts of the names in scope, the innermost last. The position of each is its level.
type Names = Vec<SortId>;

/// A term that is still to be chosen: its sort, and the sorts of the names that are bound around it.
type Slot = (SortId, Names);

/// A position among the sets of a numbering.
type SetId = usize;

/// Rows of terms of one size, in order.
enum Set {
    /// The labels or literals of a sort, or its names with these levels.
    Atoms(SortId, Option<Vec<usize>>),
    /// The first unused level, and each constructor with the rows of its operands.
    Nodes(usize, Vec<(ProductionId, SetId)>),
    /// For each way to divide the size, the first term and the rest.
    Splits(Vec<(SetId, SetId)>),
}

/// The terms, or the instances of a theorem, of one size.
struct Block {
    theorem: Option<usize>,
    set: SetId,
    count: u64,
}

/// A numbering of the cases of a program.
#[derive(Default)]
pub struct Enumeration {
    blocks: Vec<Block>,
    /// Each set after the number of its members.
    sets: Vec<(u64, Set)>,
    known: FxHashMap<(Vec<Slot>, u32), SetId>,
}

impl Study {
    pub fn numbering(&self, kinds: &[Option<usize>], largest: u32) -> Option<Enumeration> {
        let (mut numbering, logic) = (Enumeration::default(), self.program.logic());
        for size in 0..=largest {
            for (theorem, slots) in kinds.iter().filter_map(|&kind| Some((kind, self.slots(kind)?))) {
                // The end of a store does not count.
                let stores =
                    slots.iter().skip(1).filter(|it| theorem.is_none() && logic.is_tree[it.0.index()]);
                let set = numbering.set(self, &slots, size + stores.count() as u32);
                numbering.blocks.push(Block { theorem, set, count: numbering.count(set) });
            }
            (numbering.numbers() < u64::MAX && numbering.sets.len() < MOST_SETS).then_some(())?;
        }
        Some(numbering)
    }

    pub fn enumerate(
        &self,
        engine: &Engine,
        numbering: &Enumeration,
        numbers: Range<u64>,
    ) -> Vec<(u64, Case)> {
        let (mut cases, mut first, roles) = (Vec::new(), 0, &self.program.logic().roles);
        for &Block { theorem, set, count } in &numbering.blocks {
            for number in numbers.start.max(first)..numbers.end.min(first + count) {
                // Neighbouring terms share most of their judgments, so a case begins only now and then.
                if number % 1024 == 0 || number == numbers.start || engine.is_out_of_work() {
                    engine.begin();
                }
                let mut terms = Operands::new();
                engine.with_solver(|solver| {
                    numbering.push(&self.program, solver.store, set, number - first, &mut terms);
                    for &at in roles.untyped.iter().filter(|_| theorem.is_none()) {
                        terms.insert_many(at, roles.empty(at, solver.store));
                    }
                });
                let case =
                    theorem.map_or_else(|| engine.case(&terms), |theorem| engine.instance(theorem, &terms));
                let is_case = engine.judge().uncounted(|| match theorem {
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
        let Some(theorem) = kind else {
            let roles = &self.program.logic().roles;
            let chosen = (0..roles.inputs).filter(|at| !roles.untyped.contains(at));
            return self
                .program
                .term_sort()
                .map(|_| chosen.map(|at| (roles.typed[at].sort, Names::new())).collect());
        };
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

impl Enumeration {
    /// How many numbers there are. Most stand for no case.
    pub fn numbers(&self) -> u64 {
        self.blocks.iter().fold(0, |sum, block| sum.saturating_add(block.count))
    }

    /// The set of rows of terms that fill some slots with exactly this size in all.
    fn set(&mut self, study: &Study, slots: &[Slot], size: u32) -> SetId {
        let key = (slots.to_vec(), size);
        if let Some(&id) = self.known.get(&key) {
            return id;
        }
        // It is empty for now, so sorts that include each other add nothing by going round.
        let id = self.sets.len();
        self.sets.push((0, Set::Atoms(SortId(0), None)));
        self.known.insert(key, id);
        let (count, set) = match slots {
            [] => (u64::from(size == 0), Set::Splits(Vec::new())),
            [(sort, names)] if !study.program.logic().is_tree[sort.index()] => {
                let levels = (0..names.len()).filter(|&level| names[level] == *sort).collect::<Vec<_>>();
                let levels = study.program.signature().is_name(*sort).then_some(levels);
                let count = levels.as_ref().map_or(ATOMS, |levels| levels.len() as u64);
                (if size == 0 { count } else { 0 }, Set::Atoms(*sort, levels))
            }
            [slot] => {
                let ways = study.ways(slot).filter(|way| way.1 <= size);
                let mut ways: Vec<_> = ways
                    .map(|(production, own, slots)| (production, self.set(study, &slots, size - own)))
                    .collect();
                ways.retain(|way| self.count(way.1) > 0);
                (
                    ways.iter().fold(0, |sum: u64, way| sum.saturating_add(self.count(way.1))),
                    Set::Nodes(slot.1.len(), ways),
                )
            }
            _ => {
                let (mut count, mut splits) = (0u64, Vec::new());
                for share in 0..=size {
                    let first = self.set(study, &slots[..1], share);
                    let Some(rest) =
                        (self.count(first) > 0).then(|| self.set(study, &slots[1..], size - share))
                    else {
                        continue;
                    };
                    count = count.saturating_add(self.count(first).saturating_mul(self.count(rest)));
                    splits.push((first, rest));
                }
                (count, Set::Splits(splits))
            }
        };
        self.sets[id] = (count, set);
        id
    }

    fn count(&self, set: SetId) -> u64 {
        self.sets[set].0
    }

    /// Adds the member of a set with this number to a row.
    fn push(&self, program: &Program, store: &mut Store, set: SetId, mut number: u64, row: &mut Operands) {
        let mut is_in = |count: u64| number.checked_sub(count).map(|rest| number = rest).is_none();
        match &self.sets[set].1 {
            Set::Atoms(sort, Some(levels)) => row.push(store.atom(*sort, levels[number as usize] as i64)),
            Set::Atoms(sort, None) => row.push(store.nth_atom(program.definition(), *sort, number as u32)),
            Set::Splits(splits) => {
                if let Some(&(first, rest)) =
                    splits.iter().find(|split| is_in(self.count(split.0) * self.count(split.1)))
                {
                    self.push(program, store, first, number / self.count(rest), row);
                    self.push(program, store, rest, number % self.count(rest), row);
                }
            }
            Set::Nodes(level, ways) => {
                let &(production, set) =
                    ways.iter().find(|way| is_in(self.count(way.1))).expect("the number is below the count");
                let (constructor, sorts) =
                    (&program.signature()[production], &program.definition()[production].operands);
                let mut operands = Operands::new();
                self.push(program, store, set, number, &mut operands);
                for (at, scope) in constructor.scopes.iter().enumerate() {
                    if constructor.is_binder(at) {
                        operands.insert(at, Term::BINDER);
                    } else if !scope.is_empty() {
                        let names: Operands = (*level as i64..)
                            .zip(scope)
                            .map(|(level, &name)| store.atom(sorts[name], level))
                            .collect();
                        operands[at] = store.close(operands[at], &names);
                    }
                }
                row.push(store.make(production, &operands));
            }
        }
    }
}
