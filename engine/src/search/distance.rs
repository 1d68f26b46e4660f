//! Roughly how far a term is from another, for a search that follows steps towards that one.

use crate::{Store, Term};

/// What a constructor counts that is lacking, and a leaf that cannot be taken from elsewhere in the term.
const NODE: u32 = 8;
const LEAF: u32 = 32;

/// For a larger aim it would take too long to look for each of its parts.
const LARGEST_TO_GATHER: u32 = 16;

fn contains(store: &Store, whole: Term, part: Term) -> bool {
    whole == part
        || store.size(whole) > store.size(part)
            && store.operands(whole).iter().any(|&it| contains(store, it, part))
}

/// What a term has too much of counts far less than what it lacks, and so does what it has in the wrong place.
pub(super) fn distance(store: &Store, term: Term, aim: Term) -> u32 {
    let (parts, aims) = (store.operands(term), store.operands(aim));
    let in_place = match term == aim {
        true => return 0,
        false if contains(store, term, aim) => return 1 + (store.size(term) - store.size(aim)).ilog2(),
        false if store.head(term) != store.head(aim) || parts.is_empty() => {
            LEAF * store.size(aim).max(1) + store.size(term)
        }
        false => parts.iter().zip(aims).map(|(&part, &aim)| distance(store, part, aim)).sum(),
    };
    match store.size(aim) <= LARGEST_TO_GATHER {
        true => in_place.min(lacking(store, term, aim) + store.size(term)),
        false => in_place,
    }
}

/// What is left to make of an aim, if its parts may be taken from anywhere in a term.
fn lacking(store: &Store, term: Term, aim: Term) -> u32 {
    match store.operands(aim) {
        _ if aim == Term::BINDER || contains(store, term, aim) => 0,
        _ if store.size(aim) <= 1 => LEAF,
        parts => NODE + parts.iter().map(|&part| lacking(store, term, part)).sum::<u32>(),
    }
}
