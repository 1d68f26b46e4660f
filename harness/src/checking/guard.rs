//! A panic in a calculus is a result, not the end of the run.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

/// The stack of each thread. Judgments recurse as deep as terms nest; untouched pages cost nothing.
pub const STACK: usize = 256 << 20;

/// Where a panic happened, and what it said.
#[derive(Clone, Default)]
pub struct Panic {
    pub place: String,
    pub message: String,
}

impl Panic {
    /// The panic as the reason of a failure.
    pub fn reason(&self) -> String {
        format!("the calculus panicked at {}: {}", self.place, self.message)
    }
}

thread_local! {
    static GUARDS: Cell<u32> = const { Cell::new(0) };
    static LAST: RefCell<Panic> = RefCell::default();
}

/// Runs `work`, and turns its panic into an error without printing it.
pub fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, Panic> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let unguarded = panic::take_hook();
        panic::set_hook(Box::new(move |info| match GUARDS.get() {
            0 => unguarded(info),
            _ => LAST.set(Panic {
                place: info
                    .location()
                    .map(|place| format!("{}:{}", place.file(), place.line()))
                    .unwrap_or_default(),
                message: crate::console::printable(info.payload_as_str().unwrap_or("no message"), 300),
            }),
        }));
    });
    GUARDS.set(GUARDS.get() + 1);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    GUARDS.set(GUARDS.get() - 1);
    result.map_err(|_| LAST.with_borrow(Panic::clone))
}
