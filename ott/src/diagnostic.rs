//! Errors and warnings, with the text that they are about.

use std::ops::Range;
use std::path::PathBuf;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

/// A file as it was decoded. Its lines end in LF.
#[derive(Clone, Debug)]
pub struct Source {
    /// The path that the loader was given.
    pub path: PathBuf,
    /// The text.
    pub text: String,
}

/// A stretch of one file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// A position among the sources.
    pub file: u32,
    /// The line of its start, counted from 1.
    pub line: u32,
    /// The offset of its first byte in the source's text.
    pub start: u32,
    /// The offset after its last byte.
    pub end: u32,
}

impl Span {
    /// Its bytes in the source's text.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Whether a diagnostic stops a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    /// It does.
    Error,
    /// It does not.
    Warning,
}

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    /// Whether it stops a run.
    pub severity: Severity,
    /// One line, which names the rule if there is one.
    pub message: String,
    /// The places to show, each with a few words or none. The first is the main one.
    pub labels: Vec<(Span, String)>,
    /// What to do about it.
    pub help: Vec<String>,
}

impl Diagnostic {
    /// An error at a place.
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        let labels = vec![(span, String::new())];
        Self { severity: Severity::Error, message: message.into(), labels, help: Vec::new() }
    }

    /// A warning at a place.
    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    /// Shows a further place.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    /// Adds advice.
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.help.push(text.into());
        self
    }

    /// The message with its lines of source, in plain text and without a final newline.
    pub fn render(&self, sources: &[Source]) -> String {
        let level = if self.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let mut group = Group::with_title(level.primary_title(&self.message));
        for (index, (span, label)) in self.labels.iter().enumerate() {
            let Some(source) = sources.get(span.file as usize) else { continue };
            let text = &source.text;
            let start = text.floor_char_boundary(span.start as usize);
            let end = text.floor_char_boundary(span.end as usize).max(start);
            // Only the lines shown are passed on, so that the cost does not grow with the file.
            let first = text[..start].rfind('\n').map_or(0, |at| at + 1);
            let last = text[start..].find('\n').map_or(text.len(), |at| start + at);
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            let mark = kind.span(start - first..end.min(last) - first);
            group = group.element(
                Snippet::source(&text[first..last])
                    .line_start(span.line.max(1) as usize)
                    .path(source.path.display().to_string())
                    .annotation(if label.is_empty() { mark } else { mark.label(label) }),
            );
        }
        let group = group.elements(self.help.iter().map(|help| Level::HELP.message(help)));
        Renderer::plain().render(&[group]).lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
    }
}

/// Why files could not be loaded. Its `Display` shows every error with its text.
#[derive(Clone, Debug)]
pub struct LoadError {
    /// All that stands in the way.
    pub errors: Vec<Diagnostic>,
    /// The files that were read.
    pub sources: Vec<Source>,
}

impl std::fmt::Display for LoadError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let shown: Vec<String> = self.errors.iter().map(|error| error.render(&self.sources)).collect();
        f.write_str(&shown.join("\n\n"))
    }
}

impl std::error::Error for LoadError {}

/// Why a concrete term could not be parsed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TermError {
    /// The bytes of the text that are at fault.
    pub span: Range<usize>,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
}

impl std::fmt::Display for TermError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for TermError {}
