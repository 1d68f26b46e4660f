//! A grammar, laid out for parsing.

use rustc_hash::{FxHashMap, FxHashSet};

/// The steps that may go into finding what follows each alternative.
const FOLLOW_WORK: usize = 50_000_000;

/// A kind of token, or a category of phrases. A token of a category's own symbol is a whole phrase.
pub type Symbol = u32;

/// One right-hand side.
pub struct Alternative {
    /// What the caller knows it by.
    pub id: u32,
    pub category: Symbol,
    pub symbols: Vec<Symbol>,
    /// Only the parses of the least total cost are kept.
    pub cost: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Bits(Vec<u64>);

impl Bits {
    pub fn has(&self, bit: u32) -> bool {
        self.0.get(bit as usize / 64).is_some_and(|word| word >> (bit % 64) & 1 == 1)
    }

    pub fn set(&mut self, bit: u32) {
        self.0.resize(self.0.len().max(bit as usize / 64 + 1), 0);
        self.0[bit as usize / 64] |= 1 << (bit % 64);
    }

    /// Returns whether any bit is new.
    fn add(&mut self, other: &Bits) -> bool {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        let mut new = 0;
        for (word, more) in self.0.iter_mut().zip(&other.0) {
            new |= more & !*word;
            *word |= more;
        }
        new != 0
    }
}

/// An alternative with a dot before one of its symbols, or at its end.
#[derive(Debug)]
pub struct Slot {
    pub id: u32,
    pub category: Symbol,
    pub cost: u32,
    pub next: Option<Symbol>,
    /// The terminals after the dot, if it is at the start.
    pub terminals: Vec<Symbol>,
    /// The ids of the alternatives that may not stand for `next`.
    pub forbidden: Bits,
    /// The ids of those that cost 1 more there.
    pub discouraged: Bits,
    /// The tokens that may come at the dot.
    pub lookahead: Bits,
}

#[derive(Debug, Default)]
pub struct Tables {
    pub(super) slots: Vec<Slot>,
    /// The first slot of each alternative of each category.
    pub(super) alternatives: Vec<Vec<u32>>,
    /// Those that have no terminal.
    pub(super) without_terminals: Vec<u32>,
    /// Each of the others, under the one of its terminals that the fewest alternatives have.
    pub(super) by_rarest_terminal: Vec<Vec<u32>>,
    /// The symbols below this are categories.
    pub(super) categories: Symbol,
    /// The token that stands at the end of the text.
    pub(super) end: Symbol,
}

/// Makes each set hold those that it reaches along `edges`.
fn close(sets: &[Bits], mut edges: Vec<Vec<Symbol>>) -> Vec<Bits> {
    for targets in &mut edges {
        targets.sort_unstable();
        targets.dedup();
    }
    let from = |start: usize| {
        let (mut all, mut seen, mut stack) = (Bits::default(), vec![false; sets.len()], vec![start]);
        while let Some(at) = stack.pop() {
            if !std::mem::replace(&mut seen[at], true) {
                all.add(&sets[at]);
                stack.extend(edges[at].iter().map(|&next| next as usize).filter(|&next| !seen[next]));
            }
        }
        all
    };
    (0..sets.len()).map(from).collect()
}

impl Tables {
    /// For an alternative's id and a position in it, `forbidden` gives the ids that may not stand there, and
    /// `discouraged` those that cost 1 more there.
    pub fn new(
        alternatives: &[Alternative],
        categories: Symbol,
        symbols: Symbol,
        forbidden: impl Fn(u32, usize) -> Vec<u32>,
        discouraged: impl Fn(u32, usize) -> Vec<u32>,
    ) -> Self {
        let count = categories as usize;
        let mut nullable = vec![false; symbols as usize];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for Alternative { category, symbols, .. } in alternatives {
                if !nullable[*category as usize] && symbols.iter().all(|&symbol| nullable[symbol as usize]) {
                    (nullable[*category as usize], changed) = (true, true);
                }
            }
        }
        // The symbols that may be the first of a sequence, and whether it may be empty.
        let leading = |symbols: &[Symbol]| match symbols.iter().position(|&symbol| !nullable[symbol as usize])
        {
            Some(solid) => (solid + 1, false),
            None => (symbols.len(), true),
        };

        let (mut first, mut edges) = (vec![Bits::default(); count], vec![Vec::new(); count]);
        (0..categories).for_each(|category| first[category as usize].set(category));
        for Alternative { category, symbols, .. } in alternatives {
            for &symbol in &symbols[..leading(symbols).0] {
                first[*category as usize].set(symbol);
                edges[*category as usize].extend((symbol < categories).then_some(symbol));
            }
        }
        let first = close(&first, edges);
        let starts = |symbols: &[Symbol]| {
            let mut bits = Bits::default();
            for &symbol in &symbols[..leading(symbols).0] {
                bits.set(symbol);
                if let Some(more) = first.get(symbol as usize) {
                    bits.add(more);
                }
            }
            bits
        };

