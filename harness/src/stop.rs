//! When work must stop: on SIGINT or SIGTERM, at the end of the time, or when watched rules change.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, Mutex};
use std::time::Instant;

use signal_hook::consts::{SIGINT, SIGTERM};

static RECEIVED: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

static CANCELLED: AtomicBool = AtomicBool::new(false);

static DEADLINE: Mutex<Option<Instant>> = Mutex::new(None);

/// From now on a signal is only noted. The caller must look at [`is_due`] often.
pub fn defer_signals() {
    for signal in [SIGINT, SIGTERM] {
        // If this fails the signal just ends the process, which a campaign survives too.
        let _ = signal_hook::flag::register_usize(signal, RECEIVED.clone(), signal as usize);
    }
    // Past a limit on file size, a write should fail like any other and not end the process.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
}

/// The number of the signal that came, if one did.
pub fn signal() -> Option<u8> {
    Some(RECEIVED.load(Relaxed) as u8).filter(|&signal| signal != 0)
}

/// Ends the campaign under way as a signal would, but not the process.
pub fn set_cancelled(is_cancelled: bool) {
    CANCELLED.store(is_cancelled, Relaxed);
}

/// Whether the campaign under way must end unfinished, for that reason or for a signal.
pub fn is_cancelled() -> bool {
    CANCELLED.load(Relaxed) || signal().is_some()
}

/// Sets the moment at which the work now under way is given up, even in the middle of a case.
pub fn set_deadline(deadline: Option<Instant>) {
    DEADLINE.lock().into_iter().for_each(|mut current| *current = deadline);
}

/// Whether the campaign is cancelled or the deadline has passed. Every loop that may run long asks this.
pub fn is_due() -> bool {
    is_cancelled() || DEADLINE.lock().is_ok_and(|deadline| deadline.is_some_and(|at| Instant::now() >= at))
}
