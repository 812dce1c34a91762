//! Hashes of words and shapes.

use crate::sequence::Key;
use crate::sequence::keys::ranks;
use crate::sequence::planes::{Planes, few_bits_at};
use crate::simd::as_bytes;
use crate::suffix_tree::Matching;

pub const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

/// The longest window whose ranks fit a hash, at four bits each.
const EXACT_SHAPE: usize = 8;

/// Whether windows of this length that hash alike always match.
#[inline(always)]
pub fn is_exact<K>(matching: Matching, len: usize) -> bool {
    match matching {
        Matching::Word => len * size_of::<K>() <= size_of::<u32>(),
        Matching::Shape => len <= EXACT_SHAPE,
    }
}

/// The longest window whose signs fit a hash, at two bits for each pair.
const SIGNED_SHAPE: usize = 6;

/// How each pair of the `len` values from `start` compares, which is their shape. The planes have
/// that ready, so it costs less than ranking them. For `5 9 5 7`, with the first pair as the lowest bit:
///
/// ```text
/// 1 apart        2 apart        3 apart
/// below above    below above    below above
/// 101   010      00    10       1     0
/// ```
#[inline(always)]
pub fn signs(planes: Planes, start: usize, len: usize) -> u32 {
    let mut signs = 0;
    for distance in 1..len {
        let pairs = len - distance;
        for plane in planes.comparisons(distance) {
            signs = signs << pairs | few_bits_at(plane, start) as u32 & ((1 << pairs) - 1);
        }
    }
    signs
}

/// The hash of the `len` keys from `start`, which are at most 32. `planes` are those of the keys.
#[inline(always)]
pub fn hash<K: Key>(
    matching: Matching,
    keys: &[K],
    planes: Planes,
    start: usize,
    len: usize,
) -> u32 {
    // An odd factor loses no bit, and makes the upper ones, which choose a bucket, depend on all.
    let spread = |packed: u64| (packed as u32).wrapping_mul(0x9e37_79b9);
    let upper = |bytes: &[u8]| (of_bytes(bytes) >> 32) as u32;
    match matching {
        Matching::Word if is_exact::<K>(matching, len) => {
            let word = keys[start..][..len].iter();
            spread(word.fold(0, |packed, key| packed << (8 * size_of::<K>() % 64) | key.unsigned()))
        }
        Matching::Word => upper(as_bytes(&keys[start..][..len])),
        Matching::Shape if len <= SIGNED_SHAPE => spread(signs(planes, start, len).into()),
        Matching::Shape if len <= EXACT_SHAPE => {
            // The last four ranks go into the empty halves of the first four bytes.
            let ranks = u64::from_le_bytes(ranks::<K, EXACT_SHAPE>(keys, start, len));
            spread(ranks | ranks >> 28)
        }
        Matching::Shape if len <= 16 => upper(&ranks::<K, 16>(keys, start, len)),
        Matching::Shape => upper(&ranks::<K, 32>(keys, start, len)),
    }
}

/// Hashes a few bytes with one product for each 8. Its two halves together depend on every bit.
#[inline(always)]
pub fn of_bytes(bytes: &[u8]) -> u64 {
    let add = |hash: u64, word: [u8; 8]| {
        let product = u128::from(hash ^ u64::from_le_bytes(word)) * u128::from(BASE);
        product as u64 ^ (product >> 64) as u64
    };
    let (words, rest) = bytes.as_chunks();
    let hash = words.iter().copied().fold(0, add);
    match bytes.last_chunk() {
        _ if rest.is_empty() => hash,
        // A word that overlaps the one before is quicker to load than a part of one.
        Some(&last) => add(hash, last),
        None => {
            let mut word = [0; 8];
            word[..rest.len()].copy_from_slice(rest);
            add(hash, word)
        }
    }
}

/// Makes the upper bits depend on all.
#[inline(always)]
pub fn stir(hash: u64) -> u64 {
    (hash ^ hash >> 32).wrapping_mul(BASE)
}

/// Whole numbers as floats differ only in their upper bits, which a product never brings down.
#[inline(always)]
pub fn symbol(key: impl Key) -> u64 {
    key.unsigned() ^ key.unsigned() >> 32
}

