//! What a clause is compiled to: a straight line of instructions, each of which goes on or fails.

use ott::{ProductionId, RuleId, SortId};

use super::ProcedureId;
use crate::Term;
use crate::logic::Primitive;

/// A place for a term. The inputs come first, then one that holds [`Term::BINDER`]. None is written twice.
pub(crate) type Register = u32;

/// A procedure that needs no more than these runs faster.
pub(crate) const FEW_INPUTS: usize = 4;
pub(crate) const FEW_REGISTERS: usize = 32;

/// Where the inputs of a call are.
#[derive(Debug)]
pub(crate) struct Arguments {
    pub all: Box<[Register]>,
    /// The first few, filled up with the register that holds [`Term::BINDER`].
    pub padded: [Register; FEW_INPUTS],
}

impl Arguments {
    pub fn new(all: Box<[Register]>, binder: Register) -> Arguments {
        Arguments { padded: std::array::from_fn(|at| *all.get(at).unwrap_or(&binder)), all }
    }
}

#[derive(Debug)]
#[repr(u8)]
pub(crate) enum Instruction {
    /// Fails unless the term has this constructor, and puts its operands in the registers from `first`.
    Unpack {
        term: Register,
        production: ProductionId,
        first: Register,
    },
    /// Fails unless the two being equal is as wanted.
    Compare {
        left: Register,
        right: Register,
        equal: bool,
    },
    /// Fails unless the name being free in the term is as wanted.
    Occurs {
        name: Register,
        term: Register,
        free: bool,
    },
    /// Fails if a fresh name is free in an output.
    Confine {
        name: Register,
        term: Register,
    },
    Constant {
        to: Register,
        term: Term,
    },
    Literal {
        to: Register,
        sort: SortId,
        value: i64,
    },
    Make {
        to: Register,
        production: ProductionId,
        operands: Box<[Register]>,
    },
    Fresh {
        to: Register,
        sort: SortId,
        beside: Box<[Register]>,
    },
    Open {
        to: Register,
        body: Register,
        names: Box<[Register]>,
    },
    Close {
        to: Register,
        body: Register,
        names: Box<[Register]>,
    },
    Substitute {
        to: Register,
        body: Register,
        name: Register,
        replacement: Register,
    },
    /// Substitutes in a body that was never opened.
    Instantiate {
        to: Register,
        body: Register,
        replacement: Register,
    },
    /// Goes on once for each answer, with its outputs in the registers from `first`.
    Call {
        procedure: ProcedureId,
        inputs: Arguments,
        first: Register,
    },
    /// Fails if there is an answer.
    Refute {
        procedure: ProcedureId,
        inputs: Arguments,
    },
    /// Goes on once for each row of a primitive, with all its operands in the registers from `first`.
    Compute {
        primitive: Primitive,
        given: Box<[Option<Register>]>,
        first: Register,
    },
    /// Goes on once for each thing that the made-up atoms of an answer can be, beside these other terms. The outputs
    /// are then in the registers from `first`.
    Specialize {
        inputs: Box<[Register]>,
        outputs: Box<[Register]>,
        beside: Box<[Register]>,
        first: Register,
    },
    /// Goes on once for each atom of these terms or of the rules, and once for a made-up one.
    Guess {
        to: Register,
        sort: SortId,
        beside: Box<[Register]>,
    },
    /// Fails if the answer that the rule would give is known, so that its other premises need not be derived.
    Skip {
        output: Register,
    },
    /// An equation has matched, so no later one is tried.
    Commit,
    /// No equation has matched, which is noted.
    Undefined,
    /// Gives an answer.
    Conclude {
        outputs: Box<[Register]>,
    },
}

impl Instruction {
    /// The registers that it reads, in the order of its operands.
    pub fn reads(&self) -> Vec<Register> {
        use Instruction::*;
        match self {
            Constant { .. } | Literal { .. } | Commit | Undefined => Vec::new(),
            &Unpack { term, .. } | &Skip { output: term } => vec![term],
            &Compare { left, right, .. } => vec![left, right],
            &Occurs { name, term, .. } | &Confine { name, term } => vec![name, term],
            &Instantiate { body, replacement, .. } => vec![body, replacement],
            &Substitute { body, name, replacement, .. } => vec![body, name, replacement],
            Open { body, names, .. } | Close { body, names, .. } => [&[*body], &names[..]].concat(),
            Call { inputs, .. } | Refute { inputs, .. } => inputs.all.to_vec(),
            Compute { given, .. } => given.iter().flatten().copied().collect(),
            Specialize { inputs, outputs, beside, .. } => [&inputs[..], outputs, beside].concat(),
            Make { operands: all, .. }
            | Fresh { beside: all, .. }
            | Guess { beside: all, .. }
            | Conclude { outputs: all } => all.to_vec(),
        }
    }
}

/// A clause in one mode.
#[derive(Debug)]
pub(crate) struct Plan {
    /// Its position among the clauses of its relation.
    pub clause: usize,
    pub rule: Option<RuleId>,
    pub instructions: Vec<Instruction>,
    /// For each instruction, the premise that it belongs to.
    pub premises: Vec<Option<usize>>,
    /// How many instructions match the conclusion against the inputs.
    pub matching: usize,
    pub registers: usize,
}

impl Plan {
    /// What comes after so many equations.
    pub fn undefined(equations: usize) -> Plan {
        let instructions = vec![Instruction::Undefined];
        Plan { clause: equations, rule: None, instructions, premises: vec![None], matching: 0, registers: 0 }
    }

    /// Whether it tries the atoms in sight, among them its own fresh names. That one of those escapes is then no slip.
    #[cold]
    pub fn tries_atoms(&self) -> bool {
        self.instructions
            .iter()
            .any(|it| matches!(it, Instruction::Guess { .. } | Instruction::Specialize { .. }))
    }

    pub fn callees(&self) -> impl Iterator<Item = ProcedureId> {
        self.instructions.iter().filter_map(|instruction| match instruction {
            Instruction::Call { procedure, .. } | Instruction::Refute { procedure, .. } => Some(*procedure),
            _ => None,
        })
    }
}
