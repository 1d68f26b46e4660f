//! Files as people save them, and the limits.

use crate::Desk;

const CLEAN: &str = "-- caf\u{e9}\n(\\x. x : Int -> Int)\n\n(1 ,, -- goes on (\n  '(') : Char\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The same text, saved in other ways.
pub fn variants(clean: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{clean}");
    vec![
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(clean, u16::to_le_bytes),
        marked.chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect(),
        clean.chars().map(|letter| letter as u8).collect(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replace(' ', "\t").into(),
        clean.replace(' ', "\u{a0}").into(),
        clean.trim_end().into(),
        format!("{clean}\u{1a}").into(),
    ]
}

#[test]
fn a_file_means_the_same_however_it_was_saved() {
    let desk = Desk::new();
    desk.write("terms", CLEAN);
    let expected = desk.run("eval tdos terms --json").exits(0).says(r#""result":"'('""#).out;
    assert_eq!(expected.lines().count(), 2);
    for variant in variants(CLEAN) {
        desk.write("terms", &variant);
        assert_eq!(desk.run("eval tdos - --json < terms").exits(0).out, expected, "{variant:?}");
    }
}

#[test]
fn a_bad_line_costs_only_itself() {
    let desk = Desk::new();
    desk.write("terms", b"1\n(2 ,,\n3\n  4 : Itn\n'\xe9'\n(5\n : Top $)\n6\n");
    let ran = desk.run("eval tdos terms --json").exits(2);
    assert_eq!(ran.out.matches("\"value\"").count(), 3);
    ran.complains("terms:2:6: expected a term")
        .complains("terms:4:7: unknown type")
        .complains("terms:5:1: this character")
        .complains("terms:7:8:");
    assert_eq!(desk.run("check tdos terms --json").exits(2).json()["calculi"][0]["cases"], 3);
}

#[test]
fn input_with_no_term_is_an_error() {
    let desk = Desk::new();
    desk.write("empty", "\u{feff}\n-- nothing\n");
    for command in ["eval tdos empty", "check tdos empty", "shrink tdos -e ''", "compile --to js empty"] {
        desk.run(command).exits(2).complains("holds no term");
    }
}

#[test]
fn past_a_limit_comes_a_short_refusal() {
    let (desk, million) = (Desk::new(), 1_000_000);
    let doubled = (0..17).fold("Int".to_owned(), |ty, _| format!("({ty}&{ty})"));
    for (calculus, text, limit) in [
        ("tdos", format!("{}0{}", "(".repeat(million), ")".repeat(million)), "2000 levels"),
        ("tdos", "(".repeat(million), "2000 levels"),
        ("tdos", format!("0{}", " : Int".repeat(million)), "2000 levels"),
        ("tdos", format!("0{}", ",,0".repeat(million)), "2000 levels"),
        ("tdos", format!("0 : {}Int", "Int -> ".repeat(million)), "2000 levels"),
        ("tdos", format!("0 : {doubled}"), "100000 nodes"),
        ("tdos", "9".repeat(million), "64 bits"),
        ("tdos-variant", "<".repeat(million), "2000 levels"),
        ("elaboration", r"\x. ".repeat(million), "2000 levels"),
        ("unions", "[".repeat(million), "2000 levels"),
        ("unions", format!("[{}0]", "0,".repeat(million)), "2000 levels"),
        ("unions", format!("0 as int{}", "[]".repeat(million)), "2000 levels"),
    ] {
        desk.write("terms", text);
        let ran = desk.run(&format!("check {calculus} terms")).exits(2).complains(limit);
        assert!(ran.err.len() < 1_000, "{}", ran.err);
    }
    std::fs::File::create(desk.path("huge")).unwrap().set_len(65 << 20).unwrap();
    desk.run("eval tdos huge").exits(2).complains("64 MiB");
}

#[test]
fn below_the_limits_work_is_polynomial() {
    let (desk, wide) = (Desk::new(), vec!["Int"; 200].join(" & "));
    desk.write("wide", format!("0 : {wide} : {wide} : Int"));
    desk.write("deep", format!("0{}", " : Int".repeat(1_900)));
    for calculus in ["tdos", "tdos-variant", "elaboration", "bidirectional", "applicative", "minijs"] {
        for file in ["wide", "deep"] {
            // An exponential judgment would run out of work, which shows in both.
            assert_eq!(
                desk.run(&format!("eval {calculus} {file} --json")).exits(0).json()["outcome"],
                "value",
                "{calculus} {file}"
            );
            assert!(
                !desk.run(&format!("check {calculus} {file}")).exits(0).out.contains("out of work"),
                "{calculus} {file}"
            );
        }
    }
}

#[test]
fn pasted_spellings_are_taken() {
    let desk = Desk::new();
    for (pasted, meant) in [
        (r"\lambda x. x : Int \to Int", r"\x. x : Int -> Int"),
        (r"$(\lambda x.\, x : \mathsf{Int} \rightarrow \top)\;1$", r"(\x. x : Int -> Top) 1"),
        (r"\top ,, '$' : \top \& Char", "() ,, '$' : Top & Char"),
        (r"\to. to : Int -> Int", r"\x. x : Int -> Int"),
        ("1 : Int ∩ Int", "1 : Int & Int"),
        ("ﬁx x. 1 : Int", "fix x. 1 : Int"),
        (r"\x. –1 : Int –> Int", r"\x. -1 : Int -> Int"),
        ("1 ,, True : Int.", "1 ,, True : Int"),
        ("1.", "1"),
    ] {
        desk.write("term", pasted);
        assert_eq!(desk.run("eval tdos term --json").exits(0).json()["term"], meant);
    }
    desk.run(r"eval unions -e '(x: int) \to \{a: x\}.'").exits(0).says("(x: int) -> {a: x}");
}

#[test]
fn a_pasted_term_that_cannot_be_read_gets_its_real_cause() {
    let desk = Desk::new();
    for term in
        [r"\x. x + 1 : Int -> Int", r"(\x. x - 1 : Int -> Int) 2", "1 * 2", r"\lambda x. x + 1 : Int \to Int"]
    {
        desk.run(&format!("eval tdos -e '{term}'")).exits(2).complains("no arithmetic");
    }
    desk.run(r"eval tdos -e '\lambda x. x : Itn \to Int'").exits(2).complains("-e:1:16: unknown type");
    desk.write("terms", "(\\x. x : Int -> Int)\n  1\n");
    desk.run("eval tdos terms").exits(0).complains("terms:2: this indented line is read as a new term");
    desk.write("terms", "  1\n  2\n");
    assert_eq!(desk.run("eval tdos terms").exits(0).err, "");
}
