//! Several files, and files as people save them.

use super::*;

#[test]
fn every_encoding_reads_as_the_clean_file() {
    let text = format!("% Über Typen\n{MERGES}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let saved = [
        text.chars().map(|letter| letter as u8).collect(),
        text.replace(' ', "\u{a0}").chars().map(|letter| letter as u8).collect(),
        format!("\u{feff}{text}").into_bytes(),
        utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        utf16(&text, u16::to_be_bytes),
        format!("\u{feff}{text}").chars().flat_map(|letter| (letter as u32).to_le_bytes()).collect(),
        (text.replace('\n', "\r\n") + "\u{1a}").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace('\n', "  \n").replace(' ', "\t").into_bytes(),
        text.replace(' ', "\u{a0}").trim_end().into(),
    ];
    let clean = bare(&text);
    for (index, bytes) in saved.into_iter().enumerate() {
        let definition = load(&[("a.ott", bytes)]).unwrap_or_else(|error| panic!("{index}: {error}"));
        assert_eq!(definition.hash, clean.hash, "{index}");
        assert_eq!(definition.rules[3].span.line, clean.rules[3].span.line, "{index}");
    }
}

#[test]
fn comments_and_embeds_are_passed_over() {
    let noise = ">> not >> this << or this <<\nembed {{ coq Axiom grammar : 100 % 3. }}\n% defns\ngrammar\n";
    let ott = MERGES.replace("grammar\n", noise).replace("ok G\nx", "ok G [[:H]] % why\n>>\nno rule\n<<\nx");
    assert_eq!(bare(&ott).hash, bare(MERGES).hash);
}

#[test]
fn use_is_relative_and_reads_a_file_once() {
    let (grammar, rules) = MERGES.split_once("defns").unwrap();
    let files = [
        ("top/a.theorems", "use parts/b.theorems ./parts/rules.ott\nstep e --> e'"),
        ("top/parts/b.theorems", "use grammar.ott rules.ott\nstep e' --> e"),
        ("top/parts/grammar.ott", grammar),
        ("top/parts/rules.ott", &format!("defns{rules}")),
    ];
    let definition = load(&files).unwrap();
    assert!(
        definition.sources.iter().map(|source| &source.path).eq(files.iter().map(|file| Path::new(file.0)))
    );
    assert_eq!((definition.rules.len(), definition.rules[0].span.file), (11, 3));
    assert_eq!(definition.roles.unwrap().step.unwrap().text, "e --> e'");
}

#[test]
fn a_cycle_or_a_missing_file_is_refused_at_its_use() {
    let text = errors(load(&[
        ("a.theorems", "use b.theorems\nuse gone.ott"),
        ("b.theorems", "\nuse x/../a.theorems"),
    ]));
    assert_says(
        &text,
        &[
            "a.theorems uses b.theorems uses a.theorems",
            "b.theorems:2:5",
            "cannot read `gone.ott`",
            "a.theorems:2:5",
        ],
    );
    // A link may give one file endless names.
    let endless =
        mergefuzz_ott::load(Path::new("a.theorems"), &|_| Ok(b"use x/a.theorems y/a.theorems".to_vec()));
    assert_says(&errors(endless), &["limit of 256 files"]);
}

#[test]
fn the_disk_loader_reads_plain_files_only() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.ott"), MERGES).unwrap();
    assert_eq!(
        mergefuzz_ott::load(&folder.path().join("a.ott"), &mergefuzz_ott::read_file).unwrap().hash,
        bare(MERGES).hash
    );
    assert_says(&mergefuzz_ott::read_file(folder.path()).unwrap_err().to_string(), &["not a plain file"]);
}
