//! Tests a block's few candidates on the keys themselves.

use super::starts::WORDS;
use crate::model::Kinds;
use crate::sequence::planes::set_bits;
use crate::sequence::{Key, keys};
use crate::simd::prefetch;
use std::hint::select_unpredictable;

/// Clears the candidates that are no square of a wanted kind. Their arms agree up to the distance
/// `depth`.
#[inline(always)]
pub fn verify_each<K: Key>(keys: &[K], words: &mut [u64], arm: usize, depth: usize, kinds: Kinds) {
    let mut pending = [0; WORDS];
    let mut busy = 0;
    // The sweep read only planes, so the keys are far away.
    let fetch_first = |index: usize, word: u64| {
        let start = select_unpredictable(word == 0, 0, 64 * index + word.trailing_zeros() as usize);
        prefetch(keys, start);
        prefetch(keys, start + 2 * arm - 1);
    };
    for (index, &word) in words.iter().enumerate() {
        pending[index] = word;
        fetch_first(index, word);
        busy |= u64::from(word != 0) << index;
    }
    // One candidate from each word in turn: a loop for each word would be mispredicted.
    while busy != 0 {
        for index in set_bits(busy) {
            let bit = pending[index].trailing_zeros() as usize;
            pending[index] &= pending[index] - 1;
            fetch_first(index, pending[index]);
            busy ^= u64::from(pending[index] == 0) << index;
            let (left, right) = keys[64 * index + bit..][..2 * arm].split_at(arm);
            let wanted = kinds.contains(Kinds::of(keys::equal(left, right)));
            let square = keys::agree_from(left, right, depth + 1);
            words[index] ^= u64::from(!(wanted & square)) << bit;
        }
    }
}
