//! Characters that a word processor or a paper has where Ott has ASCII.

/// Where Unicode's pictures of the 32 control characters start, such as `␛`.
pub const CONTROL_PICTURES: u32 = 0x2400;

/// What papers write for a terminal, each with the terminals that it may stand for, the likeliest first.
const SYMBOLS: [(char, &[&str]); 20] = [
    ('⊢', &["|-"]),
    ('⊨', &["|="]),
    ('→', &["->", "-->"]),
    ('⟶', &["-->"]),
    ('⇒', &["=>", "==>"]),
    ('⇐', &["<=", "<=="]),
    ('↦', &["|->"]),
    ('⇝', &["~>", "~~>"]),
    ('λ', &["\\"]),
    ('Λ', &["/\\"]),
    ('∀', &["forall"]),
    ('∧', &["&", "/\\"]),
    ('∨', &["\\/"]),
    ('⊤', &["Top"]),
    ('⊥', &["Bot"]),
    ('∈', &["in"]),
    ('∉', &["notin"]),
    ('≠', &["<>", "!=", "/="]),
    ('≤', &["<=", "<:"]),
    ('—', &["--"]),
];

/// The terminals that a symbol may stand for.
pub fn ascii_symbols(symbol: char) -> &'static [&'static str] {
    SYMBOLS.iter().find(|(own, _)| *own == symbol).map_or(&[], |(_, ascii)| ascii)
}

/// The ASCII for a prime or a subscript.
pub fn ascii_suffix(letter: char) -> Option<&'static str> {
    match letter {
        '’' | '‘' | '′' | 'ʹ' | 'ʼ' | '´' => Some("'"),
        '″' => Some("''"),
        '₀'..='₉' => {
            let digit = letter as usize - '₀' as usize;
            Some(&"0123456789"[digit..=digit])
        }
        _ => None,
    }
}

/// The variable that `e₁′` is.
pub fn with_ascii_suffix(word: &str) -> String {
    word.chars().map(|letter| ascii_suffix(letter).map_or(letter.to_string(), str::to_owned)).collect()
}

/// How many hyphens a dash stands for, since editors make one long dash of two or three.
pub fn hyphens(letter: char) -> Option<usize> {
    match letter {
        '-' | '‐' | '‑' | '−' | '─' | '━' | '⎯' => Some(1),
        '‒' | '–' => Some(2),
        '—' | '―' => Some(3),
        _ => None,
    }
}

/// Advice that names the first character of a text that is not ASCII, which may look as if it were.
pub fn name_of_unusual(text: &str) -> Option<String> {
    let letter = text.chars().find(|letter| !letter.is_ascii())?;
    if let Some(code) = u32::from(letter).checked_sub(CONTROL_PICTURES).filter(|&code| code < 32) {
        return Some(format!("`{letter}` stands for the control character U+{code:04X}"));
    }
    let ascii =
        ascii_suffix(letter).or(ascii_symbols(letter).first().copied()).or(hyphens(letter).map(|_| "-"));
    let advice = ascii.map(|ascii| format!("; in ASCII it is written `{ascii}`")).unwrap_or_default();
    Some(format!("`{letter}` is the character U+{:04X}{advice}", u32::from(letter)))
}
