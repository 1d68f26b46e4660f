//! Dot forms, such as `{ l1 = e1 , .. , ln = en }`.
//!
//! We do not run them. They are spelt out at a few lengths, so that a rule which uses one is refused by
//! that name and not as a line without a parse.

use crate::syntax::Element;

pub fn is_dots(word: &str) -> bool {
    matches!(word, ".." | "..." | "....")
}

pub fn has_dots(words: &[String]) -> bool {
    words.iter().any(|word| is_dots(word) || word == "</")
}

/// Whether a line of a rule has a dot form.
pub fn in_line(text: &str) -> bool {
    text.contains("..") || text.contains("</")
}

type Word<'a> = (&'a str, Element);

fn repeated<'a>(item: &[Word<'a>], separator: Option<Word<'a>>, length: usize) -> Vec<Word<'a>> {
    vec![item; length].join(separator.as_slice())
}

/// The elements with each list at this length.
pub fn spelt_out(words: &[Word], length: usize) -> Vec<Element> {
    let (mut done, mut rest): (Vec<Word>, _) = (Vec::new(), words);
    while let Some((&word, after)) = rest.split_first().filter(|_| done.len() < 4 * crate::limits::ELEMENTS) {
        rest = after;
        if word.0 == "</" {
            let inside = &rest[..rest.iter().position(|word| word.0 == "/>").unwrap_or(rest.len())];
            let parts: Vec<&[Word]> = inside.split(|word| word.0 == "//").collect();
            let separator = parts.get(1).filter(|_| parts.len() > 2).and_then(|part| part.first().copied());
            done.extend(repeated(parts[0], separator, length));
            rest = rest.get(inside.len() + 1..).unwrap_or(&[]);
        } else if is_dots(word.0) {
            let is_separator =
                |word: &Word| matches!(word.1, Element::Terminal(_)) && rest.first() == Some(word);
            let separator = done.pop_if(|word| is_separator(word));
            rest = &rest[usize::from(separator.is_some())..];
            let alike = |size: &usize| {
                done[done.len() - size..]
                    .iter()
                    .map(|word| word.1)
                    .eq(rest[..*size].iter().map(|word| word.1))
            };
            let size = (1..=done.len().min(rest.len())).rev().find(alike).unwrap_or(0);
            done.truncate(done.len() - size);
            done.extend(repeated(&rest[..size], separator, length));
            rest = &rest[size..];
        } else {
            done.push(word);
        }
    }
    done.into_iter().map(|word| word.1).collect()
}
