//! Reduction graphs for Graphviz.

use std::fmt::Write;

use crate::evaluation::{Graph, Outcome};

/// A graph for Graphviz. Values have a double border; stuck terms and forks are red.
pub fn dot(graph: &Graph) -> String {
    let quoted =
        |text: &str| format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;"));
    let mut out =
        "digraph reductions {\n  node [shape=box, fontname=monospace];\n  edge [fontsize=10];\n".to_owned();
    for (at, (term, end)) in graph.terms.iter().enumerate() {
        let style = match end {
            Some(Outcome::Value) => ", peripheries=2",
            Some(Outcome::Error) => ", peripheries=2, style=dashed",
            Some(Outcome::Stuck) => ", color=red, style=bold",
            Some(_) => ", style=dashed",
            None => "",
        };
        let _ = writeln!(out, "  n{at} [label={}{style}];", quoted(term));
    }
    for (from, to, rules) in &graph.steps {
        let forks = graph.steps.iter().filter(|step| step.0 == *from).nth(1).is_some();
        let _ = writeln!(
            out,
            "  n{from} -> n{to} [label={}{}];",
            quoted(rules),
            if forks { ", color=red" } else { "" }
        );
    }
    out + "}\n"
}
