//! Variables of a theorem that are existential where a universal one is the likelier.

use super::places::{Occurrence, Part};
use super::{Inspection, variables};
use crate::lower::variables_of;
use crate::{Diagnostic, Formula};

impl Inspection<'_> {
    pub fn existential(&self) -> Option<Diagnostic> {
        let universal: Vec<_> = self.clause.premises.iter().flat_map(variables).collect();
        let (conclusion, mut computed) = (self.in_conclusion(), Vec::new());
        // What an equation or a lookup mentions, it gives.
        self.clause.conclusion.formula.walk(&mut |part| {
            if let Formula::Equal(..) | Formula::Lookup { .. } | Formula::AnyEntry { .. } = part {
                computed.extend(variables_of(part.operands()));
            }
        });
        computed.extend(conclusion.iter().filter(|at| at.part.is_result()).map(|at| at.variable));
        let is_beside_a_universal = |at: &Occurrence| {
            let is_beside =
                |other: &&Occurrence| (other.judgment, other.position) == (at.judgment, at.position);
            conclusion.iter().filter(is_beside).any(|other| universal.contains(&other.variable))
        };
        let is_bound = |at: &Occurrence| {
            at.parent.is_some_and(|(id, slot)| {
                self.definition[id].bindings.iter().any(|binding| binding.name == slot)
            })
        };
        let is_suspect = |at: &&Occurrence| {
            !universal.contains(&at.variable)
                && !computed.contains(&at.variable)
                && !is_bound(at)
                && (universal.is_empty() || at.part == Part::Context || is_beside_a_universal(at))
        };
        let mut suspects: Vec<_> = conclusion.iter().filter(is_suspect).map(|at| at.variable).collect();
        suspects.sort();
        suspects.dedup();
        let suspects: Vec<_> = suspects.iter().map(|id| &self.clause.variables[id.index()]).collect();
        let listed = |show: fn(&str) -> String| {
            suspects.iter().map(|it| show(&it.name)).collect::<Vec<_>>().join(" and ")
        };
        let (names, premises) =
            (listed(|name| format!("`{name}`")), listed(|name| format!("`{name} = {name}`")));
        let [verb, them, plural] = if suspects.len() == 1 { ["is", "it", ""] } else { ["are", "them", "s"] };
        let message =
            format!("in `{}`, {names} {verb} existential, since no premise mentions {them}", self.name);
        let help = format!("to make {them} universal, add the premise{plural} {premises}");
        Some(Diagnostic::warning(suspects.first()?.span, message).help(help))
    }
}
