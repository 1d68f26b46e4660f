//! `run --watch`.

use std::fs::File;

use crate::{Desk, LOOSE_IF, eventually, run};

/// Ends the watcher when a test fails, too.
struct Watcher(std::process::Child);

impl Drop for Watcher {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
fn each_save_rechecks_the_last_findings_and_searches_again() {
    let desk = Desk::with("stlc");
    let log = File::create(desk.path("log")).unwrap();
    // It would search for an hour, so each save must cut it short.
    let mut command = desk.command("exec mergefuzz run stlc.ott --watch --time 1h --seed 1 -j1");
    let mut watcher = Watcher(command.stdout(log.try_clone().unwrap()).stderr(log).spawn().unwrap());
    let mut seen = 0;
    let mut awaits = |text: &str| {
        eventually(|| desk.read("log")[seen..].find(text).map(|at| seen += at + text.len()).is_some());
    };
    awaits("testing stlc.ott");
    let whole = desk.read("stlc.ott");
    desk.edit("stlc.ott", LOOSE_IF.0, LOOSE_IF.1);
    awaits("found stlc.ott preservation: if ");
    desk.write("stlc.ott", &whole[..whole.find("then e2 else e3 : A").unwrap()]);
    awaits("error: ");
    awaits("watching for the next save");
    desk.write("saved", &whole);
    desk.shell("mv saved stlc.ott").exits(0);
    awaits("holds now preservation: if ");
    awaits("testing stlc.ott");
    desk.edit("stlc.ott", LOOSE_IF.0, LOOSE_IF.1);
    awaits("fails again preservation: if ");
    awaits("testing stlc.ott");
    desk.edit("stlc.theorems", "value   value e", "");
    awaits("still fails preservation: if ");
    desk.shell(&format!("kill -s INT {}", watcher.0.id())).exits(0);
    assert_eq!(watcher.0.wait().unwrap().code(), Some(130));
}

#[test]
fn there_must_be_a_file_to_watch() {
    run("run nested --watch").exits(2).complains("init --from");
    run("run nosuch --watch").exits(2).complains("unknown calculus");
}
