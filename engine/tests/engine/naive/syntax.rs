//! Small rule sets over one sort of terms, and their text.

use std::fmt::{Display, Formatter, Result};

pub const GRAMMAR: &str = r"
metavar name, x, y, z ::=
metavar label, l, k ::=
grammar
term, t, u, a :: 't_' ::=
  | Z :: :: zero
  | x :: :: var
  | < l > :: :: label
  | S t :: :: next
  | [ t1 , t2 ] :: :: pair
  | \ x . t :: :: abs (+ bind x in t +)
  | ( t ) :: S :: paren
  | t { x := t' } :: M :: subst
  | f ( t ) :: M :: f
formula :: 'formula_' ::=
  | judgement :: :: judgement
  | x in fv t :: :: free
  | x notin fv t :: :: absent
substitutions
  single t x :: subst
defns
J :: '' ::=
";

/// A schematic variable: its root and its number. `x` and `z` are fresh names, and `y` is any name.
pub type Variable = (char, u32);

#[derive(Clone, Debug)]
pub enum Pattern {
    Any(Variable),
    Zero,
    Name(Variable),
    Label(Variable),
    Next(Box<Pattern>),
    Pair(Box<[Pattern; 2]>),
    Abstraction(Variable, Box<Pattern>),
    Substitution(Variable, Box<[Pattern; 2]>),
    Function(Box<Pattern>),
}

#[derive(Clone, Debug)]
pub enum Formula {
    /// The first pattern is known by then, and the second is matched.
    Call(usize, Pattern, Pattern),
    Equal(Pattern, Pattern),
    Unequal(Pattern, Pattern),
    Free(Variable, Pattern),
    NotFree(Variable, Pattern),
    /// It says nothing, but makes the variable one of the whole rule.
    Mentions(Variable),
    Not(Box<Formula>),
    Or(Box<[Formula; 2]>),
}

/// A rule of a relation from an input to an output, or an equation of `f`.
#[derive(Clone, Debug)]
pub struct Rule {
    pub input: Pattern,
    pub premises: Vec<Formula>,
    pub output: Pattern,
    /// Its names and labels, but for those that are local to a premise.
    pub atoms: Vec<Variable>,
}

#[derive(Clone, Debug)]
pub struct RuleSet {
    pub relations: Vec<Vec<Rule>>,
    pub equations: Vec<Rule>,
}

fn word((root, number): &Variable) -> String {
    format!("{root}{number}")
}

impl Display for Pattern {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Pattern::Any(variable) | Pattern::Name(variable) => write!(f, "{}", word(variable)),
            Pattern::Zero => write!(f, "Z"),
            Pattern::Label(label) => write!(f, "<{}>", word(label)),
            Pattern::Next(part) => write!(f, "(S {part})"),
            Pattern::Pair(parts) => write!(f, "[{}, {}]", parts[0], parts[1]),
            Pattern::Abstraction(name, body) => write!(f, "(\\{}. {body})", word(name)),
            Pattern::Substitution(name, parts) => {
                write!(f, "({} {{{} := {}}})", parts[0], word(name), parts[1])
            }
            Pattern::Function(part) => write!(f, "f({part})"),
        }
    }
}

impl Display for Formula {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Formula::Call(relation, input, output) => write!(f, "{input} {} {output}", ARROWS[*relation]),
            Formula::Equal(left, right) => write!(f, "{left} = {right}"),
            Formula::Unequal(left, right) => write!(f, "{left} <> {right}"),
            Formula::Free(name, term) => write!(f, "{} in fv {term}", word(name)),
            Formula::NotFree(name, term) => write!(f, "{} notin fv {term}", word(name)),
            Formula::Mentions(atom) => write!(f, "{0} = {0}", word(atom)),
            Formula::Not(inner) => write!(f, "not ({inner})"),
            Formula::Or(parts) => write!(f, "({}) or ({})", parts[0], parts[1]),
        }
    }
}

pub const ARROWS: [&str; 3] = ["-->", "==>", "~~>"];

impl RuleSet {
    /// With `is_searched`, each relation gets a rule that never applies, and that leaves it without a mode.
    pub fn ott(&self, is_searched: bool) -> String {
        let mut text = GRAMMAR.to_owned();
        for (relation, (rules, arrow)) in self.relations.iter().zip(ARROWS).enumerate() {
            text += &format!("\ndefn\nt {arrow} u :: :: r{relation} :: 'r{relation}_' by\n");
            for (number, Rule { input, premises, output, .. }) in rules.iter().enumerate() {
                let premises: String = premises.iter().map(|premise| format!("{premise}\n")).collect();
                text += &format!("\n{premises}---- :: n{number}\n{input} {arrow} {output}\n");
            }
            if is_searched {
                text += &format!("\na = a\nZ <> Z\n---- :: never\nt {arrow} u\n");
            }
        }
        text + "\ndefn\nu <== t :: :: backwards :: '' by\n\nt ==> u\n---- :: backwards\nu <== t\n"
    }

    pub fn equations(&self) -> String {
        let lines = self.equations.iter().map(|it| format!("f({}) === {}\n", it.input, it.output));
        format!("equations\n\n{}", lines.collect::<String>())
    }
}
