//! Terms as text: located errors, marked subterms, and cutting what is too long.

use std::ops::Range;

/// A printed term, with the bytes of some of its subterms.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Marked {
    /// The whole term.
    pub text: String,
    /// The marked subterms, from left to right.
    pub marks: Vec<Range<usize>>,
}

/// Why a text is not a term, and where.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SyntaxError {
    /// The bytes of the text that are at fault.
    pub span: Range<usize>,
    /// What is wrong there.
    pub message: String,
    /// What may have been meant.
    pub help: Option<String>,
}

impl SyntaxError {
    #[doc(hidden)]
    pub fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        SyntaxError { span, message: message.into(), help: None }
    }

    #[doc(hidden)]
    pub fn help(self, help: impl Into<String>) -> Self {
        SyntaxError { help: Some(help.into()), ..self }
    }

    /// A name that is none of the known ones, with the nearest as a suggestion.
    #[doc(hidden)]
    pub fn unknown<'a>(
        span: Range<usize>,
        what: &str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
        otherwise: &str,
    ) -> Self {
        let error = SyntaxError::new(span, format!("{what} `{}`", clipped(name, 40)));
        match nearest(name, known) {
            Some(near) => error.help(format!("did you mean `{near}`?")),
            None => error.help(otherwise),
        }
    }
}

impl std::fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{} at byte {}", self.message, self.span.start)?;
        self.help.iter().try_for_each(|help| write!(f, "; {help}"))
    }
}

impl std::error::Error for SyntaxError {}

/// The known name that a mistyped one most likely meant.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let name = clipped(name, 80).to_lowercase();
    let distance =
        |candidate: &str| strsim::damerau_levenshtein(&name, &clipped(candidate, 80).to_lowercase());
    let best = known.into_iter().min_by_key(|candidate| distance(candidate))?;
    let alike = distance(best) <= 1 + name.len() / 3 || best.to_lowercase().starts_with(&name);
    alike.then_some(best)
}

/// A value's text, cut after `most` bytes. Printing stops there, however large the value.
pub fn clipped(value: impl std::fmt::Display, most: usize) -> String {
    struct Bounded(String, usize);
    impl std::fmt::Write for Bounded {
        fn write_str(&mut self, text: &str) -> std::fmt::Result {
            for letter in text.chars() {
                if self.0.len() >= self.1 {
                    self.0.push_str("...");
                    return Err(std::fmt::Error);
                }
                self.0.push(letter);
            }
            Ok(())
        }
    }
    let mut out = Bounded(String::new(), most);
    // The only error is the cut itself.
    let _ = std::fmt::write(&mut out, format_args!("{value}"));
    out.0
}
