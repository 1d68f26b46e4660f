//! The three-way test of `minijs`: the source semantics, the MiniJS evaluator and JavaScript.

use calculi::minijs::{Code, MiniJs, Record, Unfinished, javascript};
use calculi::{Calculus, Expr, HasJudge, Literal, Syntax, Term, Type};
use generators::{Choices, Seeded};

use super::statements::*;
use super::{Explanation, Verdicts, theorems};
use crate::console::printable;
use crate::peer::{Node, NodeAnswer};

/// Derivations tried for a term. The few are the first of the many, so a failure is found again.
const FEW: u64 = 3;
const MANY: u64 = 16;

/// The rules that code may use for each node and step of its source. Correct code needs a few.
const FUEL_FOR_EACH: u32 = 100;

/// The evaluator recurses, so its fuel is bounded by the stack.
const MOST_FUEL: u32 = 100_000;

/// For code whose source does not end, and which may well not end either.
const LITTLE_FUEL: u32 = 200;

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
    let work = e.size().saturating_add(v.steps).saturating_add(10);
    let fuel = if value.is_some() { work.saturating_mul(FUEL_FOR_EACH).min(MOST_FUEL) } else { LITTLE_FUEL };
    let mut first: Option<(Code, Record)> = None;
    for derivation in 0..if v.thorough { MANY } else { FEW } {
        let Some(code) = compile(c, e, ty, derivation, v) else { return };
        match (c.evaluate(&code, fuel), &first) {
            (Err(Unfinished::Stuck(rule, why)), _) => v.fail(
                SAFETY,
                || format!("stuck at {rule}"),
                || Explanation::new(format!("the code is stuck at {rule}: {why}")).with("code", &code),
            ),
            (Err(Unfinished::OutOfFuel), _) => {
                v.pass(SAFETY);
                match value {
                    Some(value) if fuel < MOST_FUEL => never_ends(&code, fuel, value, v),
                    Some(_) => v.unsure(AGREEMENT, "the code needs more fuel than the evaluator has"),
                    None => {}
                }
            }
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
        // Small code that ends soon cannot nest deeply, so there an overflow of Node's stack is a fault.
        let is_shallow = || e.size() <= 200 && c.judge().uncounted(|| c.evaluate(&code, LITTLE_FUEL).is_ok());
        runs_alike(node, (&code, &record), is_shallow, v);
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

fn never_ends(code: &Code, fuel: u32, value: Term, v: &mut Verdicts) {
    let steps = v.steps;
    let reason =
        format!("the source gives `{value}` in {steps} steps, but the code has not ended after {fuel} rules");
    v.fail(
        AGREEMENT,
        || "the code does not end".to_owned(),
        || Explanation::new(reason).with("code", code).after(steps),
    );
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
    if within(first, record) && within(record, first) {
        return v.pass(COHERENCE);
    }
    let has_keys_of =
        |a: &Record, b: &Record| b.fields().all(|(key, _)| a.fields().any(|field| field.0 == key));
    let same_keys = has_keys_of(first, record) && has_keys_of(record, first);
    v.fail(
        COHERENCE,
        || if same_keys { "a literal differs" } else { "the keys differ" }.to_owned(),
        || {
            Explanation::new(format!("one derivation gives {first}, and another {record}"))
                .with("one code", first_code)
                .with("the other", code)
        },
    );
}

fn runs_alike(
    node: &Node,
    (code, record): (&Code, &Record),
    is_shallow: impl Fn() -> bool,
    v: &mut Verdicts,
) {
    let expression = javascript::expression(code);
    let (cause, answer) = match node.evaluate(&expression) {
        NodeAnswer::Record(answer) if answer == record.to_string() => return v.pass(JAVASCRIPT),
        NodeAnswer::Record(answer) => ("another record", answer),
        NodeAnswer::OutOfStack if is_shallow() => {
            ("endless recursion", "an overflow of its stack".to_owned())
        }
        NodeAnswer::OutOfStack => return v.unsure(JAVASCRIPT, "Node ran out of stack"),
        NodeAnswer::Error(error) => ("an error", error),
        NodeAnswer::None => return v.unsure(JAVASCRIPT, "Node gave no answer in time"),
    };
    let reason = format!("the evaluator gives {record}, but Node gives {}", printable(&answer, 2_000));
    v.fail(JAVASCRIPT, || cause.to_owned(), || Explanation::new(reason).with("JavaScript", &expression));
}
