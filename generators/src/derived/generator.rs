//! The state of one case while it is being built.

use engine::logic::RelationId;
use engine::{Engine, Inference, Operands, Program, Solver, Term, Unifier};
use judging::HasJudge;
use ott::SortId;

use super::study::{ClauseFacts, Study};
use crate::Choices;

/// The free names that a new term may use.
pub(crate) type Scope = smallvec::SmallVec<[Term; 8]>;

/// A typing judgment that holds.
#[derive(Clone)]
pub(crate) struct Fact {
    pub relation: RelationId,
    pub operands: Operands,
}

/// Clauses from a rule outwards, each with its premise for the one before it.
pub(crate) type Way<'a> = Vec<(&'a ClauseFacts, usize)>;

/// How far a case has come towards the rule that it is aimed at.
#[derive(Default)]
pub(crate) struct Aiming<'a> {
    /// The rules by which the next goals are derived, the next last.
    pub way: Way<'a>,
    /// Whether the next goal is one of those.
    pub is_on_the_way: bool,
    /// How many of the outer goals were.
    pub goals_on_the_way: usize,
    /// Whether the last of those rules has fired.
    pub has_arrived: bool,
}

#[derive(Default)]
pub(crate) struct Probing {
    /// Whether the term is a probe.
    pub is_on: bool,
    /// Its parameters, each with the number of uses that it is still owed, and that number for the next one.
    pub owed: Vec<(Term, u32)>,
    pub next_uses: u32,
}

/// Builds one case.
pub(crate) struct Generator<'a, 's> {
    pub study: &'a Study,
    pub program: &'a Program,
    pub solver: &'a mut Solver<'s>,
    pub unifier: Unifier,
    pub choices: &'a mut dyn Choices,
    /// Gives each rule and constructor its weight in this case, so that cases differ in kind.
    salt: u32,
    /// How many labels, numerals and characters of a sort this case uses.
    pub atoms: u32,
    /// Whether rules that may make a term run for ever are used.
    pub may_diverge: bool,
    /// Terms and types that the case has so far.
    pub pool: Vec<Term>,
    /// The typings that it has derived, if finding one takes a search.
    pub facts: Vec<Fact>,
    /// Each use of a rule whose judgment is searched, so that the engine only has to check it.
    pub inferences: Vec<Inference>,
    /// The levels of the unused names that the case may have free. Every unknown may mention them.
    pub free_levels: std::ops::Range<u32>,
    /// The level from which names are unused.
    pub level: u32,
    /// How many more goals may be tried.
    pub fuel: u32,
    /// How many rules were tried.
    pub attempts: u32,
    /// The goals that are being derived, the innermost last.
    pub goals: Vec<(RelationId, Operands)>,
    pub aiming: Aiming<'a>,
    /// Whether the term that is being made must get a second type, for which its annotations are best left open.
    pub is_term_shared: bool,
    /// Whether values should differ wherever the rules let them, since one for another is a common slip.
    pub is_generic: bool,
    /// A term to build on, in place of the first that would be derived.
    pub start: Option<Term>,
    /// How much larger than usual the terms that no rule constrains may be.
    pub bonus: u32,
    /// Whether any term of a given type will do, so that side conditions should be met in the plainest way.
    pub prefers_simplest: bool,
    /// The typing goals for which no term was found.
    pub failed_goals: Vec<(RelationId, Operands)>,
    pub probing: Probing,
    /// The largest size.
    pub size: u32,
}

