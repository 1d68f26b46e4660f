//! Earley's algorithm, with one token of lookahead.

use std::ops::Range;

use super::tables::Bits;
use super::{Forest, Symbol, Tables};

pub const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub symbol: Symbol,
    pub start: u32,
    pub end: u32,
    /// Where the next token starts, after any spaces.
    pub next: u32,
    pub cost: u32,
}

/// All the tokens of a text, in order of their starts.
#[derive(Debug)]
pub struct Lattice {
    pub tokens: Vec<Token>,
    start: u32,
    end: u32,
}

impl Lattice {
    /// `lex` is called at each place where a token may start. It adds the symbol, length and cost of each.
    pub fn new(text: &str, mut lex: impl FnMut(&str, &mut Vec<(Symbol, usize, u32)>)) -> Self {
        let after_spaces = |at: usize| text.len() - text[at..].trim_start().len();
        let (mut reached, mut found) = (vec![false; text.len() + 1], Vec::new());
        let mut tokens = Vec::with_capacity(text.len() / 2);
        reached[after_spaces(0)] = true;
        for start in 0..text.len() {
            if reached[start] {
                lex(&text[start..], &mut found);
                for (symbol, length, cost) in found.drain(..) {
                    let (end, next) = (start + length, after_spaces(start + length));
                    reached[next] = true;
                    tokens.push(Token {
                        symbol,
                        start: start as u32,
                        end: end as u32,
                        next: next as u32,
                        cost,
                    });
                }
            }
        }
        Self { tokens, start: after_spaces(0) as u32, end: text.len() as u32 }
    }
}

#[derive(Debug)]
pub enum Failure {
    /// No parse goes on at this offset, where these symbols could have come.
    Unexpected { at: usize, expected: Vec<Symbol> },
    /// The work allowed is used up.
    Exhausted,
}

#[derive(Clone, Copy)]
pub struct Item {
    pub slot: u32,
    /// The set in which the alternative started.
    origin: u32,
    /// The latest way in which it was reached, or `NONE` at the start of the alternative.
    pub link: u32,
    /// The item before it in its set that has the same slot.
    same_slot: u32,
}

/// One way of reaching an item: from the item with the dot one step back, over a token or a phrase.
#[derive(Clone, Copy)]
pub struct Link {
    pub before: u32,
    pub over: Child,
    /// Another way of reaching the same item.
    pub other: u32,
}

#[derive(Clone, Copy)]
pub enum Child {
    Token(u32),
    Phrase(u32),
}

struct Chart<'a> {
    tables: &'a Tables,
    items: Vec<Item>,
    links: Vec<Link>,
    /// The first item of each set.
    sets: Vec<u32>,
    /// The latest item of each slot.
    latest: Vec<u32>,
    /// The tokens that start at the current set, or `None` to keep every item for an error message.
    lookahead: Option<Vec<Symbol>>,
    /// The first slots of the alternatives that are worth trying, by category.
    viable: Vec<u32>,
    work: usize,
}

impl Chart<'_> {
    fn set(&self, set: u32) -> Range<u32> {
        self.sets[set as usize]..self.sets.get(set as usize + 1).copied().unwrap_or(self.items.len() as u32)
    }

    fn add(&mut self, slot: u32, origin: u32, step: Option<(u32, Child)>) {
        let may_come = &self.tables.slots[slot as usize].lookahead;
        if self.lookahead.as_ref().is_some_and(|tokens| !tokens.iter().any(|&token| may_come.has(token))) {
            return;
        }
        let first = self.sets[self.sets.len() - 1];
        let latest = Some(self.latest[slot as usize]).filter(|&item| item >= first).unwrap_or(NONE);
        let mut item = latest;
        while item != NONE && self.items[item as usize].origin != origin {
            item = self.items[item as usize].same_slot;
            self.work += 1;
        }
        if item == NONE {
            item = self.items.len() as u32;
            self.items.push(Item { slot, origin, link: NONE, same_slot: latest });
            self.latest[slot as usize] = item;
        }
        if let Some((before, over)) = step {
            let other = std::mem::replace(&mut self.items[item as usize].link, self.links.len() as u32);
            self.links.push(Link { before, over, other });
            self.work += 4;
        }
    }

    /// Moves the dot of `waiting` over the finished item `phrase`, if that may stand there.
    fn complete(&mut self, waiting: u32, phrase: u32) {
        let Item { slot, origin, .. } = self.items[waiting as usize];
        let parent = &self.tables.slots[slot as usize];
        let child = &self.tables.slots[self.items[phrase as usize].slot as usize];
        if parent.next == Some(child.category) && !parent.forbidden.has(child.id) {
            self.add(slot + 1, origin, Some((waiting, Child::Phrase(phrase))));
        }
    }

    /// Predicts and completes until the current set is whole, or the work is past `limit`.
    fn close(&mut self, limit: usize) {
        let (tables, set) = (self.tables, self.sets.len() as u32 - 1);
        let (mut at, mut empty_phrases) = (self.sets[set as usize], Vec::new());
        while let Some(&item) = self.items.get(at as usize).filter(|_| self.work <= limit) {
            let slot = &tables.slots[item.slot as usize];
            match slot.next {
                None => {
                    let waiting = self.set(item.origin);
                    self.work += waiting.len();
                    (waiting.start..waiting.end.min(at)).for_each(|waiting| self.complete(waiting, at));
                    empty_phrases.extend((item.origin == set).then_some(at));
                }
                Some(category) if category < tables.categories => {
                    if item.same_slot == NONE {
                        self.predict(category, &slot.forbidden);
                    }
                    self.work += empty_phrases.len();
                    empty_phrases.iter().for_each(|&phrase| self.complete(at, phrase));
                }
                Some(_) => {}
            }
            at += 1;
        }
    }

    fn predict(&mut self, category: Symbol, forbidden: &Bits) {
        let (tables, set) = (self.tables, self.sets.len() as u32 - 1);
        let up_to = |last| self.viable.partition_point(|&first| tables.slots[first as usize].category < last);
        for at in up_to(category)..up_to(category + 1) {
            self.work += 1;
            if !forbidden.has(tables.slots[self.viable[at] as usize].id) {
                self.add(self.viable[at], set, None);
            }
        }
    }

    /// Fills the sets, and returns the offset of the last one that has items.
    fn fill(&mut self, lattice: &Lattice, category: Symbol, limit: usize) -> u32 {
        let (tokens, tables) = (&lattice.tokens, self.tables);
        // The tokens that have started and not yet ended, each with the set at its start.
        let mut open: Vec<(u32, u32)> = Vec::new();
        let (mut at, mut furthest, mut next_token) = (lattice.start, lattice.start, 0);
        loop {
            let set = self.sets.len() as u32;
            self.sets.push(self.items.len() as u32);
            next_token += tokens[next_token..].iter().take_while(|token| token.start < at).count();
            let here =
                next_token..next_token + tokens[next_token..].iter().take_while(|t| t.start == at).count();
            if let Some(lookahead) = &mut self.lookahead {
                lookahead.clear();
                lookahead.extend(tokens[here.clone()].iter().map(|token| token.symbol));
                lookahead.extend((at == lattice.end).then_some(tables.end));
            }
            if set == 0 {
                self.predict(category, &Bits::default());
            }
            for (token, from) in open.extract_if(.., |(token, _)| tokens[*token as usize].next == at) {
                self.work += self.set(from).len();
                for waiting in self.set(from) {
                    let Item { slot, origin, .. } = self.items[waiting as usize];
                    if tables.slots[slot as usize].next == Some(tokens[token as usize].symbol) {
                        self.add(slot + 1, origin, Some((waiting, Child::Token(token))));
                    }
                }
            }
            self.close(limit);
            if self.set(set).is_empty() && set > 0 {
                self.sets.pop();
            } else {
                furthest = at;
                open.extend(here.map(|token| (token as u32, set)));
            }
            match open.iter().map(|(token, _)| tokens[*token as usize].next).min() {
                Some(next) if self.work <= limit => at = next,
                _ => return furthest,
            }
        }
    }
}

