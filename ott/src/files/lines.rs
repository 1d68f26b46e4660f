//! The parts of a file that are read line by line: rules, equations and the keywords of a theorems file.

use super::ast::{Production, Rule, Text};
use super::scanner::{Scanned, is_word_letter, unquoted};
use super::sections::{FileReader, OTT_KEYWORDS, is_theorems_keyword};
use super::typography::{hyphens, name_of_unusual};
use crate::{Diagnostic, Span, limits};

fn is_dashes(line: &str) -> bool {
    let line = line.trim_start();
    let length: usize = line.chars().map_while(hyphens).sum();
    let rest = line.trim_start_matches(|letter| hyphens(letter).is_some());
    // Ott wants four dashes. Three are taken too when nothing but a name follows.
    length > 3 || length == 3 && rest.trim_start().starts_with("::")
}

fn is_comment_hom(line: &str) -> bool {
    let name = line.strip_prefix("{{").and_then(|rest| rest.trim_start().strip_prefix("com"));
    name.is_some_and(|rest| !rest.starts_with(is_word_letter))
}

/// The lines of a paragraph as one conclusion.
fn axiom(name: String, lines: &[Text]) -> Rule {
    let span = Span { end: lines[lines.len() - 1].span.end, ..lines[0].span };
    let text = lines.iter().map(|line| line.without_comment().text).collect::<Vec<_>>().join(" ");
    Rule { name, span, premises: Vec::new(), conclusion: Text { text, span }, has_dashes: false }
}

pub fn stray_line(span: Span) -> Diagnostic {
    Diagnostic::error(span, "this line belongs to no rule").help(
        "a rule is its premises, a line `---- :: name` and a conclusion of one line, \
         with no blank line between them",
    )
}

impl FileReader<'_, '_> {
    /// The next line of a block, which is empty if it is blank. Comments are passed over.
    fn block_line(&mut self, is_own: impl Fn(&Self) -> bool) -> Option<Text> {
        loop {
            let line = self.scanner.line().trim();
            let mut words = line.split(|letter: char| letter.is_whitespace() || letter == '%');
            let word = words.next().unwrap_or("");
            let alone = line[word.len()..].trim_start().chars().next().is_none_or(|letter| letter == '%');
            let keyword = match word {
                "rules" | "equations" | "theorems" if alone => self.is_theorems,
                // In Ott a line that starts with `fun` always starts a function, but a term may too.
                "fun" if !alone && !line.contains("::") => false,
                _ if OTT_KEYWORDS.contains(&word) => true,
                _ => self.is_theorems && is_theorems_keyword(word, line) && !is_own(self),
            };
            if keyword || self.scanner.rest().is_empty() {
                return None;
            } else if line == ">>" {
                self.scanner.skip_block_comment();
                if self.scanner.line().trim().is_empty() {
                    self.scanner.take_line();
                }
            } else if is_comment_hom(line) {
                if let Err(error) = self.scanner.hom() {
                    self.errors.push(error);
                }
            } else if line.starts_with('%') {
                self.scanner.take_line();
            } else {
                return Some(self.scanner.take_line());
            }
        }
    }

    /// Whether a line of dashes comes before the next blank line, so that `value v` is a premise.
    fn dashes_follow(&self) -> bool {
        let header = |line: &str| {
            let line = line.split('%').next().unwrap_or(line).trim();
            ["rules", "equations", "theorems"].contains(&line)
        };
        let lines = self.scanner.rest().lines().take(2 * limits::PREMISES);
        lines.take_while(|line| !line.trim().is_empty() && !header(line)).any(is_dashes)
    }

    /// Whether the line starts with one of the keywords of `diff`, and the files use that word themselves.
    fn starts_with_own_word(&self, head: &Production) -> bool {
        let word = self.scanner.line().split_whitespace().next().unwrap_or("");
        let categories = &self.declarations.categories;
        let productions = categories.iter().flat_map(|it| &it.productions).chain([head]);
        let mut words = (productions.flat_map(|it| &it.elements).map(|it| unquoted(it)))
            .chain(categories.iter().flat_map(|it| &it.roots).map(|it| it.text.as_str()));
        ["equivalent", "observable"].contains(&word) && words.any(|own| own == word)
    }

    /// The rules up to the next keyword, and an error for each paragraph that is no rule. In a `defn`, a
    /// paragraph without dashes is an axiom.
    pub fn rules(&mut self, prefix: &str, defn: Option<&Production>) -> (Vec<Rule>, Vec<Diagnostic>) {
        let (mut rules, mut errors, mut premises) = (Vec::new(), Vec::new(), Vec::<Text>::new());
        let mut has_dashes = false;
        // Such an axiom may be older than the keyword `error`.
        let defines_errors =
            defn.is_some_and(|head| head.elements.first().is_some_and(|word| word == "error"));
        let is_own = |reader: &Self| {
            reader.dashes_follow()
                || defines_errors && reader.scanner.line().trim_start().starts_with("error")
                || defn.is_some_and(|head| reader.starts_with_own_word(head))
        };
        loop {
            let line = self.block_line(is_own);
            match line {
                Some(line) if is_dashes(&line.text) => {
                    has_dashes = true;
                    match self.rule(prefix, &line, std::mem::take(&mut premises)) {
                        Ok(rule) => rules.push(rule),
                        Err(error) => errors.push(error),
                    }
                }
                Some(line) if !line.text.is_empty() => premises.push(line),
                _ => {
                    match premises.first() {
                        Some(_) if defn.is_some() && !has_dashes => {
                            rules.push(axiom(format!("{prefix}axiom{}", rules.len() + 1), &premises));
                        }
                        first => errors.extend(first.map(|first| stray_line(first.span))),
                    }
                    premises.clear();
                    has_dashes = false;
                    if line.is_none() {
                        errors.truncate(limits::ERRORS);
                        return (rules, errors);
                    }
                }
            }
        }
    }