impl Study {
    /// Lets `work` build a case of at most this size. The rules that it asks are not counted.
    pub fn generator<T>(
        &self,
        engine: &Engine,
        choices: &mut dyn Choices,
        size: u32,
        work: impl FnOnce(&mut Generator) -> T,
    ) -> T {
        let (salt, may_diverge) = (choices.below(1 << 16), choices.one_in(8));
        // A few atoms meet each other often, but some faults need many.
        let atoms = 1 + if choices.one_in(8) {
            choices.below(4 + size.min(200) / 16)
        } else {
            choices.below(5).div_ceil(2)
        };
        let generate = |solver: &mut Solver| {
            solver.is_hasty = true;
            work(&mut Generator {
                study: self,
                program: &self.program,
                solver,
                unifier: Unifier::default(),
                choices,
                salt,
                atoms,
                may_diverge,
                pool: Vec::new(),
                facts: Vec::new(),
                inferences: Vec::new(),
                free_levels: 0..0,
                level: 0,
                fuel: 0,
                attempts: 0,
                goals: Vec::new(),
                aiming: Aiming::default(),
                is_term_shared: false,
                is_generic: false,
                start: None,
                bonus: 0,
                prefers_simplest: false,
                failed_goals: Vec::new(),
                probing: Probing::default(),
                size,
            })
        };
        engine.judge().uncounted(|| engine.with_solver(generate))
    }
}

impl Generator<'_, '_> {
    pub fn is_ground(&self, term: Term) -> bool {
        !self.solver.store.has_hole(term)
    }

    /// A name that neither these terms nor any enclosing goal has.
    pub fn fresh(&mut self, sort: SortId, beside: &[Term]) -> Term {
        let level = self.level.max(self.solver.store.level_above(beside));
        self.level = level + 1;
        self.solver.store.atom(sort, level.into())
    }

    /// An unused name that may be free in the case, if it may have one more.
    pub fn free_name(&mut self, sort: SortId) -> Option<Term> {
        self.free_levels.next().map(|level| self.solver.store.atom(sort, level.into()))
    }

    /// The most general operands that are instances of both rows. The unifier keeps no value.
    #[inline]
    pub fn unified(&mut self, some: &[Term], others: &[Term]) -> Option<Operands> {
        let (before, unifier, store) = (self.unifier.snapshot(), &mut self.unifier, &mut *self.solver.store);
        let unified = unifier.unify_all(store, some, others).then(|| {
            let mut unified = Operands::new();
            for (&one, &other) in some.iter().zip(others) {
                let known = if one == Term::HOLE || !store.has_hole(other) { other } else { one };
                unified.push(unifier.resolve(store, known));
            }
            unified
        });
        unifier.rollback(before);
        unified
    }

    /// A goal with a term for one of its operands, if that fits.
    pub fn with_operand(&mut self, goal: &[Term], at: usize, term: Term) -> Option<Operands> {
        let mut operands = Operands::from_slice(goal);
        operands[at] = term;
        self.unified(goal, &operands)
    }

    pub fn size_of(&self, terms: &[Term]) -> u32 {
        terms.iter().map(|&term| self.solver.store.size(term)).sum()
    }

    pub fn names_in(&self, terms: &[Term]) -> Scope {
        let mut names = Vec::new();
        terms.iter().for_each(|&term| self.solver.store.collect_free(term, &mut names));
        Scope::from_slice(&names)
    }

    /// The weight in this case of the rule or constructor with this number: mostly 4, at times 1 or 12.
    pub fn mix(&self, number: usize) -> u32 {
        let hash = (self.salt.wrapping_mul(0x9e37_79b9)).wrapping_mul(2 * number as u32 + 0x6a09_e667);
        [4, 4, 4, 4, 1, 1, 12, 12][((hash ^ hash >> 15).wrapping_mul(0x2c1b_3c6d) >> 29) as usize]
    }

    /// Draws one of the options by its weight, and sets that to 0. Those that cost the least should come first.
    #[inline]
    pub fn draw<T: Copy>(&mut self, options: &mut [(u32, T)]) -> Option<T> {
        let total: u32 = options.iter().map(|option| option.0).sum();
        let mut left = (total > 0).then(|| self.choices.below(total))?;
        let at =
            options.iter().position(|option| left.checked_sub(option.0).map(|rest| left = rest).is_none())?;
        options[at].0 = 0;
        Some(options[at].1)
    }
}
