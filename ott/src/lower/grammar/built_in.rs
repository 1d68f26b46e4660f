//! The forms that every grammar has: parentheses, `=`, `<>`, `not`, `and` and `or`.

use rustc_hash::FxHashSet;

use crate::files::ast::Relation;
use crate::lower::state::{Declared, Lowering};
use crate::parser::Symbol;
use crate::syntax::{Element, Form, FormId, Meaning};
use crate::{Formula, Pattern, SortId, SortKind, VariableId};

impl Lowering<'_> {
    /// In `words`, `_` stands for an operand of `operand`.
    pub(super) fn built_in(
        &mut self,
        category: Symbol,
        words: &[&str],
        operand: Symbol,
        meaning: Meaning,
    ) -> FormId {
        let element =
            |&word| if word == "_" { Element::Operand(operand) } else { self.syntax.terminal(word) };
        let form = Form {
            name: words.iter().filter(|word| **word != "_").copied().collect(),
            category,
            elements: words.iter().map(element).collect(),
            operand_names: Vec::new(),
            text: words.join(" "),
            span: Default::default(),
            meaning,
            built_in: true,
            original: 0,
            priorities: Vec::new(),
        };
        self.push_form(form, Declared::default())
    }

    pub fn add_built_in_forms(&mut self) {
        let (formula, equation) = (self.syntax.formula(), self.syntax.equation());
        self.read_connectives();
        let has_own: FxHashSet<Symbol> = self
            .syntax
            .forms
            .iter()
            .filter(|form| self.syntax.is_parentheses(form))
            .map(|form| form.category)
            .collect();
        let [left, right] = [0, 1].map(|operand| Pattern::Variable(VariableId(operand)));
        for sort in 0..self.syntax.sorts {
            if self.list_sort(sort).is_some()
                || self.definition.scope_of(self.definition.carrier(SortId(sort))).is_some()
            {
                continue;
            }
            let kind = self.definition[SortId(sort)].kind.clone();
            if matches!(kind, SortKind::Tree { .. } | SortKind::Subrule { .. }) && !has_own.contains(&sort) {
                self.built_in(sort, &["(", "_", ")"], sort, Meaning::Same);
            }
            if !matches!(kind, SortKind::Subrule { .. }) {
                let (equal, differ) = (
                    Formula::Equal(left.clone(), right.clone()),
                    Formula::NotEqual(left.clone(), right.clone()),
                );
                self.built_in(formula, &["_", "=", "_"], sort, Meaning::Formula(equal));
                self.built_in(formula, &["_", "<>", "_"], sort, Meaning::Formula(differ));
            }
            self.built_in(equation, &["_", "===", "_"], sort, Meaning::Equation);
        }
        if !has_own.contains(&formula) {
            self.built_in(formula, &["(", "_", ")"], formula, Meaning::Same);
        }
        self.built_in(formula, &["not", "_"], formula, Meaning::Not);
        self.built_in(formula, &["_", "and", "_"], formula, Meaning::And);
        self.built_in(formula, &["_", "or", "_"], formula, Meaning::Or);
        self.order_connectives();
    }

    /// `not` binds tighter than `and`, and that tighter than `or`. Among the user's own forms only the
    /// user's priorities decide, as in Ott.
    fn order_connectives(&mut self) {
        let level = |form: &Form| {
            let open_end = matches!(form.elements.last(), Some(Element::Operand(_)));
            [Meaning::Or, Meaning::And, Meaning::Not].iter().position(|own| *own == form.meaning && open_end)
        };
        let connectives: Vec<(FormId, usize, bool)> = (self.syntax.form_ids().zip(&self.syntax.forms))
            .filter_map(|(id, form)| Some((id, level(form)?, form.built_in)))
            .collect();
        for &(parent, parent_level, parent_built_in) in &connectives {
            for &(child, child_level, _) in connectives.iter().filter(|child| child.2 || parent_built_in) {
                if child_level < parent_level {
                    self.form_mut(parent).priorities.push((child, Relation::Below));
                } else if child_level == parent_level && self.syntax[parent].meaning != Meaning::Not {
                    self.form_mut(parent).priorities.push((child, Relation::Left));
                }
            }
        }
    }
}
