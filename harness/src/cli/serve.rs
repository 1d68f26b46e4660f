//! `serve`: the other side of `diff`.

use std::io::{BufRead, Read};

use clap::Args;
use serde::Deserialize;
use serde_json::{Value, json};

use super::switches::Switches;
use crate::catalog::Catalog;
use crate::checking::{Purpose, Tester};
use crate::console;
use crate::error::{Error, Result, Status};
use crate::evaluation::{Outcome, Recording};
use crate::input::decode;
use crate::peer::{MAX_LINE, Trees};

#[derive(Args)]
pub struct Serve {
    /// The calculus: a name, or an Ott or theorems file
    calculus: String,
    /// Raise no errors: take the first of several steps, and give a stuck term as the result
    #[arg(long)]
    lax: bool,
    /// Accepted as on other commands; the protocol is JSON anyway
    #[arg(long, hide = true)]
    json: bool,
    #[command(flatten)]
    switches: Switches,
}

/// The tree is skipped here, since it may nest deeper than a JSON reader goes.
#[derive(Deserialize)]
struct Request {
    #[serde(default)]
    id: Value,
    term: Option<String>,
}

fn answer(tester: &dyn Tester, trees: &dyn Trees, is_lax: bool, line: &str) -> Value {
    let refusal = |id: &Value, why: String| json!({"id": id, "type": null, "result": null, "error": why});
    let Request { id, term } = match serde_json::from_str(line) {
        Ok(request) => request,
        Err(error) => {
            return refusal(&Value::Null, format!("the request is not a JSON object with a term: {error}"));
        }
    };
    let from_tree = || {
        serde_json::from_str::<Value>(line)
            .map_err(|error| error.to_string())
            .and_then(|request| trees.to_text(&request["ast"]))
    };
    match term.map_or_else(from_tree, Ok).and_then(|text| {
        tester
            .evaluate(&text, Recording { is_lax, ..Recording::default() })
            .map_err(|error| error.to_string())
    }) {
        Ok(run) if matches!(run.outcome, Outcome::Stuck | Outcome::Ambiguous) && run.ty.is_some() => {
            // The first line is the same for every term, so that `diff` sees one bug.
            let error = format!(
                "the evaluation failed: it is {}\n  {}",
                <&str>::from(run.outcome),
                run.reason.unwrap_or_default()
            );
            json!({"id": id, "type": run.ty, "result": null, "error": error})
        }
        Ok(run) if run.is_undecided => json!({"id": id, "type": null, "result": null, "undecided": true}),
        Ok(run) => json!({"id": id, "type": run.ty, "result": run.result}),
        Err(why) => refusal(&id, why),
    }
}

pub fn serve(catalog: &Catalog, arguments: Serve) -> Result<Status> {
    let setup = arguments.switches.with_ample_fuel().resolve(catalog, &arguments.calculus, None)?;
    let setup = setup.ready_for(Purpose::Terms)?;
    let (tester, mut input, mut line) = (setup.tester(), std::io::stdin().lock(), Vec::new());
    let trees = setup.definition.trees(&setup);
    let unreadable = |error| Error::input(format!("cannot read standard input: {error}"));
    while input.by_ref().take(MAX_LINE + 1).read_until(b'\n', &mut line).map_err(unreadable)? > 0 {
        if line.len() as u64 > MAX_LINE {
            if !line.ends_with(b"\n") {
                input.skip_until(b'\n').map_err(unreadable)?;
            }
            let why = format!("the request is past the limit of {MAX_LINE} bytes");
            console::print(format_args!(
                "{}\n",
                json!({"id": null, "type": null, "result": null, "error": why})
            ))?;
        } else if !line.trim_ascii().is_empty() {
            console::print(format_args!("{}\n", answer(&*tester, &*trees, arguments.lax, &decode(&line))))?;
        }
        line.clear();
    }
    Ok(Status::Held)
}
