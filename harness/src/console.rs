//! Standard output and standard error. Colour is dropped off a terminal and under `NO_COLOR`.

use std::fmt::Display;
use std::io::{ErrorKind, Write};

use anstyle::{AnsiColor, Style};

use crate::error::{Error, Result, Status};

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const WARY: Style = AnsiColor::Yellow.on_default().bold();

/// Writes results. A reader that has gone away ends the command quietly.
pub fn print(text: impl Display) -> Result<()> {
    let mut out = anstream::stdout().lock();
    out.write_all(text.to_string().as_bytes()).and_then(|()| out.flush()).map_err(|error| {
        match error.kind() {
            ErrorKind::BrokenPipe => Error::silent(Status::Held),
            _ => Error::no_verdict(format!("cannot write to standard output: {error}")),
        }
    })
}

/// Writes the results that come with a verdict, which stands whether or not anyone reads them.
pub fn conclude(text: impl Display, verdict: Status) -> Result<Status> {
    match print(text) {
        Err(error) if error.status != Status::Held => Err(error),
        _ => Ok(verdict),
    }
}

/// Writes a line of progress or warning. If that fails there is nowhere to say so.
pub fn note(text: impl Display) {
    let _ = anstream::stderr().write_all(format!("{text}\n").as_bytes());
}

pub fn warn(text: impl Display) {
    note(format_args!("{WARY}warning{WARY:#}: {text}"));
}

pub fn complain(error: &Error) {
    if !error.message.is_empty() {
        note(format_args!("{BAD}error{BAD:#}: {}", error.message));
        error.help.iter().for_each(|help| note(format_args!("{BOLD}help{BOLD:#}: {help}")));
    }
}

/// Foreign text as one short line with no control characters.
pub fn printable(text: &str, most: usize) -> String {
    let visible = |letter: char| match letter {
        '\n' | '\r' | '\t' => " ".to_owned(),
        _ if letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}') => {
            letter.escape_unicode().to_string()
        }
        _ => letter.to_string(),
    };
    calculi::text::clipped(text.trim(), most).chars().map(visible).collect()
}

/// `1234567` as `1,234,567`.
pub fn count(number: u64) -> String {
    indicatif::HumanCount(number).to_string()
}

/// `1 case`, or `1,234 cases`.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

/// A word that a POSIX shell reads back as it is.
pub fn quoted(word: &str) -> String {
    // For the sake of fish, shlex doubles a backslash, which would make every lambda harder to read.
    if word.contains('\\') && !word.contains('\'') {
        return format!("'{word}'");
    }
    shlex::Quoter::new().allow_nul(true).quote(word).map(Into::into).unwrap_or_default()
}
