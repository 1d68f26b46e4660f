//! SIGINT and SIGTERM ask a campaign to stop and write its report.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};

static RECEIVED: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// From now on a signal is only noted. The caller must look at [`received`] often.
pub fn defer() {
    for signal in [SIGINT, SIGTERM] {
        // If this fails the signal just ends the process, which a campaign survives too.
        let _ = signal_hook::flag::register_usize(signal, RECEIVED.clone(), signal as usize);
    }
    // Past a limit on file size, a write should fail like any other and not end the process.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
}

/// The number of the signal that came, if one did.
pub fn received() -> Option<u8> {
    Some(RECEIVED.load(Relaxed) as u8).filter(|&signal| signal != 0)
}
