//! Finds the dot forms of a production, such as `l1 = e1 , .. , ln = en` and `</ ei // , // i />`.

use crate::lower::state::Lowering;

/// A stretch of a production.
pub enum Part<'a> {
    Word(&'a str),
    List(DotForm<'a>),
}

pub struct DotForm<'a> {
    /// The words of the last item.
    pub item: &'a [String],
    pub separator: Option<&'a str>,
    pub least: usize,
    /// All its words.
    pub written: &'a [String],
}

/// How many items a list has at least that is written with these dots.
pub fn least_length(word: &str) -> Option<usize> {
    ["..", "...", "...."].iter().position(|dots| *dots == word)
}

/// Whether a line of a rule has a dot form.
pub fn in_line(text: &str) -> bool {
    text.contains("..") || text.contains("</")
}

/// The comprehension that these words start with.
fn comprehension(words: &[String]) -> Option<DotForm<'_>> {
    let end = words.iter().position(|word| word == "/>")?;
    let pieces: Vec<&[String]> = words[1..end].split(|word| word == "//").collect();
    let (item, separator, bounds) = match pieces[..] {
        [item, bounds] => (item, None, bounds),
        [item, [separator], bounds] => (item, Some(separator.as_str()), bounds),
        _ => return None,
    };
    let least = bounds.iter().find_map(|word| least_length(word)).unwrap_or(0);
    (!item.is_empty()).then_some(DotForm { item, separator, least, written: &words[..=end] })
}

impl Lowering<'_> {
    /// The dot form around the dots at this position, and how many words it has before them.
    fn around_dots<'w>(&self, words: &'w [String], at: usize) -> Option<(DotForm<'w>, usize)> {
        let is_item = |first: &[String], last: &[String]| {
            let spans = |(first, last): (&String, &String)| self.roots.span_of_indices(first, last).is_some();
            first != last && first.iter().zip(last).all(|pair| pair.0 == pair.1 || spans(pair))
        };
        let has_separator = at > 0 && words.get(at + 1) == Some(&words[at - 1]);
        [1, 0].into_iter().filter(|&gap| gap == 0 || has_separator).find_map(|gap| {
            let (before, after) = (&words[..at - gap], &words[at + gap + 1..]);
            let mut sizes = (1..=before.len().min(after.len())).rev();
            let size = sizes.find(|&size| is_item(&before[before.len() - size..], &after[..size]))?;
            let form = DotForm {
                item: &after[..size],
                separator: (gap == 1).then(|| words[at + 1].as_str()),
                least: least_length(&words[at])?,
                written: &words[at - gap - size..=at + gap + size],
            };
            Some((form, gap + size))
        })
    }

    /// The words of a production, with each dot form as one part. `None` if one is not well formed.
    pub(super) fn parts<'w>(&self, mut words: &'w [String]) -> Option<Vec<Part<'w>>> {
        let mut parts = Vec::new();
        let is_open =
            |at: usize, words: &[String]| words[at] == "</" && words[at..].iter().any(|it| it == "/>");
        while let Some(at) =
            (0..words.len()).find(|&at| is_open(at, words) || least_length(&words[at]).is_some())
        {
            let (form, before) = match words[at].as_str() {
                "</" => (comprehension(&words[at..])?, 0),
                _ => self.around_dots(words, at)?,
            };
            parts.extend(words[..at - before].iter().map(|word| Part::Word(word)));
            words = &words[at - before + form.written.len()..];
            parts.push(Part::List(form));
        }
        parts.extend(words.iter().map(|word| Part::Word(word)));
        Some(parts)
    }
}
