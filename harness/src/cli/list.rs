//! `list`: the names that other commands take.

use std::fmt::Write;

use calculi::{Fault, ListedRule};
use clap::Args;
use serde_json::{Value, json};

use super::switches::Switches;
use crate::catalog::Catalog;
use crate::checking::{Outline, Purpose, Setup};
use crate::console::{self, BOLD, DIM};
use crate::error::{Result, Status};
use crate::finding::FORMAT;
use crate::properties::Statement;

#[derive(Args)]
pub struct List {
    /// The calculus to show in full
    calculus: Option<String>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    switches: Switches,
}

pub fn list(catalog: &Catalog, List { calculus, json, switches }: List) -> Result<Status> {
    let names: Vec<&str> = calculus.as_deref().map_or_else(
        || catalog.definitions.iter().map(|definition| definition.name()).collect(),
        |name| vec![name],
    );
    let setups =
        names.iter().map(|name| switches.resolve(catalog, name, None)).collect::<Result<Vec<_>>>()?;
    let text = match (&setups[..], calculus) {
        _ if json => format!(
            "{:#}\n",
            json!({"format": FORMAT, "calculi": setups.iter().map(document).collect::<Value>()})
        ),
        ([setup], Some(_)) => page(setup),
        _ => {
            let lines: String = catalog
                .definitions
                .iter()
                .map(|definition| {
                    format!("{BOLD}{:15}{BOLD:#}{}\n", definition.name(), definition.description())
                })
                .collect();
            format!(
                "{lines}\n`{} list CALCULUS` shows its properties, rules, side conditions and faults.\n\
                 CALCULUS may also be the path of an Ott file or a theorems file.\n",
                catalog.program
            )
        }
    };
    let status = console::conclude(text, Status::Held);
    for error in
        setups.iter().filter_map(|setup| setup.definition.check_runs(setup, Purpose::Properties).err())
    {
        console::warn("as it is, `run` would stop at this:");
        console::complain(&error);
    }
    status
}

fn document(setup: &Setup) -> Value {
    let rule = |rule: &ListedRule| {
        let conditions: Value =
            rule.conditions().map(|(_, it)| json!({"name": it.name, "text": it.text})).collect();
        let premises: Vec<&str> = rule.premises.iter().map(|premise| &*premise.text).collect();
        json!({"name": rule.name, "premises": premises, "conclusion": rule.conclusion, "conditions": conditions})
    };
    let property = |it: &Statement| json!({"name": it.name, "about": it.description, "source": it.source});
    let fault = |it: &&Fault| json!({"name": it.name, "about": it.description, "as_printed": it.as_printed});
    let mut document = json!({
        "name": setup.definition.name(),
        "about": setup.definition.description(),
        "properties": setup.definition.claims().iter().map(property).collect::<Value>(),
        "rules": setup.book.rules().iter().map(rule).collect::<Value>(),
        "faults": setup.book.faults().iter().map(fault).collect::<Value>(),
    });
    setup.outline().into_iter().for_each(|outline| document["outline"] = json!(outline));
    document
}

/// How the files of a calculus were understood.
fn outline_text(Outline { roles, guessed, modes, searched, assumptions, unreached, .. }: &Outline) -> String {
    let section = |title: &str, note: &str, lines: Vec<String>| {
        let lines: String = lines.iter().map(|line| format!("  {line}\n")).collect();
        if lines.is_empty() { lines } else { format!("\n{BOLD}{title}{BOLD:#}{note}\n{lines}") }
    };
    let modes = modes
        .iter()
        .flat_map(|(judgment, modes)| modes.iter().map(move |mode| format!("{judgment:27} {mode}")));
    let searched = searched.iter().map(|(judgment, reason)| format!("{judgment:27} because of {reason}"));
    let roles = roles.iter().map(|(role, line)| format!("{role:27} {line}"));
    section("Roles", if *guessed { " (guessed)" } else { "" }, roles.collect())
        + &section("Decided", " (in these modes: in is given, out is computed)", modes.collect())
        + &section("Searched", " (under a bound, wherever no such mode applies)", searched.collect())
        + &section("Assumed", "", assumptions.clone())
        + &section("Rules that no theorem reaches", "", unreached.clone())
}

fn page(setup: &Setup) -> String {
    let mut out = format!(
        "{BOLD}{}{BOLD:#}: {}\n\n{BOLD}Properties{BOLD:#} (--property NAME)\n",
        setup.definition.name(),
        setup.definition.description()
    );
    for Statement { name, description, source, .. } in setup.definition.claims() {
        let source = if source.is_empty() { String::new() } else { format!("  {DIM}({source}){DIM:#}") };
        let _ = writeln!(out, "  {name:27} {description}{source}");
    }
    out.extend(setup.outline().map(outline_text));
    let _ =
        writeln!(out, "\n{BOLD}Rules and side conditions{BOLD:#} (--without RULE, --without RULE.condition)");
    for rule in setup.book.rules_in_force() {
        let _ = writeln!(out, "  {:32}{}", rule.name, rule.conclusion);
        for premise in &rule.premises {
            let label = if premise.name.is_empty() {
                String::new()
            } else {
                format!("{}.{}", rule.name, premise.name)
            };
            let _ = writeln!(out, "    {label:32}{DIM}if {}{DIM:#}", premise.text);
        }
    }
    if !setup.book.faults().is_empty() {
        let _ = writeln!(out, "\n{BOLD}Faults{BOLD:#} (--fault NAME; --as-printed plants those marked *)");
    }
    for fault in setup.book.faults() {
        let _ = writeln!(
            out,
            "  {} {:26}{}",
            if fault.as_printed { '*' } else { ' ' },
            fault.name,
            fault.description
        );
    }
    out
}
