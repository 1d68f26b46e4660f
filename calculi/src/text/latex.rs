//! Terms that were pasted from LaTeX.

use super::SyntaxError;

/// Commands and what they stand for, which is never longer. So a place in the result is that place in the original.
const COMMANDS: [(&str, &str); 27] = [
    ("lambda", "\\"),
    ("to", "->"),
    ("rightarrow", "->"),
    ("longrightarrow", "->"),
    ("Rightarrow", "=>"),
    ("top", "⊤"),
    ("&", "&"),
    ("cap", "&"),
    ("land", "&"),
    ("wedge", "&"),
    ("langle", "<"),
    ("rangle", ">"),
    ("colon", ":"),
    ("mid", "|"),
    ("{", "{"),
    ("}", "}"),
    ("left", ""),
    ("right", ""),
    ("quad", ""),
    (",", ""),
    (";", ""),
    (":", ""),
    ("!", ""),
    (" ", ""),
    ("mathbin", ""),
    ("mathrel", ""),
    ("ensuremath", ""),
];

/// Commands that only choose the font of their argument.
const FONTS: [&str; 8] = ["mathsf", "mathit", "mathrm", "mathtt", "mathbf", "textsf", "texttt", "text"];

/// The text with its LaTeX in plain spelling; `None` if it has none.
fn respelled(text: &str) -> Option<String> {
    let (mut plain, mut rest, mut has_latex) = (String::new(), text, text.trim_start().starts_with('$'));
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        let letters = after.find(|letter: char| !letter.is_ascii_alphabetic()).unwrap_or(after.len());
        let name = after.get(..letters.max(1)).unwrap_or("");
        let command =
            COMMANDS.into_iter().chain(FONTS.map(|font| (font, ""))).find(|command| command.0 == name);
        let (length, spelling) = match (first, command) {
            ('\\', Some((name, spelling))) => (1 + name.len(), Some(spelling)),
            ('$' | '{' | '}' | '~', _) => (1, Some("")),
            // A literal may hold any of these.
            ('\'', _) if after.chars().nth(1) == Some('\'') => {
                (rest.chars().take(3).map(char::len_utf8).sum(), None)
            }
            ('"', _) => (after.find('"').map_or(1, |end| end + 2), None),
            _ => (first.len_utf8(), None),
        };
        has_latex |= spelling.is_some() && first == '\\';
        let spelling = spelling.unwrap_or(&rest[..length]);
        plain.extend([spelling, &" ".repeat(length - spelling.len())]);
        rest = &rest[length..];
    }
    has_latex.then_some(plain)
}

/// Parses the text as it is, since `\to. to` is a lambda. If that fails and it has LaTeX, parses what that stands for.
pub(crate) fn with_latex<T>(
    text: &str,
    parse: impl Fn(&str) -> Result<T, SyntaxError>,
) -> Result<T, SyntaxError> {
    parse(text).or_else(|error| match respelled(text).map(|plain| parse(&plain)) {
        Some(Err(later)) if later.span.start < error.span.start => Err(error),
        Some(result) => result,
        None => Err(error),
    })
}
