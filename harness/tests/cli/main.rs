//! The program as its users meet it. Tests marked `ignore` need other programs; `.ci/run` runs them.

// They signal processes and write peers in `sh`.
#![cfg(unix)]

mod campaigns;
mod commands;
mod diff;
mod faults;
mod input;
mod known;
mod layout;
mod manual;
mod mutate;
mod ott_answers;
mod ott_campaigns;
mod ott_diff;
mod ott_diff_findings;
mod ott_diff_lines;
mod ott_files;
mod ott_latex;
mod ott_lists;
mod ott_machines;
mod ott_reach;
mod ott_reading;
mod ott_search;
mod ott_search_steps;
mod ott_versions;
mod ott_watch;
mod pages;
mod properties;
mod quirks;
mod reports;
mod scripts;
mod stored;
mod verdicts;

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// An edit of `stlc.ott` after which the branches of `if` may differ in type.
const LOOSE_IF: (&str, &str) = ("G |- e3 : A", "G |- e3 : B");

/// An empty folder to run in.
struct Desk(tempfile::TempDir);

struct Ran {
    code: i32,
    out: String,
    err: String,
}

fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

impl Desk {
    fn new() -> Desk {
        Desk(tempfile::tempdir().unwrap())
    }

    /// With the files of a shipped calculus.
    fn with(calculus: &str) -> Desk {
        let desk = Desk::new();
        desk.run(&format!("init --from {calculus}")).exits(0);
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Replaces text that occurs once in a file.
    #[track_caller]
    fn edit(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert_eq!(text.matches(old).count(), 1, "`{old}` in {name}");
        self.write(name, text.replace(old, new));
    }

    /// The names and contents of the files in a folder.
    fn files(&self, folder: &str) -> Vec<(String, String)> {
        let names = std::fs::read_dir(self.path(folder))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut files: Vec<_> =
            names.map(|name| (name.clone(), self.read(&format!("{folder}/{name}")))).collect();
        files.sort();
        files
    }

    /// A shell command line, with `mergefuzz` on the path and the checkout in `$CHECKOUT`.
    fn command(&self, line: &str) -> Command {
        let program = Path::new(env!("CARGO_BIN_EXE_mergefuzz")).parent().unwrap();
        let path = format!("{}:{}", program.display(), std::env::var("PATH").unwrap());
        let mut command = Command::new("/bin/sh");
        command.args(["-c", line]).current_dir(self.0.path()).env("PATH", path).env("CHECKOUT", checkout());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    fn shell(&self, line: &str) -> Ran {
        Ran::from(self.command(line).output().unwrap())
    }

    fn run(&self, arguments: &str) -> Ran {
        self.shell(&format!("mergefuzz {arguments}"))
    }
}

/// Runs `mergefuzz` where it leaves nothing behind.
fn run(arguments: &str) -> Ran {
    Desk::new().run(arguments)
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Ran {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran { code: output.status.code().unwrap_or(-1), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Ran {
    #[track_caller]
    fn exits(self, code: i32) -> Ran {
        assert_eq!(self.code, code, "{}\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    fn says(self, text: &str) -> Ran {
        assert!(self.out.contains(text), "no `{text}` in:\n{}", self.out);
        self
    }

    #[track_caller]
    fn complains(self, text: &str) -> Ran {
        assert!(self.err.contains(text), "no `{text}` in:\n{}", self.err);
        self
    }

    #[track_caller]
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}:\n{}\n{}", self.out, self.err))
    }

    #[track_caller]
    fn findings(&self) -> Vec<Value> {
        self.json()["findings"].as_array().unwrap().clone()
    }
}

/// A report without what may differ between two runs of the same cases.
fn timeless(mut report: Value) -> Value {
    for list in ["calculi", "findings"] {
        for entry in report[list].as_array_mut().unwrap() {
            entry.as_object_mut().unwrap().retain(|key, _| key != "seconds" && key != "file");
        }
    }
    report
}

/// Waits for something that another process does.
#[track_caller]
fn eventually(mut happened: impl FnMut() -> bool) {
    for _ in 0..6_000 {
        if happened() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    panic!("it never happened");
}