/// The polynomial hash of a prefix with one more symbol.
#[inline(always)]
pub fn extend(prefix: u64, symbol: u64) -> u64 {
    prefix.wrapping_mul(BASE).wrapping_add(symbol)
}

/// The hash of what lies between two prefixes, given `BASE` to the power of its length.
#[inline(always)]
pub fn between(shorter: u64, longer: u64, power: u64) -> u64 {
    longer.wrapping_sub(shorter.wrapping_mul(power))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;
    use crate::{Sequence, Value};
    use std::collections::HashMap;

    /// How each value compares with each other.
    fn shape<K: Ord>(window: &[K]) -> Vec<std::cmp::Ordering> {
        window.iter().flat_map(|one| window.iter().map(|other| one.cmp(other))).collect()
    }

    /// Windows of few levels, so that shapes come again, at other levels and before other values.
    fn check_shapes<K: Key + Value>(levels: [K; 5]) {
        let mut random = Random(1);
        for len in 2..=32 {
            let (mut hashes, mut shapes) = (HashMap::new(), HashMap::new());
            for _ in 0..if len <= EXACT_SHAPE { 3000 } else { 30 } {
                let lower: [usize; 40] = std::array::from_fn(|_| random.below(4));
                for lift in 0..2 {
                    let mut keys = lower.map(|level| levels[level + lift]);
                    keys[3 + len..].fill_with(|| levels[random.below(5)]);
                    let sequence = Sequence::new(&keys).unwrap();
                    let (shape, hash) = (
                        shape(&keys[3..][..len]),
                        hash(Matching::Shape, &keys, sequence.planes(), 3, len),
                    );
                    assert_eq!(*hashes.entry(shape.clone()).or_insert(hash), hash, "{len} values");
                    assert_eq!(*shapes.entry(hash).or_insert(shape.clone()), shape, "{len} values");
                }
            }
        }
    }

    #[test]
    fn a_shape_has_one_hash_at_any_level() {
        check_shapes([i8::MIN, -1, 0, 1, i8::MAX]);
        check_shapes([i16::MIN, -1, 0, 256, i16::MAX]);
        check_shapes([i32::MIN, -1, 0, 1 << 16, i32::MAX]);
        check_shapes([i64::MIN, -1, 0, 1 << 32, i64::MAX]);
    }

    #[test]
    fn signs_tell_shapes_apart_and_nothing_else() {
        for len in [2, 4, SIGNED_SHAPE] {
            // Every window of `len` levels, and those that lie across two of them.
            let digit = |number: usize, at: usize| (number / len.pow(at as u32) % len) as u8;
            let values: Vec<u8> = (0..len.pow(len as u32))
                .flat_map(|number| (0..len).map(move |at| digit(number, at)))
                .collect();
            let sequence = Sequence::new(&values).unwrap();
            let (mut by_shape, mut by_signs) = (HashMap::new(), HashMap::new());
            for (start, window) in values.windows(len).enumerate() {
                let (shape, signs) = (shape(window), signs(sequence.planes(), start, len));
                assert_eq!(*by_shape.entry(shape.clone()).or_insert(signs), signs);
                assert_eq!(*by_signs.entry(signs).or_insert(shape.clone()), shape);
            }
        }
    }

    #[test]
    fn no_two_shapes_of_the_longest_exact_length_share_a_hash() {
        const LEN: usize = EXACT_SHAPE;
        // Each shape has one spelling whose values count from 0 and leave none out.
        let mut hashes: Vec<u32> = (0..LEN.pow(LEN as u32))
            .map(|number| std::array::from_fn(|at| (number >> (3 * at) & 7) as i8))
            .filter(|keys: &[i8; LEN]| {
                (keys.iter().fold(0u32, |used, key| used | 1 << key) + 1).is_power_of_two()
            })
            .map(|keys| {
                hash(Matching::Shape, &keys, Sequence::new(&keys).unwrap().planes(), 0, LEN)
            })
            .collect();
        hashes.sort_unstable();
        hashes.dedup();
        // That is the number of ways to rank 8 things with ties.
        assert_eq!(hashes.len(), 545_835);
    }
}
