//! Text as LaTeX mathematics, symbol by symbol. No package is needed for any of it.

/// Spellings, each with its LaTeX.
pub type Symbols = &'static [(&'static str, &'static str)];

/// Of all calculi. The longer of two that start alike is first.
const ASCII: Symbols = &[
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
    (" < ", " < "),
    (" > ", " > "),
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

/// What is common in Ott files, in the same order.
pub const OF_OTT: Symbols = &[
    ("|-->", r"\longmapsto "),
    ("-->", r"\longrightarrow "),
    ("==>", r"\Longrightarrow "),
    ("~>", r"\mathrel{{\sim}\!{>}}"),
    ("<-", r"\leftarrow "),
    ("|=", r"\models "),
    ("-|", r"\dashv "),
    ("/\\", r"\Lambda "),
    ("\\/", r"\vee "),
    ("<>", r"\neq "),
    ("<<", r"\ll "),
    (">>", r"\gg "),
    (">=", r"\geq "),
    ("~", r"\sim "),
    ("[]", r"{[}\,{]}"),
];

/// Each word is a character, and the name of LaTeX's own macro for it.
const UNICODE: &str = "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu \
    ξxi πpi ρrho σsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi \
    ΨPsi ΩOmega ℓell ⊢vdash ⊣dashv ⊨models →to ←leftarrow ↔leftrightarrow ⟶longrightarrow ⟵longleftarrow \
    ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow ⟹Longrightarrow ⟸Longleftarrow ↦mapsto ⟼longmapsto ↪hookrightarrow \
    ⇀rightharpoonup ↑uparrow ↓downarrow ⇑Uparrow ⇓Downarrow ∀forall ∃exists ¬neg ∧wedge ∨vee ∩cap ∪cup ⊓sqcap \
    ⊔sqcup ⊎uplus ∖setminus ⊤top ⊥bot ∈in ∉notin ∋ni ∅emptyset ⊂subset ⊃supset ⊆subseteq ⊇supseteq ⊑sqsubseteq \
    ⊒sqsupseteq ≠neq ≤leq ≥geq ≪ll ≫gg ≺prec ≻succ ⪯preceq ≼preceq ⪰succeq ≡equiv ≈approx ∼sim ≃simeq ≅cong ×times \
    ⊗otimes ⊕oplus ⊙odot ∘circ •bullet ∙bullet ·cdot ⋅cdot ∗ast ⋆star ★star ⋄diamond ◇diamond ◁triangleleft \
    ▷triangleright ⋈bowtie †dagger ♯sharp ∞infty ∣mid ∥parallel ⟨langle ⟩rangle ⌈lceil ⌉rceil ⌊lfloor ⌋rfloor …ldots";

/// More of LaTeX's own macros that homs often have.
const OTHER_MACROS: &str = "rightarrow land lor lnot le ge ne not cdots quad qquad mathsf mathit mathrm mathbf mathtt \
    mathcal mathord mathbin mathrel mathop textsf textit textrm textbf texttt textsc mbox overline underline bar hat tilde";

fn unicode() -> impl Iterator<Item = (char, &'static str)> {
    UNICODE.split(' ').filter_map(|word| word.chars().next().map(|first| (first, &word[first.len_utf8()..])))
}

/// Whether any document has the macro of this name.
pub fn is_always_defined(name: &str) -> bool {
    unicode().map(|it| it.1).chain(OTHER_MACROS.split(' ')).any(|known| known == name)
}

/// Starts a conditional whose body is run if the document lacks the macro of this name.
pub fn if_lacking(name: &str) -> String {
    // LaTeX itself defines these as errors, until a package or the user defines them again.
    let stubs = "mho Join Box Diamond leadsto sqsubset sqsupset lhd unlhd rhd unrhd";
    match stubs.split(' ').any(|stub| stub == name) {
        true => format!(
            r"\edef\mfStub{{\expandafter\noexpand\csname not@base\endcsname\noexpand\{name}}}\ifx\mfStub\{name}"
        ),
        false => format!(r"\ifdefined\{name}\else"),
    }
}

/// Any text in a typewriter font. What pdfLaTeX may lack is shown by its code.
fn verbatim(text: &str) -> String {
    let letter = |letter: char| match letter {
        _ if letter.is_ascii_alphanumeric() => letter.to_string(),
        ' '..='~' => format!("\\symbol{{{}}}", u32::from(letter)),
        _ => format!("U+{:04X}", u32::from(letter)),
    };
    format!("\\texttt{{{}}}", text.chars().map(letter).collect::<String>())
}

/// One character, in text or in mathematics.
pub fn character(letter: char) -> String {
    match letter {
        _ if letter.is_ascii_alphanumeric() => letter.to_string(),
        '⇝' | '↝' => r"\ensuremath{\mathrel{{\sim}\!{>}}}".to_owned(),
        '⟦' => r"\ensuremath{{[}\!{[}}".to_owned(),
        '⟧' => r"\ensuremath{{]}\!{]}}".to_owned(),
        _ => match unicode().find(|it| it.0 == letter) {
            Some((_, name)) => format!("\\ensuremath{{\\{name}}}"),
            None => verbatim(&letter.to_string()),
        },
    }
}

/// The same in mathematics alone.
fn math_character(letter: char) -> String {
    match unicode().find(|it| it.0 == letter) {
        Some((_, name)) => format!("\\{name} "),
        None if "():.,;=+-/?@".contains(letter) => letter.to_string(),
        None if letter == '!' => "{!}".to_owned(),
        None => character(letter),
    }
}

/// The LaTeX of what a text starts with, and the length of that.
fn first_symbol(text: &str, own: Symbols) -> Option<(String, usize)> {
    let first = text.chars().next()?;
    let word = text.find(|letter: char| !letter.is_ascii_alphanumeric()).unwrap_or(text.len());
    let quoted = match first {
        '\'' => text.char_indices().nth(2).filter(|it| it.1 == '\'').map(|(at, _)| at + 1),
        '"' => text[1..].find('"').map(|at| at + 2),
        _ => None,
    };
    Some(match (quoted, own.iter().chain(ASCII).find(|(ascii, _)| text.starts_with(ascii))) {
        (Some(length), _) => (verbatim(&text[..length]), length),
        (_, Some((ascii, latex))) => ((*latex).to_owned(), ascii.len()),
        _ if word > 1 && first.is_ascii_alphabetic() => (format!("\\mathsf{{{}}}", &text[..word]), word),
        _ => (math_character(first), first.len_utf8()),
    })
}

/// A printed term or judgment.
pub fn math(mut text: &str, own: Symbols) -> String {
    let mut out = String::new();
    while let Some((latex, length)) = first_symbol(text, own) {
        let (symbol, rest) = text.split_at(length);
        // A space counts only where it is application; operators bring their own.
        if symbol == " " {
            let starts_operand =
                rest.starts_with(|next: char| next.is_alphanumeric() || "('\"{[".contains(next));
            let ends_operand = out.ends_with(|last: char| last.is_alphanumeric() || ")}".contains(last))
                || out.ends_with(r"\top ");
            let after_operator = [r"{<:}", r"{,}}", r"{\&}"].iter().any(|operator| out.ends_with(operator));
            out += if starts_operand && ends_operand && !after_operator { r"\;" } else { " " };
        } else {
            out += &latex;
        }
        text = rest;
    }
    out
}

/// One terminal or literal of an Ott calculus. One that is several symbols, such as `<:+`, is set as one relation.
pub fn token(mut text: &str) -> String {
    let whole = match text {
        "<" | ">" | "[" | "]" => text,
        "forall" => r"\forall ",
        "exists" => r"\exists ",
        "notin" => r"\notin ",
        "!=" | "/=" => r"\neq ",
        _ if text.contains(|letter: char| letter.is_ascii_alphanumeric()) => return math(text, OF_OTT),
        _ => "",
    };
    if !whole.is_empty() {
        return whole.to_owned();
    }
    let (is_brackets, mut symbols) = (text.chars().all(|letter| "()[]{}|_'".contains(letter)), Vec::new());
    while let Some((latex, length)) = first_symbol(text, OF_OTT) {
        symbols.push(if matches!(&text[..length], "<" | ">") { text[..length].to_owned() } else { latex });
        text = &text[length..];
    }
    match &symbols[..] {
        [one] => one.clone(),
        _ if is_brackets => symbols.concat(),
        _ => format!("\\mathrel{{{{{}}}}}", symbols.join("}{")),
    }
}
