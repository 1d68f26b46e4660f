//! Counts the cheapest parses in a chart, and builds any one of them.

use super::chart::{Child, Item, Link, NONE};
use super::{Lattice, Tables};

/// A parse. Terminals are left out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tree {
    /// The id of an alternative, and its phrases.
    Node(u32, Vec<Tree>),
    /// The position of a token in the lattice.
    Leaf(u32),
}

/// The least cost of some parses, and how many have it.
#[derive(Clone, Copy)]
struct Tally {
    cost: u32,
    count: u32,
}

const NO_PARSE: Tally = Tally { cost: u32::MAX, count: 0 };

impl Tally {
    fn or(self, other: Tally) -> Tally {
        match self.cost.cmp(&other.cost) {
            std::cmp::Ordering::Less => self,
            std::cmp::Ordering::Equal => Tally { count: self.count.saturating_add(other.count), ..self },
            std::cmp::Ordering::Greater => other,
        }
    }

    fn then(self, other: Tally) -> Tally {
        Tally { cost: self.cost.saturating_add(other.cost), count: self.count.saturating_mul(other.count) }
    }
}

pub struct Forest<'a> {
    tables: &'a Tables,
    items: Vec<Item>,
    links: Vec<Link>,
    roots: Vec<Child>,
    /// For each token, its cost and whether it is a phrase.
    tokens: Vec<(u32, bool)>,
    /// For each item and each link. They are empty if there is only one parse.
    item_tallies: Vec<Tally>,
    link_tallies: Vec<Tally>,
}

impl<'a> Forest<'a> {
    pub(super) fn new(
        tables: &'a Tables,
        lattice: &Lattice,
        items: Vec<Item>,
        links: Vec<Link>,
        roots: Vec<Child>,
    ) -> Self {
        let tokens =
            lattice.tokens.iter().map(|token| (token.cost, token.symbol < tables.categories)).collect();
        let mut forest =
            Self { tables, items, links, roots, tokens, item_tallies: Vec::new(), link_tallies: Vec::new() };
        if forest.roots.len() > 1 || forest.links.iter().any(|link| link.other != NONE) {
            forest.tally();
        }
        forest
    }

    fn links_of(&self, item: u32) -> impl Iterator<Item = u32> {
        let present = |link: u32| (link != NONE).then_some(link);
        let first = present(self.items[item as usize].link);
        std::iter::successors(first, move |&link| present(self.links[link as usize].other))
    }

    fn tally_of(&self, child: Child) -> Tally {
        match child {
            Child::Token(token) => Tally { cost: self.tokens[token as usize].0, count: 1 },
            Child::Phrase(item) => self.item_tallies[item as usize],
        }
    }

    fn surcharge(&self, before: u32, over: Child) -> Tally {
        let slot = |item: u32| &self.tables.slots[self.items[item as usize].slot as usize];
        let is_discouraged =
            matches!(over, Child::Phrase(item) if slot(before).discouraged.has(slot(item).id));
        Tally { cost: is_discouraged.into(), count: 1 }
    }

    /// A phrase that is still being counted has no parse yet, so one that derives itself is ignored.
    fn tally(&mut self) {
        self.item_tallies = vec![NO_PARSE; self.items.len()];
        self.link_tallies = vec![NO_PARSE; self.links.len()];
        let phrase = |child: Child| if let Child::Phrase(item) = child { Some((item, false)) } else { None };
        let mut stack: Vec<(u32, bool)> = self.roots.iter().copied().filter_map(phrase).collect();
        let mut entered = vec![false; self.items.len()];
        while let Some((item, parts_done)) = stack.pop() {
            if parts_done {
                let Item { slot, mut link, .. } = self.items[item as usize];
                let start = Tally { cost: self.tables.slots[slot as usize].cost, count: 1 };
                let mut total = if link == NONE { start } else { NO_PARSE };
                while let Some(&Link { before, over, other }) = self.links.get(link as usize) {
                    self.link_tallies[link as usize] = self.item_tallies[before as usize]
                        .then(self.tally_of(over))
                        .then(self.surcharge(before, over));
                    (total, link) = (total.or(self.link_tallies[link as usize]), other);
                }
                self.item_tallies[item as usize] = total;
            } else if !std::mem::replace(&mut entered[item as usize], true) {
                stack.push((item, true));
                for link in self.links_of(item).map(|link| self.links[link as usize]) {
                    stack.push((link.before, false));
                    stack.extend(phrase(link.over));
                }
            }
        }
    }

    fn total(&self) -> Tally {
        self.roots.iter().fold(NO_PARSE, |total, &root| total.or(self.tally_of(root)))
    }

    /// How many parses have the least cost.
    pub fn count(&self) -> u32 {
        if self.item_tallies.is_empty() { 1 } else { self.total().count }
    }

    /// The choice that holds the parse at `rank`, which becomes its rank within that choice.
    fn choose<T>(cost: u32, rank: &mut u32, choices: impl Iterator<Item = (T, Tally)>) -> Option<T> {
        for (choice, tally) in choices.filter(|(_, tally)| tally.cost == cost) {
            if *rank < tally.count {
                return Some(choice);
            }
            *rank -= tally.count;
        }
        None
    }

    /// The parse at a rank below [`Self::count`], unless it nests deeper than `depth`.
    pub fn tree(&self, mut rank: u32, depth: usize) -> Option<Tree> {
        if self.item_tallies.is_empty() {
            return self.build(self.roots[0], 0, depth);
        }
        let roots = self.roots.iter().map(|&root| (root, self.tally_of(root)));
        let root = Self::choose(self.total().cost, &mut rank, roots)?;
        self.build(root, rank, depth)
    }

    /// One step back in the parse of `item` at `rank`: its link, and the rank of what that passes over.
    fn step_back(&self, item: u32, rank: &mut u32) -> Option<(Link, u32)> {
        if self.item_tallies.is_empty() {
            return Some((*self.links.get(self.items[item as usize].link as usize)?, 0));
        }
        let links =
            self.links_of(item).map(|link| (self.links[link as usize], self.link_tallies[link as usize]));
        let link = Self::choose(self.item_tallies[item as usize].cost, rank, links)?;
        let count = self.tally_of(link.over).count;
        let inner = *rank % count;
        *rank /= count;
        Some((link, inner))
    }

    fn build(&self, child: Child, mut rank: u32, depth: usize) -> Option<Tree> {
        let mut item = match child {
            Child::Token(token) => return Some(Tree::Leaf(token)),
            Child::Phrase(item) => item,
        };
        let (id, mut phrases) = (self.tables.slots[self.items[item as usize].slot as usize].id, Vec::new());
        while let Some((link, inner)) = self.step_back(item, &mut rank) {
            if !matches!(link.over, Child::Token(token) if !self.tokens[token as usize].1) {
                phrases.push(self.build(link.over, inner, depth.checked_sub(1)?)?);
            }
            item = link.before;
        }
        phrases.reverse();
        Some(Tree::Node(id, phrases))
    }
}
