//! What another program says when it fails.

use crate::console::printable;

/// A report shows this many lines of it.
const MOST_LINES: usize = 12;

/// So many words of it say which error it is.
const MOST_WORDS: usize = 8;

/// The `"error"` of a reply, or what a program wrote to standard error.
#[derive(Clone, Debug, Default)]
pub struct ErrorText {
    /// The line that says what went wrong. It is empty if the program said nothing.
    pub headline: String,
    /// The lines around that, if there are others.
    pub lines: Vec<String>,
}

impl ErrorText {
    pub fn new(text: &str) -> ErrorText {
        let lines: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).collect();
        let Some(at) = headline(&lines) else { return ErrorText::default() };
        let first = at.saturating_sub(MOST_LINES / 2).min(lines.len().saturating_sub(MOST_LINES));
        let shown = lines[first..].iter().take(MOST_LINES).filter(|_| lines.len() > 1);
        ErrorText {
            headline: printable(lines[at], 300),
            lines: shown.map(|line| printable(line, 200)).collect(),
        }
    }

    /// `start`, and the headline if there is one.
    pub fn after(&self, start: &str) -> String {
        joined(start, &self.headline)
    }

    /// `start`, and the headline without what changes from one term to the next: numbers, names and quotations.
    pub fn origin_after(&self, start: &str, term: &str) -> String {
        let names: Vec<&str> = words(term).collect();
        let unquoted = without_quotations(&self.headline);
        let is_prose = |&(at, word): &(usize, &str)| {
            let names_the_error = at == 0 || word.ends_with("Error") || word.ends_with("Exception");
            word.len() > 1
                && word.chars().all(char::is_alphabetic)
                && !names.contains(&word)
                && !["Int", "Bool", "Char", "Top", "True", "False", "true", "false"].contains(&word)
                && (names_the_error || word.chars().all(char::is_lowercase))
        };
        let mut kept: Vec<&str> = Vec::new();
        for (_, word) in words(&unquoted).enumerate().filter(is_prose) {
            kept.extend((kept.len() < MOST_WORDS && !kept.contains(&word)).then_some(word));
        }
        joined(start, &kept.join(" "))
    }
}

fn joined(start: &str, rest: &str) -> String {
    if rest.is_empty() { start.to_owned() } else { format!("{start}: {rest}") }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

/// Runtimes put the error first or last, among indented frames, and may end on a line such as `Node.js v20`.
fn headline(lines: &[&str]) -> Option<usize> {
    let unindented = || (0..lines.len()).filter(|&at| !lines[at].starts_with(char::is_whitespace));
    let sounds_bad = |at: &usize| {
        ["error", "exception", "panic", "fail"].iter().any(|word| lines[*at].to_lowercase().contains(word))
    };
    let starts_frames =
        |at: &usize| lines.get(at + 1).is_some_and(|next| next.starts_with(char::is_whitespace));
    let at = unindented().rfind(sounds_bad).or_else(|| unindented().find(starts_frames));
    let at = at.or(lines.len().checked_sub(1))?;
    // Rust names the place of a panic on one line, and gives the message on the next.
    Some(if lines[at].ends_with(':') && unindented().any(|next| next == at + 1) { at + 1 } else { at })
}

/// The text without what stands in quotes or brackets. The apostrophe of "can't" opens nothing.
fn without_quotations(text: &str) -> String {
    let (mut kept, mut rest) = (String::new(), text);
    while let Some(letter) = rest.chars().next() {
        rest = &rest[letter.len_utf8()..];
        let opens = !kept.ends_with(char::is_alphanumeric);
        let end = match letter {
            '\'' | '"' | '`' if opens => rest.find(letter).map(|at| at + 1),
            '‘' => rest.find('’').map(|at| at + '’'.len_utf8()),
            '(' | '[' | '{' => Some(rest.rfind([')', ']', '}']).map_or(rest.len(), |at| at + 1)),
            _ => None,
        };
        kept.push(if end.is_some() { ' ' } else { letter });
        rest = &rest[end.unwrap_or(0)..];
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_error_is_found_in_the_output_of_common_runtimes() {
        for (output, origin) in [
            (
                "/a.js:3\nthrow new Error(m);\n^\n\nTypeError: x is not a function\n    at f (/a.js:3:7)\n\nNode.js v20\n",
                "TypeError is not function",
            ),
            (
                "Traceback (most recent call last):\n  File \"a.py\", line 3\n    raise KeyError(k)\nKeyError: 'char'\n",
                "KeyError",
            ),
            (
                "car: contract violation\n  expected: pair?\n  given: 3\n  context...:\n",
                "car contract violation",
            ),
            (
                "thread 'main' panicked at a.rs:3:5:\nno part of 12 fits\nnote: run with a backtrace\n",
                "no part of fits",
            ),
            ("can't cast foo (Merge (Lit 1) (Lit 2)) to TArrow Int", "can cast to"),
        ] {
            assert_eq!(
                ErrorText::new(output).origin_after("it ended", r"\foo. 1"),
                format!("it ended: {origin}")
            );
        }
    }
}
