//! Compares our parses with those of real Ott:
//!
//! ```sh
//! OTT_FILES=a.ott:b.ott,c.ott cargo test -p mergefuzz-ott --lib -- --ignored --nocapture
//! ```
//!
//! `OTT_FILES` is optional. It adds calculi, with `:` between them and `,` between the files of one.

mod trees;

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use trees::{otts_tree, our_tree};

use crate::files::Files;

use crate::lower::state::Lowering;

/// Ott builds its parser anew for each `-parse`, so lines are joined by a production of this grammar.
const BATCH: &str =
    "grammar\nbatch :: batch_ ::=\n| formula :: M :: last\n| formula @@@@ batch :: M :: more\n";

/// Ott applies priorities last, so its time grows with the product of the parses that the lines have without.
const BATCH_LINES: usize = 6;

/// The trees of the lines of a batch.
fn unbatched(mut tree: &str) -> Vec<String> {
    let mut lines = Vec::new();
    while let Some(rest) = tree.strip_prefix("(batch_more ") {
        let (line, _) = rest.split_once(" (batch_").unwrap();
        lines.push(line.to_owned());
        tree = &rest[line.len() + 1..rest.len() - 1];
    }
    lines.push(tree["(batch_last ".len()..tree.len() - 1].to_owned());
    lines
}

/// All of Ott's parses of each line of each batch. Ott must accept the files and every rule in them.
fn otts_parses(paths: &[PathBuf], batches: &[Vec<&str>]) -> Result<Vec<BTreeSet<String>>, String> {
    let mut grammar = tempfile::Builder::new().suffix(".ott").tempfile().unwrap();
    grammar.write_all(BATCH.as_bytes()).unwrap();
    let mut command = Command::new("ott");
    command.args(["-colour", "false", "-signal_parse_errors", "true"]);
    if paths.len() > 1 {
        command.args(["-merge", "true"]);
    }
    for path in paths.iter().map(PathBuf::as_path).chain([grammar.path()]) {
        command.arg("-i").arg(path);
    }
    for batch in batches {
        command.arg("-parse").arg(format!(":batch: {}", batch.join(" @@@@ ")));
    }
    let output = command.output().expect("`ott` must be installed, as by Debian's ott-tools");
    let text = String::from_utf8_lossy(&output.stdout);
    if !output.status.success() {
        let lines: Vec<&str> = text.lines().filter(|line| line.len() < 300).collect();
        return Err(format!("Ott refuses it:\n{}", lines[lines.len().saturating_sub(12)..].join("\n")));
    }
    let mut parses = Vec::new();
    for (answer, batch) in text.split("test parse: string").skip(1).zip(batches) {
        let mut sets = vec![BTreeSet::new(); batch.len()];
        for tree in answer.lines().filter(|line| line.starts_with("(St_")) {
            let tree = otts_tree(tree);
            sets.iter_mut().zip(unbatched(&tree)).for_each(|(set, line)| _ = set.insert(line));
        }
        parses.append(&mut sets);
    }
    Ok(parses)
}

/// Compares the sets of parses of every premise and conclusion, and returns the differences.
fn differences(paths: &[PathBuf]) -> Vec<String> {
    let mut files = Files::default();
    paths.iter().for_each(|path| files.read(path, None, &crate::read_file));
    if let Some(error) = files.errors.first() {
        return vec![error.render(&files.sources)];
    }
    let mut lowering = Lowering::with_grammar(&files.declarations, Default::default()).unwrap();
    let rules: Vec<_> = files.declarations.defns.iter().flat_map(|defn| &defn.rules).collect();
    let lines = rules.iter().flat_map(|rule| rule.premises.iter().chain([&rule.conclusion]));
    let lines: Vec<_> = lines.map(|line| line.without_label()).collect();
    let mut ours = Vec::new();
    for line in lines.iter().filter(|line| !line.text.starts_with("{{")) {
        let trees = match lowering.parses(line, lowering.syntax.formula(), "it") {
            Ok(parses) => parses.trees.iter().map(|tree| our_tree(&lowering, &parses, tree, &[])).collect(),
            Err(error) => Some(BTreeSet::from([error.message])),
        };
        ours.extend(trees.map(|trees: BTreeSet<String>| (line.text.as_str(), trees)));
    }
    // The parses of a batch multiply, so an ambiguous line is a batch by itself.
    ours.sort_by_key(|(_, trees)| trees.len());
    let batches = ours.chunk_by(|_, (_, trees)| trees.len() == 1).flat_map(|lines| lines.chunks(BATCH_LINES));
    let batches: Vec<Vec<&str>> =
        batches.map(|lines| lines.iter().map(|(line, _)| *line).collect()).collect();
    let otts = match otts_parses(paths, &batches) {
        Ok(otts) => otts,
        Err(refusal) => return vec![format!("{}: {refusal}", paths[0].display())],
    };
    // Ott puts the prefix of a function's result before its name.
    let unprefixed = |word: &str| {
        let fun = files
            .declarations
            .funs
            .iter()
            .find(|fun| word.starts_with('(') && word.ends_with(&format!("_{}", fun.head.name)));
        fun.map_or(word.to_owned(), |fun| format!("({}", fun.head.name))
    };
    let plain = |tree: &String| tree.split(' ').map(unprefixed).collect::<Vec<_>>().join(" ");
    // Ott also reads `A & B` by a production `A1 & .. & An`. We take the parses with the fewest lists.
    let fewest_lists = |trees: &BTreeSet<String>| {
        let fewest = trees.iter().map(|tree| tree.matches('[').count()).min();
        trees.iter().filter(|tree| Some(tree.matches('[').count()) == fewest).map(plain).collect()
    };
    let otts: Vec<BTreeSet<String>> = otts.iter().map(fewest_lists).collect();
    assert_eq!(ours.len(), otts.len(), "Ott did not answer each line of {paths:?}");
    let differing = ours.iter().zip(&otts).filter(|((_, ours), otts)| ours != *otts);
    let found: Vec<String> = differing
        .map(|((line, ours), otts)| {
            format!("{}: {line}\n  ours {ours:?}\n  Ott's {otts:?}", paths[0].display())
        })
        .collect();
    let (name, skipped) = (paths[0].display(), lines.len() - ours.len());
    println!(
        "{name}: {} rules, {} lines compared, {} differ, {skipped} left out",
        rules.len(),
        ours.len(),
        found.len()
    );
    found
}

fn assert_agreement(calculi: &[Vec<PathBuf>]) {
    let found: Vec<String> = calculi.iter().flat_map(|paths| differences(paths)).collect();
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
#[ignore = "needs Ott"]
fn the_shipped_calculi_parse_as_in_ott() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../engine/calculi");
    assert_agreement(
        &["stlc", "tdos-ott", "nested", "polymorphic", "references", "blame", "records"]
            .map(|name| vec![folder.join(format!("{name}.ott"))]),
    );
}

#[test]
#[ignore = "needs Ott"]
fn other_files_parse_as_in_ott() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/calculi");
    let own =
        ["merges", "polymorphism", "operators", "lists"].map(|name| vec![folder.join(format!("{name}.ott"))]);
    let further = std::env::var("OTT_FILES").unwrap_or_default();
    let further = further
        .split(':')
        .filter(|files| !files.is_empty())
        .map(|files| files.split(',').map(PathBuf::from).collect());
    assert_agreement(&own.into_iter().chain(further).collect::<Vec<_>>());
}
