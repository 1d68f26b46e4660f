//! Mode inference. A relation is compiled once for each mode in which it is used.

mod boundless;
mod clause;
mod conditions;
mod contexts;
mod guesses;
mod index;
mod inference;
mod instruction;
mod patterns;
mod roots;
mod searched;
mod unmoded;

use std::rc::Rc;

pub(crate) use clause::constants;
pub(crate) use contexts::{Keyed, Strengthening, mark_strengthenings};
pub(crate) use index::RuleIndex;
pub(crate) use inference::share_inference;
pub(crate) use instruction::{Arguments, FEW_INPUTS, FEW_REGISTERS, Instruction, Plan, Register};
use ott::{Definition, ProductionId};
pub(crate) use roots::{Compiled, compile};
use rustc_hash::{FxHashMap, FxHashSet};
pub(crate) use unmoded::Unmoded;

use crate::logic::{Kind, Logic, RelationId};
use crate::{Operands, Signature, Store, Term, reachable};

/// How deep judgments may call on other judgments, and how many modes may be tried.
const DEEPEST: usize = 400;
const MOST_ATTEMPTS: usize = 200_000;

/// What a use of a relation does with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// It gives it.
    In,
    /// It asks for it.
    Out,
    /// It gives this constant, of a sort that has only constants, such as `=>`.
    Flag(ProductionId),
}

/// A relation, and a direction for each operand.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Mode {
    /// The relation.
    pub relation: RelationId,
    /// One for each operand.
    pub directions: Vec<Direction>,
}

impl Mode {
    /// The inputs and the outputs among all operands.
    #[inline]
    pub fn split(&self, operands: &[Term]) -> (Operands, Operands) {
        let (mut inputs, mut outputs) = (Operands::new(), Operands::new());
        for (direction, &operand) in self.directions.iter().zip(operands) {
            match direction {
                Direction::In => inputs.push(operand),
                Direction::Out => outputs.push(operand),
                Direction::Flag(_) => {}
            }
        }
        (inputs, outputs)
    }

    /// The reverse, with a hole for each output that is missing.
    pub fn join(&self, inputs: &[Term], outputs: &[Term]) -> Operands {
        let (mut inputs, mut outputs) = (inputs.iter().copied(), outputs.iter().copied());
        let operand = |direction: &Direction| match *direction {
            Direction::In => inputs.next(),
            Direction::Out => outputs.next(),
            Direction::Flag(flag) => Some(Term::constant(flag)),
        };
        self.directions.iter().map(operand).map(|term| term.unwrap_or(Term::HOLE)).collect()
    }

    /// Whether these operands have its flags, and no hole in any of its inputs.
    #[inline]
    pub fn has_inputs_in(&self, store: &Store, operands: &[Term]) -> bool {
        self.directions.iter().zip(operands).all(|(direction, &operand)| match *direction {
            Direction::In => !store.has_hole(operand),
            Direction::Flag(flag) => operand == Term::constant(flag),
            Direction::Out => true,
        })
    }
}

/// A position among the procedures of a [`Program`](crate::Program).
pub type ProcedureId = usize;

/// How a procedure is run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Way {
    /// It has few inputs, and needs few registers.
    Small,
    Large,
    /// It looks for its operands among the answers of this procedure, which computes the last of them.
    Inferring(ProcedureId),
}

/// A relation in one mode.
#[derive(Debug)]
pub(crate) struct Procedure {
    pub id: ProcedureId,
    pub mode: Mode,
    pub inputs: usize,
    pub outputs: usize,
    /// The clauses that agree with its flags.
    pub plans: Vec<Plan>,
    pub index: RuleIndex,
    /// How many registers the largest plan needs.
    pub registers: usize,
    pub way: Way,
    /// A context that does not matter if the other inputs have no free name.
    pub strengthening: Option<Strengthening>,
    /// Where its key is, if it looks one up.
    pub keyed: Option<Keyed>,
    /// Whether it is worth remembering its answers.
    pub memoized: bool,
    /// Whether some answer has a name that nothing determined.
    pub guesses_names: bool,
    /// Whether an answer may have a made-up atom, which stands for any that the inputs lack.
    pub is_generic: bool,
    /// Whether it has no plans, and stands for a search.
    pub is_searched: bool,
}

impl Procedure {
    fn new(id: ProcedureId, mode: Mode, is_generic: bool) -> Procedure {
        let count = |direction| mode.directions.iter().filter(|&&found| found == direction).count();
        Procedure {
            inputs: count(Direction::In),
            outputs: count(Direction::Out),
            id,
            mode,
            way: Way::Large,
            strengthening: None,
            keyed: None,
            plans: Vec::new(),
            index: RuleIndex::of(&[], 0),
            registers: 0,
            memoized: false,
            guesses_names: false,
            is_generic,
            is_searched: false,
        }
    }

    /// One derivation settles a judgment without outputs.
    pub fn is_decided_by(&self, answers: usize) -> bool {
        answers > 0 && self.outputs == 0
    }
}

