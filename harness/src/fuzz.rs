//! The bodies of the libFuzzer targets. Each panics on a failure, which is how the engine hears of one.

use std::cell::OnceCell;
use std::sync::LazyLock;

use crate::catalog::Catalog;
use crate::checking::{STACK, Setup, Source, Tester};
use crate::evaluation::Recording;
use crate::finding::Finding;
use crate::input::{Document, decode};
use crate::properties::Detail;
use crate::switches::Target;

/// Holds flags such as `--fault beta-uncast` for [`calculus`].
const SWITCHES: &str = "MERGEFUZZ_SWITCHES";

/// Holds the path of the calculus for [`file()`].
const FILE: &str = "MERGEFUZZ_FILE";

/// Rules that are read at run time nest deeper than the stack of a fuzzer's main thread allows.
fn on_a_large_stack(work: impl FnOnce() + Send) {
    static THREAD: LazyLock<rayon::ThreadPool> = LazyLock::new(|| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .stack_size(STACK)
            .build()
            .expect("a thread can be started")
    });
    THREAD.install(work);
}

/// A fuzzer is one target for the life of a process.
fn lasting(catalog: &Catalog, target: Target) -> &'static Setup {
    let setup = catalog.setup(target).unwrap_or_else(|error| panic!("{error}"));
    Box::leak(Box::new(setup))
}

/// Checks the well-typed term of a built-in calculus that these bytes stand for. Any bytes stand for one.
///
/// The environment variable `MERGEFUZZ_SWITCHES` may hold flags, such as `--fault beta-uncast`.
///
/// # Panics
/// If a property fails, or the calculus or a flag is unknown.
pub fn calculus(name: &str, bytes: &[u8]) {
    thread_local!(static TESTERS: std::cell::RefCell<Vec<(String, Box<dyn Tester>)>> = Default::default());
    let flags = || std::env::var(SWITCHES).unwrap_or_default();
    let mut failure = None;
    TESTERS.with_borrow_mut(|testers| {
        let at = testers.iter().position(|known| known.0 == name).unwrap_or_else(|| {
            let catalog = Catalog::built_in();
            let target = crate::cli::target_from_flags(&catalog, name, &flags())
                .unwrap_or_else(|error| panic!("{name} {}: {error}", flags()));
            testers.push((name.to_owned(), lasting(&catalog, target).tester()));
            testers.len() - 1
        });
        testers[at].1.search(Source::Bytes(bytes), 0, Detail::Verdict, &mut |case| {
            failure = case.causes.first().map(|cause| format!("{} fails at `{}`", cause.property, case.term));
        });
    });
    if let Some(failure) = failure {
        panic!(
            "{name}: {failure}\nTo shrink and keep it: mergefuzz shrink {name} --bytes CRASH_FILE {}",
            flags()
        );
    }
}

/// The same for the Ott or theorems file whose path is in the environment variable `MERGEFUZZ_FILE`.
///
/// # Panics
/// If a property fails, the variable is not set, or the file cannot be run.
pub fn file(bytes: &[u8]) {
    let path =
        std::env::var(FILE).unwrap_or_else(|_| panic!("set {FILE} to the path of an Ott or theorems file"));
    on_a_large_stack(|| calculus(&path, bytes));
}

/// Reads the bytes as an Ott file and as a theorems file. Instances of its rules must print and parse back the same.
///
/// # Panics
/// If they do not, or if reading panics.
pub fn ott(bytes: &[u8]) {
    on_a_large_stack(|| _ = ::ott::check_bytes(bytes));
}

/// Reads the bytes as a file of terms of each calculus. What parses must print and parse back the same.
///
/// # Panics
/// If it does not, or if reading panics.
pub fn parser(bytes: &[u8]) {
    on_a_large_stack(|| parse_in_every_calculus(bytes));
}

fn parse_in_every_calculus(bytes: &[u8]) {
    thread_local!(static TESTERS: OnceCell<Vec<(&'static Setup, Box<dyn Tester>)>> = const { OnceCell::new() });
    let all = || {
        let catalog = Catalog::built_in();
        let names = catalog.definitions.iter().map(|definition| definition.name());
        let setups = names.map(|name| lasting(&catalog, Target { fuel: 2, ..Target::plain(name) }));
        setups.map(|setup| (setup, setup.tester())).collect()
    };
    let document = Document { name: "input".to_owned(), text: decode(bytes) };
    TESTERS.with(|testers| {
        for (setup, tester) in testers.get_or_init(all) {
            let read = |text: &str| {
                tester.evaluate(text, Recording::default()).map(|run| (run.term, run.ty, run.result))
            };
            for given in document.terms(|line| setup.definition.open_brackets(line)) {
                match read(given.text()) {
                    Ok(first) => assert_eq!(read(&first.0).as_ref(), Ok(&first)),
                    Err(error) => assert!(given.locate(&error).message.starts_with("input:")),
                }
            }
        }
    });
}

/// Reads the bytes as a stored finding. What is read must be written and read back the same.
///
/// # Panics
/// If it is not, or if reading panics.
pub fn finding(bytes: &[u8]) {
    if let Ok(finding) = Finding::parse("input", &decode(bytes)) {
        assert_eq!(Finding::parse("written", &finding.to_toml()).ok(), Some(finding));
    }
}
