//! A program that takes one source file, prints its value and ends.

use std::fs::File;
use std::io::{Read, Seek, Write};
use std::process::{ExitStatus, Stdio};
use std::time::{Duration, Instant};

use super::process::{MAX_LINE, Supervised, shell};
use super::{ErrorText, NoReply, Reply};
use crate::console::quoted;
use crate::stop;
use crate::switches::Template;

/// What a command template has in place of the file.
pub const PLACEHOLDER: &str = "{}";

/// Runs the command on a file with the term. Status 0 accepts it, and any other rejects it.
pub(super) fn run(
    command: &str,
    template: &Template,
    term: &str,
    patience: Duration,
) -> Result<Reply, NoReply> {
    // A folder of its own, for whatever a compiler writes beside its input.
    let folder = tempfile::tempdir()?;
    let source = folder.path().join(format!("term{}", template.suffix));
    writeln!(File::create(&source)?, "{term}")?;
    let (mut output, mut errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
    let mut command = shell(&command.replace(PLACEHOLDER, &quoted(&source.to_string_lossy())));
    command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(errors.try_clone()?);
    let status = wait(Supervised::start(&mut command)?, [&output, &errors], patience)?;
    let (output, errors) = (contents(&mut output)?, contents(&mut errors)?);
    let error = ErrorText::new(if errors.trim().is_empty() { &output } else { &errors });
    match status.code() {
        Some(0) => {
            let result =
                Some(output.trim()).filter(|result| !result.is_empty()).map(|result| Ok(result.to_owned()));
            Ok(Reply { is_accepted: true, result, ..Reply::default() })
        }
        // The shell has the statuses from 126 on for a command that it cannot run, and for one that a signal ends.
        Some(1..126 | 255) => Ok(Reply { error: Some(error), ..Reply::default() }),
        _ => Err(NoReply::Ended { how: status.to_string(), error }),
    }
}

fn wait(mut process: Supervised, outputs: [&File; 2], patience: Duration) -> Result<ExitStatus, NoReply> {
    let started = Instant::now();
    loop {
        let status = process.child.try_wait()?;
        if outputs.iter().any(|file| file.metadata().is_ok_and(|it| it.len() > MAX_LINE)) {
            return Err(NoReply::Oversized);
        }
        match status {
            Some(status) => return Ok(status),
            None if stop::is_due() => return Err(NoReply::Interrupted),
            None if started.elapsed() >= patience => return Err(NoReply::Hung(patience)),
            None => std::thread::sleep(
                (started.elapsed() / 16).clamp(Duration::from_micros(200), Duration::from_millis(20)),
            ),
        }
    }
}

fn contents(file: &mut File) -> std::io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(crate::input::decode(&bytes))
}
