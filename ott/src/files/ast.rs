//! The declarations of the files as they are written.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::{Diagnostic, Span};

/// Some text and its place.
#[derive(Clone, Debug, Default)]
pub struct Text {
    pub text: String,
    pub span: Span,
}

impl Text {
    /// The place of some of its bytes. Text that we made up has only the place of the whole.
    pub fn place(&self, bytes: Range<usize>) -> Span {
        if self.span.range().len() != self.text.len() {
            return self.span;
        }
        let start = self.span.start;
        Span { start: start + bytes.start as u32, end: start + bytes.end as u32, ..self.span }
    }

    /// Some of its bytes, without the spaces around them.
    pub fn part(&self, bytes: Range<usize>) -> Text {
        let text = self.text[bytes.clone()].trim_start();
        let start = bytes.end - text.len();
        let text = text.trim_end();
        Text { text: text.to_owned(), span: self.place(start..start + text.len()) }
    }

    /// The text before a `%`, unless that is the character literal.
    pub fn without_comment(&self) -> Text {
        let quoted = |at: usize| self.text[..at].ends_with('\'') && self.text[at + 1..].starts_with('\'');
        let comment = self.text.match_indices('%').map(|(at, _)| at).find(|&at| !quoted(at));
        self.part(0..comment.unwrap_or(self.text.len()))
    }

    /// The premise without the name `[[:H]]` that it may have for Coq.
    pub fn without_label(&self) -> Text {
        let label = self.text.rfind("[[:").filter(|&at| self.text[at..].contains("]]"));
        self.part(0..label.unwrap_or(self.text.len()))
    }

    pub fn words(&self) -> Vec<Text> {
        let offset = |word: &str| word.as_ptr() as usize - self.text.as_ptr() as usize;
        self.text.split_whitespace().map(|word| self.part(offset(word)..offset(word) + word.len())).collect()
    }
}

/// `{{ name body }}`.
#[derive(Clone, Debug)]
pub struct Hom {
    pub name: String,
    pub body: String,
}

/// The body of the hom for Coq, which may be shared with other provers.
pub fn coq(homs: &[Hom]) -> Option<&str> {
    let shared = |name: &str| name.starts_with("ic") && name.chars().all(|letter| "ichlo".contains(letter));
    let own = homs.iter().find(|hom| hom.name == "coq" || hom.name == "rocq");
    own.or_else(|| homs.iter().find(|hom| shared(&hom.name) || hom.name == "ch")).map(|hom| hom.body.as_str())
}

/// A `metavar`, an `indexvar` or a nonterminal.
#[derive(Clone, Debug)]
pub struct Category {
    pub kind: CategoryKind,
    pub roots: Vec<Text>,
    /// What the names of its productions start with.
    pub prefix: String,
    pub homs: Vec<Hom>,
    pub productions: Vec<Production>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CategoryKind {
    Metavar,
    Indexvar,
    Nonterminal,
}

/// Some of the names of a phrase: a metavariable, or what an auxiliary function gives for an operand.
#[derive(Clone, Debug)]
pub struct Names {
    pub function: Option<String>,
    /// The operand, or the last item of a list of such.
    pub operand: String,
    pub is_list: bool,
}

/// One clause between `(+` and `+)`.
#[derive(Clone, Debug)]
pub enum BindSpec {
    /// `bind x union y in e`.
    Names {
        names: Vec<String>,
        body: String,
    },
    /// `bind b(p) in e` or `bind x1 .. xn in e`.
    Collected {
        names: Vec<Names>,
        body: String,
    },
    /// `b = x union b(p)`.
    Defines {
        function: String,
        names: Vec<Names>,
    },
    Incomplete,
}

/// A production, or the head of a `defn` or a `fun`.
#[derive(Clone, Debug, Default)]
pub struct Production {
    /// The name with its prefix.
    pub name: String,
    /// The words, with any quotes that they have.
    pub elements: Vec<String>,
    pub meta: bool,
    pub bind_specs: Vec<BindSpec>,
    pub homs: Vec<Hom>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Rule {
    /// The name with its prefixes.
    pub name: String,
    pub span: Span,
    pub premises: Vec<Text>,
    pub conclusion: Text,
    /// Ott takes a paragraph without dashes for an axiom.
    pub has_dashes: bool,
}

#[derive(Clone, Debug)]
pub struct Defn {
    pub head: Production,
    pub class: String,
    pub rules: Vec<Rule>,
    /// The lines that belong to no rule.
    pub errors: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub struct Fun {
    pub head: Production,
    pub result: Text,
    pub equations: Vec<Text>,
}

/// A line of a `parsing` section.
#[derive(Clone, Debug)]
pub struct Priority {
    pub child: Text,
    pub relation: Relation,
    pub parent: Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Below,
    Left,
    Right,
    Non,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Typing,
    Step,
    Value,
    Error,
    Preserves,
    Equivalent,
    Observable,
}

impl Role {
    /// Those that are about terms, and share their variables.
    pub const ALL: [Role; 5] = [Role::Typing, Role::Step, Role::Value, Role::Error, Role::Preserves];
}

impl std::fmt::Display for Role {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Role::Typing => "typing",
            Role::Step => "step",
            Role::Value => "value",
            Role::Error => "error",
            Role::Preserves => "preserves",
            Role::Equivalent => "equivalent",
            Role::Observable => "observable",
        })
    }
}

