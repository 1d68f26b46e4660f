//! Where a judgment keeps its terms while its rules run.

use std::ops::{Index, IndexMut};

use crate::Term;
use crate::plan::{FEW_INPUTS, FEW_REGISTERS, Procedure, Register};

pub(super) trait Registers: IndexMut<Register, Output = Term> {
    type Inputs: AsRef<[Term]> + ?Sized;

    /// [`Term::BINDER`] in every place.
    fn blank(procedure: &Procedure) -> Self;
    fn all(&self) -> &[Term];
}

/// Enough for nearly every rule. They lie on the stack, and no access needs a check of its bounds.
pub(super) struct Few([Term; FEW_REGISTERS]);

pub(super) struct Many(Vec<Term>);

impl Registers for Few {
    type Inputs = [Term; FEW_INPUTS];

    #[inline(always)]
    fn blank(_: &Procedure) -> Self {
        Few([Term::BINDER; FEW_REGISTERS])
    }

    fn all(&self) -> &[Term] {
        &self.0
    }
}

impl Registers for Many {
    type Inputs = [Term];

    fn blank(procedure: &Procedure) -> Self {
        Many(vec![Term::BINDER; procedure.registers])
    }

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
