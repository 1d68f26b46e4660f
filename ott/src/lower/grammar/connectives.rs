//! The user's own formulas about formulas.

use crate::SortId;
use crate::files::ast::coq;
use crate::lower::state::Lowering;
use crate::lower::state::coq::{self, Expression};
use crate::syntax::{FormId, Meaning, Refusal};

pub const NOT: [&str; 5] = ["not", "~", "¬", "!", "neg"];
const PARENTHESES: [&str; 2] = ["(", ")"];

impl Lowering<'_> {
    /// The terminals of a form in lower case, without parentheses and without the marks of Coq and LaTeX.
    pub fn plain_words(&self, id: FormId) -> Vec<String> {
        let words = self.syntax.terminals_of(&self.syntax[id]).filter(|word| !PARENTHESES.contains(word));
        let plain = |word: &str| {
            let bare = word.trim_matches(['`', '\\', '(']);
            if bare.starts_with(char::is_alphabetic) { bare.to_lowercase() } else { word.to_owned() }
        };
        words.map(plain).collect()
    }

    /// A formula such as `forall i in 1 -- n . formula`: some index variables, and then a formula.
    fn quantifier(&self, id: FormId) -> Meaning {
        let (words, sorts) = (self.plain_words(id), self.syntax[id].operand_sorts());
        let has = |some: &[&str]| words.iter().any(|word| some.contains(&word.as_str()));
        let is_index = |sort: &SortId| self.roots.indices.iter().any(|index| index.1 == sort.0);
        let is_about_indices =
            (2..=4).contains(&sorts.len()) && sorts[..sorts.len() - 1].iter().all(is_index);
        match (has(&["forall", "∀", "all", "each", "foreach"]), has(&["exists", "∃", "some"])) {
            (is_universal, other) if is_about_indices && is_universal != other => {
                Meaning::Quantifier { is_universal }
            }
            _ => Meaning::Refused(Refusal::Quantifier),
        }
    }

    /// Settles the user's own formulas about formulas.
    pub fn read_connectives(&mut self) {
        let formula = self.syntax.formula();
        for id in self.syntax.form_ids() {
            let form = &self.syntax[id];
            if form.meaning != Meaning::Pending || form.operands().all(|operand| operand != formula) {
                continue;
            }
            let hom = coq(&self.declared[id as usize].homs).and_then(coq::read);
            let holes = |parts: &[Expression]| parts.iter().all(|part| matches!(part, Expression::Hole(_)));
            let words = self.plain_words(id).join(" ");
            let operator = match &hom {
                Some(Expression::Apply(head, parts)) if holes(parts) && !parts.is_empty() => *head,
                _ => &words,
            };
            self.form_mut(id).meaning = match (operator, form.operands().count()) {
                _ if form.operands().any(|operand| operand != formula) => self.quantifier(id),
                (_, 1) if matches!(hom, Some(Expression::Hole(_))) => Meaning::Same,
                (word, 1) if NOT.contains(&word) => Meaning::Not,
                ("" | "and" | "/\\" | "∧" | "&&" | "&" | ",", 2..) => Meaning::And,
                ("or" | "\\/" | "∨" | "||", 2..) => Meaning::Or,
                _ => Meaning::Refused(Refusal::Connective),
            };
        }
    }
}