/// The lines of a theorems file that give the roles.
#[derive(Clone, Debug, Default)]
pub struct RoleLines {
    pub typing: Option<Text>,
    pub step: Option<Text>,
    pub value: Option<Text>,
    pub error: Option<Text>,
    pub preserves: Option<Text>,
    pub equivalent: Option<Text>,
    pub observable: Option<Text>,
}

impl RoleLines {
    /// Each line about terms that is there.
    pub fn given(&self) -> impl Iterator<Item = (Role, &Text)> {
        let lines = [&self.typing, &self.step, &self.value, &self.error, &self.preserves];
        Role::ALL.into_iter().zip(lines).filter_map(|(role, line)| Some((role, line.as_ref()?)))
    }
}

/// All that the files declare.
#[derive(Clone, Debug, Default)]
pub struct Declarations {
    pub categories: Vec<Category>,
    /// The smaller and the larger nonterminal.
    pub subrules: Vec<(Text, Text)>,
    /// Each nonterminal that is a term with a hole, that of such terms, and that of what the hole takes.
    pub context_rules: Vec<[Text; 3]>,
    /// The metavariables that `substitutions` and `freevars` name, and the names of their functions.
    pub substitutions: Vec<(Text, String)>,
    pub priorities: Vec<Priority>,
    /// What `homs` sections add to the production of this name.
    pub homs: Vec<Production>,
    /// Each root, with the homs that follow it.
    pub root_homs: Vec<(String, Vec<Hom>)>,
    pub defns: Vec<Defn>,
    pub funs: Vec<Fun>,
    pub roles: RoleLines,
    pub nondeterministic: Option<Span>,
    pub without: Vec<Text>,
    pub binds: Vec<Text>,
    /// A production, and the one that it is another spelling of.
    pub aliases: Vec<(Text, Text)>,
    pub rules: Vec<Rule>,
    pub equations: Vec<Text>,
    pub theorems: Vec<Rule>,
}

impl Declarations {
    /// The rules, and then the theorems.
    pub fn rules_and_theorems(&self) -> impl Iterator<Item = &Rule> {
        self.defns.iter().flat_map(|defn| &defn.rules).chain(&self.rules).chain(&self.theorems)
    }

    /// Every premise, conclusion and equation.
    pub fn lines(&self) -> impl Iterator<Item = &Text> {
        let lines = self.rules_and_theorems().flat_map(|rule| rule.premises.iter().chain([&rule.conclusion]));
        lines.chain(&self.equations).chain(self.funs.iter().flat_map(|fun| &fun.equations))
    }

    /// The names of all rules, theorems, judgments and their groups.
    pub fn names_of_rules(&self) -> FxHashSet<&str> {
        let judgments = self.defns.iter().flat_map(|defn| [&defn.head.name, &defn.class]);
        self.rules_and_theorems().map(|rule| &rule.name).chain(judgments).map(String::as_str).collect()
    }
}
