//! The terms and judgments of one calculus as LaTeX mathematics, with the `tex` homs of its files if it has any.

use std::fmt::Write;
use std::ops::Range;
use std::sync::Arc;

use ott::{Part, Phrase};

use super::symbols::{OF_OTT, Symbols, character, if_lacking, is_always_defined, math, token};
use crate::evaluation::TraceLine;

/// A macro of TeX takes no more arguments.
const MOST_ARGUMENTS: usize = 9;

/// How a calculus is typeset.
pub enum Notation {
    /// Symbol by symbol, with these of its own.
    Symbols(Symbols),
    /// By its grammar.
    Ott(Arc<ott::Definition>),
}

/// A hom that uses macros which a document may lack, as a macro of ours.
#[derive(PartialEq)]
struct Guarded {
    needs: Vec<String>,
    arguments: usize,
    hom: String,
    /// What stands for the hom where one of those is not defined.
    plain: String,
}

pub struct Typesetter<'a> {
    notation: &'a Notation,
    guarded: Vec<Guarded>,
}

fn texts(hom: &[Part]) -> impl Iterator<Item = &str> {
    hom.iter().filter_map(|part| if let Part::Tex(text) = part { Some(text.as_str()) } else { None })
}

/// The macros and environments of a hom that not every document has.
fn needs(hom: &[Part]) -> Vec<String> {
    let mut names = Vec::new();
    for text in texts(hom).map(|text| text.replace(r"\\", " ").replace(r"\begin{", r"\")) {
        let after = text.split('\\').skip(1);
        let used = after.filter_map(|rest| rest.split(|letter: char| !letter.is_ascii_alphabetic()).next());
        names.extend(used.filter(|it| !it.is_empty() && !is_always_defined(it)).map(str::to_owned));
    }
    names.retain(|name| name != "end");
    names.sort();
    names.dedup();
    names
}

/// A hom that ends in `}}}` is read without its last brace.
fn is_balanced(hom: &[Part]) -> bool {
    let text = texts(hom).collect::<String>().replace(r"\\", "").replace(r"\{", "").replace(r"\}", "");
    text.matches('{').count() == text.matches('}').count()
}

/// In a hom the font is the hom's to choose, and may be one of text.
fn stem(word: &str, is_alone: bool) -> String {
    let letter = |letter: char| if letter == '_' { r"\_".to_owned() } else { character(letter) };
    let letters: String = word.chars().map(letter).collect();
    if is_alone && word.chars().count() > 1 { format!("\\mathit{{{letters}}}") } else { letters }
}

fn suffix(text: &str) -> String {
    let (digits, primes) = text.split_at(text.find('\'').unwrap_or(text.len()));
    if digits.is_empty() { primes.to_owned() } else { format!("_{{{digits}}}{primes}") }
}

/// Joins pieces so that a script is, and is on, a whole piece, and that a word stands apart from a macro.
fn joined(pieces: &[(&Part, String)]) -> String {
    let mut out = String::new();
    for (at, (part, piece)) in pieces.iter().enumerate() {
        let mut later = pieces[at + 1..].iter().map(|it| it.1.trim_start()).filter(|it| !it.is_empty());
        let has_script = later.next().is_some_and(|next| next.starts_with(['_', '^', '\'']));
        let is_script = out.trim_end().ends_with(['_', '^']) && !out.trim_end().ends_with(r"\_");
        let name = out.trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
        let runs_on = name.ends_with('\\') && piece.starts_with(char::is_alphabetic);
        if name.len() < out.len() && (runs_on || matches!(part, Part::Inner(_)) && piece.starts_with('\\')) {
            out.push(' ');
        }
        let is_whole = matches!(part, Part::Operand(_) | Part::Inner(_));
        let is_compound = matches!(part, Part::Operand(_)) || piece.contains(['_', '^', '\'']);
        match is_whole && (is_script || has_script && is_compound) {
            true => _ = write!(out, "{{{piece}}}"),
            false => out += piece,
        }
    }
    out
}

impl<'a> Typesetter<'a> {
    pub fn new(notation: &'a Notation) -> Self {
        Typesetter { notation, guarded: Vec::new() }
    }

    fn parts(&mut self, parts: &[Part], operands: &[String]) -> String {
        let mut piece = |part: &Part| match part {
            Part::Tex(text) => text.clone(),
            Part::Token(text) => token(text),
            Part::Stem(word) => stem(word, parts.len() == 1),
            Part::Suffix(text) => suffix(text),
            Part::Space => r"\;".to_owned(),
            Part::Operand(at) => operands.get(*at).cloned().unwrap_or_default(),
            Part::Inner(phrase) => self.phrase(phrase, &[]),
        };
        joined(&parts.iter().map(|part| (part, piece(part))).collect::<Vec<_>>())
    }

    /// It is named after the first macro that it needs.
    fn name(&self, at: usize) -> String {
        let first = &self.guarded[at].needs[0];
        let earlier = self.guarded[..at].iter().filter(|it| it.needs[0] == *first).count();
        format!("\\mf{}{first}", "F".repeat(earlier))
    }

    fn guard(&mut self, phrase: &Phrase, hom: &[Part]) -> String {
        let arguments: Vec<String> = (1..=phrase.operands.len()).map(|number| format!("#{number}")).collect();
        let guarded = Guarded {
            needs: needs(hom),
            arguments: arguments.len(),
            hom: self.parts(hom, &arguments),
            plain: self.parts(&phrase.plain, &arguments),
        };
        let at = self.guarded.iter().position(|it| *it == guarded).unwrap_or(self.guarded.len());
        self.guarded.extend((at == self.guarded.len()).then_some(guarded));
        self.name(at)
    }

    fn phrase(&mut self, phrase: &Phrase, marks: &[Range<usize>]) -> String {
        let is_marked = marks.contains(&phrase.bytes);
        let inner_marks = if is_marked { &[] } else { marks };
        let operands: Vec<String> = phrase.operands.iter().map(|it| self.phrase(it, inner_marks)).collect();
        let latex = match phrase.hom.as_deref().filter(|hom| is_balanced(hom)) {
            Some(hom) if needs(hom).is_empty() => self.parts(hom, &operands),
            Some(hom) if operands.len() <= MOST_ARGUMENTS => {
                operands.iter().fold(self.guard(phrase, hom), |call, operand| format!("{call}{{{operand}}}"))
            }
            _ => self.parts(&phrase.plain, &operands),
        };
        if is_marked { format!("\\underline{{{latex}}}") } else { latex }
    }

    /// `None` if the calculus has no grammar, or the text is not in it.
    fn read(&self, read: impl Fn(&ott::Definition) -> Option<Phrase>) -> Option<Phrase> {
        if let Notation::Ott(definition) = self.notation { read(definition) } else { None }
    }

    fn by_symbols(&self, text: &str) -> String {
        math(text, if let Notation::Symbols(own) = self.notation { own } else { OF_OTT })
    }

    pub fn claim(&mut self, text: &str) -> String {
        match self.read(|it| it.formula_phrase(text)) {
            Some(phrase) => self.phrase(&phrase, &[]),
            None => self.by_symbols(text),
        }
    }

    pub fn label(&mut self, text: &str) -> String {
        match self.read(|it| it.run_phrase(text)) {
            Some(phrase) => self.phrase(&phrase, &[]),
            None => self.by_symbols(text),
        }
    }

    /// The term with its redex underlined.
    pub fn term(&mut self, line: &TraceLine) -> String {
        if let Some(phrase) = self.read(|it| it.run_phrase(&line.term)) {
            return self.phrase(&phrase, &line.redexes);
        }
        let piece = |(text, is_redex): (&str, bool)| match is_redex {
            true => format!("\\underline{{{}}}", self.by_symbols(text)),
            false => self.by_symbols(text),
        };
        line.pieces().into_iter().map(piece).collect()
    }

    /// The macros that must stand before all that was typeset so far.
    pub fn macros(&self) -> String {
        let mut out = String::new();
        for (at, Guarded { needs, arguments, hom, plain }) in self.guarded.iter().enumerate() {
            let head = (1..=*arguments).fold(self.name(at), |head, number| format!("{head}#{number}"));
            let _ = writeln!(out, "\\def{head}{{{hom}}}%");
            for name in needs {
                let _ = writeln!(out, "{}\\def{head}{{{plain}}}\\fi", if_lacking(name));
            }
        }
        out
    }
}
