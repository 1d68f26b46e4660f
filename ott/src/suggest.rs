//! Help for misspelt words.

/// The candidate that `word` is most likely a slip for.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if word.is_empty() || word.len() > 100 {
        return None;
    }
    let lower = word.to_lowercase();
    let near = candidates.into_iter().filter(|other| *other != word && other.len().abs_diff(word.len()) <= 3);
    let scored = near.map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other));
    scored.filter(|(distance, _)| *distance <= word.len() / 3).min().map(|(_, other)| other)
}

/// "a, b or c", cut short if there are many.
pub fn alternatives(mut items: Vec<String>) -> String {
    if items.len() > 9 {
        items.truncate(8);
        items.push("others".to_owned());
    }
    match items.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, rest)) => format!("{} or {last}", rest.join(", ")),
        None => "nothing more".to_owned(),
    }
}
