//! Derivations and traces as LaTeX.

use std::fmt::Write;

use calculi::Derivation;

use super::notation::{Notation, Typesetter};
use super::symbols::character;
use crate::evaluation::TraceLine;

/// TeX refuses more than 255 nested groups, and each level of a derivation takes about eleven.
const LEVELS_A_PART: usize = 12;

fn rule_name(rule: &str) -> String {
    let letter = |letter: char| if "-?".contains(letter) { letter.to_string() } else { character(letter) };
    rule.chars().map(letter).collect()
}

/// A derivation that is cut into parts that TeX can set.
struct Parts<'a> {
    typesetter: Typesetter<'a>,
    /// The parts so far, the whole derivation first. Each but that is referred to by its number.
    roots: Vec<&'a Derivation>,
}

impl<'a> Parts<'a> {
    fn inference(&mut self, derivation: &'a Derivation, level: usize) -> String {
        let indent = 2 * level;
        if level > LEVELS_A_PART && !derivation.premises.is_empty() {
            self.roots.push(derivation);
            return format!("\n{:indent$}\\mathcal{{D}}_{{{}}}", "", self.roots.len() - 1);
        }
        let premises: Vec<String> =
            derivation.premises.iter().map(|premise| self.inference(premise, level + 1)).collect();
        let premises = if premises.is_empty() { " ".to_owned() } else { premises.join(r" \\") };
        let (rule, claim) = (rule_name(&derivation.rule), self.typesetter.claim(&derivation.claim));
        format!("\n{:indent$}\\inferrule*[right={rule}]{{{premises}}}{{{claim}}}", "")
    }
}

/// A `mathpar` environment for the package mathpartir. A deep derivation takes several, with named parts.
pub fn derivation_latex(derivation: &Derivation, notation: &Notation) -> String {
    let mut parts = Parts { typesetter: Typesetter::new(notation), roots: vec![derivation] };
    let (mut out, mut number) = (String::new(), 0);
    while let Some(&root) = parts.roots.get(number) {
        let name = if number == 0 { String::new() } else { format!("\n  \\mathcal{{D}}_{{{number}}} =") };
        let _ = writeln!(out, "\\begin{{mathpar}}{name}{}\n\\end{{mathpar}}", parts.inference(root, 1));
        number += 1;
    }
    parts.typesetter.macros() + &out
}

/// Whether TeX may refuse this as too large: it sets nothing wider or taller than about 5.7 metres.
pub fn is_too_large_for_tex(latex: &str) -> bool {
    let is_too_tall = |environment: &str| environment.lines().count() > 600;
    latex.lines().any(|line| line.len() > 6_000) || latex.split("\\end{mathpar}").any(is_too_tall)
}

/// A `mathpar` environment with a step a row, its redex underlined.
pub fn trace_latex(trace: &[TraceLine], notation: &Notation) -> String {
    let mut typesetter = Typesetter::new(notation);
    let mut out = "\\begin{mathpar}\n\\begin{array}{rll}\n".to_owned();
    for (at, line) in trace.iter().enumerate() {
        let term = typesetter.term(line);
        let rules: Vec<String> = at
            .checked_sub(1)
            .iter()
            .flat_map(|&before| &trace[before].rules)
            .map(|rule| rule_name(rule))
            .collect();
        let arrow = match at.checked_sub(1).map(|before| &trace[before].step_label) {
            None => String::new(),
            Some(None) => r"\hookrightarrow".to_owned(),
            Some(Some(label)) => format!(r"\stackrel{{{}}}{{\hookrightarrow}}", typesetter.label(label)),
        };
        let _ = writeln!(out, "  {arrow} & {term} & \\textsc{{\\scriptsize {}}} \\\\[3pt]", rules.join(", "));
    }
    typesetter.macros() + &out + "\\end{array}\n\\end{mathpar}\n"
}
