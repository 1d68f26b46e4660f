//! What another program says when it fails.

use indexmap::IndexSet;

use super::Origin;
use crate::console::printable;

/// A report shows this many lines of it.
const MOST_LINES: usize = 12;

/// So many lines of it say which error it is, and so many words of each.
const LONGEST_MESSAGE: usize = 200;
const MOST_WORDS: usize = 8;

/// The `"error"` of a reply, or what a program wrote to standard error.
#[derive(Clone, Debug, Default)]
pub struct ErrorText {
    /// The line that says what went wrong. It is empty if the program said nothing.
    pub headline: String,
    /// The lines around that, if there are others.
    pub lines: Vec<String>,
    /// The lines that say which error it is, without what they quote.
    message: Vec<String>,
}

impl ErrorText {
    /// Of a text that is nothing but the error.
    pub fn new(text: &str) -> ErrorText {
        ErrorText::read(text, false)
    }

    /// Of a text that may have other output before the error.
    pub fn from_log(text: &str) -> ErrorText {
        ErrorText::read(text, true)
    }

    fn read(text: &str, is_log: bool) -> ErrorText {
        let lines: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).collect();
        let Some(last) = lines.len().checked_sub(1) else { return ErrorText::default() };
        let has_frames = lines.iter().any(|line| is_of_a_backtrace(line));
        let at = headline(&lines).unwrap_or(if is_log || has_frames { last } else { 0 });
        let first = at.saturating_sub(MOST_LINES / 2).min(lines.len().saturating_sub(MOST_LINES));
        let shown = lines[first..].iter().take(MOST_LINES).filter(|_| lines.len() > 1);
        let message = if has_frames {
            let goes_on = |line: &&&str| !line.starts_with(char::is_whitespace) && !is_of_a_backtrace(line);
            &lines[at..=at + lines[at + 1..].iter().take_while(goes_on).count()]
        } else {
            &lines[lines.iter().position(|line| is_log && sounds_bad(line)).unwrap_or(0)..]
        };
        ErrorText {
            headline: printable(lines[at], 300),
            lines: shown.map(|line| printable(line, 200)).collect(),
            message: message
                .iter()
                .take(LONGEST_MESSAGE)
                .map(|it| printable(&without_quotations(it), 300))
                .collect(),
        }
    }

    /// `start`, and the headline if there is one.
    pub fn after(&self, start: &str) -> String {
        if self.headline.is_empty() { start.to_owned() } else { format!("{start}: {}", self.headline) }
    }

    /// `start`, and the message without what changes from one term to the next: numbers, names and quotations.
    pub fn origin_after(&self, start: &str, term: &str) -> String {
        let names: Vec<&str> = words(term).collect();
        let is_prose = |&(at, word): &(usize, &str)| {
            let names_the_error = at == 0 || word.ends_with("Error") || word.ends_with("Exception");
            word.len() > 1
                && word.chars().all(char::is_alphabetic)
                && !names.contains(&word)
                && !["Int", "Bool", "Char", "Top", "True", "False", "true", "false"].contains(&word)
                && (names_the_error || word.chars().all(char::is_lowercase))
        };
        let prose = |line: &String| {
            let kept: IndexSet<&str> =
                words(line).enumerate().filter(is_prose).map(|(_, word)| word).collect();
            Vec::from_iter(kept.into_iter().take(MOST_WORDS)).join(" ")
        };
        let lines: IndexSet<String> =
            self.message.iter().map(prose).filter(|line| !line.is_empty()).collect();
        Origin::with_lines(start, &Vec::from_iter(lines))
    }
}

fn sounds_bad(line: &str) -> bool {
    ["error", "exception", "panic", "fail"].iter().any(|word| line.to_lowercase().contains(word))
}

/// Whether a line is one that a runtime adds to an error.
fn is_of_a_backtrace(line: &str) -> bool {
    let text = line.trim();
    ["File \"", "context...", "CallStack", "note: run with"].iter().any(|start| text.starts_with(start))
        || text.contains("panicked at")
        || text.starts_with("at ") && text.ends_with(')')
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

/// Runtimes put the error first or last, among indented frames, and may end on a line such as `Node.js v20`.
fn headline(lines: &[&str]) -> Option<usize> {
    let unindented = || (0..lines.len()).filter(|&at| !lines[at].starts_with(char::is_whitespace));
    let starts_frames =
        |at: &usize| lines.get(at + 1).is_some_and(|next| next.starts_with(char::is_whitespace));
    let at = unindented().rfind(|&at| sounds_bad(lines[at])).or_else(|| unindented().find(starts_frames))?;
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
            ("no field `l`\nin the term `a`\nin the term `b`", "no field; in the term"),
            ("Type error\n  types overlap\n  at line 3", "Type error; types overlap; at line"),
        ] {
            assert_eq!(
                ErrorText::new(output).origin_after("it ended", r"\foo. 1"),
                format!("it ended: {origin}")
            );
        }
    }
}
