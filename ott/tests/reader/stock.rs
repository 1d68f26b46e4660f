//! Stock meanings are those of Coq's libraries.

use super::*;

fn with_hom(formula: &str, hom: &str) -> String {
    edited(FUNCTIONS, "lookup\n", &format!("lookup\n | {formula} :: :: it {{{{ coq {hom} }}}}\n"))
}

#[test]
fn binds_and_in_see_every_entry_and_get_only_the_newest() {
    for (hom, meant) in [
        ("binds [[x]] [[A]] [[G]]", "any_entry(y, B, G)"),
        ("List.In ([[x]], [[A]]) [[G]]", "any_entry(y, B, G)"),
        ("~ In ([[x]], [[A]]) [[G]]", "not(any_entry(y, B, G))"),
        ("maps [[x]] [[A]] [[G]]", "g_cons(y, B, G)"),
        ("get [[x]] [[G]] = Some [[A]]", "g_cons(y, B, G)"),
        ("get [[x]] [[G]] = None", "not_in_domain(y, G)"),
    ] {
        assert_eq!(meaning(&with_hom("G has x A", hom), "G has y B"), meant, "{hom}");
    }
    let assumed = bare(&with_hom("G has x A", "binds [[x]] [[A]] [[G]]")).assumptions.join("\n");
    assert_says(&assumed, &["(formula_it) is lookup of any entry", "`context` is a context"]);
}

#[test]
fn closing_removes_the_name() {
    let close = "| close x e :: M :: close {{ coq (close_term_wrt_term [[x]] [[e]]) }}";
    let definition = extended(
        close,
        &[
            "\n=\ne --> \\x : U. (close x e)",
            "x = x\n=\ne --> \\y : U. (close x e)",
            "(close x e) = (close y e')\n=\ne --> e'",
        ],
    );
    assert_eq!(lines(&definition, "r1"), ["step(e, e_abs(x, t_unit, e))"]);
    assert_eq!(
        lines(&definition, "r2")[1..],
        ["not_free(y, e)", "step(e, e_abs(y, t_unit, substitute(e, x, e_var(y))))"]
    );
    assert_eq!(
        lines(&definition, "r3")[0],
        "and(not_free(x_, e), not_free(x_, e'), equal(substitute(e, x, e_var(x_)), substitute(e', y, e_var(x_))))"
    );
}

#[test]
fn an_update_of_an_environment_is_no_substitution() {
    let definition = extended("r :: r_ ::=\n| none :: :: none\n| r [ x |-> e ] :: :: update", &[]);
    assert!(production(&definition, "r_update").is_some());
    let store = extended(
        "s :: s_ ::=\n| none :: :: none\n| s , x = e :: :: cons\n| s [ x |-> e ] :: M :: update",
        &[],
    );
    assert!(store.functions.is_empty() && production(&store, "s_update").is_none());
}

#[test]
fn an_unmarked_substitution_is_one_unless_a_rule_takes_it_apart() {
    let unmarked = edited(&with_hom("e fine", "True"), ":: M :: subst", ":: :: subst");
    assert_eq!(lines(&bare(&unmarked), "S_beta")[1], "step(e_app(e_abs(x, A, e), v), substitute(e, x, v))");
    let explicit = with(&unmarked, "rules\n\n---- :: r\nu[x := v] --> u");
    assert_eq!(lines(&explicit, "S_beta")[1], "step(e_app(e_abs(x, A, e), v), e_subst(e, x, v))");
    assert_eq!(bindings(&explicit, "e_subst"), [(1, 0)]);
    // Laws that nothing uses only say what substitution is.
    let laws = "defns\nLaws :: '' ::=\ndefn\ne1 == e2 :: :: law :: L_ by\n\n---- :: r\nu[x := v] == u";
    assert_eq!(lines(&with(&unmarked, laws), "S_beta"), lines(&bare(FUNCTIONS), "S_beta"));
}

const CONS: &str = "| G , x : A       ::   :: cons";

#[test]
fn a_context_may_be_made_of_singletons_and_joins() {
    let joined = edited(FUNCTIONS, CONS, "| x : A :: :: one\n | x fresh :: :: mark\n | G1 , G2 :: :: join");
    assert_eq!(lines(&bare(&joined), "T_abs")[0], "typing(g_one_entry(G, x, A), e, B)");
    assert_eq!(lines(&bare(&joined), "T_var")[0], "g_one_entry(x, A, G)");
    assert_eq!(
        meaning(&joined, "x fresh, G |- u : U"),
        "typing(append(g_mark_entry(g_empty, x), G), e_unit, t_unit)"
    );
    // A sequence of commands is no context.
    let commands = extended("c :: c_ ::=\n| skip :: :: skip\n| x := e :: :: set\n| c1 ; c2 :: :: then", &[]);
    assert!(commands.context_of(sort(&commands, "c")).is_none());
}

#[test]
fn a_second_spelling_of_an_entry_or_of_the_empty_list_is_the_first() {
    let twins = edited(FUNCTIONS, CONS, &format!("{CONS}\n | G , y : B :: :: again\n | empty :: :: nothing"));
    assert_eq!(bare(&twins).hash, bare(FUNCTIONS).hash);
    assert_eq!(meaning(&twins, "x : A in empty"), "g_cons(x, A, g_empty)");
}

#[test]
fn an_entry_of_its_own_sort_has_a_key() {
    let sorted =
        edited(FUNCTIONS, CONS, "| G , b :: :: cons\nb :: b_ ::=\n | x : A :: :: var\n | mark :: :: mark");
    assert_eq!(
        meaning(&edited(&sorted, "lookup\n", "lookup\n | x # G :: :: new\n"), "x # G"),
        "not_in_domain(x, G)"
    );
    let types = edited(FUNCTIONS, CONS, "| G , e :: :: cons");
    let definition = bare(&types);
    assert_eq!(definition.key_sorts(sort(&definition, "context")).count(), 0);
}

#[test]
fn a_join_has_the_order_of_its_hom() {
    let join = |hom: &str| {
        let forms = format!(
            "{CONS} {{{{ coq [[x]] ~ [[A]] ++ [[G]] }}}}\n | G1 ++ G2 :: M :: join {{{{ coq {hom} }}}}"
        );
        meaning(&edited(FUNCTIONS, CONS, &forms), "x : A in G1 ++ G2")
    };
    assert_eq!(join("[[G2]] ++ [[G1]]"), "g_cons(x, A, append(G1, G2))");
    assert_eq!(join("[[G1]] ++ [[G2]]"), "g_cons(x, A, append(G2, G1))");
}
