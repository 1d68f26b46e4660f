//! Integer and character literals.

/// The value and the length of the integer that `text` starts with. One past 64 bits has no value.
pub fn integer(text: &str, signed: bool) -> Option<(Option<i64>, usize)> {
    let magnitude = text.strip_prefix(['-', '−']).filter(|_| signed).unwrap_or(text);
    let digits = magnitude.bytes().take_while(u8::is_ascii_digit).count();
    if digits == 0 || magnitude[digits..].starts_with(char::is_alphabetic) {
        return None;
    }
    let sign = if magnitude.len() < text.len() { -1 } else { 1 };
    let value = magnitude[..digits].parse::<i128>().ok().and_then(|value| (sign * value).try_into().ok());
    Some((value, text.len() - magnitude.len() + digits))
}

/// The value and the length of the `'c'` that `text` starts with. It has no escapes.
pub fn character(text: &str) -> Option<(char, usize)> {
    const QUOTES: [char; 3] = ['\'', '‘', '’'];
    let mut letters = text.strip_prefix(QUOTES)?.chars();
    let letter = letters.next().filter(|letter| !letter.is_control() && *letter != '\u{fffd}')?;
    Some((letter, text.len() - letters.as_str().strip_prefix(QUOTES)?.len()))
}
