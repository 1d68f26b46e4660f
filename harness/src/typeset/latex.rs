//! Derivations and traces as LaTeX.

use std::fmt::Write;

use calculi::Derivation;

use crate::evaluation::TraceLine;

/// The tokens that a calculus typesets in a way of its own, each with its LaTeX.
type OwnSymbols<'a> = &'a [(String, String)];

/// TeX refuses more than 255 nested groups, and each level of a derivation takes about eleven.
const LEVELS_A_PART: usize = 12;

/// ASCII spellings and their LaTeX, the longer of two that start alike first.
const SYMBOLS: [(&str, &str); 24] = [
    ("|->", r"\mapsto "),
    ("|-", r"\vdash "),
    ("<:", r"\mathrel{<:}"),
    ("<|", r"\triangleleft "),
    ("|>", r"\triangleright "),
    ("<=", r"\Leftarrow "),
    ("=>", r"\Rightarrow "),
    ("->", r"\to "),
    ("~~", r"\approx "),
    (",,", r"\mathbin{{,}{,}}"),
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

/// Printed terms and judgments as LaTeX mathematics.
fn math(mut text: &str, own: OwnSymbols) -> String {
    let mut out = String::new();
    while let Some(first) = text.chars().next() {
        let symbol = own
            .iter()
            .map(|(ascii, latex)| (ascii.as_str(), latex.as_str()))
            .chain(SYMBOLS)
            .find(|(ascii, _)| text.starts_with(ascii));
        let word = text.find(|letter: char| !letter.is_ascii_alphanumeric()).unwrap_or(text.len());
        let quoted = match first {
            '\'' => text.char_indices().nth(2).map(|(at, _)| at + 1),
            '"' => text[1..].find('"').map(|at| at + 2),
            _ => None,
        };
        let (latex, length) = match (quoted.filter(|&length| text.is_char_boundary(length)), symbol) {
            (Some(length), _) => (verbatim(&text[..length]), length),
            (_, Some((ascii, latex))) => (latex.to_owned(), ascii.len()),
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

/// A derivation that is cut into parts that TeX can set.
struct Parts<'a> {
    own: OwnSymbols<'a>,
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
        let (rule, claim) = (rule_name(&derivation.rule), math(&derivation.claim, self.own));
        format!("\n{:indent$}\\inferrule*[right={rule}]{{{premises}}}{{{claim}}}", "")
    }
}

/// A `mathpar` environment for the package mathpartir. A deep derivation takes several, with named parts.
pub fn derivation_latex(derivation: &Derivation, own: OwnSymbols) -> String {
    let (mut parts, mut out, mut number) = (Parts { own, roots: vec![derivation] }, String::new(), 0);
    while let Some(&root) = parts.roots.get(number) {
        let name = if number == 0 { String::new() } else { format!("\n  \\mathcal{{D}}_{{{number}}} =") };
        let _ = writeln!(out, "\\begin{{mathpar}}{name}{}\n\\end{{mathpar}}", parts.inference(root, 1));
        number += 1;
    }
    out
}

/// Whether TeX may refuse this as too large: it sets nothing wider or taller than about 5.7 metres.
pub fn is_too_large_for_tex(latex: &str) -> bool {
    let is_too_tall = |environment: &str| environment.lines().count() > 600;
    latex.lines().any(|line| line.len() > 6_000) || latex.split("\\end{mathpar}").any(is_too_tall)
}

/// A `mathpar` environment with a step a row, its redex underlined.
pub fn trace_latex(trace: &[TraceLine], own: OwnSymbols) -> String {
    let mut out = "\\begin{mathpar}\n\\begin{array}{rll}\n".to_owned();
    for (at, line) in trace.iter().enumerate() {
        let piece = |(text, is_redex): (&str, bool)| match is_redex {
            true => format!("\\underline{{{}}}", math(text, own)),
            false => math(text, own),
        };
        let term: String = line.pieces().into_iter().map(piece).collect();
        let rules: Vec<String> = at
            .checked_sub(1)
            .iter()
            .flat_map(|&before| &trace[before].rules)
            .map(|rule| rule_name(rule))
            .collect();
        let arrow = match at.checked_sub(1).map(|before| &trace[before].step_label) {
            None => String::new(),
            Some(None) => r"\hookrightarrow".to_owned(),
            Some(Some(label)) => format!(r"\stackrel{{{}}}{{\hookrightarrow}}", math(label, own)),
        };
        let _ = writeln!(out, "  {arrow} & {term} & \\textsc{{\\scriptsize {}}} \\\\[3pt]", rules.join(", "));
    }
    out + "\\end{array}\n\\end{mathpar}\n"
}
