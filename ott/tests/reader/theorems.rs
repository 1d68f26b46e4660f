//! The keywords of a theorems file, the guessed roles and `init`.

use mergefuzz_ott::{Line, Root, init_text};

use super::*;

fn roles(definition: &Definition) -> Vec<String> {
    let roles = definition.roles.as_ref().unwrap();
    let shown = |line: &Line| show(definition, &roles.variables, &line.formula);
    [&roles.typing, &roles.step, &roles.value, &roles.preserves]
        .map(|line| line.as_ref().map(shown).unwrap_or_default())
        .into()
}

const EVERY_KEYWORD: &str = "
typing     [] |- e => A        % a remark
step       e --> e'
value      value e
preserves  [] |- e' => B and B <: A
without    V_int, S_int
binds      e_with x in e2

grammar
term :: e_ ::=
  | with x e1 e2 :: :: with

rules

value e
not A <: B
---------- :: apart_by_subtyping
A apart B

equations
meet Top B === B
meet A B === A & B

theorems

value e
[] |- e => A
---------- :: values_step
e --> e' or meet A B = B
";

#[test]
fn every_keyword_is_read() {
    let definition = with(MERGES, EVERY_KEYWORD);
    assert_eq!(errors(try_with(MERGES, EVERY_KEYWORD)), "");
    assert_eq!(
        roles(&definition),
        [
            "typing(g_empty, e, mode_infer, A)",
            "step(e, e')",
            "value(e)",
            "and(typing(g_empty, e', mode_infer, B), subtype(B, A))"
        ]
    );
    assert!(definition.rules.iter().all(|rule| rule.name != "V_int" && rule.name != "S_int"));
    assert_eq!(definition.productions.last().map(|with| with.bindings.len()), Some(1));
    assert_eq!(
        lines(&definition, "apart_by_subtyping"),
        ["value(e)", "not(subtype(A, B))", "formula_apart(A, B)"]
    );
    assert_eq!(lines(&definition, "values_step")[2], "or(step(e, e'), equal(call t_meet(A, B), B))");
    assert_eq!(definition.functions[0].equations.len(), 2);
    assert_eq!(definition.reach(&[Root::Theorem(0)]).functions.len(), 1);
    assert_eq!(definition.reach(&[Root::Roles]).functions.len(), 0);
}

#[test]
fn a_role_may_follow_a_section_and_name_its_term_otherwise() {
    let definition = with(
        MERGES,
        "theorems\n\nvalue e\n---- :: t\nvalue e\n\nvalue e\nstep e1 --> e2\ntyping [] |- e => A\n",
    );
    assert_eq!(lines(&definition, "t"), ["value(e)", "value(e)"]);
    assert_eq!(
        roles(&definition),
        [
            "typing(g_empty, e1, mode_infer, A)",
            "step(e1, e2)",
            "value(e1)",
            "typing(g_empty, e2, mode_infer, A)"
        ]
    );
}

#[test]
fn the_users_definition_replaces_a_stock_meaning_or_a_judgment() {
    let definition = with(MERGES, "without subtype\nrules\n\n---- :: any\nok G\n\n---- :: S_top\nA <: A\n");
    assert_eq!(lines(&definition, "T_var")[0], "formula_unique(G)");
    assert_eq!(definition.judgments[0].rules.len(), 1);
    assert_eq!(lines(&definition, "S_top"), ["subtype(A, A)"]);
}

#[test]
fn roles_are_guessed_for_a_bare_file() {
    let merges = bare(MERGES);
    assert_eq!(
        roles(&merges),
        [
            "typing(g_empty, e, mode_infer, A)",
            "step(e, e')",
            "value(e)",
            "typing(g_empty, e', mode_check, A)"
        ]
    );
    assert_eq!(merges.assumptions[0], "guessed the line `typing [] |- e => A`");
    assert_eq!(
        roles(&bare(POLYMORPHISM)),
        ["typing(E_empty, t, T)", "reduces(t, t')", "v(t)", "typing(E_empty, t', T)"]
    );
    assert!(bare(OPERATORS).roles.is_none());
    assert!(with(MERGES, "").roles.is_none());
}

#[test]
fn init_writes_the_guess_and_stubs() {
    let text = init_text(
        &["specs/a.ott".into(), "more/b c.ott".into()],
        &loader(&[("specs/a.ott", MERGES), ("more/b c.ott", "")]),
    )
    .unwrap();
    assert_says(
        &text,
        &["use a.ott \"../more/b c.ott\"\n", "\npreserves  [] |- e' <= A\n", "\nrules\n", "\n% A apart B\n"],
    );
    for ott in [MERGES, POLYMORPHISM, OPERATORS] {
        let text = init_text(&["a.ott".into()], &loader(&[("a.ott", ott)])).unwrap();
        let written = load(&[("a.ott", ott), ("a.theorems", &text)]).unwrap();
        assert_eq!(written.sources.len(), 2);
        assert!(written.roles.iter().all(|roles| !roles.guessed));
        assert_eq!(written.hash, bare(ott).hash);
    }
}

#[test]
fn a_step_may_be_nondeterministic() {
    let [plain, forking] =
        ["", "nondeterministic % a remark"].map(|line| with(MERGES, &format!("step e --> e'\n{line}")));
    assert_ne!(plain.hash, forking.hash);
    assert_eq!([plain, forking].map(|it| it.roles.unwrap().nondeterministic), [false, true]);
    assert_says(&errors(try_with(MERGES, "nondeterministic")), &["needs a `step` line"]);
}