        let mut may_end = Vec::new();
        let mut tables =
            Self { alternatives: vec![Vec::new(); count], categories, end: symbols, ..Self::default() };
        for &Alternative { id, category, ref symbols, cost } in alternatives {
            tables.alternatives[category as usize].push(tables.slots.len() as u32);
            for dot in 0..=symbols.len() {
                let (next, lookahead) = (symbols.get(dot).copied(), starts(&symbols[dot..]));
                may_end.push(leading(&symbols[dot..]).1);
                let bits = |children: &dyn Fn(u32, usize) -> Vec<u32>| {
                    let mut bits = Bits::default();
                    if next.is_some_and(|next| next < categories) {
                        children(id, dot).into_iter().for_each(|child| bits.set(child));
                    }
                    bits
                };
                let terminals =
                    symbols.iter().copied().filter(|&symbol| dot == 0 && symbol >= categories).collect();
                let (forbidden, discouraged) = (bits(&forbidden), bits(&discouraged));
                tables.slots.push(Slot {
                    id,
                    category,
                    cost,
                    next,
                    terminals,
                    forbidden,
                    discouraged,
                    lookahead,
                });
            }
        }
        tables.add_following_tokens(&may_end);
        tables.index_by_terminals();
        tables
    }

    fn index_by_terminals(&mut self) {
        let mut uses = vec![0usize; self.end as usize];
        self.slots.iter().flat_map(|slot| &slot.terminals).for_each(|&terminal| uses[terminal as usize] += 1);
        self.by_rarest_terminal = vec![Vec::new(); self.end as usize];
        for &first in self.alternatives.iter().flatten() {
            let slot = &self.slots[first as usize];
            match slot.terminals.iter().min_by_key(|&&terminal| uses[terminal as usize]) {
                Some(&rarest) => self.by_rarest_terminal[rarest as usize].push(first),
                None => self.without_terminals.push(first),
            }
        }
    }

    /// The slots of the alternative that starts at `first`.
    fn slots_from(&self, first: usize) -> std::ops::Range<usize> {
        first..first + 1 + self.slots[first..].iter().take_while(|slot| slot.next.is_some()).count()
    }

    /// What may follow each alternative, by its first slot. There is no answer for a huge grammar.
    ///
    /// This heeds the priorities. If it did not, each `->` of `A -> B -> C` could end all the arrows before
    /// it, and a chain would take quadratic time.
    fn following_tokens(&self, may_end: &[bool]) -> Option<Vec<Bits>> {
        let mut follow = vec![Bits::default(); self.slots.len()];
        let mut open: Vec<usize> = self.alternatives.iter().flatten().map(|&first| first as usize).collect();
        let (mut is_open, mut work) = (vec![true; self.slots.len()], FOLLOW_WORK);
        open.iter().for_each(|&first| follow[first].set(self.end));
        // Operands that take the same alternatives pool what follows them, and hand it on only when it grows.
        let mut pooled: FxHashMap<(Symbol, &Bits), Bits> = FxHashMap::default();
        while !open.is_empty() {
            let mut grown = FxHashSet::default();
            for parent in open.drain(..) {
                is_open[parent] = false;
                for at in self.slots_from(parent) {
                    let slot = &self.slots[at];
                    let Some(category) = slot.next.filter(|&next| next < self.categories) else { continue };
                    let after = pooled.entry((category, &slot.forbidden)).or_default();
                    work = work.checked_sub(after.0.len() + 1)?;
                    if after.add(&self.slots[at + 1].lookahead)
                        | (may_end[at + 1] && after.add(&follow[parent]))
                    {
                        grown.insert((category, &slot.forbidden));
                    }
                }
            }
            for operand @ (category, forbidden) in grown {
                let (after, children) = (&pooled[&operand], &self.alternatives[category as usize]);
                work = work.checked_sub(children.len() * (after.0.len() + 1))?;
                for child in children.iter().map(|&first| first as usize) {
                    if !forbidden.has(self.slots[child].id)
                        && follow[child].add(after)
                        && !std::mem::replace(&mut is_open[child], true)
                    {
                        open.push(child);
                    }
                }
            }
        }
        Some(follow)
    }

    /// `may_end` says of each slot whether its alternative may end there.
    fn add_following_tokens(&mut self, may_end: &[bool]) {
        let (follow, any) =
            (self.following_tokens(may_end), Bits(vec![u64::MAX; self.end as usize / 64 + 1]));
        for first in self.alternatives.concat().into_iter().map(|first| first as usize) {
            for at in self.slots_from(first).filter(|&at| may_end[at]) {
                self.slots[at].lookahead.add(follow.as_ref().map_or(&any, |follow| &follow[first]));
            }
        }
    }
}
