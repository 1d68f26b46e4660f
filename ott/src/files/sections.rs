//! Ott's own sections.

use super::ast::{CategoryKind, Declarations, Defn, Fun, Priority, Production, Relation, Text};
use super::scanner::{Scanned, Scanner, is_word_letter};
use crate::{Diagnostic, limits};

pub const OTT_KEYWORDS: [&str; 17] = [
    "metavar",
    "indexvar",
    "grammar",
    "embed",
    "homs",
    "subrules",
    "contextrules",
    "substitutions",
    "freevars",
    "parsing",
    "defns",
    "defn",
    "funs",
    "fun",
    "begincoqsection",
    "endcoqsection",
    "coqvariable",
];

pub const THEOREMS_KEYWORDS: [&str; 15] = [
    "use",
    "typing",
    "step",
    "value",
    "error",
    "preserves",
    "equivalent",
    "observable",
    "nondeterministic",
    "without",
    "binds",
    "alias",
    "rules",
    "equations",
    "theorems",
];

/// Whether a line that starts with `word` has the form of that keyword of a theorems file. Files that are
/// older than a keyword may use it as a name, so such a keyword counts only on a line of its exact form.
pub fn is_theorems_keyword(word: &str, line: &str) -> bool {
    let words = || line.split('%').next().unwrap_or(line).split_whitespace();
    match word {
        "nondeterministic" => words().eq([word]),
        "error" | "equivalent" | "observable" => match words().collect::<Vec<_>>()[..] {
            [_, "left" | "right" | "non" | "<=", _] | [_, _, "::", _] => false,
            [first, second, ..] => {
                first == word && ![",", "::", "{{"].iter().any(|it| second.starts_with(it))
            }
            _ => false,
        },
        "alias" => {
            let is_name =
                |name: &str| name.chars().all(is_word_letter) && !["left", "right", "non"].contains(&name);
            words().count() == 3 && words().all(is_name)
        }
        _ => THEOREMS_KEYWORDS.contains(&word),
    }
}

/// Reads one file into the declarations of all.
pub struct FileReader<'text, 'a> {
    pub scanner: Scanner<'text>,
    pub is_theorems: bool,
    pub declarations: &'a mut Declarations,
    pub errors: Vec<Diagnostic>,
    /// The name and the prefix of the latest `defns`.
    pub class: (String, String),
}

impl FileReader<'_, '_> {
    /// Reads up to the end of the file, or up to the next `use`, whose paths it returns.
    pub fn read(&mut self) -> Option<Vec<Text>> {
        while !self.at_end() && self.errors.len() < limits::ERRORS {
            let start = self.scanner.at;
            if self.is_theorems && self.scanner.eat_word("use") {
                return Some(self.paths());
            }
            if let Err(error) = self.section() {
                self.errors.push(error);
                self.recover(start, false);
            }
        }
        if let Some(span) = self.scanner.open_comment.take() {
            self.errors.push(Diagnostic::error(span, "no `<<` closes this comment"));
        }
        None
    }

    /// Moves on to a line that starts a section or, in a grammar, a production.
    pub fn recover(&mut self, start: usize, in_grammar: bool) {
        while !self.at_end() {
            let fresh = self.scanner.at > start && self.scanner.starts_line();
            let resumes = in_grammar && (self.scanner.sees("|") || self.scanner.line().contains("::="));
            if fresh && (resumes || self.at_keyword()) {
                return;
            }
            self.scanner.take_line();
        }
    }

    fn at_end(&mut self) -> bool {
        self.scanner.skip();
        self.scanner.rest().is_empty()
    }

    /// Whether a section starts here. A nonterminal may be called `value`, and then none does.
    fn at_keyword(&mut self) -> bool {
        let word = self.scanner.peek_word();
        let keyword =
            self.is_theorems && self.scanner.starts_line() && is_theorems_keyword(word, self.scanner.line());
        let declares = |line: &str| {
            let line = line.split('%').next().unwrap_or(line);
            line.contains("::=") || line[word.len()..].trim_start().starts_with("<::")
        };
        OTT_KEYWORDS.contains(&word) || keyword && !declares(self.scanner.line())
    }

    fn items(&mut self, item: impl Fn(&mut Self) -> Scanned<()>) -> Scanned<()> {
        while !self.at_end() && !self.at_keyword() && self.errors.len() < limits::ERRORS {
            item(self)?;
        }
        Ok(())
    }

    fn section(&mut self) -> Scanned<()> {
        if !self.at_keyword() {
            return Err(self.unknown_keyword());
        }
        let keyword = self.scanner.word("a keyword")?;
        match keyword.text.as_str() {
            "metavar" => self.metavar(CategoryKind::Metavar),
            "indexvar" => self.metavar(CategoryKind::Indexvar),
            "grammar" => self.items(Self::nonterminal),
            "embed" => self.scanner.homs().map(drop),
            "homs" => self.homs(),
            "subrules" => self.items(Self::subrule),
            "contextrules" => self.items(Self::context_rule),
            "substitutions" | "freevars" => self.items(Self::substitution),
            "parsing" => self.items(Self::priority),
            "defns" => self.class(),
            "defn" => self.defn(),
            "funs" => {
                self.scanner.word("a name for the functions")?;
                self.scanner.expect("::=")?;
                self.scanner.homs().map(drop)
            }
            "fun" => self.fun(),
            "begincoqsection" | "endcoqsection" | "coqvariable" => {
                self.scanner.word("a name")?;
                self.scanner.homs().map(drop)
            }
            _ => self.theorems_section(&keyword),
        }
    }

