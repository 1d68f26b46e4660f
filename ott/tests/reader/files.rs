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

#[test]
fn what_a_word_processor_makes_of_ascii_reads_as_the_clean_file() {
    let (grammar, rules) = FUNCTIONS.split_once(":: 'T_' by").unwrap();
    let in_rules = |old: &str, new: &str| format!("{grammar}:: 'T_' by{}", rules.replace(old, new));
    let variants = [
        in_rules("e1'", "e1’"),
        in_rules("e1'", "e1′"),
        FUNCTIONS.replace("e1", "e₁").replace("e' ::", "e′ ::"),
        FUNCTIONS.replace("x : A . e ", "x₂ : A . e ").replace("bind x", "bind x₂"),
        in_rules("---------- :: var", "——— :: var"),
        in_rules("---------- :: var", "—- :: var"),
        in_rules("G |- e2", "G ⊢ e2"),
        in_rules("A -> B", "A → B").replace("(\\x", "(λx"),
        in_rules("v e --> v", "v e —> v"),
    ];
    for (index, variant) in variants.iter().enumerate() {
        assert_eq!(bare(variant).hash, bare(FUNCTIONS).hash, "{index}");
    }
    let unknown = errors(load(&[("a.ott", in_rules("G |- e2", "G ⊨ e2"))]));
    assert_says(&unknown, &["`⊨` is the character U+22A8"]);
    assert_says(
        &errors(load(&[("a.ott", FUNCTIONS.replace("'t_'", "‘t_’"))])),
        &["U+2018; in ASCII it is written `'`"],
    );
    assert_eq!(meaning(MERGES, "e = '′'"), "equal(e, e_char(Character('′')))");
}

#[test]
fn a_theorems_file_in_capitals_is_found() {
    let definition = load(&[("A.OTT", FUNCTIONS), ("A.THEOREMS", "step e --> e'")]).unwrap();
    assert!(definition.roles.is_some_and(|roles| !roles.guessed));
}

#[test]
fn no_theorems_file_is_written_for_a_path_that_it_cannot_name() {
    for name in ["the \"new\" rules.ott", "two\nlines.ott"] {
        let error = mergefuzz_ott::init_text(&[name.into()], &loader(&[(name, FUNCTIONS)])).unwrap_err();
        assert_eq!(error.errors[0].message, format!("a theorems file cannot name `{name}`"));
    }
}

#[test]
fn a_path_may_have_a_percent_sign() {
    let text = mergefuzz_ott::init_text(&["100%.ott".into()], &loader(&[("100%.ott", FUNCTIONS)])).unwrap();
    let text = edited(&text, ".ott\"\n", ".ott\" % not \"this.ott\"\n");
    assert_eq!(
        load(&[("100%.theorems", text.as_str()), ("100%.ott", FUNCTIONS)]).unwrap().hash,
        bare(FUNCTIONS).hash
    );
}

#[test]
#[cfg(unix)]
fn a_file_is_read_once_whatever_links_lead_to_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::write(path("a.ott"), FUNCTIONS).unwrap();
    std::os::unix::fs::symlink("a.ott", path("b.ott")).unwrap();
    std::os::unix::fs::symlink(".", path("here")).unwrap();
    std::fs::write(path("c.theorems"), "use a.ott b.ott here/a.ott").unwrap();
    assert_eq!(mergefuzz_ott::load(&path("c.theorems"), &mergefuzz_ott::read_file).unwrap().sources.len(), 2);
}

#[test]
fn no_more_than_a_hundred_errors_are_reported() {
    let rules: String = (0..150).map(|at| format!("---- :: r{at}\nvalue ?\n\n")).collect();
    let unreadable = edited(FUNCTIONS, "------- :: unit\nvalue u\n", &rules);
    let missing: String = (0..150).map(|at| format!(" gone{at}.ott")).collect();
    let stray = format!("rules\n\n{}", "value u\n\n".repeat(90)).repeat(2);
    for loaded in [
        try_with(&unreadable, "value value e"),
        try_with(FUNCTIONS, &format!("use{missing}")),
        try_with(FUNCTIONS, &stray),
    ] {
        assert_eq!(errors(loaded).matches("error: ").count(), 100);
    }
}

#[test]
#[cfg(unix)]
fn a_hard_link_is_the_same_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    std::fs::write(path("a.ott"), FUNCTIONS).unwrap();
    std::fs::hard_link(path("a.ott"), path("b.ott")).unwrap();
    std::fs::write(path("c.theorems"), "use a.ott b.ott").unwrap();
    let definition = mergefuzz_ott::load(&path("c.theorems"), &mergefuzz_ott::read_file).unwrap();
    assert_eq!(definition.rules.len(), bare(FUNCTIONS).rules.len());
}

#[test]
fn a_control_character_or_a_double_colon_is_named() {
    let coloured = errors(load(&[("a.ott", format!("\u{1b}[1m{FUNCTIONS}"))]));
    assert_says(&coloured, &["the control character U+001B"]);
    assert!(!coloured.contains('\u{1b}'));
    assert_says(&errors(load(&[("a.ott", edited(FUNCTIONS, ":: beta", "∷ beta"))])), &["U+2237"]);
}
