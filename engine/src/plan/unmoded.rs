//! Why a relation has no mode, and what to tell the user.

use std::rc::Rc;

use ott::{Definition, Formula, Variable};

use super::{Direction, Mode};
use crate::logic::{Clause, Kind, Logic, Origin, variables_of};

/// Why no order of premises computes a relation in some mode.
#[derive(Debug)]
pub(crate) enum Unmoded {
    /// Nothing determines a variable of a clause.
    Open {
        mode: Mode,
        clause: usize,
        variable: Option<usize>,
        /// Why the first premise that waits for it cannot compute it.
        inner: Option<Rc<Unmoded>>,
    },
    /// There are too many judgments or modes to try.
    PastLimit,
}

impl Mode {
    /// The judgment with `in` and `out` for its operands. `None` if it is no judgment of the user's.
    pub fn text(&self, definition: &Definition, logic: &Logic) -> Option<String> {
        let Kind::Judgment(id) = logic.relations[self.relation].kind else { return None };
        let operand = |direction: &Direction| match *direction {
            Direction::In => ott::Term::Hole("in".into()),
            Direction::Out => ott::Term::Hole("out".into()),
            Direction::Flag(flag) => ott::Term::Node(flag, Vec::new()),
        };
        Some(definition.print_formula(&Formula::Judgment(id, self.directions.iter().map(operand).collect())))
    }
}

impl Unmoded {
    fn chain(&self) -> impl Iterator<Item = &Unmoded> {
        std::iter::successors(Some(self), |unmoded| match unmoded {
            Unmoded::Open { inner, .. } => inner.as_deref(),
            Unmoded::PastLimit => None,
        })
    }

    pub fn is_past_limit(&self) -> bool {
        self.chain().any(|link| matches!(link, Unmoded::PastLimit))
    }

    /// The variable that is the reason, and its clause.
    pub fn blamed<'a>(&self, logic: &'a Logic) -> Option<(&'a Clause, &'a Variable)> {
        let open = |link: &Unmoded| {
            let Unmoded::Open { mode, clause, variable, .. } = link else { return None };
            let clause = &logic.relations[mode.relation].clauses[*clause];
            Some((clause, &clause.variables[(*variable)?], link.is_pointless_call(logic)))
        };
        let links: Vec<_> = self.chain().filter_map(open).collect();
        // A rule that only passes on what its premise should compute is not the one to name.
        links.iter().find(|link| link.2).or(links.last()).map(|link| (link.0, link.1))
    }

    /// Its mode, and why the premise that it waits for has none.
    fn call(&self) -> Option<(&Mode, &Mode, &Unmoded)> {
        let Unmoded::Open { mode, inner: Some(inner), .. } = self else { return None };
        let Unmoded::Open { mode: called, .. } = &**inner else { return None };
        Some((mode, called, inner))
    }

    /// Whether it asks a premise to compute what that judgment takes as given, as in `C <: A` for `C`.
    /// Then the fault is here, and not with the rule that cannot do so.
    fn is_pointless_call(&self, logic: &Logic) -> bool {
        let Some((mode, called, inner)) = self.call() else { return false };
        let turns = |from: &Mode, to: &Mode, was: Direction, becomes: Direction| {
            from.relation == to.relation
                && from.directions.iter().zip(&to.directions).any(|pair| pair == (&was, &becomes))
        };
        let loses_an_input = |from, to| {
            turns(from, to, Direction::In, Direction::Out) && from.directions.contains(&Direction::Out)
        };
        let is_contravariant = inner.call().is_some_and(|(from, to, _)| {
            loses_an_input(from, to) && turns(from, to, Direction::Out, Direction::In)
        });
        loses_an_input(mode, called)
            || !logic.roles.has(mode.relation) && (is_contravariant || leaves_outputs_open(called, logic) > 1)
    }
}

/// How many clauses have a tree in an output that neither an input nor a premise mentions.
fn leaves_outputs_open(mode: &Mode, logic: &Logic) -> usize {
    let has_one = |clause: &&Clause| {
        let operands = || clause.head.iter().zip(&mode.directions);
        let disagrees = operands().any(|pair| match pair {
            (crate::logic::Pattern::Node(own, _), Direction::Flag(flag)) => own != flag,
            _ => false,
        });
        let premises =
            clause.conditions.iter().filter(|condition| matches!(condition.origin, Origin::Premise(_)));
        let inputs = operands().filter(|pair| *pair.1 != Direction::Out).map(|pair| pair.0);
        let given = variables_of(inputs.chain(premises.flat_map(|condition| condition.goal.operands())));
        let is_open = |&variable: &usize| {
            let is_tree = logic.is_tree[clause.variables[variable].sort.index()];
            !given.contains(&variable) && variable < clause.written && is_tree
        };
        !disagrees && variables_of(clause.patterns()).iter().any(is_open)
    };
    logic.relations[mode.relation].clauses.iter().filter(has_one).count()
}
