//! Showing that a long job is under way.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::console::note;

/// Lets a long job write a line now and then: soon at first, and then more rarely, so that a night's log stays short.
pub struct Ticker {
    last_line: Instant,
    pause: Duration,
}

impl Ticker {
    pub fn start() -> Ticker {
        Ticker { last_line: Instant::now(), pause: Duration::from_secs(2) }
    }

    /// Writes the line if it is time for one.
    pub fn tick(&mut self, line: impl FnOnce() -> String) {
        if self.last_line.elapsed() >= self.pause {
            note(line());
            *self =
                Ticker { last_line: Instant::now(), pause: (2 * self.pause).min(Duration::from_secs(60)) };
        }
    }
}

/// Progress on standard error: a bar on a terminal, and plain lines in a log. Threads may share it.
pub struct Meter {
    bar: ProgressBar,
    ticker: Mutex<Ticker>,
}

impl Meter {
    const TICKS: f64 = 1_000.0;

    pub fn start() -> Meter {
        let style = ProgressStyle::with_template("{bar:24} {wide_msg}").expect("the template is well formed");
        let bar =
            ProgressBar::new(Meter::TICKS as u64).with_style(style).with_finish(ProgressFinish::AndClear);
        Meter { bar, ticker: Ticker::start().into() }
    }

    /// Shows the share that is done, from 0 to 1, and a line about it.
    pub fn show(&self, share: f64, line: impl FnOnce() -> String) {
        let line = || format!("{:3.0}%  {}", 100.0 * share.min(1.0), line());
        if !self.bar.is_hidden() {
            self.bar.set_position((Meter::TICKS * share) as u64);
            self.bar.set_message(line());
        } else if let Ok(mut ticker) = self.ticker.lock() {
            ticker.tick(line);
        }
    }

    /// Takes the bar off the screen while something else is written.
    pub fn suspend<T>(&self, write: impl FnOnce() -> T) -> T {
        self.bar.suspend(write)
    }
}
