//! A calculus that panics does not end the campaign, and one that misuses the interface is told so.
//! This program is its own command line too.

use std::process::{Command, ExitCode};

use mergefuzz::{Cases, Context, Expr, Extension, Judgments, Proposals, Reducts, Rule, Term, Type};

const WHERE: &str = "PANIC_IN";

struct Brittle;

mergefuzz::rules! {
    RULES:
    S_NEVER = "S-NEVER" [label = "l = m", forgotten = "A <: B"] "A <: B";
}

fn panics_in(judgment: &str) -> bool {
    std::env::var(WHERE).is_ok_and(|chosen| chosen == judgment)
}

impl Extension for Brittle {
    fn rules(&self) -> &'static [&'static Rule] {
        RULES
    }

    fn subtype(&self, j: Judgments, _: Type, _: Type) -> bool {
        let condition = if panics_in("misspelt") { "lable" } else { "label" };
        j.by(&S_NEVER, |r| {
            r.needs(condition, || true);
            false
        })
    }

    /// Generation asks this too, about a term that the built-in rules reject.
    fn infer(&self, _: Judgments, _: Context, e: Term) -> Option<Type> {
        assert!(!(matches!(e.kind(), Expr::Merge(..)) && panics_in("infer")), "no overlaps, please");
        None
    }

    fn disjoint(&self, j: Judgments, a: Type, b: Type) -> bool {
        thread_local!(static KEPT: Type = Type::arrow(Type::CHAR, Type::and(Type::CHAR, Type::TOP)));
        if panics_in("kept") {
            return KEPT.with(|&kept| j.toplike(kept));
        }
        // Large frames fill the stack with few calls, which unwind quickly.
        let frame = [0u8; 4096];
        panics_in("disjoint") && a == b && j.disjoint(b, a) && std::hint::black_box(&frame)[0] == 0
    }

    fn cast(&self, _: Judgments, v: Term, _: Type, _: &mut Reducts<Term>) {
        assert!(!(matches!(v.kind(), Expr::Merge(..)) && panics_in("cast")), "no merges, please");
    }
}

impl Cases for Brittle {
    fn introduce(&self, _: &mut Proposals, _: Type) -> Option<Term> {
        None
    }

    fn using(&self, _: &mut Proposals, _: Term, _: Type) -> Option<Term> {
        None
    }
}

fn run_with(mistake: &str, arguments: &[&str], last: impl AsRef<std::ffi::OsStr>) -> std::process::Output {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.env(WHERE, mistake).args(arguments).arg(last).output().unwrap()
}

fn main() -> ExitCode {
    if std::env::var_os(WHERE).is_some() {
        return mergefuzz::main_with("brittle", &Brittle);
    }
    // A test runner that only asks for names must not be given a run.
    if std::env::args().any(|argument| argument == "--list" || argument == "--ignored") {
        return ExitCode::SUCCESS;
    }
    for (judgment, term, message) in [
        ("cast", "0 ,, 0 : Int", "no merges"),
        ("infer", "0 ,, 1", "no overlaps"),
        ("disjoint", "0 ,, 0", "without end"),
    ] {
        let out = tempfile::tempdir().unwrap();
        let run = |arguments: &[&str]| run_with(judgment, arguments, out.path());
        let output = run(&["run", "--cases=60", "--seed=1", "--property=progress", "--json", "--out"]);
        assert_eq!(output.status.code(), Some(1));
        let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        let finding = &report["findings"][0];
        assert_eq!(report["calculi"][0]["cases"], 60);
        assert_eq!(finding["property"], "panic");
        assert!(finding["reason"].as_str().unwrap().contains(message), "{finding}");
        assert_eq!(finding["term"], term);
        assert_eq!(run(&["replay"]).status.code(), Some(1));
    }
    for (mistake, message) in [
        ("kept", "after the case that made it has ended"),
        ("misspelt", "S-NEVER needs `lable`, but declares no such side condition; did you mean `label`?"),
    ] {
        let output = run_with(
            mistake,
            &["run", "--cases=60", "--seed=1", "--out"],
            tempfile::tempdir().unwrap().path(),
        );
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains(message));
    }
    let table =
        run_with("nothing", &["ablate", "--only=S-NEVER", "--cases=60", "--seed=1"], "brittle").stdout;
    let table = String::from_utf8_lossy(&table);
    let unconsulted: Vec<&str> = table.lines().filter(|line| line.contains("never consulted")).collect();
    assert!(matches!(unconsulted[..], [only] if only.starts_with("S-NEVER.forgotten")), "{table}");
    println!("6 passed, 0 failed");
    ExitCode::SUCCESS
}
