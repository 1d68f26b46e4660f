//! Small wrong edits of rules, and the calculus that each gives.

use std::io::{self, ErrorKind};
use std::path::Path;

use crate::{Definition, LoadError, RuleId, Source, Span};

/// What a [`Mutation`] does to its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MutationKind {
    /// One occurrence of a variable becomes another variable of the rule.
    Variable,
    /// Two operands of a phrase change places.
    Swap,
    /// A phrase becomes one of its operands.
    Operand,
    /// A premise is dropped.
    Premise,
}

/// One slip in one line of a rule, as an edit of its file.
#[derive(Clone, Debug)]
pub struct Mutation {
    /// The rule that it is in.
    pub rule: RuleId,
    /// The position of the line among the premises. `None` for the conclusion.
    pub premise: Option<usize>,
    /// What it does.
    pub kind: MutationKind,
    /// The line before the edit.
    pub written: String,
    /// The text that is replaced.
    pub span: Span,
    /// What takes its place: the edited line, or nothing.
    pub text: String,
}

/// A [`Loader`](crate::Loader) that knows only these files.
pub(crate) fn read_from(sources: &[Source], path: &Path) -> io::Result<Vec<u8>> {
    let source = sources.iter().find(|source| source.path == path).ok_or(ErrorKind::NotFound)?;
    Ok(source.text.clone().into_bytes())
}

impl Definition {
    /// Loads the same texts again with this edit, without reading the disk. `path` is what it was loaded by.
    pub fn mutated(&self, path: &Path, mutation: &Mutation) -> Result<Definition, LoadError> {
        let mut sources = self.sources.clone();
        sources[mutation.span.file as usize].text.replace_range(mutation.span.range(), &mutation.text);
        crate::load(path, &|path| read_from(&sources, path))
    }
}
