//! What binds in what, where no spec says so.

use mergefuzz_ott::SortKind;

use super::*;

const LOOP: &str = "| for x in e1 do e2 :: :: for";

#[test]
fn a_longer_context_or_a_substitution_shows_the_scope() {
    assert_eq!(bindings(&extended(LOOP, &[]), "e_for"), [(0, 1)], "punctuation decides where no rule speaks");
    for rule in [
        "G |- e1 : A\nG, x : A |- e2 : B\n=\nG |- for x in e1 do e2 : B",
        "value v\n=\nfor x in v do e --> e[x := v]",
    ] {
        let definition = extended(LOOP, &[rule]);
        assert_eq!(bindings(&definition, "e_for"), [(0, 2)]);
        assert_says(&definition.assumptions.join("\n"), &["binds `x` in `e2`, by the rule r1"]);
    }
    let switch = extended(
        "| switch e as x => e1 or else e2 :: :: switch",
        &["G |- e : A\nG, x : A |- e1 : B\nG, x : U |- e2 : B\n=\nG |- switch e as x => e1 or else e2 : B"],
    );
    assert_eq!(bindings(&switch, "e_switch"), [(1, 2), (1, 3)]);
}

#[test]
fn a_name_that_is_only_looked_up_is_not_bound() {
    let (with, rule) = ("| with x in e :: :: with", "x : A in G\nG |- e : A\n=\nG |- (with x in e) : A");
    let definition = extended(with, &[rule]);
    assert_eq!(bindings(&definition, "e_with"), []);
    assert_eq!(production(&definition, "e_with").unwrap().operands[0], sort(&definition, "var"));
    // A typing rule that forgets its entry is a fault to find, and must not hide what reduction says.
    assert_eq!(bindings(&extended(with, &[rule, "\n=\nwith x in e --> e[x := u]"]), "e_with"), [(0, 1)]);
}

#[test]
fn a_newer_entry_for_a_name_in_use_binds_nothing() {
    let test = "| test x in e :: :: test";
    for (premise, bound) in
        [("x : A in G", 0), ("G |- x : A", 0), ("G, x : A |- x : A", 1), ("not x : A in G", 1)]
    {
        let rule = format!("{premise}\nG, x : U |- e : B\n=\nG |- (test x in e) : B");
        assert_eq!(bindings(&extended(test, &[&rule]), "e_test").len(), bound, "{premise}");
    }
}

#[test]
fn specs_and_binds_lines_come_first() {
    let rule = ["value v\n=\nfor x in v do e --> e[x := v]"];
    assert_eq!(bindings(&extended(&format!("{LOOP} (+ bind x in e1 +)"), &rule), "e_for"), [(0, 1)]);
    assert_eq!(bindings(&extended(&format!("{LOOP}\nbinds e_for none"), &rule), "e_for"), []);
    assert_eq!(bindings(&with(FUNCTIONS, "binds e_abs none"), "e_abs"), []);
    assert_eq!(bindings(&extended("| after e1 do e2 :: :: do\nbinds e_do x in e2", &[]), "e_do"), [(1, 2)]);
}

#[test]
fn a_right_guess_keeps_its_hash() {
    assert_eq!(bare(&edited(FUNCTIONS, "(+ bind x in e +)", "")).hash, bare(FUNCTIONS).hash);
}

#[test]
fn a_nameless_binder_gets_the_name_that_each_rule_uses() {
    let definition = extended(
        "| typeof e as A e1 B e2 :: :: typeof",
        &[
            "G |- e : C\nG, x : A |- e1 : C\nG, y : B |- e2 : C\n=\nG |- typeof e as A e1 B e2 : C",
            "value v\n=\ntypeof v as A e1 B e2 --> e2[x := v]",
            "e --> e'\n=\ntypeof e as A e1 B e2 --> typeof e' as A e1 B e2",
        ],
    );
    assert_eq!(bindings(&definition, "e_typeof"), [(2, 3), (5, 6)]);
    assert_eq!(lines(&definition, "r1")[3], "typing(G, e_typeof(e, A, x, e1, B, y, e2), C)");
    assert_eq!(lines(&definition, "r2")[1], "step(e_typeof(v, A, x_, e1, B, x, e2), substitute(e2, x, v))");
    assert_eq!(
        lines(&definition, "r3")[1],
        "step(e_typeof(e, A, x_, e1, B, x_', e2), e_typeof(e', A, x_, e1, B, x_', e2))"
    );
    assert_eq!(reprinted(&definition, "term", "typeof u as U y. y U x. u"), "typeof u as U y. y U x. u");
    assert_eq!(reprinted(&definition, "term", "typeof u as U u U u"), "typeof u as U _. u U _. u");
}

