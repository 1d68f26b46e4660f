//! What the guesses ask of a judgment, and how they write an instance of one.

use crate::files::ast::Text;
use crate::lower::state::Lowering;
use crate::syntax::{Element, FormId};
use crate::{JudgmentId, ProductionId, Root, SortId};

impl Lowering<'_> {
    pub(super) fn judgment_ids(&self) -> impl DoubleEndedIterator<Item = JudgmentId> + use<> {
        (0..self.definition.judgments.len() as u32).map(JudgmentId)
    }

    pub(super) fn words(&self, id: JudgmentId) -> impl Iterator<Item = &str> + Clone {
        self.syntax.terminals_of(&self.syntax[self.syntax.judgment_forms[id.index()]])
    }

    pub(super) fn has_word(&self, id: JudgmentId, some: &[&str]) -> i32 {
        self.words(id).any(|word| some.contains(&word)).into()
    }

    pub(super) fn name_has(&self, id: JudgmentId, parts: &[&str]) -> i32 {
        let name = self.definition[id].name.to_lowercase();
        parts.iter().any(|part| name.contains(part)).into()
    }

    /// A sort of constants only, such as `=>` and `<=`.
    pub(super) fn is_flag(&self, sort: SortId) -> bool {
        let productions = self.productions_of(sort);
        let arrows =
            productions.iter().any(|&id| self.definition[id].text.contains(['=', '<', '>', '⇒', '⇐', '^']));
        let named = ["dir", "mode", "flag"]
            .iter()
            .any(|part| self.definition[sort].name.to_lowercase().contains(part));
        (arrows || named)
            && productions.len() > 1
            && productions.iter().all(|&id| self.definition[id].operands.is_empty())
    }

    /// The positions of the operands that are neither contexts nor flags.
    pub(super) fn subjects_of(&self, id: JudgmentId) -> Vec<usize> {
        let operands = &self.definition[id].operands;
        (0..operands.len())
            .filter(|&at| self.definition.context_of(operands[at]).is_none() && !self.is_flag(operands[at]))
            .collect()
    }

    pub(super) fn carrier_at(&self, id: JudgmentId, at: usize) -> SortId {
        self.definition.carrier(self.definition[id].operands[at])
    }

    /// The judgment with the best score, if that is above zero. The first of equals wins.
    pub(super) fn best<T>(&self, score: impl Fn(JudgmentId) -> Option<(i32, T)>) -> Option<T> {
        self.judgment_ids()
            .rev()
            .filter_map(score)
            .filter(|scored| scored.0 > 0)
            .max_by_key(|scored| scored.0)
            .map(|scored| scored.1)
    }

    /// The judgment most like `A <: B` that these use, with the positions of its two types. It may have so many
    /// further operands, such as a coercion.
    pub(super) fn subtyping_used_by(
        &self,
        typings: &[JudgmentId],
        types: SortId,
        further: usize,
    ) -> Option<(JudgmentId, usize, usize)> {
        let used =
            self.definition.reach(&Vec::from_iter(typings.iter().copied().map(Root::Judgment))).judgments;
        self.best(|id| {
            let subjects = self.subjects_of(id);
            let of_types: Vec<usize> =
                subjects.iter().copied().filter(|&at| self.carrier_at(id, at) == types).collect();
            let [smaller, larger] = of_types[..] else { return None };
            let fits = subjects.len() <= 2 + further
                && !self.definition[id].rules.is_empty()
                && !typings.contains(&id)
                && used.contains(&id);
            let score = 2 * self.has_word(id, &["<:", "≤"]) + self.name_has(id, &["sub"]);
            fits.then_some((score, (id, smaller, larger)))
        })
    }

    /// The judgment with this text for each operand.
    pub(super) fn instance(&self, id: JudgmentId, operand: impl FnMut(usize) -> String) -> Text {
        self.spelt_with(self.syntax.judgment_forms[id.index()], operand)
    }

    /// The same for any form.
    pub(super) fn spelt_with(&self, id: FormId, mut operand: impl FnMut(usize) -> String) -> Text {
        let (form, mut operands) = (&self.syntax[id], 0..);
        let words = form.elements.iter().map(|&element| match element {
            Element::Terminal(_) => self.syntax.spelling(element).to_owned(),
            Element::Operand(_) => operand(operands.next().unwrap_or(0)),
        });
        Text { text: words.collect::<Vec<_>>().join(" ").trim().replace(" ;", ";"), span: form.span }
    }

    pub(super) fn variable(&self, sort: SortId, suffix: &str) -> String {
        format!("{}{suffix}", self.short_root(sort))
    }

    pub(super) fn flag(&self, sort: SortId, checking: bool) -> Option<ProductionId> {
        let (symbols, names) = if checking {
            (["<=", "<==", "⇐"], ["ch", "check"])
        } else {
            (["=>", "==>", "⇒"], ["inf", "syn"])
        };
        self.productions_of(sort).iter().copied().find(|&id| {
            let production = &self.definition[id];
            symbols.contains(&production.text.as_str())
                || names.iter().any(|name| production.name.to_lowercase().contains(name))
        })
    }

    /// The judgment in empty contexts, with `given` for some operands and new variables for the others.
    pub(super) fn closed(
        &self,
        id: JudgmentId,
        given: &[(usize, &str)],
        checking: bool,
        suffix: &str,
    ) -> Text {
        self.instance(id, |at| {
            let sort = self.definition[id].operands[at];
            let constant = self
                .definition
                .context_of(sort)
                .map(|context| context.empty)
                .or(self.flag(sort, checking).filter(|_| self.is_flag(sort)));
            let given = given.iter().find(|given| given.0 == at).map(|given| given.1.to_owned());
            given
                .or(constant.map(|id| self.definition[id].text.clone()))
                .unwrap_or_else(|| self.variable(sort, &format!("{at}{suffix}")))
        })
    }
}
