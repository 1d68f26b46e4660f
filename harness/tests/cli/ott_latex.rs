//! `--latex` on a calculus from Ott files.

use crate::{Desk, Ran, run};

fn typeset() -> Desk {
    let desk = Desk::new();
    desk.shell(r#"cp "$CHECKOUT/harness/tests/cases/typeset.ott" ."#).exits(0);
    desk.write("typeset.theorems", "typing [] ⊢ e : A\nstep e --> e'\nvalue e = e\n");
    desk
}

fn latex(desk: &Desk, term: &str) -> Ran {
    desk.run(&format!("eval typeset.ott --latex --derivation --trace -e '{term}'")).exits(0)
}

#[test]
fn homs_of_each_kind_are_used() {
    let desk = typeset();
    latex(&desk, "box box 1").says(r"\emptyset \vdash \diamond\;(\diamond\;1):{({\mfmathbb}^\circ)}^\circ");
    latex(&desk, "1 < 2").says(r"{\lfloor 2 \rfloor}");
    latex(&desk, "ell ++ foo1").says(r"{\ell}{\textsf{foo}_{1}}");
    latex(&desk, "all {1; 2; 3}").says(r"\forall [1;2;3]");
}

#[test]
fn symbols_without_a_hom_are_tex_too() {
    let desk = typeset();
    let ran = latex(&desk, "λ x : Nat. x < 2").says(r"\vdash \lambda \textsf{x}:").says(r"\to ").says("x}<2");
    assert!(!ran.out.contains("U+") && !ran.out.contains("langle"), "{}", ran.out);
    latex(&desk, "<1 < 2, <>>").says(r"\langle 1<2,\langle \rangle \rangle");
    run("eval records --latex --trace -e '{l = {k = 1}.k, k = {}}'")
        .says(r"\{l=\underline{\{k=1\}.k},k=\{\}\}");
}

#[test]
fn a_macro_that_the_document_may_lack_has_the_plain_form_in_reserve() {
    latex(&typeset(), "box (1 ++ 2)")
        .says(r"\def\mfmyjoin#1#2{#1 \myjoin #2}")
        .says(r"\ifdefined\myjoin\else\def\mfmyjoin#1#2{#1\mathrel{{+}{+}}#2}\fi")
        .says(r"\diamond\;(\underline{\mfmyjoin{1}{2}})");
}

#[test]
fn homs_are_no_part_of_the_hash() {
    let desk = typeset();
    let hash = || desk.run("check typeset.ott -e 1 --json").json()["calculi"][0]["outline"]["hash"].clone();
    let before = hash();
    desk.edit("typeset.ott", r"{{ tex \lfloor [[e]] \rfloor }}", "");
    assert!(before.is_string() && before == hash());
}

#[test]
#[ignore = "needs pdflatex with mathpartir"]
fn it_compiles_with_and_without_the_users_macros() {
    let (desk, mut body) = (typeset(), String::new());
    for calculus in ["typeset.ott", "stlc", "nested", "polymorphic", "references", "blame", "records"] {
        desk.run(&format!("gen {calculus} --cases 8 --size 20 --seed 1 > terms")).exits(0);
        body +=
            &desk.run(&format!("eval {calculus} terms --latex --derivation --trace --fuel 6")).exits(0).out;
    }
    body += &latex(&desk, "λ x : Later Nat. box box (ell ++ foo_a1)").out;
    for (preamble, is_used) in
        [("", false), (r"\usepackage{amssymb}\def\myjoin{\typeout{joined}\sqcup}", true)]
    {
        let head = format!("\\documentclass{{article}}\\usepackage{{mathpartir}}{preamble}");
        desk.write("paper.tex", format!("{head}\n\\begin{{document}}\n{body}\\end{{document}}\n"));
        let log = desk.shell("pdflatex -halt-on-error -interaction=nonstopmode paper.tex").exits(0).out;
        assert_eq!(log.contains("joined"), is_used);
    }
}
