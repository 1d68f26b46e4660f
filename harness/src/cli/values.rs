//! The values of flags that several commands have.

use std::time::Duration;

use generators::merges::LARGEST_ENUMERATED;

pub const DEFAULT_SIZE: u32 = 200;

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
