//! Errors, and the exit statuses that scripts rely on.

use std::fmt::Display;
use std::path::Path;

/// How a command ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Status {
    Held,
    Counterexample,
    BadInput,
    NoVerdict,
    Signal(u8),
}

impl Status {
    pub fn code(self) -> u8 {
        match self {
            Status::Held => 0,
            Status::Counterexample => 1,
            Status::BadInput => 2,
            Status::NoVerdict => 3,
            Status::Signal(number) => 128 + number,
        }
    }
}

/// What stops a command.
#[derive(Clone, Debug)]
pub struct Error {
    pub status: Status,
    /// Empty if there is nothing more to say.
    pub message: String,
    pub help: Option<String>,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn input(message: impl Into<String>) -> Self {
        Error { status: Status::BadInput, message: message.into(), help: None }
    }

    pub fn no_verdict(message: impl Into<String>) -> Self {
        Error { status: Status::NoVerdict, message: message.into(), help: None }
    }

    /// Ends the command without a word: the cause is already reported, or needs no report.
    pub fn silent(status: Status) -> Self {
        Error { status, message: String::new(), help: None }
    }

    pub fn unreadable(path: &Path, cause: impl Display) -> Self {
        Error::input(format!("cannot read {}: {cause}", path.display()))
    }

    pub fn unwritable(path: &Path, cause: impl Display) -> Self {
        Error::no_verdict(format!("cannot write {}: {cause}", path.display()))
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Error { help: Some(help.into()), ..self }
    }

    /// A name that is none of the known ones. `listing` is the command that shows them.
    pub fn unknown<'a>(
        what: &str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
        listing: &str,
    ) -> Self {
        let suggestion = calculi::text::nearest(name, known).map(|near| format!("did you mean `{near}`? "));
        Error::input(format!("unknown {what} `{}`", calculi::text::clipped(name, 80)))
            .help(format!("{}`{listing}` shows them all", suggestion.unwrap_or_default()))
    }

    /// Says where the error is.
    pub fn at(self, place: impl Display) -> Self {
        Error { message: format!("{place}: {}", self.message), ..self }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(f, " ({help})"))
    }
}
