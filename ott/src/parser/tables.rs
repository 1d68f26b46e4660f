//! A grammar, laid out for parsing.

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

#[derive(Clone, Debug, Default)]
pub struct Bits(Vec<u64>);

impl Bits {
    pub fn has(&self, bit: u32) -> bool {
        self.0.get(bit as usize / 64).is_some_and(|word| word >> (bit % 64) & 1 == 1)
    }

    fn set(&mut self, bit: u32) {
        self.0.resize(self.0.len().max(bit as usize / 64 + 1), 0);
        self.0[bit as usize / 64] |= 1 << (bit % 64);
    }

    fn add(&mut self, other: &Bits) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0.iter_mut().zip(&other.0).for_each(|(word, more)| *word |= more);
    }
}

/// An alternative with a dot before one of its symbols, or at its end.
#[derive(Debug)]
pub struct Slot {
    pub id: u32,
    pub category: Symbol,
    pub cost: u32,
    pub next: Option<Symbol>,
    /// The ids of the alternatives that may not stand for `next`.
    pub forbidden: Bits,
    /// The tokens that may come at the dot.
    pub lookahead: Bits,
}

#[derive(Debug, Default)]
pub struct Tables {
    pub(super) slots: Vec<Slot>,
    /// The first slot of each alternative of each category.
    pub(super) alternatives: Vec<Vec<u32>>,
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
    /// `forbidden` gives, for an alternative's id and a position in it, the ids that may not stand there.
    pub fn new(
        alternatives: &[Alternative],
        categories: Symbol,
        symbols: Symbol,
        forbidden: impl Fn(u32, usize) -> Vec<u32>,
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
                first.get(symbol as usize).inspect(|more| bits.add(more));
            }
            bits
        };

        let (mut follow, mut edges) = (vec![Bits::default(); count], vec![Vec::new(); count]);
        follow.iter_mut().for_each(|bits| bits.set(symbols));
        for Alternative { category, symbols, .. } in alternatives {
            for (at, &symbol) in symbols.iter().enumerate().filter(|(_, symbol)| **symbol < categories) {
                follow[symbol as usize].add(&starts(&symbols[at + 1..]));
                edges[symbol as usize].extend(leading(&symbols[at + 1..]).1.then_some(*category));
            }
        }
        let follow = close(&follow, edges);

        let mut tables =
            Self { slots: Vec::new(), alternatives: vec![Vec::new(); count], categories, end: symbols };
        for &Alternative { id, category, ref symbols, cost } in alternatives {
            tables.alternatives[category as usize].push(tables.slots.len() as u32);
            for dot in 0..=symbols.len() {
                let (next, mut lookahead) = (symbols.get(dot).copied(), starts(&symbols[dot..]));
                if leading(&symbols[dot..]).1 {
                    lookahead.add(&follow[category as usize]);
                }
                let mut bits = Bits::default();
                if next.is_some_and(|next| next < categories) {
                    forbidden(id, dot).into_iter().for_each(|child| bits.set(child));
                }
                tables.slots.push(Slot { id, category, cost, next, forbidden: bits, lookahead });
            }
        }
        tables
    }
}
