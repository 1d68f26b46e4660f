//! The engine against a naive evaluator, on random rule sets with binders, `not`, labels and equations.

mod drawing;
mod evaluator;
mod syntax;

use drawing::Random;
use evaluator::{Evaluator, Term};
use judging::{Calculus, HasJudge};
use mergefuzz_engine::{Engine, Verdict};
use ott::Atom;
use syntax::{ARROWS, RuleSet};

use crate::{runnable, verdict, with_large_stack};

/// `RULE_SETS=5000` makes a longer run.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("RULE_SETS").map_or(100, |count| count.parse().unwrap())
}

/// For each relation: whether it holds of two terms, and whether a term has an output. The step line runs one backwards.
fn engine(rules: &RuleSet, is_searched: bool) -> Engine {
    let theorems = ARROWS.iter().enumerate().map(|(at, arrow)| {
        format!("t = t\nu = u\n---- :: holds{at}\nt {arrow} u\n\nt = t\n---- :: some{at}\nt {arrow} u\n\n")
    });
    let theorems = format!(
        "binds t_next none\nbinds t_pair none\nstep t <== t'\n\n{}\ntheorems\n\n{}",
        rules.equations(),
        theorems.collect::<String>()
    );
    runnable(&rules.ott(is_searched), &theorems)
}

fn shuffled(rules: &RuleSet, random: &mut Random) -> RuleSet {
    let mut rules = rules.clone();
    for relation in &mut rules.relations {
        random.shuffle(relation);
        relation.iter_mut().for_each(|rule| random.shuffle(&mut rule.premises));
    }
    rules
}

/// Some instances, each with whether it holds.
fn questions(rules: &RuleSet, random: &mut Random) -> Vec<(String, bool)> {
    let mut questions = Vec::new();
    for relation in (0..ARROWS.len()).cycle().take(30) {
        let input = random.term(3, 0);
        let outputs = Vec::from_iter(Evaluator::new(rules, &[&input]).outputs(relation, &input));
        questions.push((format!("some{relation}: t = {input}"), !outputs.is_empty()));
        let right = (!outputs.is_empty()).then(|| outputs[random.below(outputs.len())].clone());
        for output in right.into_iter().chain([random.term(1, 0)]) {
            let holds = Evaluator::new(rules, &[&input, &output]).outputs(relation, &input).contains(&output);
            questions.push((format!("holds{relation}: t = {input}; u = {output}"), holds));
        }
    }
    questions
}

/// A judgment that never ends goes as deep as the engine allows.
#[test]
fn verdicts_are_those_of_a_naive_evaluator_in_any_order_of_rules_and_premises() {
    with_large_stack(compare_verdicts);
}

fn compare_verdicts() {
    // For compiled and for searched rules, how often the answer is no, yes and open.
    let mut counts = [[0; 3]; 2];
    for seed in seeds() {
        let random = &mut Random(seed);
        let rules = random.rule_set();
        let (questions, other) = (questions(&rules, random), shuffled(&rules, random));
        for (rules, is_searched) in [(&rules, false), (&other, false), (&rules, true), (&other, true)] {
            let engine = engine(rules, is_searched);
            for (question, holds) in &questions {
                let found = match verdict(&engine, question) {
                    Verdict::Holds => Some(true),
                    Verdict::Fails => Some(false),
                    _ => None,
                };
                let text = || rules.ott(is_searched) + &rules.equations();
                assert_ne!(found, Some(!holds), "{}\nseed {seed}, {question}", text());
                counts[usize::from(is_searched)][found.map_or(2, usize::from)] += 1;
            }
        }
    }
    println!("{counts:?}");
    let [[no, yes, open], [searched_no, searched_yes, searched_open]] = counts;
    // An order of premises can make a compiled rule run a judgment backwards, which may never end.
    assert!(open <= (no + yes) / 2_000 && yes > no / 4 && no > yes / 4, "{counts:?}");
    assert!(searched_open < (searched_no + searched_yes) / 10, "{counts:?}");
}

/// The evaluator's term for one of the engine's. `free` gives numbers to the atoms that are not written as ours.
fn read(engine: &Engine, tree: &ott::Term, bound: &mut Vec<ott::Term>, free: &mut Vec<String>) -> Term {
    let ott::Term::Node(production, parts) = tree else { panic!("{tree:?}") };
    let mut number = |root: char| {
        let ott::Term::Atom(_, Atom::Word(word)) = &parts[0] else { panic!("{tree:?}") };
        free.push(word.to_string());
        let own = || 50 + free.iter().position(|known| **known == **word).unwrap() as u32;
        word.strip_prefix(root).and_then(|number| number.parse().ok()).unwrap_or_else(own)
    };
    match engine.program().definition()[*production].name.as_str() {
        "t_zero" => Term::Zero,
        "t_label" => Term::Label(number('l')),
        "t_var" => match bound.iter().rev().position(|name| *name == parts[0]) {
            Some(index) => Term::Bound(index as u32),
            None => Term::Name(number('x')),
        },
        "t_next" => Term::Next(read(engine, &parts[0], bound, free).into()),
        "t_pair" => Term::Pair([0, 1].map(|at| read(engine, &parts[at], bound, free)).into()),
        _ => {
            bound.push(parts[0].clone());
            let body = read(engine, &parts[1], bound, free);
            bound.pop();
            Term::Abstraction(body.into())
        }
    }
}

/// Here the unknowns stand under binders, where a careless unifier captures names.
#[test]
fn a_search_for_an_input_finds_only_true_ones_and_denies_none() {
    with_large_stack(compare_inputs);
}

fn compare_inputs() {
    let (mut found, mut denied) = (0, 0);
    for seed in seeds() {
        let random = &mut Random(seed);
        let rules = random.rule_set();
        let engine = engine(&rules, false);
        for _ in 0..10 {
            let input = random.term(2, 0);
            let outputs = Vec::from_iter(Evaluator::new(&rules, &[&input]).outputs(1, &input));
            let output = outputs.get(random.below(outputs.len() + 1)).cloned();
            let (has_input, output) = (output.is_some(), output.unwrap_or(input));
            let context = || format!("{}{}\nseed {seed}, {output}", rules.ott(false), rules.equations());
            engine.begin();
            let inputs = engine.successors(&engine.parse(&output.to_string()).unwrap());
            let is_denied = inputs.is_empty() && !engine.is_out_of_work();
            assert!(!(has_input && is_denied), "{}", context());
            for input in
                inputs.iter().map(|it| read(&engine, &it.term.trees()[0], &mut Vec::new(), &mut Vec::new()))
            {
                let outputs = Evaluator::new(&rules, &[&input, &output]).outputs(1, &input);
                assert!(outputs.contains(&output), "{} from {input}", context());
                found += 1;
            }
            denied += u64::from(is_denied);
        }
    }
    println!("{found} found, {denied} denied");
    assert!(found > seeds().end && denied > seeds().end / 10, "{found} found, {denied} denied");
}
