//! The command line.

mod ablate;
mod arguments;
mod check;
mod compile;
mod diff;
mod eval;
mod generate;
mod init;
mod list;
mod merge;
mod mutate;
mod out;
mod replay;
mod run;
mod serve;
mod switches;
mod terms;
mod values;
mod variants;
mod versions;
mod watch;

use std::process::ExitCode;

use arguments::{Cli, Command};
use clap::{CommandFactory, FromArgMatches};
pub use switches::target_from_flags;

use crate::catalog::Catalog;
use crate::checking::STACK;
use crate::console;
use crate::error::{Error, Result, Status};
use crate::report::text::Verbosity;
use crate::report::{self, Report};
use crate::store::FolderWriter;

pub fn main(catalog: Catalog) -> ExitCode {
    let mut parser = Cli::command().name(catalog.program).bin_name(catalog.program);
    let cli = Cli::from_arg_matches(&parser.get_matches_mut()).unwrap_or_else(|error| error.exit());
    let work = move || dispatch(&catalog, cli.command, parser);
    let result = match std::thread::Builder::new().stack_size(STACK).spawn(work).map(|thread| thread.join()) {
        Ok(Ok(result)) => result,
        Ok(Err(_)) => Err(Error::no_verdict(
            "that panic is a bug in mergefuzz; a campaign can go on from its checkpoint with --resume",
        )),
        Err(error) => Err(Error::no_verdict(format!("cannot start a thread: {error}"))),
    };
    let result = calculi::misuse::first().map_or(result, |mistake| Err(Error::input(mistake)));
    let status = result.unwrap_or_else(|error| {
        console::complain(&error);
        error.status
    });
    ExitCode::from(status.code())
}

fn dispatch(catalog: &Catalog, command: Command, mut parser: clap::Command) -> Result<Status> {
    match command {
        Command::Run(arguments) => run::run(catalog, arguments),
        Command::Check(arguments) => check::check(catalog, arguments),
        Command::Eval(arguments) => eval::eval(catalog, arguments),
        Command::Shrink(arguments) => check::shrink(catalog, arguments),
        Command::Gen(arguments) => generate::generate(catalog, arguments),
        Command::Replay(arguments) => replay::replay(catalog, arguments),
        Command::Ablate(arguments) => ablate::ablate(catalog, arguments),
        Command::Mutate(arguments) => mutate::mutate(catalog, arguments),
        Command::Diff(arguments) => diff::diff(catalog, arguments),
        Command::Serve(arguments) => serve::serve(catalog, arguments),
        Command::Compile(arguments) => compile::compile(catalog, arguments),
        Command::Report(arguments) => merge::report(catalog, arguments),
        Command::List(arguments) => list::list(catalog, arguments),
        Command::Init(arguments) => init::init(catalog, arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut parser, catalog.program, &mut script);
            console::conclude(String::from_utf8_lossy(&script), Status::Held)
        }
    }
}

/// Writes a report to its folder and prints it. It is printed even if the folder cannot take it.
fn deliver(report: &Report, writer: FolderWriter, json: bool, verbosity: Verbosity) -> Result<Status> {
    let written = writer.finish(report);
    let status = console::conclude(
        if json { report::json(report) } else { report::text::render(report, verbosity) },
        report.status(),
    )?;
    written.map(|()| status)
}

/// A seed that is short enough to type.
fn fresh_seed() -> u64 {
    use std::hash::BuildHasher;
    std::hash::RandomState::new().hash_one(0) % 1_000_000_000
}
