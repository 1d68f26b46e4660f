//! Guesses the roles of a bare Ott file from the shapes and names of its judgments.

use crate::files::ast::{RoleLines, Text};
use crate::lower::state::Lowering;

use crate::{Diagnostic, Formula, JudgmentId, Pattern, SortId, SortKind};

/// The operands of a judgment such as `G |- e : A`, by their positions.
#[derive(Clone, Copy)]
struct Typing {
    judgment: JudgmentId,
    term: usize,
    type_: usize,
}

impl Lowering<'_> {
    /// How much a judgment is written and named like one step of reduction.
    pub(super) fn likeness_to_step(&self, id: JudgmentId) -> i32 {
        let arrow = |word: &str| {
            word.len() > 1 && word.contains('>') && word.contains(['-', '~', '='])
                || word.contains(['→', '⟶', '↦', '↪', '⇝'])
        };
        let many = self.words(id).any(|word| word.contains('*') || word.ends_with(">>"));
        2 * i32::from(self.words(id).any(arrow))
            + 2 * self.name_has(id, &["step", "red", "opsem"])
            + self.has_word(id, &["-->"])
            - 4 * (i32::from(many)
                | self.name_has(id, &["multi", "big", "star", "steps", "par", "sub", "equiv", "erase"]))
    }

    fn guess_step(&self, term: Option<SortId>) -> Option<JudgmentId> {
        self.best(|id| {
            let [from, to] = self.definition[id].operands[..] else { return None };
            let fits = from == to
                && self.is_nonterminal(from)
                && self.definition.context_of(from).is_none()
                && term.is_none_or(|term| term == from);
            (fits && !self.definition[id].rules.is_empty()).then_some((self.likeness_to_step(id), id))
        })
    }

    /// Why the judgment that looks most like a step is not taken for it.
    fn passed_over_step(&self) -> Option<Diagnostic> {
        let id = self.best(|id| Some((self.likeness_to_step(id) - 2, id)))?;
        let judgment = &self.definition[id];
        let repeated = judgment
            .operands
            .iter()
            .filter(|&sort| judgment.operands.iter().filter(|&other| other == sort).count() > 1);
        let (why, help) = match (judgment.operands.len(), repeated.count()) {
            _ if judgment.rules.is_empty() => ("no rule defines it", "give its rules in a theorems file"),
            (_, 4..) => (
                "it is not plain which of its operands are the state",
                "say so in a theorems file, as in `step < e , h > --> < e' , h' >`",
            ),
            (2, 2) if self.definition.context_of(judgment.operands[0]).is_some() => {
                ("it steps a list and not a term", "name the step in a `step` line")
            }
            (2, 2) => ("the typing judgment is about other terms", "name both in a theorems file"),
            (_, 2..) => ("it has further operands", "say what they are in a `step` line of a theorems file"),
            _ => ("its two sides are not of one nonterminal", "state its properties as theorems"),
        };
        let message =
            format!("`{}` ({}) is not taken for the step, since {why}", judgment.text, judgment.name);
        Some(Diagnostic::warning(judgment.span, message).help(help))
    }

    fn typing_shape(&self, id: JudgmentId) -> Option<Typing> {
        let subjects = self.subjects_of(id);
        let (&term, rest) = subjects.split_first()?;
        let differs = |&&at: &&usize| {
            self.carrier_at(id, at) != self.carrier_at(id, term)
                && self.is_nonterminal(self.carrier_at(id, at))
        };
        let form = &self.syntax[self.syntax.judgment_forms[id.index()]];
        let follows = |at: usize, words: &[&str]| {
            form.operand_positions()
                .nth(at)
                .is_some_and(|at| words.contains(&self.syntax.spelling_at(form, at - 1)))
        };
        let operands = &self.definition[id].operands;
        // Where types are terms, `G |- e => A` is told from a reduction only by its name.
        let is_bidirectional = |at: usize| {
            self.is_flag(operands[at - 1])
                || follows(at, &["=>", "<=", "⇒", "⇐"])
                    && self.name_has(id, &["typ", "infer", "synth", "check", "chk"]) > 0
        };
        let is_dependent = |&&at: &&usize| {
            self.carrier_at(id, at) == self.carrier_at(id, term)
                && (self.has_word(id, &["|-", "⊢"]) > 0 || subjects.len() < operands.len())
                && (follows(at, &[":", "::"]) || is_bidirectional(at))
        };
        let &type_ = (rest.iter().filter(differs).find(|&&at| follows(at, &[":"])))
            .or(rest.iter().find(is_dependent))
            .or(rest.iter().find(differs))?;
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
                - i32::from(self.carrier_at(id, typing.term) == self.carrier_at(id, typing.type_))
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

    /// A variable for the type, which is not that of the term even if the two share a sort.
    fn type_variable(&self, Typing { judgment, term, type_ }: Typing) -> String {
        let (sort, form) =
            (self.carrier_at(judgment, type_), &self.syntax[self.syntax.judgment_forms[judgment.index()]]);
        let written = form.operand_names.get(type_).filter(|name| !name.starts_with(self.short_root(sort)));
        match sort == self.carrier_at(judgment, term) {
            true => written.cloned().unwrap_or_else(|| self.variable(sort, "0")),
            false => self.variable(sort, ""),
        }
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
        // Only a subtyping that typing uses can make a type more precise.
        let subtyping = self.subtyping_used_by(&[id], sorts(typing)[1], 0);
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

    pub fn guess_roles(&mut self) -> RoleLines {
        let term_of = |typing: Typing| self.carrier_at(typing.judgment, typing.term);
        // The best typing judgment whose terms step, or else the best of either.
        let first = self.guess_typing(None);
        let step = first.and_then(|typing| self.guess_step(Some(term_of(typing)))).or(self.guess_step(None));
        let stepping = step.map(|step| self.definition[step].operands[0]);
        let (typing, step) = match (self.guess_typing(stepping), first) {
            (None, Some(first)) => (Some(first), None),
            (typing, _) => (typing, step),
        };
        let sort = typing.map(term_of).or(stepping).or_else(|| self.term_of_a_machine());
        let machine = sort.and_then(|sort| self.guess_machine(sort, step));
        let sort = sort.filter(|_| typing.is_some() || step.is_some() || machine.is_some());
        if step.is_none() && machine.is_none() {
            self.definition.warnings.extend(self.passed_over_step());
        } else if typing.is_none() {
            self.definition
                .assumptions
                .push("no judgment looks like typing, so progress is not checked".to_owned());
        }
        let Some(sort) = sort else { return RoleLines::default() };
        let (term, next) = (self.variable(sort, ""), self.variable(sort, "'"));
        let type_ = |typing: Typing| self.type_variable(typing);
        let step = step.filter(|_| machine.is_none());
        let plain_step =
            step.map(|step| self.instance(step, |at| if at == 0 { term.clone() } else { next.clone() }));
        let step_line = plain_step.or(machine.map(|machine| self.step_line(&machine)));
        RoleLines {
            typing: typing.map(|typing| {
                self.closed(
                    typing.judgment,
                    &[(typing.term, &term), (typing.type_, &type_(typing))],
                    false,
                    "",
                )
            }),
            // Most untyped terms are stuck, so progress is a claim about typed ones only.
            value: step_line.as_ref().and(typing).and_then(|_| self.guess_value(&term, sort)),
            preserves: step
                .and(typing)
                .and_then(|typing| self.guess_preserves(typing, &next, &type_(typing))),
            step: step_line,
            ..RoleLines::default()
        }
    }
}
