//! `diff`: a campaign against another implementation, or a comparison with another version.

use clap::Args;

use super::run::Plan;
use super::switches::Switches;
use super::terms::Terms;
use super::values::duration;
use crate::catalog::Catalog;
use crate::error::{Result, Status};
use crate::peer::PLACEHOLDER;
use crate::switches::{Against, Template};

#[derive(Args)]
#[command(group = clap::ArgGroup::new("program").args(["against", "template", "with"]).required(true))]
pub struct Diff {
    /// The calculus that the other program implements, or with --with its old version
    calculus: String,
    /// The shell command that starts it, to answer lines of JSON
    #[arg(long, value_name = "COMMAND")]
    against: Option<String>,
    /// Instead, a shell command that prints the value of the term in the file {}, or fails. Several run at once
    #[arg(long, value_name = "COMMAND", value_parser = template)]
    template: Option<String>,
    /// Instead, a new version of the calculus: show the smallest programs that its edits change
    #[arg(long, value_name = "CALCULUS", conflicts_with_all = ["suffix", "exact", "no_types", "accepts_more", "timeout", "startup"])]
    with: Option<String>,
    /// How the name of the template's file ends, like .rkt
    #[arg(long, value_name = "ENDING", conflicts_with = "against", value_parser = suffix)]
    suffix: Option<String>,
    /// Compare types and results as syntax, not by subtyping and observation
    #[arg(long)]
    exact: bool,
    /// It reports no types
    #[arg(long)]
    no_types: bool,
    /// It may accept terms that are ill-typed for us, so send it none
    #[arg(long)]
    accepts_more: bool,
    /// How long one reply may take [default: 2s]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    timeout: Option<u64>,
    /// How long it may take to start and give its first reply [default: 10s]
    #[arg(long, value_name = "TIME", value_parser = duration)]
    startup: Option<u64>,
    #[command(flatten)]
    terms: Terms,
    #[command(flatten)]
    plan: Plan,
    #[command(flatten)]
    switches: Switches,
}

fn template(command: &str) -> std::result::Result<String, &'static str> {
    command
        .contains(PLACEHOLDER)
        .then(|| command.to_owned())
        .ok_or("write {} where the file goes, like 'racket main.rkt {}'")
}

fn suffix(ending: &str) -> std::result::Result<String, &'static str> {
    (!ending.contains(std::path::is_separator))
        .then(|| ending.to_owned())
        .ok_or("it ends a file's name, like .rkt")
}

pub fn diff(catalog: &Catalog, arguments: Diff) -> Result<Status> {
    if let Some(new) = &arguments.with {
        let Diff { calculus, switches, terms, plan, .. } = &arguments;
        return super::versions::compare(catalog, [calculus, new], switches, terms, plan);
    }
    let is_template = arguments.template.is_some();
    let against = Against {
        command: arguments.against.or(arguments.template).unwrap_or_default(),
        exact: arguments.exact,
        omit: Vec::new(),
        timeout_ms: arguments.timeout.unwrap_or(Against::default_timeout()).max(1),
        startup_ms: arguments.startup,
        no_types: arguments.no_types || is_template,
        accepts_more: arguments.accepts_more,
        template: is_template.then(|| Template { suffix: arguments.suffix.unwrap_or_default() }),
    };
    let setup = arguments.switches.setup(catalog, &arguments.calculus, Some(against))?;
    match arguments.terms.is_given() {
        true => {
            let handling = arguments.plan.for_given_terms((!is_template).then_some(1));
            super::check::given(catalog, &setup, &arguments.terms, handling)
        }
        false => arguments.plan.carry_out(catalog, vec![setup], true),
    }
}
