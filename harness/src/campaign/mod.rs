//! Campaigns: searching in rounds, counting, and keeping everything in a folder.

mod distinct;
mod folder;
mod known;
mod progress;
mod round;
mod runner;
mod state;
mod tally;
mod workers;

pub use folder::{Folder, Keeper};
pub use known::Known;
pub use runner::run;
pub use state::{Budget, Campaign, Group, Search, Settings, Shard};
pub use tally::{Counts, PropertyTally, Tally};
pub use workers::Workers;
