//! The three-way test of `minijs`: the source semantics, the MiniJS evaluator and JavaScript.

use calculi::minijs::{Code, MiniJs, Record, Unfinished, javascript};
use calculi::{Calculus, Expr, HasJudge, Literal, Syntax, Term, Type};
use generators::{Choices, Seeded};

use super::statements::*;
use super::{Explanation, Verdicts, theorems};
use crate::peer::Node;

/// Derivations tried for a term. The few are the first of the many, so a failure is found again.
const FEW: u64 = 3;
const MANY: u64 = 16;

pub fn check(c: &MiniJs, e: Term, node: Option<&Node>, v: &mut Verdicts) {
    let Some(ty) = c.source.type_of(&e) else {
        return v.fail(
            COMPILATION,
            || "an ill-typed term compiles".to_owned(),
            || {
                let why = c.judge().derivation(|| c.source.type_of(&e)).1.err().unwrap_or_default();
                Explanation::new(format!("the term compiles, but is ill-typed: {why}"))
            },
        );
    };
    let value = theorems::run(&c.source, &e, &ty, PROGRESS, v);
    if v.limits.steps == 0 || e.nodes() > v.limits.nodes {
        return [COMPILATION, SAFETY, AGREEMENT, COHERENCE]
            .into_iter()
            .for_each(|it| v.unsure(it, "no fuel for a first step"));
    }
    // Code that stands for a finished run needs a few rules a node; other code gets little.
    let fuel = if value.is_some() { 1_000 + 20 * (e.size() + v.steps).min(5_000) } else { 200 };
    let mut first: Option<(Code, Record)> = None;
    for derivation in 0..if v.thorough { MANY } else { FEW } {
        let Some(code) = compile(c, e, ty, derivation, v) else { return };
        match (c.evaluate(&code, fuel), &first) {
            (Err(Unfinished::Stuck(rule, why)), _) => v.fail(
                SAFETY,
                || format!("stuck at {rule}"),
                || Explanation::new(format!("the code is stuck at {rule}: {why}")).with("code", &code),
            ),
            (Err(Unfinished::OutOfFuel), _) => v.pass(SAFETY),
            (Ok(record), earlier) => {
                v.pass(SAFETY);
                agrees(c, (&code, &record), ty, value, v);
                match earlier {
                    Some(earlier) => coheres(earlier, (&code, &record), v),
                    None => first = Some((code, record)),
                }
            }
        }
    }
    for property in [AGREEMENT, COHERENCE, JAVASCRIPT] {
        match first {
            None => v.unsure(property, "the code did not end"),
            Some(_) if value.is_none() && property == AGREEMENT => {
                v.unsure(property, "the source did not end")
            }
            Some(_) => {}
        }
    }
    if let Some((node, (code, record))) = node.zip(first).filter(|_| v.wants(JAVASCRIPT)) {
        runs_alike(node, &code, &record, v);
    }
}

fn compile(c: &MiniJs, e: Term, ty: Type, derivation: u64, v: &mut Verdicts) -> Option<Code> {
    let mut choices = Seeded::new(derivation);
    let (cause, reason) = match c.compile(e, &mut |rules| choices.below(rules as u32) as usize) {
        None => (
            "a well-typed term does not compile",
            "the term is well-typed, but no derivation compiles it".to_owned(),
        ),
        Some(compiled) if compiled.ty != ty => {
            ("the types differ", format!("the compiler gives the type {}", compiled.ty))
        }
        Some(compiled) => match compiled.undefined_index {
            Some(a) => {
                ("an index is undefined", format!("a derivation needs the index |{a}|, which is undefined"))
            }
            None => {
                v.pass(COMPILATION);
                return Some(compiled.code);
            }
        },
    };
    v.fail(COMPILATION, || cause.to_owned(), || Explanation::new(reason));
    None
}

fn literals_of(value: Term) -> Vec<Literal> {
    let mut literals = Vec::new();
    value.walk(&mut |part| {
        literals.extend(if let Expr::Lit(literal) = part.kind() { Some(literal) } else { None });
        matches!(part.kind(), Expr::Merge(..))
    });
    literals
}

fn agrees(c: &MiniJs, (code, record): (&Code, &Record), ty: Type, value: Option<Term>, v: &mut Verdicts) {
    let Some(value) = value else { return };
    let (keys, literals): (Vec<Type>, _) = (c.keys(ty).collect(), literals_of(value));
    let has = |key: Type, literal: Option<Literal>| record.fields().any(|field| field == (key, literal));
    let right_keys = record.fields().count() == keys.len()
        && keys.iter().all(|&key| record.fields().any(|field| field.0 == key));
    let (cause, steps) = match right_keys {
        true if literals.iter().all(|&literal| has(literal.ty(), Some(literal))) => return v.pass(AGREEMENT),
        true => ("a literal differs", v.steps),
        false => ("the keys are not those of the type", v.steps),
    };
    v.fail(
        AGREEMENT,
        || cause.to_owned(),
        || {
            Explanation::new(format!("the source gives `{value}`, but the code gives {record}"))
                .with("code", code)
                .after(steps)
        },
    );
}

fn coheres((first_code, first): &(Code, Record), (code, record): (&Code, &Record), v: &mut Verdicts) {
    let within = |a: &Record, b: &Record| a.fields().all(|field| b.fields().any(|other| other == field));
    match within(first, record) && within(record, first) {
        true => v.pass(COHERENCE),
        false => v.fail(COHERENCE, String::new, || {
            Explanation::new(format!("one derivation gives {first}, and another {record}"))
                .with("one code", first_code)
                .with("the other", code)
        }),
    }
}

fn runs_alike(node: &Node, code: &Code, record: &Record, v: &mut Verdicts) {
    let expression = javascript::expression(code);
    match node.evaluate(&expression) {
        Some(answer) if answer == record.to_string() => v.pass(JAVASCRIPT),
        Some(answer) => v.fail(JAVASCRIPT, String::new, || {
            Explanation::new(format!("the evaluator gives {record}, but Node gives {answer}"))
                .with("JavaScript", &expression)
        }),
        None => v.unsure(JAVASCRIPT, "Node was not running"),
    }
}