impl Tables {
    /// Of a thousand judgments that start alike, only those whose terminals the text has are tried.
    fn with_terminals_of(&self, lattice: &Lattice) -> Vec<u32> {
        let (mut present, mut found) = (Bits::default(), self.without_terminals.clone());
        for token in &lattice.tokens {
            if !present.has(token.symbol) {
                present.set(token.symbol);
                found.extend(self.by_rarest_terminal.get(token.symbol as usize).into_iter().flatten());
            }
        }
        found.retain(|&first: &u32| self.slots[first as usize].terminals.iter().all(|&one| present.has(one)));
        found
    }

    fn chart(&self, lookahead: Option<Vec<Symbol>>, lattice: &Lattice) -> Chart<'_> {
        let tokens = lattice.tokens.len();
        let mut viable =
            if lookahead.is_some() { self.with_terminals_of(lattice) } else { self.alternatives.concat() };
        viable.sort_unstable_by_key(|&first| (self.slots[first as usize].category, first));
        let (items, links) = (Vec::with_capacity(6 * tokens), Vec::with_capacity(3 * tokens));
        let (sets, latest) = (Vec::with_capacity(tokens + 1), vec![NONE; self.slots.len()]);
        Chart { tables: self, items, links, sets, latest, lookahead, viable, work: self.slots.len() / 64 }
    }

    /// All parses of the text as `category`. The steps taken are subtracted from `work`.
    pub fn parse(
        &self,
        lattice: &Lattice,
        category: Symbol,
        work: &mut usize,
    ) -> Result<Forest<'_>, Failure> {
        let mut chart = self.chart(Some(Vec::new()), lattice);
        let furthest = chart.fill(lattice, category, *work);
        let left = work.checked_sub(chart.work);
        *work = left.unwrap_or(0);
        left.ok_or(Failure::Exhausted)?;
        let is_whole = |item: &u32| {
            let Item { slot, origin, .. } = chart.items[*item as usize];
            let slot = &self.slots[slot as usize];
            furthest == lattice.end && origin == 0 && slot.next.is_none() && slot.category == category
        };
        let mut roots: Vec<Child> =
            chart.set(chart.sets.len() as u32 - 1).filter(is_whole).map(Child::Phrase).collect();
        let first_tokens = lattice.tokens.iter().take_while(|token| token.start == lattice.start);
        let whole_tokens =
            (0..).zip(first_tokens).filter(|(_, t)| t.symbol == category && t.next == lattice.end);
        roots.extend(whole_tokens.map(|(token, _)| Child::Token(token)));
        if !roots.is_empty() {
            return Ok(Forest::new(self, lattice, chart.items, chart.links, roots));
        }
        let mut chart = self.chart(None, lattice);
        let at = chart.fill(lattice, category, *work) as usize;
        *work = work.saturating_sub(chart.work);
        let set = chart.sets.len() as u32 - 1;
        // What was only predicted here is summed up by the category that predicted it.
        let started = chart.set(set).map(|item| chart.items[item as usize]).filter(|item| item.origin != set);
        let mut expected: Vec<Symbol> =
            started.filter_map(|item| self.slots[item.slot as usize].next).collect();
        expected.extend((set == 0).then_some(category));
        expected.sort_unstable();
        expected.dedup();
        Err(if *work == 0 { Failure::Exhausted } else { Failure::Unexpected { at, expected } })
    }
}
