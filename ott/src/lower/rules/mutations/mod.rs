//! Finds the small slips that could be made in a rule, from the parses of its lines.

mod items;
mod meaning;
mod phrases;

use rustc_hash::FxHashSet;

use crate::files::Files;
use crate::files::ast::{self, Text};
use crate::lower::lines::Variables;
use crate::lower::state::Lowering;
use crate::lower::with_rules;
use crate::mutation::read_from;
use crate::{Definition, Formula, JudgmentId, Mutation, MutationKind, RuleId, Span, limits};
use meaning::Meaning;

impl Definition {
    /// The slips in these rules, line by line. No two mean the same, and none means what its rule does.
    pub fn mutations(&self, rules: &[RuleId]) -> Vec<Mutation> {
        let mut files = Files::default();
        for source in &self.sources {
            files.read(&source.path, None, &|path| read_from(&self.sources, path));
        }
        let declarations = &files.declarations;
        let Ok(mut lowering) = with_rules(declarations) else { return Vec::new() };
        let written = declarations.defns.iter().flat_map(|defn| &defn.rules).chain(&declarations.rules);
        let of_rule = |&id: &RuleId| {
            let rule = written.clone().find(|rule| rule.span == self[id].span)?;
            let judgment = self.judgments.iter().position(|judgment| judgment.rules.contains(&id))?;
            lowering.mutations(self, id, rule, JudgmentId(judgment as u32))
        };
        rules.iter().filter_map(of_rule).flatten().collect()
    }

    /// A line with its indentation and its end, since a blank line would end the rule.
    fn whole_line(&self, span: Span) -> Span {
        let text = &self.sources[span.file as usize].text;
        let (before, after) = (&text[..span.start as usize], &text[span.end as usize..]);
        let start = before.trim_end_matches([' ', '\t']).len() as u32;
        Span { start, end: span.end + after.find('\n').map_or(after.len(), |at| at + 1) as u32, ..span }
    }
}

impl Lowering<'_> {
    /// What a line means, if it can be read. Each reading gets the work that a whole load has.
    fn meaning(&mut self, line: &Text, variables: &mut Variables, of: Option<JudgmentId>) -> Option<Formula> {
        self.work = limits::LOAD_WORK;
        self.formula_line(line, variables, "", of).ok().map(|line| line.formula)
    }

    /// The edited lines that one line gives, each with as few parentheses as it needs, and with its meaning.
    fn edited_lines(
        &mut self,
        line: &Text,
        variables: &mut Variables,
        concludes: Option<JudgmentId>,
    ) -> Option<Vec<(MutationKind, Text, Option<Formula>)>> {
        let parses = self.parses(line, self.syntax.formula(), "").ok()?;
        let (Text { text, span }, own) = (&parses.text, variables.list.clone());
        let phrases: Vec<_> = parses.trees.iter().filter_map(|tree| self.phrase(&parses, tree, 0)).collect();
        // Where a line has several parses they mean the same, but each shows other phrases.
        let edits: Vec<_> = phrases.iter().flat_map(|phrase| self.edits(phrase, text, &own)).collect();
        let (mut lines, mut seen) = (Vec::new(), FxHashSet::from_iter([vec![text.clone()]]));
        for (kind, spellings) in edits.iter().map(|edit| (edit.kind, edit.spellings(text))) {
            if seen.insert(spellings.clone()) {
                let mut read = |text: &String| {
                    let line = Text { text: text.clone(), span: *span };
                    let meaning = self.meaning(&line, variables, concludes);
                    (kind, line, meaning)
                };
                let (surest, plainer) = spellings.split_last()?;
                let meant = read(surest);
                lines.push(plainer.iter().map(read).find(|plain| plain.2 == meant.2).unwrap_or(meant));
            }
        }
        Some(lines)
    }

    fn mutations(
        &mut self,
        loaded: &Definition,
        id: RuleId,
        rule: &ast::Rule,
        judgment: JudgmentId,
    ) -> Option<Vec<Mutation>> {
        let premises =
            rule.premises.iter().enumerate().map(|(at, line)| (Some(at), line.without_label(), None));
        let lines: Vec<_> = premises.chain([(None, rule.conclusion.clone(), Some(judgment))]).collect();
        let mut variables = Variables::default();
        let formulas =
            lines.iter().map(|(_, line, concludes)| self.meaning(line, &mut variables, *concludes));
        let formulas: Vec<Formula> = formulas.collect::<Option<_>>()?;
        let mut meanings = FxHashSet::from_iter([Meaning::of(&self.definition, &formulas, &variables.list)?]);
        let (mut mutations, mut unreadable) = (Vec::new(), FxHashSet::default());
        for (at, (premise, line, concludes)) in lines.into_iter().enumerate() {
            let mut variables = variables.clone();
            let nothing = Text { text: String::new(), span: loaded.whole_line(line.span) };
            let dropped = premise.map(|_| (MutationKind::Premise, nothing, Some(Formula::True)));
            let edited = self.edited_lines(&line, &mut variables, concludes).unwrap_or_default();
            for (kind, Text { text, span }, formula) in dropped.into_iter().chain(edited) {
                let is_new = match formula {
                    None => unreadable.insert((at, text.clone())),
                    Some(formula) => {
                        let mut formulas = formulas.clone();
                        formulas[at] = formula;
                        meanings.insert(Meaning::of(&self.definition, &formulas, &variables.list)?)
                    }
                };
                let written = line.without_comment().text;
                mutations.extend(is_new.then_some(Mutation { rule: id, premise, kind, written, span, text }));
            }
        }
        Some(mutations)
    }
}
