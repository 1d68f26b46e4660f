//! The operands of recent nodes, where every rule can reach them with one load.
//!
//! The store is behind a pointer and a `RefCell`, which cost more than the rest of looking into a term.

use std::cell::Cell;

use super::store::HANDLE_BITS;

const PLACES: usize = 1 << 10;

/// A handle and its operands. No node that is asked for has the handle 0.
type Place = Cell<[u32; 4]>;

#[derive(Clone, Copy)]
pub(super) enum Recent {
    Terms,
    Types,
}

thread_local! {
    static RECENT: [[Place; PLACES]; 2] = const { [const { [const { Cell::new([0; 4]) }; PLACES] }; 2] };
}

#[inline(always)]
fn place_of(handle: u32) -> usize {
    (handle >> HANDLE_BITS) as usize % PLACES
}

impl Recent {
    #[inline(always)]
    pub fn operands(self, handle: u32) -> Option<[u32; 3]> {
        let [found, a, b, c] = RECENT.with(|recent| recent[self as usize][place_of(handle)].get());
        (found == handle).then_some([a, b, c])
    }

    #[inline(always)]
    pub fn note(self, handle: u32, [a, b, c]: [u32; 3]) {
        RECENT.with(|recent| recent[self as usize][place_of(handle)].set([handle, a, b, c]));
    }

    /// The node is freed, and another may get its handle.
    #[inline(always)]
    pub fn forget(self, handle: u32) {
        RECENT.with(|recent| recent[self as usize][place_of(handle)].set([0; 4]));
    }
}
