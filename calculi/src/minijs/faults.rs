//! Where the notes differ from the default rules, and what they have in their place.

use super::MiniJs;
use super::code::{Code, Node};
use super::compile::{Compiler, T_ABSTOP, T_APPTOP};
use crate::{Context, Fault, HasJudge, Judge, Term, Ty, Type};

pub(super) static INDEX_OF_TOP: Fault = Fault::new("index-of-top", "`|Top|` is undefined").printed();
pub(super) static INDEX_WITHOUT_INPUT: Fault =
    Fault::new("index-without-input", "a function's key holds only the index of its result").printed();
pub(super) static PROJECT_ONE_KEY: Fault =
    Fault::new("project-one-key", "projection looks for one field, and joining keeps repeated keys")
        .printed();
pub(super) static TOP_BODY_UNCHECKED: Fault =
    Fault::new("top-body-unchecked", "T-ABSTOP does not check the body").drops(&T_ABSTOP, "body").printed();
pub(super) static TOP_CALL_LITERAL: Fault = Fault::new(
    "top-call-literal",
    "T-APPTOP needs the function's code to be `{}`, and does not check the argument",
)
.drops(&T_APPTOP, "argument")
.replaces(&[&T_APPTOP])
.printed();

impl MiniJs {
    /// Whether `|A|` is defined. Only `index-of-top` leaves one undefined.
    #[inline]
    pub(super) fn has_index(&self, a: Type) -> bool {
        fn reaches_top(a: Type) -> bool {
            match a.kind() {
                Ty::Arrow(_, result) => reaches_top(result),
                Ty::And(left, right) => reaches_top(left) || reaches_top(right),
                _ => a == Type::TOP,
            }
        }
        !(self.judge().planted(&INDEX_OF_TOP) && reaches_top(a))
    }

    /// The key of a function under `index-without-input`, from the index of its result; `None` without that fault.
    pub(super) fn key_without_input(&self, result: Type) -> Option<Type> {
        self.judge().planted(&INDEX_WITHOUT_INPUT).then(|| Type::arrow(Type::TOP, result))
    }
}

/// The one key that a projection looks for under `project-one-key`; `None` without that fault.
#[inline]
pub(super) fn index_as_one_key(j: &Judge, index: Type) -> Option<Type> {
    (j.planted(&PROJECT_ONE_KEY) && index != Type::TOP).then_some(index)
}

/// The fields of a join under `project-one-key`; `None` without that fault.
#[inline]
pub(super) fn join_with_repeats<Field: Clone>(
    j: &Judge,
    left: &[Field],
    right: &[Field],
) -> Option<Vec<Field>> {
    j.planted(&PROJECT_ONE_KEY).then(|| [left, right].concat())
}

impl Compiler<'_> {
    /// T-APPTOP under `top-call-literal`.
    pub(super) fn call_of_empty_record(
        &mut self,
        context: Context,
        function: &Code,
        e2: Term,
    ) -> Option<(Type, Code)> {
        self.calculus.judge().by_replacement(&T_APPTOP, |r| {
            let applies = matches!(*function.0, Node::Empty)
                && r.needs("argument", || self.check(context, e2, Type::TOP).is_some());
            applies.then(|| (Type::TOP, Node::Empty.into()))
        })
    }
}
