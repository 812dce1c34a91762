//! Hashes of short words and shapes.

use crate::index::Matching;
use crate::sequence::Key;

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
    } else {
        (mix(window, bits, digit) >> 32) as u32
    }
}

/// Hashes digits of this many bits, with one product for each 64.
#[inline(always)]
pub fn mix<K>(window: &[K], bits: usize, digit: impl Fn(&K) -> u64) -> u64 {
    let stir = |hash: u64| (hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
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
