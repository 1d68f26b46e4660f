//! Printing that notes where chosen subterms fall.

use std::fmt::{Result, Write};
use std::ops::Range;

use super::Marked;

/// A writer that follows a printer's way down a term.
pub(crate) struct Marker<'a> {
    out: &'a mut dyn Write,
    written: usize,
    wanted: &'a [Vec<usize>],
    path: Vec<usize>,
    marks: Vec<Range<usize>>,
}

impl<'a> Marker<'a> {
    pub fn plain(out: &'a mut dyn Write) -> Self {
        Marker { out, written: 0, wanted: &[], path: Vec::new(), marks: Vec::new() }
    }

    /// Runs a printer, marking the subterms at these paths.
    pub fn marking(wanted: &[Vec<usize>], print: impl FnOnce(&mut Marker) -> Result) -> Marked {
        let mut text = String::new();
        let mut marker = Marker { wanted, ..Marker::plain(&mut text) };
        marker.mark(print).expect("a string takes any text");
        let marks = marker.marks;
        Marked { text, marks }
    }

    /// Prints the child at this position of the term that is being printed.
    pub fn child(&mut self, position: usize, print: impl FnOnce(&mut Self) -> Result) -> Result {
        self.path.push(position);
        self.mark(print)?;
        self.path.pop();
        Ok(())
    }

    fn mark(&mut self, print: impl FnOnce(&mut Self) -> Result) -> Result {
        let start = self.written;
        print(self)?;
        if self.wanted.contains(&self.path) {
            self.marks.push(start..self.written);
        }
        Ok(())
    }
}

impl Write for Marker<'_> {
    fn write_str(&mut self, text: &str) -> Result {
        self.written += text.len();
        self.out.write_str(text)
    }
}

/// Prints something, in parentheses if they are needed.
pub(crate) fn bracketed<W: Write>(out: &mut W, needed: bool, print: impl FnOnce(&mut W) -> Result) -> Result {
    out.write_str(if needed { "(" } else { "" })?;
    print(out)?;
    out.write_str(if needed { ")" } else { "" })
}
