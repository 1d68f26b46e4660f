//! Files as people save them, and the terms in them.

use std::io::Read;
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use calculi::SyntaxError;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::error::{Error, Result};

/// The largest input, in bytes.
pub const MAX_FILE: u64 = 64 << 20;

/// The bytes of a file, or of standard input for `-`.
pub fn bytes(path: &Path) -> Result<Vec<u8>> {
    let source: Box<dyn Read> = match path.to_str() {
        Some("-") => Box::new(std::io::stdin()),
        _ => Box::new(std::fs::File::open(path).map_err(|error| Error::unreadable(path, error))?),
    };
    let mut bytes = Vec::new();
    source.take(MAX_FILE + 1).read_to_end(&mut bytes).map_err(|error| Error::unreadable(path, error))?;
    match bytes.len() as u64 > MAX_FILE {
        true => Err(Error::unreadable(path, format_args!("it is past the limit of {} MiB", MAX_FILE >> 20))
            .help("split it")),
        false => Ok(bytes),
    }
}

/// Text with `\n` for its line ends. A byte of a legacy code page becomes U+FFFD, which only a comment may hold.
pub fn decode(bytes: &[u8]) -> String {
    let wide = |rest: &[u8], word: fn([u8; 4]) -> u32| -> String {
        rest.as_chunks().0.iter().map(|&chunk| char::from_u32(word(chunk)).unwrap_or('\u{fffd}')).collect()
    };
    let text = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => wide(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => wide(rest, u32::from_be_bytes),
        _ => unmarked_encoding(bytes).decode(bytes).0.into_owned(),
    };
    // Old Windows tools end a file with Ctrl-Z.
    text.trim_end_matches('\u{1a}')
        .replace("\r\n", "\n")
        .replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n")
}

/// Without a byte-order mark, UTF-16 shows by the zero in each ASCII character.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let pairs = &bytes.as_chunks::<2>().0[..(bytes.len() / 2).min(512)];
    let mostly_zero = |side: usize| 3 * pairs.iter().filter(|pair| pair[side] == 0).count() > pairs.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ => UTF_8,
    }
}

/// Some text and where it is from.
pub struct Document {
    pub name: String,
    pub text: String,
}

/// The text of one term in a document.
pub struct TermText<'a> {
    document: &'a Document,
    span: Range<usize>,
    pub line: usize,
}

impl Document {
    pub fn read(path: &Path) -> Result<Document> {
        let name = if path == Path::new("-") { "<stdin>".to_owned() } else { path.display().to_string() };
        Ok(Document { name, text: decode(&bytes(path)?) })
    }

    /// One term a line. A term goes on while a parenthesis is open; one that never closes costs only its own line.
    ///
    /// `open_brackets` says how many more a line opens than it closes, and `None` if it holds no token.
    pub fn terms(&self, open_brackets: impl Fn(&str) -> Option<i64>) -> Vec<TermText<'_>> {
        let (mut lines, mut start) = (Vec::new(), 0);
        for (index, line) in self.text.split('\n').enumerate() {
            lines.extend(open_brackets(line).map(|opened| (index + 1, start..start + line.len(), opened)));
            start += line.len() + 1;
        }
        let (mut last_line, mut open, mut depth) = (Vec::from_iter(0..lines.len()), Vec::new(), 0);
        for (at, line) in lines.iter().enumerate() {
            open.push((at, depth));
            depth += line.2;
            while let Some((first, _)) = open.pop_if(|(_, before)| *before >= depth) {
                last_line[first] = at;
            }
        }
        let (mut terms, mut at) = (Vec::new(), 0);
        while let Some((line, span, _)) = lines.get(at) {
            terms.push(TermText {
                document: self,
                span: span.start..lines[last_line[at]].1.end,
                line: *line,
            });
            at = last_line[at] + 1;
        }
        terms
    }

    /// The whole text as one term.
    pub fn whole(&self) -> TermText<'_> {
        TermText { document: self, span: 0..self.text.len(), line: 1 }
    }
}

impl TermText<'_> {
    pub fn text(&self) -> &str {
        &self.document.text[self.span.clone()]
    }

    fn indentation(&self) -> usize {
        self.text().chars().take_while(|letter| letter.is_whitespace()).count()
    }

    /// Whether it is indented under the term before it, as if it were meant to go on with that.
    pub fn looks_like_rest_of(&self, before: &TermText) -> bool {
        std::ptr::eq(self.document, before.document) && self.indentation() > before.indentation()
    }

    pub fn place(&self) -> String {
        format!("{}:{}", self.document.name, self.line)
    }

    /// The error with its line, its column and a short excerpt.
    pub fn locate(&self, error: &SyntaxError) -> Error {
        const AROUND: usize = 60;
        let (before, after) = self.text().split_at(error.span.start);
        let line = self.line + before.matches('\n').count();
        let (before, after) =
            (before.rsplit('\n').next().unwrap_or(""), after.split('\n').next().unwrap_or(""));
        let column = before.chars().count() + 1;
        let before: String = before.chars().skip(column.saturating_sub(AROUND)).collect();
        let after: String = after.chars().take(AROUND).collect();
        let excerpt = format!("{}{before}", if column > AROUND { "..." } else { "" });
        let mark = excerpt.len()..excerpt.len() + error.span.len().min(after.len());
        let snippet =
            Snippet::source(excerpt + &after).line_start(line).annotation(AnnotationKind::Primary.span(mark));
        let picture =
            Renderer::plain().render(&[annotate_snippets::Group::with_level(Level::ERROR).element(snippet)]);
        let message = format!("{}:{line}:{column}: {}\n{picture}", self.document.name, error.message);
        Error { help: error.help.clone(), ..Error::input(message) }
    }
}
