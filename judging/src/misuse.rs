//! Mistakes in the code of a user's extension. They are no counterexamples: they end the command as bad input.

use std::sync::OnceLock;

static FIRST: OnceLock<String> = OnceLock::new();

/// Notes a mistake, unless there has been one before.
#[cold]
pub fn report(message: impl FnOnce() -> String) {
    FIRST.get_or_init(message);
}

/// The first mistake in this process, after which no verdict can be trusted.
pub fn first() -> Option<&'static str> {
    FIRST.get().map(String::as_str)
}
