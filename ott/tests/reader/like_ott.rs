//! What Ott accepts is loaded, and what cannot be run is refused by its own name.

use super::*;

const SPEC: &str = "(+ bind x in e +)";

fn problems(ott: &str) -> String {
    errors(try_with(ott, "typing [] |- e : A\nstep e --> e'\nvalue value e"))
}

#[test]
fn a_bind_spec_may_have_several_clauses_and_comments() {
    let both = extended("| both x e1 e2 :: :: both (+ bind x in e1 bind x in e2 +)", &[]);
    assert_eq!(bindings(&both, "e_both"), [(0, 1), (0, 2)]);
    for spec in ["(+ bind x >> c << in e +)", "(+bind x % +)\n in e+)", "(+ b = x bind {} union x in e +)"] {
        assert_eq!(bare(&edited(FUNCTIONS, SPEC, spec)).hash, bare(FUNCTIONS).hash, "{spec}");
    }
}

#[test]
fn each_binder_that_cannot_be_run_has_its_own_name() {
    for (spec, said) in [
        ("(+ bind b(A) in e +)", "a `bind` whose auxiliary function never gives a name"),
        ("(+ bind x1 .. xn in e +)", "nothing declares `xn`"),
        ("(+ bind A in e +)", "a `bind` of the nonterminal `A`"),
        ("(+ bind z in e +)", "nothing declares `z`"),
        ("(+ bind x in e2 +)", "`e2`, which is no operand"),
        ("(+ bind x +)", "not of the form `bind x in e`"),
        ("(+ bind x in e", "no `+)` closes this"),
    ] {
        assert_says(&problems(&edited(FUNCTIONS, SPEC, spec)), &[said]);
    }
}

#[test]
fn two_sorts_may_share_a_name() {
    let shared = edited(FUNCTIONS, "metavar var", "indexvar i, x ::=\nmetavar label, y ::=\nmetavar var");
    let shared = edited(&shared, "  | u  ", "  | ! label :: :: label\n  | u  ");
    assert_eq!(problems(&shared), "");
    let definition = with(&shared, "theorems\n\n---- :: t\n! y --> y");
    let sorts: Vec<SortId> =
        clause(&definition, "t").variables.iter().map(|variable| variable.sort).collect();
    assert_eq!(sorts, [sort(&definition, "label"), sort(&definition, "var")]);
}

#[test]
fn what_is_declared_again_with_other_variables_is_merged() {
    let again = "grammar\nterm :: e_ ::=\n | v e :: :: app\ndefns\nRules :: '' ::=\ndefn\nvalue v1 :: :: value :: V_ by\n\n---- :: x\nvalue x\n";
    let definition = with(FUNCTIONS, again);
    assert_eq!(definition.productions.len(), bare(FUNCTIONS).productions.len());
    assert_eq!(
        definition.judgments.iter().map(|judgment| judgment.rules.len()).collect::<Vec<_>>(),
        [4, 3, 3]
    );
}

#[test]
fn a_paragraph_without_dashes_is_an_axiom_and_is_warned_of() {
    let definition = bare(&edited(FUNCTIONS, "------- :: unit\nvalue u", "value\n  u"));
    assert_eq!(lines(&definition, "V_axiom1"), ["value(e_unit)"]);
    assert_says(&definition.warnings[0].message, &["no dashes"]);
    let stray = edited(FUNCTIONS, "value v\ne --> e'", "value v\n\ne --> e'");
    assert_says(&problems(&stray), &["this line belongs to no rule"]);
    assert_says(
        &problems(&edited(FUNCTIONS, "value u\n", "value u\nvalue x\n")),
        &["this line belongs to no rule"],
    );
}

#[test]
fn only_the_word_com_starts_a_comment() {
    let with_premise =
        |premise: &str| edited(FUNCTIONS, "value v\ne --> e'", &format!("{premise}\ne --> e'"));
    assert_eq!(problems(&with_premise("{{ com why }}")), "");
    assert_says(&problems(&with_premise("{{ complete [[v]] }}")), &["a prover's own text"]);
}

#[test]
fn a_hom_that_nothing_closes_is_the_cause() {
    for rest in ["{{ com", "% see {{ there"] {
        assert_says(
            &errors(load(&[("a.ott", edited(FUNCTIONS, ":: beta", &format!(":: beta {rest}")))])),
            &["no `}}` closes this"],
        );
    }
}

#[test]
fn an_open_hom_harms_its_own_judgment_only() {
    for rest in ["{{ com two\nlines }}", "% {{ com two\n% lines }}"] {
        assert_eq!(
            bare(&edited(FUNCTIONS, ":: beta", &format!(":: beta {rest}"))).hash,
            bare(FUNCTIONS).hash
        );
    }
    let aside =
        "defn\ne ok :: :: ok :: O_ by\n\n---- :: open {{ com\nu ok\n\n---- :: shut {{ com a }}\nx ok\n\n";
    let definition = bare(&edited(FUNCTIONS, "defn\nvalue e", &format!("{aside}defn\nvalue e")));
    assert_eq!(lines(&definition, "O_shut"), ["ok(e_var(x))"]);
    assert!(definition.roles.as_ref().unwrap().step.is_some());
    assert_eq!(errors(Ok(definition)), "");
}

#[test]
fn a_priority_may_name_a_function_as_ott_does() {
    let fun = "funs\nF ::=\nfun\nstrip e1 :: e :: strip by\nstrip e === e\n\nparsing\ne_app <= e_strip\n";
    assert_eq!(
        meaning(&format!("{FUNCTIONS}\n{fun}"), "value strip u e"),
        "value(e_app(call strip(e_unit), e))"
    );
}

#[test]
fn a_concrete_name_in_a_rule_is_called_that() {
    let lexed = edited(FUNCTIONS, "x, y ::=", "x, y ::= {{ lex alphanum }}");
    assert_says(&problems(&edited(&lexed, "value u\n", "value main\n")), &["`main` for a concrete name"]);
}
