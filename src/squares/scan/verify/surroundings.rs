//! Dismisses most hits by one word of the digest, before they are followed. Heartbeats, speech and
//! short noisy seasons need this.

use crate::sequence::planes::{DIGEST_REACH, Planes, few_bits_at};
use std::hint::select_unpredictable;

/// The digest bits that [`Surroundings`] compares on each side.
const SIDE: usize = 28;
const _: () = assert!(2 * SIDE < 57, "`few_bits_at` must read both sides");

/// The digest around one position.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    digest: &'a [u8],
    from: usize,
    bits: u64,
    known: u64,
}

impl<'a> Surroundings<'a> {
    #[inline(always)]
    pub fn of(planes: Planes<'a>, position: usize) -> Self {
        let (digest, from) = (planes.digest(), position.saturating_sub(SIDE));
        // Near the first value there is too little to go by.
        let known = if position < SIDE { 0 } else { u64::MAX };
        Self { digest, from, bits: few_bits_at(digest, from), known }
    }

    /// A quick test of whether a left arm can hold the position and the `DISTANCES` values after it.
    #[inline(always)]
    pub fn may_agree(self, arm: usize) -> bool {
        let differences = (self.bits ^ few_bits_at(self.digest, self.from + arm)) & self.known;
        let before = (differences << (64 - SIDE)).leading_zeros() as usize;
        let after = (differences >> SIDE).trailing_zeros() as usize;
        // The position itself must agree. As a condition of its own, that would be a mispredicted branch.
        let before = select_unpredictable(after > 0, before, 0);
        (before.max(after) >= SIDE) | (before + after + DIGEST_REACH >= arm)
    }
}
