//! The generator and the shrinker's moves as `proptest` strategies.

use std::fmt::Debug;
use std::ops::ControlFlow::Continue;
use std::rc::Rc;

use calculi::{Context, MergeCalculus, Term, Type};
use proptest::prelude::Rng;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::{TestRng, TestRunner};

use crate::choices::scaled;
use crate::merges::{Generator, Vocabulary, moves};
use crate::shrink::precedes;
use crate::{Choices, Request};

impl Choices for TestRng {
    fn below(&mut self, bound: u32) -> u32 {
        scaled(self.next_u32(), bound)
    }
}

type Draw<T> = Box<dyn Fn(&mut dyn Choices) -> Option<T>>;
type Smaller<T> = Rc<dyn Fn(T) -> Vec<T>>;

/// A strategy that shrinks by trying listed smaller values in turn.
struct Listed<T> {
    draw: Draw<T>,
    smaller: Smaller<T>,
}

impl<T> Debug for Listed<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a mergefuzz strategy")
    }
}

impl<T: Copy + Debug> Strategy for Listed<T> {
    type Tree = Tree<T>;
    type Value = T;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        loop {
            match (self.draw)(runner.rng()) {
                Some(value) => {
                    return Ok(Tree {
                        failing: value,
                        on_trial: None,
                        untried: None,
                        smaller: self.smaller.clone(),
                    });
                }
                None => runner.reject_local("the calculus gave no such term")?,
            }
        }
    }
}

struct Tree<T> {
    failing: T,
    on_trial: Option<T>,
    /// The values smaller than `failing` that are left, the next one last. `None` before they are listed.
    untried: Option<Vec<T>>,
    smaller: Smaller<T>,
}

impl<T: Copy + Debug> ValueTree for Tree<T> {
    type Value = T;

    fn current(&self) -> T {
        self.on_trial.unwrap_or(self.failing)
    }

    fn simplify(&mut self) -> bool {
        if let Some(also_failing) = self.on_trial {
            (self.failing, self.untried) = (also_failing, None);
        }
        let list = || (self.smaller)(self.failing).into_iter().rev().collect();
        self.on_trial = self.untried.get_or_insert_with(list).pop();
        self.on_trial.is_some()
    }

    fn complicate(&mut self) -> bool {
        let was_on_trial = self.on_trial.is_some();
        self.on_trial = self.untried.as_mut().and_then(Vec::pop);
        was_on_trial
    }
}

/// Types of at most `size` nodes.
pub fn types(
    calculus: Rc<dyn MergeCalculus>,
    vocabulary: Vocabulary,
    size: u32,
) -> impl Strategy<Value = Type> {
    fn smaller(a: Type) -> Vec<Type> {
        let mut types = a.children().to_vec();
        types.extend((a != Type::INT).then_some(Type::INT));
        for (position, child) in a.children().into_iter().enumerate() {
            types.extend(smaller(child).into_iter().map(|new| a.with_child(position, new)));
        }
        types
    }
    let draw =
        move |choices: &mut dyn Choices| Some(Generator::new(&*calculus, &vocabulary, choices).ty(size));
    Listed { draw: Box::new(draw), smaller: Rc::new(smaller) }
}

/// Closed well-typed terms of at most `size`; with `values`, only those that are values.
pub fn terms(
    calculus: Rc<dyn MergeCalculus>,
    vocabulary: Vocabulary,
    size: u32,
    values: bool,
) -> impl Strategy<Value = Term> {
    let suits = move |calculus: &dyn MergeCalculus, e: Term| {
        calculus.begin();
        e.size() <= size && (!values || calculus.is_value(e)) && calculus.infer(Context::EMPTY, e).is_some()
    };
    let shrinking = calculus.clone();
    let smaller = move |e: Term| {
        let (text, mut terms) = (e.to_string(), Vec::new());
        let _ = moves(&*shrinking, e, &mut |candidate| {
            if precedes(&candidate, e.size(), &text)
                && !terms.contains(&candidate)
                && suits(&*shrinking, candidate)
            {
                terms.push(candidate);
            }
            Continue(())
        });
        terms
    };
    let draw = move |choices: &mut dyn Choices| {
        calculus.begin();
        let mut e = Generator::new(&*calculus, &vocabulary, choices)
            .case(Request { size, ill_typed_too: false, edges: crate::Edges::NONE })
            .term?;
        for _ in 0..if values { 50 } else { 0 } {
            e = calculus.step(e).first().map_or(e, |next| next.term);
        }
        suits(&*calculus, e).then_some(e)
    };
    Listed { draw: Box::new(draw), smaller: Rc::new(smaller) }
}
