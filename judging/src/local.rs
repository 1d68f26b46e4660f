//! Thread-local tables that are cheap to reach.

/// Declares a function that gives this thread's `RefCell<$ty>`.
///
/// Work done inside `LocalKey::with` is not inlined, and these tables are on the path of every rule. So
/// the cell is leaked, and only its address is fetched. When the thread ends the cell is emptied.
#[macro_export]
macro_rules! per_thread {
    ($visibility:vis fn $name:ident() -> $ty:ty = $fresh:expr) => {
        #[inline(always)]
        $visibility fn $name() -> &'static std::cell::RefCell<$ty> {
            use std::cell::{Cell, RefCell};
            struct Emptier(&'static RefCell<$ty>);
            impl Drop for Emptier {
                fn drop(&mut self) {
                    self.0.take();
                }
            }
            thread_local! {
                static ADDRESS: Cell<Option<&'static RefCell<$ty>>> = const { Cell::new(None) };
                static EMPTIER: Emptier = Emptier(Box::leak(Box::new(RefCell::new($fresh))));
            }
            #[cold]
            fn first_use() -> &'static RefCell<$ty> {
                let cell = EMPTIER.with(|emptier| emptier.0);
                ADDRESS.set(Some(cell));
                cell
            }
            ADDRESS.with(Cell::get).unwrap_or_else(first_use)
        }
    };
}
