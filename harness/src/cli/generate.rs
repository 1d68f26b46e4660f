//! `gen`: print the terms that a campaign would check.

use std::fmt::Write;

use clap::Args;

use super::switches::Switches;
use super::values::{Sampling, Threads, exhaustive_parser};
use crate::campaign::Workers;
use crate::catalog::Catalog;
use crate::checking::{Purpose, Setup, Source};
use crate::console;
use crate::error::{Result, Status};
use crate::properties::PropertyTable;

#[derive(Args)]
pub struct Generate {
    /// The calculus: a name, or an Ott or theorems file
    calculus: String,
    /// How many terms
    #[arg(long, value_name = "N", default_value = "20")]
    cases: u64,
    #[command(flatten)]
    sampling: Sampling,
    /// Print every closed well-typed term up to this size, smallest first
    #[arg(long, value_name = "SIZE", conflicts_with_all = ["cases", "size"], value_parser = exhaustive_parser())]
    exhaustive: Option<u32>,
    #[command(flatten)]
    threads: Threads,
    /// Print a line of JSON a term, with its type and size
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    switches: Switches,
}

/// Instances of theorems are printed only if they are asked for, or if there are no terms.
fn setup(catalog: &Catalog, Generate { calculus, switches, .. }: &Generate) -> Result<Setup> {
    let mut setup = switches.resolve(catalog, calculus, None)?;
    if switches.chooses_properties() || setup.outline().is_none_or(|outline| outline.roles.is_empty()) {
        return setup.ready_for(Purpose::Properties);
    }
    setup.properties = PropertyTable::new(Vec::new());
    setup.ready_for(Purpose::Terms)
}

pub fn generate(catalog: &Catalog, arguments: Generate) -> Result<Status> {
    let setup = setup(catalog, &arguments)?;
    let (source, units, batch) = match arguments.exhaustive {
        Some(size) => (Source::Exhaustive(size), setup.exhaustive_units(size)?, 1),
        None => (
            Source::Sampled { seed: arguments.sampling.pick_seed(), size: arguments.sampling.size },
            arguments.cases,
            256,
        ),
    };
    let workers = Workers::new(arguments.threads.jobs);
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