#[test]
fn opening_shows_a_nameless_binder_in_a_subrule_too() {
    let definition = extended(
        "| lam e :: :: lam\n| e1 ^ e2 :: M :: open {{ coq (open_term_wrt_term [[e1]] [[e2]]) }}\n\
         w :: w_ ::=\n| lam e :: :: lam\nsubrules\nw <:: e",
        &["\n=\n(lam e) w --> e ^ w"],
    );
    assert_eq!(lines(&definition, "r1"), ["step(e_app(e_lam(x_, e), w), substitute(e, x_, w))"]);
    assert!(definition.parse_term(sort(&definition, "w"), "lam x. x").is_ok());
}

#[test]
fn a_label_may_share_the_metavariable_of_variables() {
    let definition = extended(
        "| { y = e } :: :: record\n| e ! y :: :: field\ntype :: t_ ::=\n| { y : A } :: :: record",
        &["G |- e : A\n=\nG |- {y = e} : {y : A}", "x = y\n=\n{x = e} ! y --> e"],
    );
    let label = production(&definition, "e_record").unwrap().operands[0];
    assert_eq!(definition[label].kind, SortKind::Label);
    assert_eq!(production(&definition, "t_record").unwrap().operands[0], label);
    assert_eq!(clause(&definition, "r2").variables[0].sort, label);
    assert_eq!(production(&definition, "e_abs").unwrap().operands[0], sort(&definition, "var"));
    assert_eq!(reprinted(&definition, "term", "\\x : U. {x = x}"), "\\x : U. {x = x}");
}

#[test]
fn variables_may_be_a_nonterminal_around_a_metavariable() {
    let wrapped =
        edited(FUNCTIONS, "var, x, y ::=\n\ngrammar", "var ::=\n\ngrammar\nx, y :: x_ ::=\n | var :: :: it");
    assert_eq!(bare(&wrapped).hash, bare(FUNCTIONS).hash);
}

const MORE: &str = "| S e :: :: succ\n| set x to e :: :: set\n| lam e :: :: lam\n\
    formula :: formula_ ::=\n| x notin fv e :: :: fresh\n| e1 with x as e2 is e3 :: :: with\n| e1 == e2 :: :: same";

#[test]
fn a_substitution_that_passes_through_a_phrase_shows_no_binder() {
    for rule in [
        "\n=\nS e --> S (e[y := u])",
        "\n=\n(S e)[x := v] == S (e[x := v])",
        "\n=\n(e1 e2)[x := v] --> e1[x := v]",
        "\n=\nS e with x as v is u (e[x := v])",
        "\n=\nset x to e with x as v is v (e[x := v])",
        "\n=\n(\\x : A. set x to e) v --> v (e[x := v])",
    ] {
        let definition = extended(MORE, &[rule]);
        for name in ["e_succ", "e_set", "e_app"] {
            assert_eq!(bindings(&definition, name), [], "{name} in {rule}");
        }
    }
}

#[test]
fn weakening_shows_no_nameless_binder() {
    let idle = "G, x : B |- e : A\nx notin fv e\n=\nG |- S e : A";
    assert_eq!(bindings(&extended(MORE, &[idle]), "e_succ"), []);
    assert_eq!(bindings(&extended(MORE, &["G, x : B |- e : A\n=\nG |- e u : A"]), "e_app"), []);
    // A typing rule that forgets its entry does not hide what reduction says.
    let rules = ["G |- e : A\n=\nG |- lam e : A -> A", "\n=\n(lam e) v --> e[x := v]"];
    assert_eq!(bindings(&extended(MORE, &rules), "e_lam"), [(0, 1)]);
}

#[test]
fn a_context_that_a_premise_computes_may_have_the_name() {
    let rule = "G' = G, x : A\nG' |- e : A\n=\nG |- (mu x . e) : A";
    assert_eq!(bindings(&extended("| mu x . e :: :: mu", &[rule]), "e_mu"), [(0, 1)]);
}

#[test]
fn the_key_of_an_entry_of_its_own_sort_is_no_label() {
    let ott = edited(
        FUNCTIONS,
        "| G , x : A       ::   :: cons",
        "| G , b :: :: cons\nb :: b_ ::=\n| x : A :: :: var",
    );
    let definition = with(&ott, "without typing\n\ntheorems\n\nx : A in G\n---- :: it\nA = A");
    assert_eq!(production(&definition, "b_var").unwrap().operands[0], sort(&definition, "var"));
}
