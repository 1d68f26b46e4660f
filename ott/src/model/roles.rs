//! The lines that say which judgments are typing and reduction, and what state they are about.

use super::{Formula, Line, Variable, VariableId};

/// The lines that give determinism, preservation and progress. They share their variables.
#[derive(Clone, Debug)]
pub struct Roles {
    /// The variables of all the lines.
    pub variables: Vec<Variable>,
    /// The term, `e`, in `typing`, `step` and `value`.
    pub term: VariableId,
    /// What it steps to, `e'`, in `step` and `preserves`. It is there when `step` is.
    pub next: Option<VariableId>,
    /// The rest of the state, such as a store.
    pub stores: Vec<Carried>,
    /// What `typing` is given beside the state, such as the types of the store's cells.
    pub store_typings: Vec<Carried>,
    /// What makes a state a case. Its other variables are its outputs.
    pub typing: Option<Line>,
    /// One step. Its variables that are no part of the state are labels.
    pub step: Option<Line>,
    /// What makes a state a value.
    pub value: Option<Line>,
    /// What makes a state an error, in which a run may end.
    pub error: Option<Line>,
    /// What holds after a step. A variable that is in neither `typing` nor `step` is existential.
    pub preserves: Option<Line>,
    /// When another program's type is as good as ours. It is asked of ours, and then of theirs.
    pub equivalent: Option<TypeTest>,
    /// The types whose values are compared with another program's.
    pub observable: Option<TypeTest>,
    /// Whether the lines were guessed from the judgments' shapes.
    pub guessed: bool,
    /// Whether a term may have several successors, so that determinism is not claimed.
    pub nondeterministic: bool,
}

/// A line about types, which only `diff` asks.
#[derive(Clone, Debug)]
pub struct TypeTest {
    /// Its own variables. Those that are no operands are existential.
    pub variables: Vec<Variable>,
    /// The types that it is asked of.
    pub operands: Vec<VariableId>,
    /// What must hold of them.
    pub line: Line,
    /// Whether it was guessed from the subtyping that typing uses.
    pub guessed: bool,
}

/// A variable, and the one that takes its place after a step. They are the same if no step changes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Carried {
    /// Such as `h`.
    pub before: VariableId,
    /// Such as `h'`.
    pub after: VariableId,
}

impl Roles {
    /// The lines that there are.
    pub fn lines(&self) -> impl Iterator<Item = &Line> {
        [&self.typing, &self.step, &self.value, &self.preserves, &self.error].into_iter().flatten()
    }

    /// The lines about types that the files give.
    pub fn given_type_tests(&self) -> impl Iterator<Item = &TypeTest> {
        [&self.equivalent, &self.observable].into_iter().flatten().filter(|test| !test.guessed)
    }

    /// The term, and then the stores.
    pub fn state(&self) -> impl Iterator<Item = Carried> {
        let term = Carried { before: self.term, after: self.next.unwrap_or(self.term) };
        [term].into_iter().chain(self.stores.iter().copied())
    }

    /// The variables of `step` that are no part of the state.
    pub fn labels(&self) -> impl Iterator<Item = VariableId> {
        (0..self.variables.len() as u32).map(VariableId).filter(|&id| {
            self.step.as_ref().is_some_and(|line| always_gives(&line.formula, id))
                && self.state().all(|part| part.before != id && part.after != id)
        })
    }

    /// The stores that start empty, since the `typing` line says nothing of them.
    pub fn untyped_stores(&self) -> impl Iterator<Item = VariableId> {
        let is_untyped = |store: &VariableId| self.typing.as_ref().is_some_and(|it| !it.mentions(*store));
        self.stores.iter().map(|store| store.before).filter(is_untyped)
    }

    /// What preservation needs, if it is not checked for lack of a store typing.
    pub fn advice_on_store_typing(&self) -> Option<String> {
        let store = self.untyped_stores().next().filter(|_| self.preserves.is_none())?;
        let [e, h] = [self.term, store].map(|id| &self.variables[id.index()].name);
        Some(format!(
            "needs a store typing, so it is not checked, and `{h}` starts empty. Define `W |= {h}` and `W <= W'` \
             by rules, then write `typing W ; [] |- {e} : T and W |= {h}` \
             and `preserves W <= W' and W' |= {h}' and W' ; [] |- {e}' : T`"
        ))
    }
}

/// Whether a variable has a value in whichever way a formula holds.
fn always_gives(formula: &Formula, variable: VariableId) -> bool {
    match formula {
        Formula::Not(_) => false,
        Formula::And(parts) => parts.iter().any(|part| always_gives(part, variable)),
        Formula::Or(parts) => parts.iter().all(|part| always_gives(part, variable)),
        _ => formula.operands().into_iter().any(|operand| operand.mentions(variable)),
    }
}
