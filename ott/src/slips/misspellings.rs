//! One variable written for another. That leaves a variable which occurs only once, where that makes no sense.

use super::Inspection;
use super::places::{Occurrence, Part, is_tree};
use crate::lower::variables_of;
use crate::{Diagnostic, Formula, Pattern, SortId, Variable};

/// No rule that a person writes has more, and this bounds the work.
const OCCURRENCES: usize = 200;

impl Inspection<'_> {
    pub fn variable(&self, at: &Occurrence) -> &Variable {
        &self.clause.variables[at.variable.index()]
    }

    pub fn sort(&self, at: &Occurrence) -> SortId {
        self.definition.carrier(self.variable(at).sort)
    }

    pub fn is_lone(&self, at: &Occurrence) -> bool {
        self.counts[at.variable.index()] == 1 && is_tree(self.definition, self.sort(at))
    }

    pub fn in_premises(&self) -> Vec<Occurrence> {
        let all = self.clause.premises.iter().flat_map(|line| self.results.occurrences(&line.formula));
        all.take(OCCURRENCES).collect()
    }

    pub fn in_conclusion(&self) -> Vec<Occurrence> {
        self.results.occurrences(&self.clause.conclusion.formula).into_iter().take(OCCURRENCES).collect()
    }

    fn are_spelt_alike(&self, one: &Occurrence, other: &Occurrence) -> bool {
        let [one, other] = [one, other].map(|at| &self.variable(at).name);
        one.chars().next() == other.chars().next() && strsim::osa_distance(one, other) == 1
    }

    /// Whether it is a part of what a term becomes, as against what is said of the term.
    fn is_in_successor(&self, at: &Occurrence) -> bool {
        let operands = &self.definition[at.judgment].operands;
        at.part == Part::Successor && self.sort(at) == self.definition.carrier(operands[at.position])
    }

    /// A variable that is only in the conclusion, and one that is only in a premise.
    fn split_variable(
        &self,
        premises: &[Occurrence],
        conclusion: &[Occurrence],
        is_theorem: bool,
    ) -> Option<Diagnostic> {
        let lone = |at: &&Occurrence| self.is_lone(at);
        let is_pair = |below: &Occurrence, above: &Occurrence| {
            let was_sought =
                above.part.is_result() && (above.parent.is_some() || self.is_in_successor(above));
            let is_unrelated = above.part == Part::Subject && below.part == Part::Subject;
            self.sort(below) == self.sort(above)
                && (self.are_spelt_alike(below, above) && !(is_theorem && below.part.is_result())
                    || !is_theorem && (is_unrelated || below.part.is_result() && was_sought))
        };
        let (below, above) = (conclusion.iter().filter(lone)).find_map(|below| {
            Some((below, premises.iter().filter(lone).find(|above| is_pair(below, above))?))
        })?;
        Some(self.split(self.variable(below), self.variable(above)))
    }

    /// A variable that is used nowhere else, while another of its sort stands twice where it might have stood.
    fn replaced_variable(&self, premises: &[Occurrence], conclusion: &[Occurrence]) -> Option<Diagnostic> {
        let elsewhere = |twice: &Occurrence, position: usize| {
            let is_first =
                |other: &&Occurrence| other.variable == twice.variable && other.position == position;
            conclusion.iter().filter(is_first).any(|other| {
                other
                    .parent
                    .zip(twice.parent)
                    .is_some_and(|(one, other)| one.0 == other.0 && one.1 != other.1)
            })
        };
        let replaces = |twice: &Occurrence, lost: &Occurrence, is_above: bool| match is_above {
            true => twice.part == Part::Subject && elsewhere(twice, twice.position),
            // Both sides have one constructor, and one of its operands comes from another place.
            false => {
                twice.part.is_result()
                    && twice.parent.is_some()
                    && twice.parent == lost.parent
                    && elsewhere(twice, lost.position)
            }
        };
        let candidates = premises.iter().map(|at| (at, true)).chain(conclusion.iter().map(|at| (at, false)));
        let (lost, twice) = candidates
            .filter(|(at, _)| at.part == Part::Subject && self.is_lone(at))
            .find_map(|(lost, is_above)| {
                let twice = conclusion
                    .iter()
                    .find(|twice| self.sort(twice) == self.sort(lost) && replaces(twice, lost, is_above));
                Some((self.variable(lost), self.variable(twice?)))
            })?;
        let message =
            format!("`{}` uses `{}` only once, and has `{}` in two places", self.name, lost.name, twice.name);
        let warning = Diagnostic::warning(lost.span, message).label(self.clause.conclusion.span, "");
        Some(warning.help(format!("one `{}` may have been meant as `{}`", twice.name, lost.name)))
    }

    /// Whether the conclusion is in the inferring mode of bidirectional typing.
    fn infers(&self) -> bool {
        let Formula::Judgment(id, operands) = &self.clause.conclusion.formula else { return false };
        let syntax = &self.definition.syntax;
        let flags = operands.iter().filter_map(|operand| match operand {
            Pattern::Node(flag, none) if none.is_empty() => Some(syntax.form_of(*flag)),
            _ => None,
        });
        let mut words = flags
            .chain([syntax.judgment_forms[id.index()]])
            .flat_map(|form| syntax.terminals_of(&syntax[form]));
        words.any(|word| word == "=>" || word == "⇒")
    }

    /// A part of a successor, or of an inferred type, that comes from nowhere.
    fn unfounded_result(&self, conclusion: &[Occurrence]) -> Option<Diagnostic> {
        let is_computed =
            |at: &Occurrence| at.part == Part::Successor || at.part == Part::Result && self.infers();
        // A variable of a subrule may stand for a choice among a few, as for a ground type.
        let is_free = |at: &Occurrence| {
            self.is_lone(at)
                && self.variable(at).sort == self.sort(at)
                && self.definition.context_of(self.sort(at)).is_none()
        };
        let variable = self.variable(
            conclusion
                .iter()
                .find(|at| is_free(at) && is_computed(at) || self.is_lone(at) && self.is_in_successor(at))?,
        );
        let message = format!("`{}` has `{}` in its result, and nowhere else", self.name, variable.name);
        Some(
            Diagnostic::warning(variable.span, message)
                .help("as it stands, anything will do there; another variable may have been meant"),
        )
    }

    /// A premise that asks about something that is nowhere else, though the conclusion has others of its sort.
    fn unfounded_question(&self, premises: &[Occurrence], conclusion: &[Occurrence]) -> Option<Diagnostic> {
        let is_asked = |at: &&Occurrence| match at.part {
            Part::Context => at.parent.is_some() && self.definition.context_of(self.sort(at)).is_none(),
            Part::Subject | Part::Other => at.parent.is_none(),
            Part::Result | Part::Successor => false,
        };
        // `A <: G` asks whether any member of a subrule will do, which `A` could not stand for.
        let has_rival = |at: &&Occurrence| {
            let asked = self.variable(at).sort;
            conclusion.iter().any(|other| self.sort(other) == asked || self.variable(other).sort == asked)
        };
        let variable =
            self.variable(premises.iter().filter(|at| self.is_lone(at)).filter(is_asked).find(has_rival)?);
        Some(self.untied(variable, variable.span))
    }

    /// What is looked up is not used, and the result is arbitrary.
    fn unused_entry(&self, conclusion: &[Occurrence]) -> Option<Diagnostic> {
        let entries = self.clause.premises.iter().filter_map(|line| match &line.formula {
            Formula::Lookup { entry, .. } | Formula::AnyEntry { entry, .. } => Some(entry),
            _ => None,
        });
        let mut unused =
            variables_of(entries.flatten()).into_iter().filter(|id| self.counts[id.index()] == 1);
        unused.find_map(|above| {
            let above = &self.clause.variables[above.index()];
            let below = conclusion
                .iter()
                .find(|at| self.is_lone(at) && at.part.is_result() && self.sort(at) == above.sort)?;
            Some(self.split(self.variable(below), above))
        })
    }

    fn split(&self, below: &Variable, above: &Variable) -> Diagnostic {
        let message = format!(
            "`{}` occurs only in the conclusion of `{}`, and `{}` only in a premise",
            below.name, self.name, above.name
        );
        Diagnostic::warning(below.span, message)
            .label(above.span, "")
            .help("if they are one variable, spell them alike")
    }

    /// What a premise computes is not used, and the conclusion has the premise's subject in its place.
    fn unused_successor(&self, premises: &[Occurrence], conclusion: &[Occurrence]) -> Option<Diagnostic> {
        let is_unused =
            |at: &&Occurrence| self.is_lone(at) && at.parent.is_none() && self.is_in_successor(at);
        let (unused, subject) = premises.iter().filter(is_unused).find_map(|unused| {
            let is_subject =
                |above: &&Occurrence| above.judgment == unused.judgment && above.part == Part::Subject;
            let is_kept = |above: &&Occurrence| {
                conclusion.iter().any(|below| {
                    below.variable == above.variable
                        && below.judgment == unused.judgment
                        && below.position == unused.position
                })
            };
            Some((self.variable(unused), self.variable(premises.iter().filter(is_subject).find(is_kept)?)))
        })?;
        let message = format!(
            "`{}` never uses `{}`, and its result still has `{}`",
            self.name, unused.name, subject.name
        );
        let warning = Diagnostic::warning(unused.span, message).label(self.clause.conclusion.span, "");
        Some(warning.help(format!("`{}` may have been meant there", unused.name)))
    }

    pub fn misspelling(&self, is_theorem: bool) -> Option<Diagnostic> {
        let (premises, conclusion) = (self.in_premises(), self.in_conclusion());
        let split = self.split_variable(&premises, &conclusion, is_theorem);
        if is_theorem {
            return split;
        }
        split
            .or_else(|| self.replaced_variable(&premises, &conclusion))
            .or_else(|| self.unused_entry(&conclusion))
            .or_else(|| self.unfounded_result(&conclusion))
            .or_else(|| self.unfounded_question(&premises, &conclusion))
            .or_else(|| self.unused_successor(&premises, &conclusion))
    }
}
