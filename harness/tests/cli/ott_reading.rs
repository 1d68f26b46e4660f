//! Files are run as their authors mean them.

use crate::Desk;

/// `stlc` with more productions of terms, and more text in its theorems file.
fn stlc_with(productions: &str, more: &str) -> Desk {
    let desk = Desk::with("stlc");
    let roles = desk.read("stlc.theorems");
    desk.write("stlc.theorems", format!("{roles}\ngrammar\nterm :: 'term_' ::=\n{productions}\n\n{more}"));
    desk
}

const RUN: &str = "run stlc.ott --cases 400 --size 20 --seed 1";

const NAMELESS: &str = "rules

G |- e1 : A
G, x : A |- e2 : B
---- :: Type_with
G |- with e1 do e2 : B

e1 --> e1'
---- :: Step_inside
with e1 do e2 --> with e1' do e2

value v
---- :: Step_with
with v do e --> e[x := v]
";

#[test]
fn a_nameless_binder_has_its_variable_used() {
    let desk = stlc_with("| with e1 do e2 :: :: with", NAMELESS);
    assert_eq!(desk.run("eval stlc.ott --json -e 'with false do y. y'").exits(0).json()["result"], "false");
    desk.run(RUN).exits(0);
    desk.edit("stlc.theorems", "e[x := v]", "e[x := true]");
    desk.run(RUN).exits(1).says("preservation fails");
}

#[test]
fn no_lambda_binds_a_label_that_is_spelt_like_its_variable() {
    let rules = "rules

G |- e : A
---- :: Type_tag
G |- < x = e > : A

---- :: Step_tag
< x = e > --> e
";
    let desk = stlc_with("| < x = e > :: :: tag", rules);
    desk.run(r"eval stlc.ott --trace -e '(\x : Bool. <x = x>) true'").exits(0).says("x = true");
    desk.run(RUN).exits(0);
}

const ENTRIES: &str = "metavar x, y ::=
metavar X ::=
grammar
A, B :: 'type_' ::=
  | Int :: :: int
  | Top :: :: top
b :: 'entry_' ::=
  | x : A :: :: var
  | X <: A :: :: bound
G :: 'context_' ::=
  | [] :: :: empty
  | G , b :: :: cons
formula :: 'formula_' ::=
  | x : A in G :: :: newest
  | G has b :: :: any {{ coq In [[b]] [[G]] }}
  | x # G :: :: absent
  | uniq G :: :: uniq

theorems

x : A in G
---- :: newest_is_int
A = Int

G has x : A
---- :: any_is_int
A = Int

G = G
---- :: unique
uniq G

x = x
G = G
---- :: absent
x # G
";

#[test]
fn entries_of_their_own_sort_have_keys_and_only_coq_sees_hidden_ones() {
    let desk = Desk::new();
    desk.write("entries.theorems", ENTRIES);
    let check = |instance: &str| desk.run(&format!("check entries.theorems -e '{instance}'"));
    let twice = "G = [], x : Top, X <: Top, x : Int";
    check(&format!("newest_is_int: x = x; A = Int; {twice}")).exits(0);
    check(&format!("newest_is_int: x = x; A = Top; {twice}")).exits(3);
    check(&format!("any_is_int: x = x; A = Top; {twice}")).exits(1);
    check(&format!("unique: {twice}")).exits(1);
    check("unique: G = [], x : Top, X <: Top, y : Int").exits(0);
    check(&format!("absent: x = x; {twice}")).exits(1);
    check(&format!("absent: x = y; {twice}")).exits(0);
}

#[test]
fn a_closed_term_has_lost_its_name() {
    let close = "| close x e :: M :: close {{ coq (close_term_wrt_term [[x]] [[e]]) }}";
    let desk = stlc_with(close, "theorems\n\nx = x\ne = e\n---- :: kept\n(close x e) = e\n");
    desk.run("check stlc.ott -e 'kept: x = x; e = y'").exits(0);
    desk.run("check stlc.ott -e 'kept: x = x; e = x y'").exits(1);
}
