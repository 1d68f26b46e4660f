//! `eval`: the type and result of given terms.

use clap::Args;

use super::switches::Switches;
use super::terms::{self, Complaints, Terms};
use crate::catalog::Catalog;
use crate::checking::Purpose;
use crate::console::{self, BAD, BOLD};
use crate::error::{Result, Status};
use crate::evaluation::Outcome;
use crate::evaluation::{Evaluation, Recording};
use crate::report::text::{LABEL, line, trace};
use crate::typeset;

#[derive(Args)]
pub struct Eval {
    /// The calculus: a name, or an Ott or theorems file
    calculus: String,
    /// Show each step, with its redex and rules
    #[arg(long)]
    trace: bool,
    /// Show the typing derivation
    #[arg(long)]
    derivation: bool,
    /// Print the derivation, or with --trace the trace, as LaTeX for mathpartir
    #[arg(long, conflicts_with = "json")]
    latex: bool,
    /// Print the reduction graph for Graphviz; --fuel bounds the terms followed [default: 50]
    #[arg(long, conflicts_with_all = ["json", "latex", "trace", "derivation"])]
    dot: bool,
    /// Print a line of JSON a term
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    terms: Terms,
    #[command(flatten)]
    switches: Switches,
}

pub fn eval(catalog: &Catalog, arguments: Eval) -> Result<Status> {
    // A picture of ten thousand steps is of no use.
    let is_picture = arguments.dot || arguments.latex;
    let switches =
        if is_picture { arguments.switches.clone() } else { arguments.switches.clone().with_ample_fuel() };
    let setup = switches.resolve(catalog, &arguments.calculus, None)?.ready_for(Purpose::Terms)?;
    let recording = Recording {
        trace: arguments.trace,
        derivation: arguments.derivation || arguments.latex && !arguments.trace,
        is_lax: false,
    };
    let (tester, documents) = (setup.tester(), arguments.terms.read(&setup)?);
    let notation = setup.definition.notation();
    let (mut complaints, mut status) = (Complaints::default(), Status::Held);
    for given in terms::split(&setup, &documents)? {
        let run = match tester.evaluate(given.text(), recording) {
            Ok(run) => run,
            Err(error) => {
                complaints.add(|| given.locate(&error));
                continue;
            }
        };
        if matches!(run.outcome, Outcome::IllTyped | Outcome::Stuck | Outcome::Ambiguous) {
            status = Status::Counterexample;
        }
        if is_picture
            && (run.outcome == Outcome::IllTyped || recording.derivation && run.derivation.is_none())
        {
            console::warn(format_args!(
                "{}: the term is ill-typed: {}",
                given.place(),
                run.reason.as_deref().unwrap_or("it has no type")
            ));
        } else if arguments.dot {
            console::print(tester.graph(given.text()).map(|graph| typeset::dot(&graph)).unwrap_or_default())?;
        } else if arguments.latex {
            let mut latex: String =
                run.derivation.iter().map(|it| typeset::derivation_latex(it, &notation)).collect();
            latex.extend(arguments.trace.then(|| typeset::trace_latex(&run.trace, &notation)));
            if typeset::is_too_large_for_tex(&latex) {
                console::warn(format_args!(
                    "{}: TeX may refuse this as too large; try a smaller term, or less --fuel",
                    given.place()
                ));
            }
            console::print(latex)?;
        } else {
            console::print(if arguments.json { json(&run) } else { text(&run) })?;
        }
    }
    Ok(complaints.or(status))
}

fn json(run: &Evaluation) -> String {
    fn tree(derivation: &calculi::Derivation) -> serde_json::Value {
        let premises: Vec<_> = derivation.premises.iter().map(tree).collect();
        serde_json::json!({"rule": derivation.rule, "claim": derivation.claim, "premises": premises})
    }
    let mut line = serde_json::json!(run);
    if let Some(derivation) = &run.derivation {
        line["derivation"] = tree(derivation);
    }
    if let Some(nearest) = &run.nearest {
        line["nearest"] = tree(nearest);
    }
    format!("{line}\n")
}

fn text(run: &Evaluation) -> String {
    let mut out = format!("{BOLD}{}{BOLD:#}\n", run.term);
    out.extend(run.ty.iter().map(|ty| line("type", ty)));
    run.derivation
        .iter()
        .chain(&run.nearest)
        .for_each(|derivation| typeset::derivation_text(derivation, 4, &mut out));
    out += &trace(&run.trace, 0);
    out.extend(run.steps.map(|steps| line("steps", &steps.to_string())));
    out + &match (&run.result, run.outcome) {
        (Some(error), Outcome::Error) => line("error", error),
        (Some(result), _) => line("result", result),
        (None, Outcome::FailedCast) => line("result", "a failed cast"),
        (None, outcome) => {
            format!("  {BAD}{:LABEL$}{BAD:#}{}\n", <&str>::from(outcome), run.reason.as_deref().unwrap_or(""))
        }
    }
}
