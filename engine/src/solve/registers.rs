//! How a judgment gets its inputs, and where it keeps its terms while its rules run.

use std::ops::{Index, IndexMut};

use super::table::Table;
use crate::Term;
use crate::plan::{FEW_INPUTS, FEW_REGISTERS, Procedure, Register};

/// A few inputs, filled up with [`Term::BINDER`]. As two words they travel in the processor's own registers.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Row(pub u64, pub u64);

impl Row {
    #[inline(always)]
    pub fn of(terms: &[Term]) -> Row {
        let at = |at: usize| u64::from(terms.get(at).unwrap_or(&Term::BINDER).0);
        Row(at(0) | at(1) << 32, at(2) | at(3) << 32)
    }

    #[inline(always)]
    pub fn terms(self) -> [Term; FEW_INPUTS] {
        [self.0, self.0 >> 32, self.1, self.1 >> 32].map(|word| Term(word as u32))
    }
}

pub(super) trait Inputs: Copy {
    type Registers: Registers;

    fn first_few(self) -> Row;
    /// What tells them from all other inputs of their procedure.
    fn key(self, table: &mut Table) -> Row;
    /// Registers that hold [`Term::BINDER`].
    fn blank_registers(procedure: &Procedure) -> Self::Registers;
    fn write_to(self, registers: &mut Self::Registers);
}

pub(super) trait Registers: IndexMut<Register, Output = Term> {
    fn all(&self) -> &[Term];
}

/// Enough for nearly every rule. They lie on the stack, and no access needs a check of its bounds.
pub(super) struct Few([Term; FEW_REGISTERS]);

pub(super) struct Many(Vec<Term>);

impl Inputs for Row {
    type Registers = Few;

    #[inline(always)]
    fn first_few(self) -> Row {
        self
    }

    #[inline(always)]
    fn key(self, _: &mut Table) -> Row {
        self
    }

    #[inline(always)]
    fn blank_registers(_: &Procedure) -> Few {
        Few([Term::BINDER; FEW_REGISTERS])
    }

    #[inline(always)]
    fn write_to(self, registers: &mut Few) {
        registers.0[..FEW_INPUTS].copy_from_slice(&self.terms());
    }
}

impl Inputs for &[Term] {
    type Registers = Many;

    fn first_few(self) -> Row {
        Row::of(self)
    }

    fn key(self, table: &mut Table) -> Row {
        if self.len() <= FEW_INPUTS { Row::of(self) } else { Row(table.number_of(self), 0) }
    }

    fn blank_registers(procedure: &Procedure) -> Many {
        Many(vec![Term::BINDER; procedure.registers])
    }

    fn write_to(self, registers: &mut Many) {
        registers.0[..self.len()].copy_from_slice(self);
    }
}

impl Registers for Few {
    fn all(&self) -> &[Term] {
        &self.0
    }
}

impl Registers for Many {
    fn all(&self) -> &[Term] {
        &self.0
    }
}

impl Index<Register> for Few {
    type Output = Term;

    #[inline(always)]
    fn index(&self, register: Register) -> &Term {
        &self.0[register as usize % FEW_REGISTERS]
    }
}

impl IndexMut<Register> for Few {
    #[inline(always)]
    fn index_mut(&mut self, register: Register) -> &mut Term {
        &mut self.0[register as usize % FEW_REGISTERS]
    }
}

impl Index<Register> for Many {
    type Output = Term;

    fn index(&self, register: Register) -> &Term {
        &self.0[register as usize]
    }
}

impl IndexMut<Register> for Many {
    fn index_mut(&mut self, register: Register) -> &mut Term {
        &mut self.0[register as usize]
    }
}
