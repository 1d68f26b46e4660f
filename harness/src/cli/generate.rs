//! `gen`: print the terms that a campaign would check.

use std::fmt::Write;

use clap::Args;

use super::run::exhaustive_units;
use super::switches::Switches;
use super::values::{DEFAULT_SIZE, exhaustive_parser, jobs_parser, size_parser};
use crate::campaign::Workers;
use crate::console;
use crate::error::{Result, Status};
use crate::testing::{Catalog, Source};

#[derive(Args)]
pub struct Generate {
    /// The calculus
    calculus: String,
    /// How many terms
    #[arg(long, value_name = "N", default_value = "20")]
    cases: u64,
    /// The seed [default: a fresh one]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The largest size of a term
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SIZE, value_parser = size_parser())]
    size: u32,
    /// Print every closed well-typed term up to this size, smallest first
    #[arg(long, value_name = "SIZE", conflicts_with_all = ["cases", "size"], value_parser = exhaustive_parser())]
    exhaustive: Option<u32>,
    /// Threads [default: one a core]
    #[arg(long, short, value_name = "N", value_parser = jobs_parser())]
    jobs: Option<usize>,
    /// Print a line of JSON a term, with its type and size
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    switches: Switches,
}

pub fn generate(catalog: &Catalog, arguments: Generate) -> Result<Status> {
    let setup = arguments.switches.setup(catalog, &arguments.calculus, None)?;
    let (source, units, batch) = match arguments.exhaustive {
        Some(size) => (Source::Exhaustive(size), exhaustive_units(&setup, size)?, 1),
        None => (
            Source::Sampled { seed: arguments.seed.unwrap_or_else(super::fresh_seed), size: arguments.size },
            arguments.cases,
            256,
        ),
    };
    let workers = Workers::new(arguments.jobs)?;
    let round = 16 * workers.jobs();
    for first in (0..units).step_by(round * batch) {
        let texts = workers.map(
            round,
            || setup.tester(),
            |tester, index| {
                let mut text = String::new();
                for unit in (first..units).skip(index * batch).take(batch) {
                    tester.terms(source, unit, &mut |term, ty, size| {
                        let _ = match arguments.json {
                            true => writeln!(
                                text,
                                "{}",
                                serde_json::json!({"term": term.to_string(), "type": ty(), "size": size})
                            ),
                            false => writeln!(text, "{term}"),
                        };
                    });
                }
                text
            },
        );
        texts.iter().try_for_each(console::print)?;
    }
    Ok(Status::Held)
}
