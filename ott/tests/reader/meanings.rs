//! What grammars and rules are lowered to.

use mergefuzz_ott::{Binding, SortKind};

use super::*;

#[test]
fn a_definition_can_be_shared_by_threads() {
    let definition = bare(MERGES);
    std::thread::scope(|scope| assert_eq!(scope.spawn(|| definition.rules.len()).join().unwrap(), 11));
}

#[test]
fn homs_give_the_stock_meanings() {
    let definition = bare(MERGES);
    assert_eq!(
        lines(&definition, "T_var"),
        ["unique(G)", "any_entry(x, A, G)", "typing(G, e_var(x), mode_infer, A)"]
    );
    assert_eq!(lines(&definition, "T_lambda")[0], "not_in_domain(x, G)");
    assert_eq!(lines(&definition, "V_lambda")[0], "true()");
    assert_eq!(
        lines(&definition, "E_beta")[1],
        "step(e_apply(e_lambda(x, e1, t_arrow(A, B)), e2), e_anno(substitute(e1, x, e2), B))"
    );
    assert_eq!(meaning(MERGES, "x new for zero"), "not_free(x, e_int(Integer(0)))");
    assert_eq!(
        meaning(MERGES, "(\\y. e : A) e2 --> e ^ e2"),
        "step(e_apply(e_lambda(y, e, A), e2), substitute(e, y, e2))"
    );
    assert!(definition.warnings.is_empty());
}

#[test]
fn shapes_give_the_stock_meanings_and_say_so() {
    let definition = bare(POLYMORPHISM);
    assert_eq!(lines(&definition, "Ty_var")[0], "E_term(x, T, E)");
    assert_eq!(lines(&definition, "Ty_fn")[0], "not_in_domain(x, E)");
    assert_eq!(lines(&definition, "Ty_generalize")[0], "not_free(a, E)");
    assert_eq!(
        lines(&definition, "Ty_instantiate")[1],
        "typing(E, t_instantiate(t, U), substitute(T, a, U))"
    );
    assert_eq!(lines(&definition, "R_beta"), ["reduces(t_apply(t_fn(x, T, t), v), substitute(t, x, v))"]);
    assert_eq!(meaning(POLYMORPHISM, "a in E  T /= U"), "and(E_type(a, E), differ(T, U))");
    let assumed = definition.assumptions.join("\n");
    assert_says(
        &assumed,
        &["`E ( x ) = T` (formula_lookup) is lookup", "(t_subst) is `t` with `t'` substituted for `x`"],
    );
    assert_says(
        &assumed,
        &["(t_let) binds `x` in `t'`", "(t_case) binds `y` in `t2`", "`number, n` stands for natural"],
    );
}

#[test]
fn a_hom_that_is_not_stock_is_not_taken_for_its_shape() {
    let grammar = "grammar\nformula :: f_ ::=\n | A == B :: :: same {{ coq equivalent [[A]] [[B]] }}\n";
    assert_eq!(meaning(&format!("{MERGES}\n{grammar}"), "A == B"), "f_same(A, B)");
}

#[test]
fn sorts_are_told_apart() {
    let (merges, polymorphism) = (bare(MERGES), bare(POLYMORPHISM));
    let kind = |name: &str| &merges[sort(&merges, name)].kind;
    assert!(matches!(kind("var"), SortKind::Name { variables } if merges[variables[0]].name == "e_var"));
    assert_eq!(
        [kind("integer"), kind("character"), kind("label")],
        [&SortKind::Numeral { signed: true }, &SortKind::Character, &SortKind::Label]
    );
    let entry = merges.context_of(sort(&merges, "context")).unwrap().entries[0];
    assert_eq!((entry.rest, entry.key), (0, Some(1)));
    assert!(merges.context_of(sort(&merges, "type")).is_none());

    let case = polymorphism.productions.iter().find(|production| production.name == "t_case").unwrap();
    assert_eq!(case.bindings, [Binding { name: 1, body: 2 }, Binding { name: 3, body: 4 }]);
    let value = sort(&polymorphism, "v");
    let SortKind::Subrule { members, .. } = &polymorphism[value].kind else { panic!() };
    assert_eq!(
        (polymorphism[members[2].production].name.as_str(), &members[2].operands[..]),
        ("t_pair", &[value, value][..])
    );
}

