//! Campaigns: searching in rounds, counting, and grouping failures by their cause.

mod checkpoint;
mod distinct;
mod fired_in;
mod grouping;
mod known;
mod progress;
mod round;
mod runner;
mod state;
mod tally;
mod workers;

pub use known::Known;
pub use runner::{DEFAULT_TIME, DEFAULT_TIME_AFTER_FINDING, run};
pub use state::{Budget, Campaign, ENOUGH_CASES, Group, Search, Settings, Shard};
pub use tally::{Counts, PropertyTally, Tally};
pub use workers::Workers;
