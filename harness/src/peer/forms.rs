//! The forms that a term is made of. They tell apart failures that look alike.

use std::borrow::Cow;
use std::collections::BTreeMap;

/// How many there are of each form, such as "lambda". A name makes its plural with an s.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Forms(BTreeMap<Cow<'static, str>, u32>);

impl Forms {
    /// The rules of a step count as forms too.
    pub fn of_rules<'a>(rules: impl IntoIterator<Item = &'a str>) -> Forms {
        Forms(rules.into_iter().map(|rule| (format!("{rule} rule").into(), 1)).collect())
    }

    pub fn add(&mut self, name: impl Into<Cow<'static, str>>) {
        *self.0.entry(name.into()).or_default() += 1;
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Raises each count to the other's.
    pub fn absorb(&mut self, other: Forms) {
        for (name, count) in other.0 {
            self.0.entry(name).and_modify(|own| *own = count.max(*own)).or_insert(count);
        }
    }

    /// Whether it has at least as many of each.
    pub fn includes(&self, other: &Forms) -> bool {
        other.0.iter().all(|(name, count)| self.0.get(name) >= Some(count))
    }

    /// As findings store it: "3 lambdas", "1 merge".
    pub fn to_phrases(&self) -> Vec<String> {
        self.0
            .iter()
            .map(|(name, &count)| format!("{count} {name}{}", if count == 1 { "" } else { "s" }))
            .collect()
    }

    pub fn from_phrases(phrases: &[String]) -> Forms {
        let read = |phrase: &String| {
            let (count, name) = phrase.split_once(' ')?;
            let name = if count == "1" { name } else { name.strip_suffix('s')? };
            Some((name.to_owned().into(), count.parse().ok()?))
        };
        Forms(phrases.iter().filter_map(read).collect())
    }
}
