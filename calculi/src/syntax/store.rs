//! Each thread's table of terms and types. Equal trees share a node, so `==` compares two integers.

use judging::per_thread;

use super::recent::Recent;

const NO_NODE: u32 = u32::MAX;

/// A handle keeps 6 bits for what is asked most often, and the rest for its place in the table.
pub(super) const HANDLE_BITS: u32 = 6;

/// A node without its meaning: a constructor's tag, and three words of operands.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Words(u64, u64);

impl Words {
    #[inline(always)]
    pub fn new(tag: u32, [a, b, c]: [u32; 3]) -> Words {
        Words(u64::from(a) | u64::from(b) << 32, u64::from(c) | u64::from(tag) << 32)
    }

    #[inline(always)]
    fn operands(self) -> [u32; 3] {
        [self.0 as u32, (self.0 >> 32) as u32, self.1 as u32]
    }

    #[inline(always)]
    fn bucket(self, buckets: usize) -> usize {
        let product = u128::from(self.0 ^ 0x9e37_79b9_7f4a_7c15) * u128::from(self.1 ^ 0xd6e8_feb8_6659_fd93);
        ((product >> 64) as usize ^ product as usize) & (buckets - 1)
    }
}

/// What is known of a tree from its children alone. Counts saturate.
#[derive(Clone, Copy, Default)]
pub(super) struct Facts {
    /// The same in every thread, run and release: campaigns store it.
    pub hash: u64,
    pub size: u32,
    /// Term nodes only.
    pub nodes: u32,
    /// How many binders must stand around it.
    pub free: u32,
    pub depth: u32,
}

struct Node {
    words: Words,
    facts: Facts,
    handle: u32,
    /// The next older node in its bucket.
    next: u32,
}

/// A chained hash table that gives up its newest nodes in the time that it took to add them.
#[derive(Default)]
pub(super) struct Table {
    nodes: Vec<Node>,
    buckets: Vec<u32>,
}

impl Table {
    fn new() -> Self {
        Table { nodes: Vec::with_capacity(512), buckets: vec![NO_NODE; 4096] }
    }

    /// The handle of the node with these words, if there is one.
    #[inline(always)]
    pub fn find(&self, words: Words) -> Option<u32> {
        let mut at = self.buckets[words.bucket(self.buckets.len())];
        while let Some(node) = self.nodes.get(at as usize) {
            if node.words == words {
                return Some(node.handle);
            }
            at = node.next;
        }
        None
    }

    /// Adds a node that is not there yet. `bits` are the low bits of its handle.
    #[inline(always)]
    pub fn add(&mut self, words: Words, facts: Facts, bits: u32) -> u32 {
        let (place, bucket) = (self.nodes.len() as u32, words.bucket(self.buckets.len()));
        let (handle, next) =
            (place << HANDLE_BITS | bits, std::mem::replace(&mut self.buckets[bucket], place));
        self.nodes.push(Node { words, facts, handle, next });
        if self.nodes.len() * 2 > self.buckets.len() {
            self.grow();
        }
        handle
    }

    #[cold]
    fn grow(&mut self) {
        assert!(self.nodes.len() < 1 << (31 - HANDLE_BITS), "more than 2^25 nodes in one case");
        self.buckets = vec![NO_NODE; self.buckets.len() * 2];
        for (place, node) in self.nodes.iter_mut().enumerate() {
            let bucket = node.words.bucket(self.buckets.len());
            node.next = std::mem::replace(&mut self.buckets[bucket], place as u32);
        }
    }

    fn truncate(&mut self, len: usize, recent: Recent) {
        let buckets = self.buckets.len();
        for node in self.nodes[len..].iter().rev() {
            self.buckets[node.words.bucket(buckets)] = node.next;
            recent.forget(node.handle);
        }
        self.nodes.truncate(len);
    }

    #[inline(always)]
    fn node(&self, handle: u32) -> &Node {
        match self.nodes.get((handle >> HANDLE_BITS) as usize) {
            Some(node) if node.handle == handle => node,
            _ => outlived_its_case(),
        }
    }

    #[inline(always)]
    pub fn facts(&self, handle: u32) -> &Facts {
        &self.node(handle).facts
    }
}

/// The operands of a term or of a type.
#[inline(always)]
pub(super) fn operands(kind: Recent, handle: u32) -> [u32; 3] {
    #[cold]
    #[inline(never)]
    fn from_the_store(kind: Recent, handle: u32) {
        let store = store().borrow();
        let table = if let Recent::Terms = kind { &store.terms } else { &store.types };
        kind.note(handle, table.node(handle).words.operands());
    }
    loop {
        match kind.operands(handle) {
            Some(operands) => return operands,
            None => from_the_store(kind, handle),
        }
    }
}

#[cold]
#[inline(never)]
fn outlived_its_case() -> ! {
    const MESSAGE: &str = "a Term or Type is used after the case that made it has ended; \
                           build it where it is needed, and keep none in a `thread_local!` or a field";
    crate::misuse::report(|| MESSAGE.to_owned());
    panic!("{MESSAGE}")
}

#[derive(Default)]
pub(super) struct Store {
    pub terms: Table,
    pub types: Table,
    /// How often nodes have been freed. A type's handle holds the last bits of this, so that a handle that was
    /// kept too long does not pass for a newer type in the same place.
    pub generation: u32,
}

per_thread!(pub(super) fn store() -> Store = {
    let mut store = Store { terms: Table::new(), types: Table::new(), generation: 0 };
    super::term::add_unit(&mut store.terms);
    super::types::add_leaves(&mut store.types);
    store
});

/// Runs `work`, then frees every term and type that it made.
///
/// Terms are not `Send`, so the bound keeps them out of the result. Do not keep one elsewhere.
pub fn scratch<R: Send>(work: impl FnOnce() -> R) -> R {
    struct Mark(usize, usize);
    impl Drop for Mark {
        fn drop(&mut self) {
            let mut store = store().borrow_mut();
            store.terms.truncate(self.0, Recent::Terms);
            store.types.truncate(self.1, Recent::Types);
            store.generation = store.generation.wrapping_add(1);
            judging::memo::forget();
        }
    }
    let _mark = Mark(stored_nodes(), store().borrow().types.nodes.len());
    work()
}

/// How many term nodes this thread holds.
pub fn stored_nodes() -> usize {
    store().borrow().terms.nodes.len()
}
