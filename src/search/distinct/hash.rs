//! Hashes of words and shapes.

use crate::index::Matching;
use crate::sequence::Key;
use crate::simd::as_bytes;

pub const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

/// Whether windows of this length that hash alike always match.
#[inline(always)]
pub fn is_exact<K>(matching: Matching, len: usize) -> bool {
    digit_bits::<K>(matching, len) * len <= 32
}

/// The bits that each of `len` values adds to a word or a shape.
#[inline(always)]
fn digit_bits<K>(matching: Matching, len: usize) -> usize {
    match matching {
        Matching::Word => 8 * size_of::<K>(),
        Matching::Shape => len.next_power_of_two().ilog2() as usize,
    }
}

#[inline(always)]
pub fn hash<K: Key>(matching: Matching, window: &[K]) -> u32 {
    let bits = digit_bits::<K>(matching, window.len());
    let digit = |key: &K| match matching {
        Matching::Word => key.unsigned(),
        Matching::Shape => {
            window.iter().fold(0u8, |smaller, other| smaller + u8::from(other < key)).into()
        }
    };
    if is_exact::<K>(matching, window.len()) {
        (window.iter().fold(0, |packed, key| packed << bits | digit(key)) as u32)
            .wrapping_mul(0x9e37_79b9)
    } else if matching == Matching::Word {
        (of_bytes(as_bytes(window)) >> 32) as u32
    } else {
        (mix(window, bits, digit) >> 32) as u32
    }
}

/// Hashes digits of this many bits, with one product for each 64.
#[inline(always)]
fn mix<K>(window: &[K], bits: usize, digit: impl Fn(&K) -> u64) -> u64 {
    let (mut hash, mut filled) = (0, 0);
    for key in window {
        if filled + bits > 64 {
            (hash, filled) = (stir(hash), 0);
        }
        hash ^= digit(key) << filled;
        filled += bits;
    }
    stir(stir(hash))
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
