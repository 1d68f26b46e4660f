//! The search for a reduction between two erased terms.
//!
//! DSTEP-SPLIT makes the graph infinite, so the search is led by the goal. It sees no types.

use std::collections::HashSet;

use super::path::{Move, Path};
use super::{Axiom, DSTEP_MERGEL, DSTEP_MERGER, DSTEP_SPLIT, congruence_rule};
use crate::{Expr, Index, Judge, Term};

/// Why there is no path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NoPath {
    /// None exists. The search is exact from a value.
    Refuted,
    /// None of the shapes that the search knows.
    NotFound,
}

/// A path for `from ~>* goal`.
pub fn search(j: &Judge, from: Term, goal: Term) -> Result<Path, NoPath> {
    let mut finder = PathFinder { j, path: Path::default(), dead_ends: None };
    match finder.reach(from, goal) {
        true => Ok(finder.path),
        false if from.is_value() => Err(NoPath::Refuted),
        false => Err(NoPath::NotFound),
    }
}

struct PathFinder<'a> {
    j: &'a Judge,
    path: Path,
    /// The pairs of values with no path between them, without which a failing search would be exponential.
    dead_ends: Option<HashSet<(Term, Term)>>,
}

impl PathFinder<'_> {
    /// Keeps the moves that `attempt` made only if it succeeds.
    fn attempt(&mut self, attempt: impl FnOnce(&mut Self) -> bool) -> bool {
        let length = self.path.0.len();
        attempt(self) || {
            self.path.0.truncate(length);
            false
        }
    }

    fn apply(&mut self, axiom: Axiom) -> bool {
        self.path.0.push(Move::Apply(axiom));
        self.j.has(axiom.rule())
    }

    fn inside(&mut self, around: Term, position: u8, from: Term, goal: Term) -> bool {
        let Some(rule) = congruence_rule(around, position.into()) else { return false };
        from == goal
            || self.j.has(rule) && {
                self.path.0.push(Move::Enter(position));
                let reached = self.reach(from, goal);
                self.path.0.push(Move::Leave);
                reached
            }
    }

    fn reach(&mut self, from: Term, goal: Term) -> bool {
        match from {
            _ if from == goal => true,
            _ if !self.j.spend(1) => false,
            _ if from.is_value() => goal.is_value() && self.reach_value(from, goal),
            _ => {
                self.attempt(|finder| finder.descend(from, goal))
                    || self.attempt(|finder| finder.contract(from, goal))
                    || goal.is_value()
                        && self.attempt(|finder| finder.apply(Axiom::Top) && finder.reach(Term::unit(), goal))
            }
        }
    }

    /// Tries each way in which a path between two values can go, under any subset of the rules. So it is exact.
    fn reach_value(&mut self, from: Term, goal: Term) -> bool {
        if self.dead_ends.as_ref().is_some_and(|pairs| pairs.contains(&(from, goal))) {
            return false;
        }
        let reached = self.select(from, goal)
            || self.attempt(|finder| finder.make(from, goal))
            || self.attempt(|finder| finder.descend(from, goal))
            || self.attempt(|finder| finder.unmerge_first(from, goal))
            || self.attempt(|finder| finder.through_unit(from, goal));
        if !reached {
            self.dead_ends.get_or_insert_default().insert((from, goal));
        }
        reached
    }

    /// Reaches the goal by the rule that makes its outermost form.
    fn make(&mut self, from: Term, goal: Term) -> bool {
        match goal.kind() {
            Expr::Merge(left, right) if self.j.has(&DSTEP_SPLIT) => {
                // Where one side of a merge cannot step, that side must be reached before the split.
                let copied = match (self.j.has(&DSTEP_MERGEL), self.j.has(&DSTEP_MERGER)) {
                    (true, true) => from,
                    (true, false) => right,
                    (false, _) => left,
                };
                self.reach(from, copied)
                    && self.apply(Axiom::Split)
                    && self.inside(goal, 0, copied, left)
                    && self.inside(goal, 1, copied, right)
            }
            Expr::Unit => self.attempt(|finder| finder.apply(Axiom::Top)) || self.apply(Axiom::ValueTop),
            Expr::BareLam(body) => {
                body.kind() == Expr::Unit && self.reach(from, body) && self.apply(Axiom::TopArr)
            }
            _ => false,
        }
    }

    fn unmerge_first(&mut self, from: Term, goal: Term) -> bool {
        let Expr::Merge(left, right) = from.kind() else { return false };
        self.attempt(|finder| finder.apply(Axiom::UnmergeL) && finder.reach(left, goal))
            || self.apply(Axiom::UnmergeR) && self.reach(right, goal)
    }

    fn through_unit(&mut self, from: Term, goal: Term) -> bool {
        from != Term::unit() && self.make(from, Term::unit()) && self.reach(Term::unit(), goal)
    }

    /// Unmerges down to a part that is the goal.
    fn select(&mut self, from: Term, goal: Term) -> bool {
        match from.kind() {
            _ if from == goal => true,
            Expr::Merge(left, right) if from.size() > goal.size() && self.j.spend(1) => {
                self.attempt(|finder| finder.apply(Axiom::UnmergeR) && finder.select(right, goal))
                    || self.attempt(|finder| finder.apply(Axiom::UnmergeL) && finder.select(left, goal))
            }
            _ => false,
        }
    }

    fn descend(&mut self, from: Term, goal: Term) -> bool {
        match (from.kind(), goal.kind()) {
            (Expr::App(e1, e2), Expr::App(g1, g2)) | (Expr::Merge(e1, e2), Expr::Merge(g1, g2)) => {
                (e2 == g2 || g1.is_value()) && self.inside(from, 0, e1, g1) && self.inside(from, 1, e2, g2)
            }
            _ => false,
        }
    }

    fn contract(&mut self, from: Term, goal: Term) -> bool {
        match from.kind() {
            Expr::BareFix(body) => body.instantiate(from) == goal && self.apply(Axiom::Fix),
            Expr::App(function, v) if v.is_value() => match function.kind() {
                Expr::BareLam(body) => {
                    let argument = what_replaces(body, 0, goal).unwrap_or(v);
                    argument.is_closed()
                        && body.instantiate(argument) == goal
                        && self.inside(from, 1, v, argument)
                        && self.apply(Axiom::Beta)
                }
                Expr::Unit => goal == function && self.apply(Axiom::BetaTop),
                _ => false,
            },
            _ => false,
        }
    }
}

/// What stands in `goal` where `body` first has the variable bound `depth` binders out.
fn what_replaces(body: Term, depth: u32, goal: Term) -> Option<Term> {
    match body.kind() {
        _ if body.is_closed() => None,
        Expr::Var(Index(index)) => (index == depth).then_some(goal),
        _ => {
            let depth = depth + u32::from(body.binds());
            body.children()
                .into_iter()
                .zip(goal.children())
                .find_map(|(body, goal)| what_replaces(body, depth, goal))
        }
    }
}
