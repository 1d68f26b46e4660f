//! The report for scripts. Keys are only ever added.

use serde_json::{Value, json};

use super::{Found, Report, Row};
use crate::error::Status;
use crate::finding::FORMAT;

pub fn render(report: &Report) -> String {
    let document = json!({
        "format": FORMAT,
        "seed": report.seeds.first(),
        "seeds": report.seeds,
        "verdict": match report.status() {
            Status::Held => "held",
            Status::Counterexample => "counterexample",
            _ => "none",
        },
        "incomplete": report.doubts(),
        "hollow": report.hollow(),
        "thin": report.thin_sentences(),
        "warnings": report.warnings(),
        "crashes": report.crashes,
        "calculi": report.rows.iter().map(row).collect::<Value>(),
        "findings": report.findings.iter().map(|found| finding(found, report)).collect::<Value>(),
    });
    format!("{document:#}\n")
}

fn row(row: &Row) -> Value {
    let tally = &row.tally;
    json!({
        "name": row.target.calculus,
        "flags": row.target.flags(),
        "cases": tally.cases,
        "instances": tally.instances,
        "distinct": row.distinct(),
        "discards": tally.discards,
        "steps": tally.steps,
        "seconds": row.seconds,
        "mean_size": tally.mean(tally.total_size),
        "max_size": tally.largest,
        "exhausted_size": row.exhausted,
        "outcomes": tally.outcomes,
        "limits": tally.limits,
        "properties": tally.properties,
        "never_fired": tally.never_fired(),
        "unreached": row.unreached(),
        "suspects": row.suspects,
        "outline": row.outline,
        "coverage": tally.coverage,
        "fired_in": tally.fired_in.rules,
        "refusals": tally.refusals,
        "escapes": tally.escapes,
    })
}

fn finding(found: &Found, report: &Report) -> Value {
    let (group, witness) = (&found.group, &found.group.witness);
    json!({
        "calculus": found.target.calculus,
        "property": witness.cause.property,
        "term": witness.term,
        "type": witness.ty,
        "size": witness.size,
        "case": group.case,
        "seconds": group.seconds,
        "file": found.file.as_ref().map(|file| file.to_string_lossy()),
        "seed": found.seed,
        "place": group.place,
        "hits": group.hits,
        "known": group.known,
        "reason": witness.explanation.reason,
        "origin": witness.cause.origin,
        "needs": witness.cause.needs,
        "shrinking": witness.shrinking,
        "requests": witness.requests,
        "reproduce": witness.command(report.program, &found.target),
    })
}
