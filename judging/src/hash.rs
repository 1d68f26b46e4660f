//! The hash that stays the same in every release.

/// One round of the hash of terms. It must never change: campaigns store the hashes.
#[inline]
pub const fn mix(state: u64, word: u64) -> u64 {
    let folded = (state.rotate_left(23) ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
    let product = folded as u128 * 0xd6e8_feb8_6659_fd93;
    (product >> 64) as u64 ^ product as u64
}

/// The same hash, of a text.
pub const fn hash_of(text: &str) -> u64 {
    let (mut hash, mut at) = (0, 0);
    while at < text.len() {
        hash = mix(hash, text.as_bytes()[at] as u64);
        at += 1;
    }
    hash
}
