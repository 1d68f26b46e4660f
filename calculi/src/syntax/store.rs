//! Each thread's table of terms and types. Equal trees share a node, so `==` compares two integers.

use std::cell::RefCell;

use super::term::Expr;
use super::types::Ty;

const NO_NODE: u32 = u32::MAX;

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
    pub depth: u16,
    pub value: bool,
}

pub(super) struct Node<K> {
    pub kind: K,
    pub facts: Facts,
    /// The next older node in its bucket.
    next: u32,
}

/// A chained hash table that gives up its newest nodes in the time that it took to add them.
pub(super) struct Table<K> {
    pub nodes: Vec<Node<K>>,
    buckets: Vec<u32>,
}

impl<K: Copy + PartialEq> Table<K> {
    fn new() -> Self {
        Table { nodes: Vec::with_capacity(512), buckets: vec![NO_NODE; 1024] }
    }

    #[inline]
    fn bucket(&self, hash: u64) -> usize {
        hash as usize & (self.buckets.len() - 1)
    }

    #[inline]
    pub fn intern(&mut self, kind: K, facts: Facts) -> u32 {
        let bucket = self.bucket(facts.hash);
        let mut at = self.buckets[bucket];
        while let Some(node) = self.nodes.get(at as usize) {
            if node.facts.hash == facts.hash && node.kind == kind {
                return at;
            }
            at = node.next;
        }
        let id = self.nodes.len() as u32;
        self.nodes.push(Node { kind, facts, next: self.buckets[bucket] });
        self.buckets[bucket] = id;
        if self.nodes.len() * 2 > self.buckets.len() {
            self.grow();
        }
        id
    }

    #[cold]
    fn grow(&mut self) {
        self.buckets = vec![NO_NODE; self.buckets.len() * 2];
        for id in 0..self.nodes.len() {
            let bucket = self.bucket(self.nodes[id].facts.hash);
            self.nodes[id].next = std::mem::replace(&mut self.buckets[bucket], id as u32);
        }
    }

    fn truncate(&mut self, len: usize) {
        let mask = self.buckets.len() - 1;
        for node in self.nodes[len..].iter().rev() {
            self.buckets[node.facts.hash as usize & mask] = node.next;
        }
        self.nodes.truncate(len);
    }

    #[inline]
    pub fn facts(&self, id: u32) -> &Facts {
        &self.nodes[id as usize].facts
    }
}

pub(super) struct Store {
    pub terms: Table<Expr>,
    pub types: Table<Ty>,
}

thread_local! {
    pub(super) static STORE: RefCell<Store> = RefCell::new({
        let mut store = Store { terms: Table::new(), types: Table::new() };
        super::types::intern_constants(&mut store.types);
        store
    });
}

/// Runs `work`, then frees every term and type that it made.
///
/// Terms are not `Send`, so the bound keeps them out of the result. Do not keep one elsewhere.
pub fn scratch<R: Send>(work: impl FnOnce() -> R) -> R {
    struct Mark(usize, usize);
    impl Drop for Mark {
        fn drop(&mut self) {
            STORE.with_borrow_mut(|store| {
                store.terms.truncate(self.0);
                store.types.truncate(self.1);
            });
            super::memo::forget();
        }
    }
    let _mark = STORE.with_borrow(|store| Mark(store.terms.nodes.len(), store.types.nodes.len()));
    work()
}

/// How many term nodes this thread holds.
pub fn stored_nodes() -> usize {
    STORE.with_borrow(|store| store.terms.nodes.len())
}

/// One round of the hash of terms. It must never change: campaigns store the hashes.
#[inline]
pub const fn mix(state: u64, word: u64) -> u64 {
    let folded = (state.rotate_left(23) ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
    let product = folded as u128 * 0xd6e8_feb8_6659_fd93;
    (product >> 64) as u64 ^ product as u64
}
