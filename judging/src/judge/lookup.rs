//! From a rule that is compiled in to its number in one rulebook.

use super::{Rule, RuleNumber, Rulebook};

/// Far more than a calculus has rules, so that few rules share a bucket.
const BUCKETS: usize = 1 << 10;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    Off,
    On,
    /// A planted fault has another rule of this name apply in its place.
    Replaced,
}

/// What a rulebook says of one of its compiled rules.
#[derive(Clone, Copy)]
pub(super) struct Listing {
    address: usize,
    pub number: RuleNumber,
    pub state: State,
    /// Whether any of its premises is dropped.
    pub is_loosened: bool,
}

const UNLISTED: Listing =
    Listing { address: 0, number: RuleNumber(0), state: State::Off, is_loosened: false };

/// A hash table with one rule to a bucket. It is on the path of every rule, where a hit costs one comparison.
pub(super) struct RuleLookup {
    buckets: [Listing; BUCKETS],
    /// The rules whose bucket was taken.
    overflow: Vec<Listing>,
}

#[inline(always)]
fn address_of(rule: &Rule) -> usize {
    std::ptr::from_ref(rule).addr()
}

impl RuleLookup {
    pub fn of(book: &Rulebook) -> RuleLookup {
        let mut lookup = RuleLookup { buckets: [UNLISTED; BUCKETS], overflow: Vec::new() };
        for (listed, rule) in book.rules().iter().filter_map(|listed| Some((listed, listed.compiled?))) {
            let number = listed.number;
            let listing = Listing {
                address: address_of(rule),
                number,
                state: match book.has(number) {
                    false => State::Off,
                    true if book.is_replaced(rule) => State::Replaced,
                    true => State::On,
                },
                is_loosened: (0..listed.premises.len()).any(|premise| book.is_dropped(number, premise)),
            };
            match &mut lookup.buckets[rule.hash % BUCKETS] {
                bucket if bucket.address == 0 => *bucket = listing,
                _ => lookup.overflow.push(listing),
            }
        }
        lookup
    }

    #[inline(always)]
    pub fn get(&self, rule: &Rule) -> &Listing {
        let bucket = &self.buckets[rule.hash % BUCKETS];
        if bucket.address == address_of(rule) { bucket } else { self.get_from_overflow(rule) }
    }

    #[cold]
    fn get_from_overflow(&self, rule: &Rule) -> &Listing {
        self.overflow.iter().find(|listing| listing.address == address_of(rule)).unwrap_or(&UNLISTED)
    }
}
