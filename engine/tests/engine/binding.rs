//! Substitution and renaming against a plain implementation with names.

use mergefuzz_engine::{Engine, Store, View};
use ott::{Atom, Definition, ProductionId, SortId, Term};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Names of two sorts, types inside terms, two names bound at once, and two scopes in one production.
const GRAMMAR: &str = r"
metavar var, x, y ::=
metavar typevar, X ::=
grammar
type, A, B :: 'type_' ::=
  | X :: :: var
  | A -> B :: :: arrow
  | all X . A :: :: all (+ bind X in A +)
term, e :: 'term_' ::=
  | x :: :: var
  | e1 e2 :: :: app
  | \ x : A . e :: :: abs (+ bind x in e +)
  | unpack X x = e1 in e2 :: :: unpack (+ bind X in e2 +) (+ bind x in e2 +)
  | case x . e1 or y . e2 :: :: case (+ bind x in e1 +) (+ bind y in e2 +)
";

/// Draws named trees from a list of numbers, over few names so that they often clash.
struct Drawing<'a>(&'a Definition, std::slice::Iter<'a, usize>);

impl Drawing<'_> {
    fn tree(&mut self, sort: SortId) -> Term {
        let (definition, choice) = (self.0, self.1.next().copied().unwrap_or(0));
        let ott::SortKind::Tree { productions, .. } = &definition[sort].kind else {
            return Term::Atom(sort, Atom::Word(definition.word(sort, choice % 3).into()));
        };
        let production = productions[choice % productions.len()];
        Term::Node(production, definition[production].operands.iter().map(|&sort| self.tree(sort)).collect())
    }
}

fn sort(definition: &Definition, name: &str) -> SortId {
    SortId(definition.sorts.iter().position(|sort| sort.name == name).unwrap() as u32)
}

fn bound_in<'a>(
    definition: &Definition,
    production: ProductionId,
    parts: &'a [Term],
    body: usize,
) -> Vec<&'a Term> {
    let bindings = definition[production].bindings.iter();
    bindings.filter(|binding| binding.body == body).map(|binding| &parts[binding.name]).collect()
}

/// Gives every binder a name that is used nowhere else, in the order in which they stand. Two terms are
/// equal up to renaming just when this makes them equal, and afterwards naive substitution cannot capture.
fn renamed_apart(definition: &Definition, term: &Term, scope: &[(Term, Term)], next: &mut u32) -> Term {
    let Term::Node(production, parts) = term else {
        return scope.iter().rev().find(|pair| pair.0 == *term).map_or(term, |pair| &pair.1).clone();
    };
    let mut renamed = parts.clone();
    let is_binder =
        |position| definition[*production].bindings.iter().any(|binding| binding.name == position);
    for position in (0..parts.len()).filter(|&position| is_binder(position)) {
        *next += 1;
        renamed[position] =
            Term::Atom(definition[*production].operands[position], Atom::Word(format!("#{next}").into()));
    }
    for position in (0..parts.len()).filter(|&position| !is_binder(position)) {
        let [old, new] = [parts, &renamed].map(|parts| bound_in(definition, *production, parts, position));
        let inner: Vec<_> =
            scope.iter().cloned().chain(old.into_iter().cloned().zip(new.into_iter().cloned())).collect();
        renamed[position] = renamed_apart(definition, &parts[position], &inner, next);
    }
    Term::Node(*production, renamed)
}

fn canonical(definition: &Definition, term: &Term) -> Term {
    renamed_apart(definition, term, &[], &mut 0)
}

fn replaced(term: &Term, name: &Term, replacement: &Term) -> Term {
    match term {
        Term::Node(_, parts) if parts[..] == [name.clone()] => replacement.clone(),
        Term::Node(production, parts) => {
            Term::Node(*production, parts.iter().map(|part| replaced(part, name, replacement)).collect())
        }
        _ => term.clone(),
    }
}

fn occurs(name: &Term, term: &Term) -> bool {
    term == name || matches!(term, Term::Node(_, parts) if parts.iter().any(|part| occurs(name, part)))
}

fn with_store(choices: &[usize], check: impl FnOnce(&Definition, &mut Store, &mut Drawing)) {
    thread_local!(static ENGINE: Engine = crate::load(GRAMMAR, ""));
    ENGINE.with(|engine| {
        judging::HasJudge::begin(engine);
        let definition = engine.program().definition();
        engine
            .with_solver(|solver| check(definition, solver.store, &mut Drawing(definition, choices.iter())));
    });
}

fn choices() -> impl Strategy<Value = Vec<usize>> {
    prop::collection::vec(0..15usize, 0..60)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn substitution_captures_nothing(inner in choices(), outer in choices(), of_types: bool) {
        with_store(&inner, |definition, store, drawing| {
            let sorts = if of_types { ["typevar", "type"] } else { ["var", "term"] };
            let [name, replacement] = sorts.map(|name| drawing.tree(sort(definition, name)));
            let body = Drawing(definition, outer.iter()).tree(sort(definition, "term"));
            let expected = replaced(&canonical(definition, &body), &name, &replacement);
            let [interned, x, v] = [&body, &name, &replacement].map(|tree| store.intern(tree));
            assert_eq!(store.is_free(x, interned), occurs(&name, &canonical(definition, &body)));
            let result = store.substitute(interned, x, v);
            assert_eq!(canonical(definition, &store.tree(definition, result)), canonical(definition, &expected));
        });
    }

    #[test]
    fn terms_are_equal_just_when_they_differ_in_bound_names(first in choices(), at in 0..60usize, other in 0..15usize) {
        let mut second = first.clone();
        second.get_mut(at % first.len().max(1)).into_iter().for_each(|choice| *choice = other);
        with_store(&first, |definition, store, drawing| {
            let term = sort(definition, "term");
            let (one, other) = (drawing.tree(term), Drawing(definition, second.iter()).tree(term));
            let alike = canonical(definition, &one) == canonical(definition, &other);
            assert_eq!(store.intern(&one) == store.intern(&other), alike);
            assert_eq!(store.intern(&one), store.intern(&canonical(definition, &one)));
        });
    }

    #[test]
    fn opening_a_binder_gives_its_body_and_closing_takes_it_back(choices in choices()) {
        with_store(&choices, |definition, store, drawing| {
            let tree = drawing.tree(sort(definition, "term"));
            let (Term::Node(production, parts), term) = (&tree, store.intern(&tree)) else { unreachable!() };
            for body in definition[*production].bindings.iter().map(|binding| binding.body) {
                let names: Vec<_> = bound_in(definition, *production, parts, body).iter().map(|name| store.intern(name)).collect();
                let View::Node(_, operands) = store.view(term) else { unreachable!() };
                let closed = operands[body];
                let opened = store.open(closed, &names);
                assert_eq!(opened, store.intern(&parts[body]));
                assert_eq!(store.close(opened, &names), closed);
            }
        });
    }
}
