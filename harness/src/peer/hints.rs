//! Why a program could not be tested at all, and what to do about it.

use std::path::Path;

use super::protocol::Flaw;
use super::{NoReply, Trouble};
use crate::error::Error;
use crate::switches::Against;

const PROTOCOL: &str = "it must answer each line of its input with one line of JSON, and flush";

pub(super) fn never_answered(against: &Against, trouble: &Trouble) -> Error {
    let (why, help) = match trouble {
        Trouble::NoReply(no_reply @ NoReply::Hung(_)) => {
            let otherwise = if against.template.is_some() { "it must end by itself" } else { PROTOCOL };
            (
                format!("it {no_reply}"),
                format!("if it is only slow to start, raise --startup; else {otherwise}"),
            )
        }
        Trouble::NoReply(no_reply @ NoReply::Ended { error, .. }) => {
            let otherwise = match against.template {
                Some(_) => {
                    "it must print the value of the term in the file `{}`; --suffix sets that file's ending"
                }
                None => PROTOCOL,
            };
            let complaint = format!("{} {}", error.headline, error.lines.join(" "));
            let help = missing_file(&against.command, &complaint).unwrap_or_else(|| otherwise.to_owned());
            (format!("it {}", error.after(&no_reply.to_string())), help)
        }
        Trouble::NoReply(no_reply) => (format!("it {no_reply}"), PROTOCOL.to_owned()),
        Trouble::Malformed(flaw, line) => {
            let help = match flaw {
                Flaw::NotJson => {
                    "standard output is for replies alone: write a banner, a prompt or a log to standard error"
                }
                Flaw::NoType => "if it reports no types, pass --no-types",
                _ => PROTOCOL,
            };
            (format!("{flaw}: {line}"), help.to_owned())
        }
        Trouble::Lost => ("no term is left to greet it with".to_owned(), "omit less".to_owned()),
    };
    Error::no_verdict(format!("`{}` never answered: {why}", against.command)).help(help)
}

pub(super) fn ends_after_one_reply(against: &Against) -> Error {
    Error::no_verdict(format!("`{}` ends after one reply", against.command))
        .help("it must loop until its input ends; for a program that runs one file and exits, use --template")
}

/// The hint for a relative path in the command that the program, or the shell, could not find.
fn missing_file(command: &str, complaint: &str) -> Option<String> {
    let is_missing = |word: &String| {
        let (path, name) = (Path::new(word), word.rsplit('/').next().unwrap_or(word));
        word.contains(['/', '.'])
            && !name.is_empty()
            && path.is_relative()
            && !path.exists()
            && complaint.contains(name)
    };
    let word = shlex::split(command)?.into_iter().find(is_missing)?;
    Some(format!(
        "`{word}` is a relative path, and there is no such file in {}; run this from the folder that the command was \
         written for, or give the command again with --against",
        std::env::current_dir().ok()?.display()
    ))
}
