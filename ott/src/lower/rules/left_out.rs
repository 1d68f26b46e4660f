//! The rules that `without` lines leave out, by their names or by a production that they need.

use rustc_hash::FxHashSet;

use crate::files::ast::{self, Text};
use crate::lower::state::Lowering;
use crate::parser::{Symbol, Tree};
use crate::syntax::{FormId, Meaning, Refusal};
use crate::{Diagnostic, limits, suggest};

impl Lowering<'_> {
    /// The names of `without` lines, each of which must be that of a rule, a judgment or a production.
    pub(super) fn names_left_out(&mut self) -> FxHashSet<String> {
        let (files, productions) = (self.files, self.forms_by_name());
        let mut known = files.names_of_rules();
        known.extend(productions.keys().map(String::as_str));
        for name in
            files.without.iter().filter(|name| !known.contains(name.text.as_str())).take(limits::ERRORS)
        {
            let error = Diagnostic::error(
                name.span,
                format!("no rule, judgment or production is called `{}`", name.text),
            );
            let longer = || known.iter().copied().filter(|full| full.ends_with(&name.text)).min();
            self.errors.push(
                error.help(match suggest::closest(&name.text, known.iter().copied()).or_else(longer) {
                    Some(other) => format!("did you mean `{other}`?"),
                    None => {
                        "a full name starts with the prefix of its `defn` or nonterminal, as in `Typ_abs`"
                            .to_owned()
                    }
                }),
            );
        }
        files.without.iter().map(|name| name.text.clone()).collect()
    }

    fn is_left_out(&self, id: FormId) -> bool {
        self.syntax[self.syntax[id].original].meaning == Meaning::Refused(Refusal::LeftOut)
    }

    fn left_out_in(&self, tree: &Tree) -> Option<FormId> {
        let Tree::Node(id, children) = tree else { return None };
        Some(*id)
            .filter(|&id| self.is_left_out(id))
            .or_else(|| children.iter().find_map(|child| self.left_out_in(child)))
    }

    /// A production that is left out, if the line has no parse without one.
    pub(super) fn needed_by_line(&mut self, line: &Text, category: Symbol) -> Option<FormId> {
        self.files.without.first().and_then(|_| self.syntax.form_ids().find(|&id| self.is_left_out(id)))?;
        let parses = self.parses(line, category, "this line").ok()?;
        self.left_out_in(&parses.trees[0])
    }

    /// Whether a rule needs a production that is left out, and so goes with it.
    pub(super) fn goes_with_a_production(&mut self, rule: &ast::Rule) -> bool {
        let mut lines = rule.premises.iter().chain([&rule.conclusion]);
        let needed = lines.find_map(|line| self.needed_by_line(&line.without_label(), self.syntax.formula()));
        needed
            .inspect(|&id| self.assume(id, &format!("is left out, and with it the rule {}", rule.name)))
            .is_some()
    }
}