    fn rule(&mut self, prefix: &str, dashes: &Text, premises: Vec<Text>) -> Scanned<Rule> {
        let after = dashes.text.split_once("::").map_or("", |(_, after)| after.trim_start());
        let name = unquoted(after.split(|letter| !is_word_letter(letter)).next().unwrap_or(""));
        let homs = self.pass_open_hom(dashes);
        let conclusion = self.block_line(|_| true).filter(|line| !line.text.is_empty());
        homs?;
        if after.is_empty() {
            let mut error = Diagnostic::error(dashes.span, "this rule has no name");
            error
                .help
                .extend(name_of_unusual(dashes.text.trim_start_matches(|letter| hyphens(letter).is_some())));
            return Err(error.help("end the line with `:: name`"));
        }
        let name = format!("{prefix}{name}");
        let conclusion = conclusion.ok_or_else(|| {
            Diagnostic::error(dashes.span, format!("`{name}` has no conclusion"))
                .help("write it on the line right under the dashes")
        })?;
        Ok(Rule { name, span: dashes.span, premises, conclusion, has_dashes: true })
    }

    /// A hom after a rule's name may run over several lines, but not into another hom or rule.
    fn pass_open_hom(&mut self, dashes: &Text) -> Scanned<()> {
        let Some(open) = dashes.text.find("{{").filter(|_| !dashes.text.contains("}}")) else {
            return Ok(());
        };
        let mut own = self.scanner.rest().lines().take_while(|line| !is_dashes(line) && !line.contains("{{"));
        if !own.any(|line| line.contains("}}")) {
            let error = Diagnostic::error(dashes.place(open..open + 2), "no `}}` closes this");
            return Err(error.help("close it on the line of dashes, which takes no comment in Ott"));
        }
        self.scanner.at = dashes.span.start as usize + open;
        self.scanner.hom()?;
        self.scanner.take_line();
        Ok(())
    }

    pub fn equations(&mut self) -> Vec<Text> {
        let lines = std::iter::from_fn(|| self.block_line(|reader| reader.scanner.line().contains("===")));
        lines.filter(|line| !line.text.is_empty()).collect()
    }

    /// The paths of a `use`. One with a space or a `%` stands in double quotes.
    pub fn paths(&mut self) -> Vec<Text> {
        let line = self.scanner.take_line();
        let (mut paths, mut at) = (Vec::new(), 0);
        for (index, piece) in line.text.split('"').enumerate() {
            let part = line.part(at..at + piece.len());
            if index % 2 == 1 {
                paths.push(part);
            } else {
                paths.extend(part.without_comment().words());
                if piece.contains('%') {
                    break;
                }
            }
            at += piece.len() + 1;
        }
        if paths.is_empty() {
            self.errors
                .push(Diagnostic::error(line.span, "`use` names no file").help("write `use rules.ott`"));
        }
        paths
    }

    pub fn theorems_section(&mut self, keyword: &Text) -> Scanned<()> {
        let word = keyword.text.as_str();
        if word == "nondeterministic" {
            self.declarations.nondeterministic = Some(keyword.span);
            return Ok(());
        } else if word == "equations" {
            let equations = self.equations();
            self.declarations.equations.extend(equations);
            return Ok(());
        } else if word == "rules" || word == "theorems" {
            let (rules, errors) = self.rules("", None);
            let list =
                if word == "rules" { &mut self.declarations.rules } else { &mut self.declarations.theorems };
            list.extend(rules);
            self.errors.extend(errors);
            return Ok(());
        }
        let line = self.scanner.take_line();
        if line.without_comment().text.is_empty() {
            return Err(Diagnostic::error(keyword.span, format!("nothing follows `{word}` on its line")));
        }
        let roles = &mut self.declarations.roles;
        let role = match word {
            "typing" => &mut roles.typing,
            "step" => &mut roles.step,
            "value" => &mut roles.value,
            "error" => &mut roles.error,
            "preserves" => &mut roles.preserves,
            "equivalent" => &mut roles.equivalent,
            "observable" => &mut roles.observable,
            "alias" => {
                if let [spelling, of] = &line.without_comment().words()[..] {
                    self.declarations.aliases.push((spelling.clone(), of.clone()));
                }
                return Ok(());
            }
            "binds" => {
                self.declarations.binds.push(line.without_comment());
                return Ok(());
            }
            _ => {
                let mut names = line.without_comment();
                names.text = names.text.replace(',', " ");
                self.declarations.without.extend(names.words());
                return Ok(());
            }
        };
        match role {
            // A file may replace the role of one that it uses.
            Some(first) if first.span.file == line.span.file => {
                let error = Diagnostic::error(line.span, format!("`{word}` is given twice"));
                Err(error.label(first.span, "first here").help("keep one of the lines"))
            }
            _ => {
                *role = Some(line);
                Ok(())
            }
        }
    }
}