#[test]
fn parses_that_mean_the_same_are_one() {
    assert_eq!(meaning(MERGES, "ok G1, G2, x : A, G3"), "unique(append(g_cons(append(G1, G2), x, A), G3))");
    assert_eq!(meaning(MERGES, "x = y"), "equal(x, y)");
    assert_eq!(meaning(MERGES, "((A)) <> (Top)"), "differ(A, t_top)");
}

#[test]
fn the_connectives_are_built_in() {
    assert_eq!(
        meaning(MERGES, "not A <: B and value e or (e = 'c' or e = -3) and ok (G)"),
        "or(and(not(subtype(A, B)), value(e)), \
         and(or(equal(e, e_char(Character('c'))), equal(e, e_int(Integer(-3)))), unique(G)))"
    );
}

#[test]
fn priorities_are_those_of_ott() {
    let definition = bare(OPERATORS);
    assert_eq!(
        lines(&definition, "L_priorities"),
        ["like(e_times(e_plus(e1, e2), e_plus(e3, e_plus(e4, e5))), e_implies(e_implies(e1, e2), e3))"]
    );
    assert_eq!(lines(&definition, "L_mixed"), ["like(e_plus(e_minus(e1, e2), e3), e1)"]);
    assert_eq!(lines(&definition, "L_named"), ["like(e_times(e_less(e1, e2), e3), call double(e1))"]);
    assert_eq!(
        lines(&definition, "L_lists"),
        ["like(e_list(items_none), e_list(items_more(e1, items_more(e2, items_none))))"]
    );
    assert_eq!(definition.functions[0].equations.len(), 2);
}

#[test]
fn sugar_is_expanded() {
    let sugar =
        "grammar\nterm :: e_ ::=\n | let x : A = e1 in e2 :: S :: let {{ coq [[ (\\x. e2 : A) e1 ]] }}\n";
    assert_eq!(
        meaning(&format!("{MERGES}\n{sugar}"), "value let y : B = e in y"),
        "value(e_apply(e_lambda(y, e_var(y), B), e))"
    );
}

#[test]
fn the_hash_follows_the_meaning_alone() {
    let hash = bare(MERGES).hash;
    assert_eq!(hash, 16_220_946_559_647_259_018, "stored findings hold this hash");
    assert_eq!(hash, bare(&MERGES.replace("A1->A2 <: B1->B2", "% a remark\n(A1 -> A2)   <:  B1 -> B2")).hash);
    assert_ne!(hash, bare(&MERGES.replace("B1 <: A1", "A1 <: B1")).hash);
    assert_ne!(hash, bare(&MERGES.replace("value e2\n", "")).hash);
    assert_ne!(with(MERGES, "step e --> e'").hash, with(MERGES, "step e --> e'\nvalue value e").hash);
}

#[test]
fn a_lookup_keeps_its_hash_whichever_entries_it_sees() {
    let any = edited(FUNCTIONS, ":: lookup", ":: lookup {{ coq binds [[x]] [[A]] [[G]] }}");
    assert_eq!(lines(&bare(&any), "T_var")[0], "any_entry(x, A, G)");
    assert_eq!(bare(&any).hash, 6_548_686_094_545_361_824, "stored campaigns hold this hash");
    let entries =
        edited(&any, "| G , x : A       ::   :: cons", "| G , b :: :: cons\nb :: b_ ::=\n| x : A :: :: var");
    assert_eq!(bare(&entries).hash, 10_542_123_438_144_516_004, "stored campaigns hold this hash");
}
