//! The flags that several commands have, and their values.

use std::time::Duration;

use clap::Args;
use generators::merges::LARGEST_ENUMERATED;

pub const DEFAULT_SIZE: u32 = 200;

#[derive(Args)]
pub struct Sampling {
    /// The seed [default: a fresh one]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The largest size of a generated term
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SIZE, value_parser = size_parser())]
    pub size: u32,
}

impl Sampling {
    pub fn pick_seed(&self) -> u64 {
        self.seed.unwrap_or_else(super::fresh_seed)
    }
}

#[derive(Args)]
pub struct Threads {
    /// Threads [default: one a core]
    #[arg(long, short, value_name = "N", value_parser = jobs_parser())]
    pub jobs: Option<usize>,
}

pub fn jobs_parser() -> impl clap::builder::TypedValueParser<Value = usize> {
    clap::builder::RangedU64ValueParser::<usize>::new().range(1..=1024)
}

pub fn size_parser() -> impl clap::builder::TypedValueParser<Value = u32> {
    clap::value_parser!(u32).range(1..=2_000)
}

pub fn exhaustive_parser() -> impl clap::builder::TypedValueParser<Value = u32> {
    clap::value_parser!(u32).range(1..=i64::from(LARGEST_ENUMERATED))
}

/// A bare number is seconds.
pub fn duration(text: &str) -> std::result::Result<u64, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let duration = seconds.map_or_else(
        || humantime::parse_duration(text).map_err(|error| format!("{error}; write it like 90s, 20m or 8h")),
        Ok,
    )?;
    u32::try_from(duration.as_secs())
        .map(|_| duration.as_millis() as u64)
        .map_err(|_| "that is more than a century".to_owned())
}
