//! The bound on the work of one case. A changed rule can make a judgment exponential, or endless.

use std::cell::Cell;

/// Work is a count of judgments, never time. It is handed out in slices, and the stack is looked at between them.
const SLICE: i64 = 1 << 13;
const SLICES: u32 = 6_000;

/// More than any term within the limits needs, and less than a thread of the harness has.
const DEEPEST_STACK: usize = 160 << 20;

#[derive(Clone)]
pub(super) struct Allowance {
    in_slice: Cell<i64>,
    slices: Cell<u32>,
    stack_base: Cell<usize>,
}

fn stack_position() -> usize {
    let local = 0u8;
    std::ptr::from_ref(std::hint::black_box(&local)).addr()
}

impl Allowance {
    pub fn new() -> Self {
        Allowance {
            in_slice: Cell::new(SLICE),
            slices: Cell::new(SLICES),
            stack_base: Cell::new(stack_position()),
        }
    }

    pub fn renew(&self) {
        self.in_slice.set(SLICE);
        self.slices.set(SLICES);
        self.stack_base.set(stack_position());
    }

    pub fn restore(&self, earlier: &Allowance) {
        self.in_slice.set(earlier.in_slice.get());
        self.slices.set(earlier.slices.get());
    }

    pub fn divide(&self, parts: u32) {
        self.slices.set(self.slices.get().min(SLICES / parts));
    }

    #[inline(always)]
    pub fn is_spent(&self) -> bool {
        self.in_slice.get() < 0
    }

    /// `false` when none is left.
    #[inline(always)]
    pub fn spend(&self, work: u32) -> bool {
        self.in_slice.set(self.in_slice.get() - i64::from(work));
        !self.is_spent() || self.next_slice()
    }

    #[cold]
    fn next_slice(&self) -> bool {
        // An overflow would end the process. A panic is a finding.
        assert!(
            self.stack_base.get().abs_diff(stack_position()) < DEEPEST_STACK,
            "a judgment recurses without end"
        );
        while self.is_spent() && self.slices.get() > 0 {
            self.slices.set(self.slices.get() - 1);
            self.in_slice.set(self.in_slice.get() + SLICE);
        }
        !self.is_spent()
    }
}
