//! The lines `equivalent` and `observable`.

use crate::Desk;
use crate::ott_diff::rewritten;

fn with_line(line: &str) -> Desk {
    let desk = Desk::with("tdos-ott");
    desk.edit("tdos-ott.theorems", "\ntheorems\n", &format!("{line}\n\ntheorems\n"));
    desk
}

#[test]
fn types_are_compared_by_the_given_or_the_guessed_equivalence() {
    for (line, flag, theirs, status) in [
        ("", "", "Top & Int", 0),
        ("", "", "Top", 1),
        ("", "--exact", "Top & Int", 1),
        ("equivalent A = B", "", "Top & Int", 1),
        ("equivalent B <: A", "", "Int & Bool", 0),
        ("equivalent B <: A", "", "Top", 1),
    ] {
        let desk = with_line(line);
        desk.write("retype.sed", format!(r#"s/"type":"Int"/"type":"{}"/"#, theirs.replace('&', r"\&")));
        let against = "--against 'mergefuzz serve tdos | sed -u -f retype.sed'";
        let ran = desk.run(&format!("diff tdos-ott.ott {against} {flag} -e 1"));
        assert_eq!(ran.code, status, "`{theirs}` under `{line}`:\n{}{}", ran.out, ran.err);
    }
    Desk::new().run("list polymorphic").exits(0).says("`equivalent [] |- A1 <: A2 and [] |- A2 <: A1`");
}

#[test]
fn only_values_of_observable_types_are_compared() {
    let desk = with_line("observable A = Int or A = Char");
    rewritten(&desk, "tdos-ott.ott", ["1", "2"], "1").exits(1);
    rewritten(&desk, "tdos-ott.ott", ["True", "False"], "True").exits(0);
    rewritten(&with_line(""), "tdos-ott.ott", ["True", "False"], "True").exits(1);
    rewritten(&with_line("observable A = Bool"), "tdos-ott.ott", ["True", "False"], "True").exits(1);
}

#[test]
fn a_wrong_line_is_named() {
    for (line, complaint) in [
        ("equivalent A <: Top", "needs two variables of `type`"),
        ("observable value e", "needs a variable of `type`"),
        ("observable A = Float", "tdos-ott.theorems:"),
    ] {
        with_line(line).run("list tdos-ott.ott").exits(2).complains(complaint);
    }
}

#[test]
fn a_file_may_use_the_keywords_as_its_own_words() {
    let desk = Desk::with("stlc");
    let own = "
defns
Own :: '' ::=

defn
observable A :: :: observable :: 'Observable_' by

observable Bool

defn
equivalent A B :: :: equivalent :: 'Equivalent_' by

observable A
-------------- :: same
equivalent A A

theorems

equivalent A B
-------------- :: is_observable
observable B
";
    desk.write("stlc.theorems", desk.read("stlc.theorems") + own);
    desk.run("check stlc.ott -e 'is_observable: A = Bool; B = Bool'").exits(0);
    desk.edit("stlc.theorems", "value   value e\n", "value   value e\nobservable A\nequivalent A B\n");
    desk.run("diff stlc.ott --against 'mergefuzz serve stlc' -e true").exits(0);
}
