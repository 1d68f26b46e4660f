//! Guesses the roles of a bare Ott file from the shapes and names of its judgments.

use crate::files::ast::{RoleLines, Text};
use crate::lower::state::Lowering;
use crate::syntax::Element;
use crate::{Formula, JudgmentId, Pattern, ProductionId, SortId, SortKind};

/// The operands of a judgment such as `G |- e : A`, by their positions.
#[derive(Clone, Copy)]
struct Typing {
    judgment: JudgmentId,
    term: usize,
    type_: usize,
}

impl Lowering<'_> {
    fn judgment_ids(&self) -> impl DoubleEndedIterator<Item = JudgmentId> + use<> {
        (0..self.definition.judgments.len() as u32).map(JudgmentId)
    }

    fn words(&self, id: JudgmentId) -> impl Iterator<Item = &str> + Clone {
        self.syntax.terminals_of(&self.syntax[self.syntax.judgment_forms[id.index()]])
    }

    fn has_word(&self, id: JudgmentId, some: &[&str]) -> i32 {
        self.words(id).any(|word| some.contains(&word)).into()
    }

    fn name_has(&self, id: JudgmentId, parts: &[&str]) -> i32 {
        let name = self.definition[id].name.to_lowercase();
        parts.iter().any(|part| name.contains(part)).into()
    }

    /// A sort of constants only, such as `=>` and `<=`.
    fn is_flag(&self, sort: SortId) -> bool {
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
    fn subjects_of(&self, id: JudgmentId) -> Vec<usize> {
        let operands = &self.definition[id].operands;
        (0..operands.len())
            .filter(|&at| self.definition.context_of(operands[at]).is_none() && !self.is_flag(operands[at]))
            .collect()
    }

    fn carrier_at(&self, id: JudgmentId, at: usize) -> SortId {
        self.definition.carrier(self.definition[id].operands[at])
    }

    /// The judgment with the best score, if that is above zero. The first of equals wins.
    fn best<T>(&self, score: impl Fn(JudgmentId) -> Option<(i32, T)>) -> Option<T> {
        self.judgment_ids()
            .rev()
            .filter_map(score)
            .filter(|scored| scored.0 > 0)
            .max_by_key(|scored| scored.0)
            .map(|scored| scored.1)
    }

    fn guess_step(&self, term: Option<SortId>) -> Option<JudgmentId> {
        self.best(|id| {
            let [from, to] = self.definition[id].operands[..] else { return None };
            let arrow = |word: &str| {
                word.len() > 1 && word.contains('>') && word.contains(['-', '~', '='])
                    || word.contains(['→', '⟶', '↦', '↪', '⇝'])
            };
            let many = self.words(id).any(|word| word.contains('*') || word.ends_with(">>"));
            let score = 2 * i32::from(self.words(id).any(arrow))
                + 2 * self.name_has(id, &["step", "red", "opsem"])
                + self.has_word(id, &["-->"])
                - 4 * (i32::from(many)
                    | self.name_has(id, &["multi", "big", "star", "steps", "par", "sub", "equiv", "erase"]));
            let fits = from == to
                && self.is_nonterminal(from)
                && self.definition.context_of(from).is_none()
                && term.is_none_or(|term| term == from);
            (fits && !self.definition[id].rules.is_empty()).then_some((score, id))
        })
    }

    fn typing_shape(&self, id: JudgmentId) -> Option<Typing> {
        let subjects = self.subjects_of(id);
        let (&term, rest) = subjects.split_first()?;
        let differs = |&&at: &&usize| {
            self.carrier_at(id, at) != self.carrier_at(id, term)
                && self.is_nonterminal(self.carrier_at(id, at))
        };
        let form = &self.syntax[self.syntax.judgment_forms[id.index()]];
        let after_colon = |&&at: &&usize| {
            form.operand_positions().nth(at).is_some_and(|at| self.syntax.spelling_at(form, at - 1) == ":")
        };
        let &type_ = rest.iter().filter(differs).find(after_colon).or(rest.iter().find(differs))?;
        (self.is_nonterminal(self.carrier_at(id, term)) && !self.definition[id].rules.is_empty())
            .then_some(Typing { judgment: id, term, type_ })
    }

    fn checks(&self, id: JudgmentId) -> i32 {
        self.has_word(id, &["<=", "<==", "⇐"])
            | self.name_has(id, &["check", "chk"]) & (1 - self.has_word(id, &[":", "=>"]))
    }

    fn guess_typing(&self, term: Option<SortId>) -> Option<Typing> {
        self.best(|id| {
            let typing = self
                .typing_shape(id)
                .filter(|typing| term.is_none_or(|term| term == self.carrier_at(id, typing.term)))?;
            let operands = &self.definition[id].operands;
            let has_flag = operands.iter().any(|&sort| self.is_flag(sort));
            let has_context = operands.iter().any(|&sort| self.definition.context_of(sort).is_some());
            let score = 3 * (self.has_word(id, &[":", "::", "=>", "==>", "⇒"]) | i32::from(has_flag))
                + 2 * self.has_word(id, &["|-", "⊢"])
                + 2 * i32::from(has_context)
                + self.name_has(id, &["typ", "infer", "synth"])
                - 2 * self.name_has(id, &["kind"])
                - self.subjects_of(id).len() as i32;
            Some((score, typing))
        })
    }

    fn guess_value(&self, term: &str, sort: SortId) -> Option<Text> {
        let is_value = |word: &str| {
            ["value", "val", "is_value", "isvalue", "is_val", "isval", "v"]
                .contains(&word.to_lowercase().as_str())
        };
        let judgment = self.best(|id| {
            let named = is_value(&self.definition[id].name) || self.words(id).any(is_value);
            let score = 2 * i32::from(named) + self.name_has(id, &["value"])
                - self.name_has(id, &["pre", "non", "not"]);
            (self.definition[id].operands == [sort] && score > 0)
                .then_some((2 * score + i32::from(!self.definition[id].rules.is_empty()), id))
        });
        let subrule = self.definition.sorts.iter().find(|subrule| {
            matches!(subrule.kind, SortKind::Subrule { of, .. } if of == sort)
                && subrule.roots.iter().any(|root| is_value(root))
        });
        let subrule = subrule.map(|subrule| Text {
            text: subrule.roots.iter().min_by_key(|root| root.len()).unwrap_or(&subrule.name).clone(),
            span: subrule.span,
        });
        let instance = |id: JudgmentId| self.instance(id, |_| term.to_owned());
        judgment
            .filter(|&id| !self.definition[id].rules.is_empty())
            .map(instance)
            .or(subrule)
            .or(judgment.map(instance))
    }

    /// The judgment with this text for each operand.
    fn instance(&self, id: JudgmentId, mut operand: impl FnMut(usize) -> String) -> Text {
        let (form, mut operands) = (&self.syntax[self.syntax.judgment_forms[id.index()]], 0..);
        let words = form.elements.iter().map(|&element| match element {
            Element::Terminal(_) => self.syntax.spelling(element).to_owned(),
            Element::Operand(_) => operand(operands.next().unwrap_or(0)),
        });
        Text { text: words.collect::<Vec<_>>().join(" ").trim().replace(" ;", ";"), span: form.span }
    }

    fn variable(&self, sort: SortId, suffix: &str) -> String {
        let root = self.definition[sort].roots.iter().min_by_key(|root| root.len());
        format!("{}{suffix}", root.unwrap_or(&self.definition[sort].name))
    }

    fn flag(&self, sort: SortId, checking: bool) -> Option<ProductionId> {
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
    fn closed(&self, id: JudgmentId, given: &[(usize, &str)], checking: bool, suffix: &str) -> Text {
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

    /// Whether a rule types any term at all, as subsumption does.
    fn has_subsumption(&self, typing: Typing) -> bool {
        self.definition[typing.judgment].rules.iter().flat_map(|&rule| &self.definition[rule].clause).any(|clause| {
            matches!(&clause.conclusion.formula, Formula::Judgment(_, operands) if matches!(operands[typing.term], Pattern::Variable(_)))
        })
    }

    /// A step may make the type more precise, so the next term is checked, or else its type is a subtype.
    fn guess_preserves(&self, typing: Typing, next: &str, type_: &str) -> Option<Text> {
        let Typing { judgment: id, term: term_at, type_: type_at } = typing;
        let sorts =
            |typing: Typing| [typing.term, typing.type_].map(|at| self.carrier_at(typing.judgment, at));
        let checks_by_flag = self.definition[id]
            .operands
            .iter()
            .any(|&sort| self.is_flag(sort) && self.flag(sort, true).is_some());
        let check = self.best(|other| {
            Some((
                self.checks(other),
                self.typing_shape(other).filter(|&other| sorts(other) == sorts(typing))?,
            ))
        });
        if let Some(check) = Some(typing).filter(|_| checks_by_flag).or(check) {
            return Some(self.closed(check.judgment, &[(check.term, next), (check.type_, type_)], true, "'"));
        }
        let subtyping = self.best(|other| {
            let [smaller, larger] = self.subjects_of(other)[..] else { return None };
            let fits = [smaller, larger].iter().all(|&at| self.carrier_at(other, at) == sorts(typing)[1])
                && !self.definition[other].rules.is_empty();
            fits.then_some((
                2 * self.has_word(other, &["<:", "≤"]) + self.name_has(other, &["sub"]),
                (other, smaller, larger),
            ))
        });
        let smaller_type = format!("{type_}'");
        match subtyping.filter(|_| !self.has_subsumption(typing)) {
            Some((subtyping, smaller, larger)) => {
                let typed = self.closed(id, &[(term_at, next), (type_at, &smaller_type)], false, "'");
                let below = self.closed(subtyping, &[(smaller, &smaller_type), (larger, type_)], false, "''");
                Some(Text { text: format!("{} and {}", typed.text, below.text), span: typed.span })
            }
            // Other outputs, such as an elaboration, need not stay the same.
            None => (self.subjects_of(id).len() > 2)
                .then(|| self.closed(id, &[(term_at, next), (type_at, type_)], false, "'")),
        }
    }

    pub fn guess_roles(&self) -> RoleLines {
        let term_of = |typing: Typing| self.carrier_at(typing.judgment, typing.term);
        // The best typing judgment whose terms step, or else the best of either.
        let first = self.guess_typing(None);
        let step = first.and_then(|typing| self.guess_step(Some(term_of(typing)))).or(self.guess_step(None));
        let stepping = step.map(|step| self.definition[step].operands[0]);
        let (typing, step) = match (self.guess_typing(stepping), first) {
            (None, Some(first)) => (Some(first), None),
            (typing, _) => (typing, step),
        };
        let Some(sort) = typing.map(term_of).or(stepping) else { return RoleLines::default() };
        let (term, next) = (self.variable(sort, ""), self.variable(sort, "'"));
        let type_ = |typing: Typing| self.variable(self.carrier_at(typing.judgment, typing.type_), "");
        RoleLines {
            typing: typing.map(|typing| {
                self.closed(
                    typing.judgment,
                    &[(typing.term, &term), (typing.type_, &type_(typing))],
                    false,
                    "",
                )
            }),
            step: step
                .map(|step| self.instance(step, |at| if at == 0 { term.clone() } else { next.clone() })),
            value: step.and_then(|_| self.guess_value(&term, sort)),
            preserves: step
                .and(typing)
                .and_then(|typing| self.guess_preserves(typing, &next, &type_(typing))),
        }
    }
}
