//! Tests a block's few candidates on the keys themselves.

use super::starts::WORDS;
use crate::model::Kinds;
use crate::sequence::planes::set_bits;
use crate::sequence::{Key, keys};
use crate::simd::prefetch;

/// Clears the candidates that are no square of a wanted kind. `arm` is at most `LANES`.
#[inline(always)]
pub fn verify_each<K: Key, const LANES: usize>(
    keys: &[K],
    words: &mut [u64],
    arm: usize,
    kinds: Kinds,
) {
    let mut pending = [0; WORDS];
    pending[..words.len()].copy_from_slice(words);
    let mut busy = (0..WORDS).fold(0, |busy, index| busy | u64::from(pending[index] != 0) << index);
    // One candidate from each word in turn: a loop for each word would be mispredicted.
    while busy != 0 {
        // The sweep read only planes, so the keys are far away.
        for start in
            set_bits(busy).map(|index| 64 * index + pending[index].trailing_zeros() as usize)
        {
            prefetch(keys, start);
            prefetch(keys, start + arm);
            prefetch(keys, start + arm + LANES - 1);
        }
        for index in set_bits(busy) {
            let bit = pending[index].trailing_zeros() as usize;
            pending[index] &= pending[index] - 1;
            busy ^= u64::from(pending[index] == 0) << index;
            let start = 64 * index + bit;
            let is_wanted = (kinds != Kinds::EXACT || keys[start] == keys[start + arm]) && {
                let (alike, equal) =
                    keys::compare_windows::<K, LANES>(keys, start, start + arm, arm);
                alike & kinds.contains(Kinds::of(equal))
            };
            words[index] ^= u64::from(!is_wanted) << bit;
        }
    }
}
