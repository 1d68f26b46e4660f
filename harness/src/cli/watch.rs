//! `run --watch`: on each save, the last findings again and then a new search.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use super::replay::{Replayed, run_again};
use crate::catalog::{Catalog, FilesRead};
use crate::checking::Setup;
use crate::console::{self, BAD, BOLD, GOOD, WARY};
use crate::error::{Error, Result, Status};
use crate::finding::{self, Finding, State};
use crate::{paths, stop};

/// The files are compared this often. Notifications would miss shared folders, and editors that save by renaming.
const BETWEEN_LOOKS: Duration = Duration::from_millis(30);

/// Runs until a signal comes. `load` reads the calculi anew, and `search` keeps its findings in `findings`.
pub fn watch(
    catalog: &Catalog,
    findings: &Path,
    load: impl Fn() -> Result<Vec<Setup>>,
    search: impl Fn(Vec<Setup>) -> Result<Status>,
) -> Result<Status> {
    stop::defer_signals();
    let mut holding = HashSet::new();
    loop {
        catalog.forget_files();
        stop::set_cancelled(false);
        let (setups, is_over) = (load(), AtomicBool::new(false));
        let files = catalog.files_read();
        if files.is_empty() {
            setups?;
            return Err(Error::input("--watch needs a calculus that is a file")
                .help(format!("`{} init --from NAME` copies out a shipped one", catalog.program)));
        }
        let searched = std::thread::scope(|scope| {
            scope.spawn(|| stop::set_cancelled(wait_for_change(&files, &is_over)));
            let _ends_the_thread = SetOnDrop(&is_over);
            setups.and_then(|setups| {
                recheck(catalog, findings, &setups, &mut holding)?;
                search(setups)
            })
        });
        match searched {
            // Nobody reads the output any more.
            Err(error) if error.message.is_empty() => return Err(error),
            Err(error) => console::complain(&error),
            Ok(_) => {}
        }
        if !stop::is_cancelled() {
            console::note(format_args!("{BOLD}watching{BOLD:#} for the next save; Ctrl-C ends it"));
            wait_for_change(&files, &AtomicBool::new(false));
        }
        if let Some(signal) = stop::signal() {
            return Ok(Status::Signal(signal));
        }
        wait_until_still(files);
        console::note(format_args!("\n{BOLD}changed{BOLD:#}: reading the files again"));
    }
}

struct SetOnDrop<'a>(&'a AtomicBool);

impl Drop for SetOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

/// `false` if a signal came first, or the wait was called off.
fn wait_for_change(files: &FilesRead, is_called_off: &AtomicBool) -> bool {
    while stop::signal().is_none() && !is_called_off.load(Relaxed) {
        if files.read_again() != *files {
            return true;
        }
        std::thread::sleep(BETWEEN_LOOKS);
    }
    false
}

/// An editor may empty a file before it writes it.
fn wait_until_still(mut files: FilesRead) {
    while stop::signal().is_none() {
        let now = files.read_again();
        if now == files {
            return;
        }
        files = now;
        std::thread::sleep(BETWEEN_LOOKS);
    }
}

/// Replays the open findings of these calculi. Those in `holding` held last time, and are told only if they fail.
fn recheck(catalog: &Catalog, folder: &Path, setups: &[Setup], holding: &mut HashSet<PathBuf>) -> Result<()> {
    let files = if folder.is_dir() { finding::files_in(folder)? } else { Vec::new() };
    let is_ours = |finding: &Finding| {
        let is_of = |setup: &Setup| {
            let (ours, theirs) = (&setup.target, &finding.target);
            paths::same_calculus(&ours.calculus, &theirs.calculus) && ours.without == theirs.without
        };
        finding.status == State::Open && finding.target.against.is_none() && setups.iter().any(is_of)
    };
    for file in files.iter().take_while(|_| !stop::is_cancelled()) {
        let Some(finding) = Finding::read(file).ok().filter(is_ours) else { continue };
        let replayed = run_again(catalog, file, &finding, None);
        let (style, word, why) = match &replayed {
            Ok(Replayed::Fails(reason)) if holding.remove(file) => (BAD, "fails again", reason.as_str()),
            Ok(Replayed::Fails(reason)) => (BAD, "still fails", reason.as_str()),
            _ if !holding.insert(file.clone()) => continue,
            Ok(Replayed::Holds) => (GOOD, "holds now", ""),
            Ok(Replayed::Inconclusive(why)) => (WARY, "no verdict", why.as_str()),
            Err(error) => (WARY, "no longer applies", error.message.lines().next().unwrap_or_default()),
        };
        let (term, why) = (console::printable(&finding.term, 2_000), format!("\n  {why}"));
        console::note(format_args!("{style}{word}{style:#} {}: {term}{}", finding.property, why.trim_end()));
    }
    Ok(())
}
