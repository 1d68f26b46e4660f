//! Derivations, traces and graphs for the terminal and for papers.

use std::fmt::Write;

use calculi::Derivation;

use crate::properties::Outcome;
use crate::testing::{Graph, TraceLine};

/// The conclusion first, and its premises indented below it.
pub fn derivation_text(derivation: &Derivation, indent: usize, out: &mut String) {
    let _ = writeln!(out, "{:indent$}{}    [{}]", "", derivation.claim, derivation.rule);
    derivation.premises.iter().for_each(|premise| derivation_text(premise, indent + 2, out));
}

/// ASCII spellings and their LaTeX, the longer of two that start alike first.
const SYMBOLS: [(&str, &str); 24] = [
    ("|-", r"\vdash "),
    ("<:", r"\mathrel{<:}"),
    ("<|", r"\triangleleft "),
    ("|>", r"\triangleright "),
    ("<=", r"\Leftarrow "),
    ("=>", r"\Rightarrow "),
    ("->", r"\to "),
    ("~~", r"\approx "),
    (",,", r"\mathbin{{,}{,}}"),
    ("()", r"\top "),
    ("\\", r"\lambda "),
    ("&", r"\mathbin{\&}"),
    ("*", r"\ast "),
    ("<", r"\langle "),
    (">", r"\rangle "),
    ("{", r"\{"),
    ("}", r"\}"),
    ("[", "{[}"),
    ("]", "{]}"),
    ("_", r"\_"),
    ("|", r"\mid "),
    (". ", r".\,"),
    ("; ", r";\,"),
    (", ", r",\,"),
];

/// Any text in a typewriter font. What pdfLaTeX may lack is shown by its code.
fn verbatim(text: &str) -> String {
    let letter = |letter: char| match letter {
        _ if letter.is_ascii_alphanumeric() => letter.to_string(),
        ' '..='~' => format!("\\symbol{{{}}}", u32::from(letter)),
        _ => format!("U+{:04X}", u32::from(letter)),
    };
    format!("\\texttt{{{}}}", text.chars().map(letter).collect::<String>())
}

/// Printed terms and judgments as LaTeX mathematics. `unions` has its own meanings for `()` and `<=`.
fn math(mut text: &str, merges: bool) -> String {
    let mut out = String::new();
    while let Some(first) = text.chars().next() {
        let symbol = SYMBOLS.iter().find(|(ascii, _)| text.starts_with(ascii) && (merges || *ascii != "()"));
        let word = text.find(|letter: char| !letter.is_ascii_alphanumeric()).unwrap_or(text.len());
        let quoted = match first {
            '\'' => text.char_indices().nth(2).map(|(at, _)| at + 1),
            '"' => text[1..].find('"').map(|at| at + 2),
            _ => None,
        };
        let (latex, length) = match (quoted.filter(|&length| text.is_char_boundary(length)), symbol) {
            (Some(length), _) => (verbatim(&text[..length]), length),
            (_, Some(("<=", _))) if !merges => (r"\preceq ".to_owned(), 2),
            (_, Some((ascii, latex))) => ((*latex).to_owned(), ascii.len()),
            _ if word > 1 && first.is_ascii_alphabetic() => (format!("\\mathsf{{{}}}", &text[..word]), word),
            // A space counts only where it is application; operators bring their own.
            _ if first == ' ' => {
                let starts_operand =
                    text[1..].starts_with(|next: char| next.is_alphanumeric() || "('\"{[".contains(next));
                let ends_operand = out.ends_with(|last: char| last.is_alphanumeric() || ")}".contains(last))
                    || out.ends_with(r"\top ");
                let after_operator =
                    [r"{<:}", r"{,}}", r"{\&}"].iter().any(|operator| out.ends_with(operator));
                (if starts_operand && ends_operand && !after_operator { r"\;" } else { " " }.to_owned(), 1)
            }
            _ if first.is_ascii_alphanumeric() || "():.,=-?".contains(first) => (first.to_string(), 1),
            _ => (verbatim(&text[..first.len_utf8()]), first.len_utf8()),
        };
        out.push_str(&latex);
        text = &text[length..];
    }
    out
}

fn rule_name(rule: &str) -> String {
    rule.chars()
        .map(|letter| {
            if letter.is_ascii_alphanumeric() || "-?".contains(letter) {
                letter.to_string()
            } else {
                verbatim(&letter.to_string())
            }
        })
        .collect()
}

fn inference(derivation: &Derivation, merges: bool, indent: usize) -> String {
    let premises: Vec<String> =
        derivation.premises.iter().map(|premise| inference(premise, merges, indent + 2)).collect();
    let premises = if premises.is_empty() { " ".to_owned() } else { premises.join(r" \\") };
    let (rule, claim) = (rule_name(&derivation.rule), math(&derivation.claim, merges));
    format!("\n{:indent$}\\inferrule*[right={rule}]{{{premises}}}{{{claim}}}", "")
}

/// A `mathpar` environment for the package mathpartir.
pub fn derivation_latex(derivation: &Derivation, merges: bool) -> String {
    format!("\\begin{{mathpar}}{}\n\\end{{mathpar}}\n", inference(derivation, merges, 2))
}

/// A `mathpar` environment with a step a row, its redex underlined.
pub fn trace_latex(trace: &[TraceLine], merges: bool) -> String {
    let mut out = "\\begin{mathpar}\n\\begin{array}{rll}\n".to_owned();
    for (at, line) in trace.iter().enumerate() {
        let piece = |(text, is_redex): (&str, bool)| match is_redex {
            true => format!("\\underline{{{}}}", math(text, merges)),
            false => math(text, merges),
        };
        let term: String = line.pieces().into_iter().map(piece).collect();
        let rules: Vec<String> = at
            .checked_sub(1)
            .iter()
            .flat_map(|&before| &trace[before].rules)
            .map(|rule| rule_name(rule))
            .collect();
        let arrow = if at == 0 { "" } else { r"\hookrightarrow" };
        let _ = writeln!(out, "  {arrow} & {term} & \\textsc{{\\scriptsize {}}} \\\\[3pt]", rules.join(", "));
    }
    out + "\\end{array}\n\\end{mathpar}\n"
}

/// A graph for Graphviz. Values have a double border; stuck terms and forks are red.
pub fn dot(graph: &Graph) -> String {
    let quoted =
        |text: &str| format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;"));
    let mut out =
        "digraph reductions {\n  node [shape=box, fontname=monospace];\n  edge [fontsize=10];\n".to_owned();
    for (at, (term, end)) in graph.terms.iter().enumerate() {
        let style = match end {
            Some(Outcome::Value) => ", peripheries=2",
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