    fn unknown_keyword(&mut self) -> Diagnostic {
        let word = self.scanner.peek_word();
        let own: &[&str] = if self.is_theorems { &THEOREMS_KEYWORDS } else { &[] };
        let error = self.scanner.expected("a keyword");
        match crate::suggest::closest(word, OTT_KEYWORDS.iter().chain(own).copied()) {
            _ if !self.is_theorems && THEOREMS_KEYWORDS.contains(&word) => {
                error.help(format!("`{word}` belongs in a file whose name ends in `.theorems`"))
            }
            _ if word == "alias" => {
                error.help("write it as `alias P Q`, with the full names of two productions")
            }
            _ if word == "error" => error.help("say which states are errors, as in `error e = blame p`"),
            _ if word == "equivalent" => error.help("write it as `equivalent A <: B and B <: A`"),
            _ if word == "observable" => error.help("write it as `observable A = Int or A = Bool`"),
            _ if word == "nondeterministic" => error.help("write it alone on its line"),
            Some(keyword) => error.help(format!("did you mean `{keyword}`?")),
            None if self.is_theorems => error.help(format!("the keywords are {}, and Ott's", own.join(", "))),
            None => error.help("an Ott file is made of sections such as `metavar`, `grammar` and `defns`"),
        }
    }

    fn subrule(&mut self) -> Scanned<()> {
        let smaller = self.scanner.word("a nonterminal")?;
        self.scanner.expect("<::")?;
        self.declarations.subrules.push((smaller, self.scanner.word("a nonterminal")?));
        self.scanner.homs().map(drop)
    }

    fn context_rule(&mut self) -> Scanned<()> {
        let context = self.scanner.word("a nonterminal")?;
        self.scanner.expect("_::")?;
        let whole = self.scanner.word("a nonterminal")?;
        self.scanner.expect("::")?;
        self.declarations.context_rules.push([context, whole, self.scanner.word("a nonterminal")?]);
        self.scanner.homs().map(drop)
    }

    fn substitution(&mut self) -> Scanned<()> {
        let _ = self.scanner.eat_word("single") || self.scanner.eat_word("multiple");
        self.scanner.word("a nonterminal")?;
        let name = self.scanner.word("a metavariable")?;
        self.scanner.expect("::")?;
        self.declarations.substitutions.push((name, self.scanner.word("a function's name")?.text));
        self.scanner.homs().map(drop)
    }

    fn priority(&mut self) -> Scanned<()> {
        let child = self.scanner.word("a production's name")?;
        let relations = [
            ("<=", Relation::Below),
            ("left", Relation::Left),
            ("right", Relation::Right),
            ("non", Relation::Non),
        ];
        let Some((_, relation)) = relations.into_iter().find(|(word, _)| self.scanner.eat(word)) else {
            return Err(self.scanner.expected("`<=`, `left`, `right` or `non`"));
        };
        let parent = self.scanner.word("a production's name")?;
        self.declarations.priorities.push(Priority { child, relation, parent });
        Ok(())
    }

    fn class(&mut self) -> Scanned<()> {
        let name = self.scanner.word("a name for the judgments")?.text;
        self.scanner.expect("::")?;
        self.class = (name, self.scanner.word("a prefix, such as `''`")?.text);
        self.scanner.expect("::=")?;
        self.scanner.homs().map(drop)
    }

    fn by(&mut self, head: &mut Production) -> Scanned<()> {
        head.homs.extend(self.scanner.homs()?.into_iter().filter(|hom| hom.name == "tex"));
        if self.scanner.eat_word("by") { Ok(()) } else { Err(self.scanner.expected("`by`")) }
    }

    fn defn(&mut self) -> Scanned<()> {
        let (class, prefix) = self.class.clone();
        let help = |error: Diagnostic| {
            error.help("a judgment is declared as `defn e --> e' :: :: name :: Prefix_ by`")
        };
        let (mut head, _) = self.head(&prefix).map_err(help)?;
        self.scanner.expect("::").map_err(help)?;
        let prefix = prefix + &self.scanner.word("a prefix for the rules' names").map_err(help)?.text;
        self.by(&mut head).map_err(help)?;
        let (rules, errors) = self.rules(&prefix, Some(&head));
        self.declarations.defns.push(Defn { head, class, rules, errors });
        Ok(())
    }

    fn fun(&mut self) -> Scanned<()> {
        let (mut head, mut results) = self.head("")?;
        let result = results.pop().ok_or_else(|| {
            Diagnostic::error(head.span, "this function does not say what it returns")
                .help("write it as `fun size e :: n :: size by`")
        })?;
        self.by(&mut head)?;
        let equations = self.equations();
        self.declarations.funs.push(Fun { head, result, equations });
        Ok(())
    }
}
