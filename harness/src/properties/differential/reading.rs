//! Reading another program's result as a term of an Ott grammar.

use calculi::{Calculus, Halt};
use engine::{Case, Operands, Solver, Types};
use ott::{Atom, SortId, SortKind, Term};

use super::rules::{RuleComparison, parts};
use super::values::Matching;
use super::{Reading, unreadable};

/// The variable that takes the place of a word in angle brackets.
const STAND_IN: &str = "anyPartOfAResult";

/// Where the next word in angle brackets starts and ends. It may have spaces, as `<function f>` has.
fn bracketed_word(text: &str) -> Option<(usize, usize)> {
    text.match_indices('<').find_map(|(start, _)| {
        let inside = &text[start + 1..];
        let length = inside.find(['<', '>']).filter(|&end| inside[end..].starts_with('>'))?;
        let is_word = inside.starts_with(char::is_alphabetic) && !inside[..length].ends_with([' ', '-', '=']);
        is_word.then_some((start, start + length + 2))
    })
}

impl RuleComparison<'_> {
    fn is_closed_term(&self, sort: SortId, text: &str) -> bool {
        let is_closed = |tree: Term| {
            self.engine.with_solver(|Solver { store, .. }| {
                let term = store.intern(&tree);
                store.levels(term) == 0
            })
        };
        self.rules().parse_term(sort, text).is_ok_and(is_closed)
    }

    /// The text with the stand-in for each word in angle brackets that is no term.
    fn with_stand_ins(&self, sort: SortId, mut text: &str) -> String {
        let mut replaced = String::new();
        while let Some((start, end)) = bracketed_word(text) {
            replaced += &match self.is_closed_term(sort, &text[start..end]) {
                true => text[..end].to_owned(),
                false => format!("{} {STAND_IN} ", &text[..start]),
            };
            text = &text[end..];
        }
        replaced + text
    }

    /// Sorts the fields of each record by their labels. Where types have other spellings, so may records.
    fn sort_fields(&self, term: &mut Term) {
        let Term::Node(production, operands) = term else { return };
        operands.iter_mut().for_each(|operand| self.sort_fields(operand));
        let label = |operands: &[Term]| match operands.first() {
            Some(Term::Atom(sort, Atom::Word(label))) if self.rules()[*sort].kind == SortKind::Label => {
                Some(label.clone())
            }
            _ => None,
        };
        let mut cell = self.rules().list_of_cons(*production).map(|_| operands);
        while let Some((Term::Node(_, next), item)) = cell.and_then(|it| it.split_last_mut())
            && label(item).zip(label(next)).is_some_and(|(own, next)| own > next)
        {
            let width = item.len();
            item.swap_with_slice(&mut next[..width]);
            cell = Some(next);
        }
    }

    /// Whether the `observable` line holds of a type, if there is one.
    fn is_declared_observable(&self, ty: &Types) -> Option<bool> {
        let (line, types) = (self.engine.program().logic().roles.observable?, ty.terms_in(self.engine));
        Some(
            self.engine.with_solver(|solver| types.iter().any(|&ty| solver.holds(line, &[ty]) == Some(true))),
        )
    }

    pub(super) fn read(&self, ours: &Case, ty: &Types, text: Result<&str, &str>) -> Reading {
        let (program, is_exact) = (self.engine.program(), self.target.is_exact());
        let roles = &program.logic().roles;
        let (sort, start, mut our_trees) = (roles.typed[0].sort, ty.state().trees(), ours.trees());
        our_trees.truncate(roles.state);
        let marked = text.ok().filter(|_| !is_exact).map(|text| self.with_stand_ins(sort, text));
        let marked = marked.filter(|marked| marked.contains(STAND_IN));
        let theirs = text.map_err(str::to_owned).and_then(|text| {
            self.engine
                .parse_result(marked.as_deref().unwrap_or(text))
                .map_err(|error| unreadable(text, &error))
        });
        let (is_equal, mut theirs) = (theirs.as_ref() == Ok(ours), theirs.map(|theirs| theirs.trees()));
        if roles.equivalent.is_some() && !is_exact {
            our_trees.iter_mut().chain(theirs.iter_mut().flatten()).for_each(|tree| self.sort_fields(tree));
        }
        let is_error = self.engine.halt(ours) == Halt::Error;
        let is_observable = if is_exact || is_error { Some(true) } else { self.is_declared_observable(ty) };
        let binds = |part: &Term| matches!(part, Term::Node(id, _) if !self.rules()[*id].bindings.is_empty());
        let may_hide = self.connectives.has_merges() || our_trees.iter().flat_map(parts).any(binds);
        let stand_in = self.rules().parse_term(sort, STAND_IN).ok();
        // A grammar may have no variables, or take none for the content of a cell.
        let must_parse = marked.is_none() || stand_in.is_some() && roles.state == 1;
        self.engine.with_solver(|solver| {
            // Names are told by their spelling, which only trees have.
            let mut intern =
                |trees: &[Term]| Operands::from_iter(trees.iter().map(|it| solver.store.intern(it)));
            let (start, ours) = (intern(&start), intern(&our_trees));
            let (stand_in, theirs) =
                (stand_in.map(|it| intern(&[it])[0]), theirs.map(|trees| intern(&trees)));
            let mut matching =
                Matching::new(solver, program, (!is_exact).then_some(self.connectives), stand_in);
            let theirs = match theirs {
                Ok(theirs) if is_equal || is_observable != Some(false) => theirs,
                Err(why) if must_parse && is_observable.unwrap_or(matching.is_literal(ours[0])) => {
                    return Reading::Unreadable(why);
                }
                _ => return Reading::NotRead,
            };
            match matching.states(&start, &ours, &theirs) {
                Ok(()) if !matching.is_whole && !is_equal => Reading::NotRead,
                Ok(()) if may_hide || theirs.len() < ours.len() => Reading::Same,
                Ok(()) => Reading::Conclusive,
                Err(part) => {
                    let part = solver.store.tree(program.definition(), part);
                    Reading::Differs("another term", self.form_name(&part).to_owned())
                }
            }
        })
    }
}