pub(crate) struct Planner<'a> {
    pub definition: &'a Definition,
    pub signature: &'a Signature,
    pub logic: &'a Logic,
    pub procedures: Vec<Procedure>,
    /// The modes that are known to be generic. That changes no order of premises, so one more pass finds no others.
    generic: FxHashSet<Mode>,
    planned: FxHashMap<Mode, Result<ProcedureId, Rc<Unmoded>>>,
    /// For each sort of names, whether substituting for a bound one can skip opening its binder.
    only_variables: Vec<bool>,
    depth: usize,
    attempts: usize,
}

impl<'a> Planner<'a> {
    pub fn new(
        definition: &'a Definition,
        signature: &'a Signature,
        logic: &'a Logic,
        generic: FxHashSet<Mode>,
    ) -> Self {
        Planner {
            definition,
            signature,
            logic,
            procedures: Vec::new(),
            generic,
            planned: FxHashMap::default(),
            only_variables: patterns::only_variables(definition, signature),
            depth: 0,
            attempts: 0,
        }
    }

    /// Compiles a mode. While that goes on it is assumed to work, so that rules can be recursive. If it
    /// does not, all that was compiled under the assumption is dropped.
    pub fn procedure(&mut self, mode: Mode) -> Result<ProcedureId, Rc<Unmoded>> {
        if let Some(known) = self.planned.get(&mode) {
            return known.clone();
        }
        self.attempts += 1;
        if self.depth >= DEEPEST || self.attempts > MOST_ATTEMPTS {
            return Err(Rc::new(Unmoded::PastLimit));
        }
        let id = self.procedures.len();
        self.procedures.push(Procedure::new(id, mode.clone(), self.generic.contains(&mode)));
        self.planned.insert(mode.clone(), Ok(id));
        self.depth += 1;
        let clauses = 0..self.logic.relations[mode.relation].clauses.len();
        let plans: Result<Vec<Plan>, _> =
            clauses.filter_map(|clause| clause::plan(self, &mode, clause).transpose()).collect();
        self.depth -= 1;
        match plans {
            Ok(mut plans) => {
                let relation = &self.logic.relations[mode.relation];
                plans.extend(
                    (relation.kind == Kind::Function).then(|| Plan::undefined(relation.clauses.len())),
                );
                self.complete(id, plans);
                Ok(id)
            }
            Err(unmoded) => {
                for dropped in self.procedures.drain(id..) {
                    self.planned.remove(&dropped.mode);
                }
                self.planned.insert(mode, Err(unmoded.clone()));
                Err(unmoded)
            }
        }
    }

    fn complete(&mut self, id: ProcedureId, plans: Vec<Plan>) {
        let instructions = || plans.iter().flat_map(|plan| &plan.instructions);
        let guesses_names = instructions().any(|instruction| match instruction {
            Instruction::Guess { sort, .. } => self.signature.is_name(*sort),
            Instruction::Call { procedure, .. } => {
                self.procedures[*procedure].guesses_names && self.procedures[*procedure].outputs > 0
            }
            _ => false,
        });
        let procedure = &mut self.procedures[id];
        // A formula is never recursive by itself, and what it calls is remembered.
        procedure.memoized = self.logic.relations[procedure.mode.relation].kind != Kind::Formula;
        procedure.keyed = contexts::keyed(procedure, self.definition, self.logic);
        procedure.guesses_names = guesses_names;
        procedure.registers = plans.iter().map(|plan| plan.registers).fold(procedure.inputs + 1, usize::max);
        if procedure.inputs <= FEW_INPUTS && procedure.registers <= FEW_REGISTERS {
            procedure.way = Way::Small;
        }
        procedure.index = RuleIndex::of(&plans, procedure.inputs);
        procedure.plans = plans;
    }
}

/// Some procedures and all that they call, directly or not, in the order of their ids.
pub(crate) fn called_from(
    procedures: &[Procedure],
    starts: impl IntoIterator<Item = ProcedureId>,
) -> impl Iterator<Item = &Procedure> {
    let reached =
        reachable(starts, procedures.len(), |id| procedures[id].plans.iter().flat_map(Plan::callees));
    procedures.iter().filter(move |procedure| reached[procedure.id])
}

/// The modes whose outputs may have an atom that some rule made up.
pub(crate) fn generic_modes(procedures: &[Procedure]) -> FxHashSet<Mode> {
    let with_outputs = || procedures.iter().filter(|procedure| procedure.outputs > 0);
    let mut callers = vec![Vec::new(); procedures.len()];
    for caller in with_outputs() {
        caller.plans.iter().flat_map(Plan::callees).for_each(|callee| callers[callee].push(caller.id));
    }
    let guesses = |procedure: &&Procedure| {
        let mut instructions = procedure.plans.iter().flat_map(|plan| &plan.instructions);
        instructions.any(|instruction| matches!(instruction, Instruction::Guess { .. }))
    };
    let guessing = with_outputs().filter(guesses).map(|procedure| procedure.id);
    let is_generic = reachable(guessing, procedures.len(), |id| callers[id].clone());
    procedures.iter().filter(|it| is_generic[it.id]).map(|it| it.mode.clone()).collect()
}
