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
    let digits = window.iter().map(|key| match matching {
        Matching::Word => key.unsigned(),
        Matching::Shape => {
            window.iter().fold(0u8, |smaller, other| smaller + u8::from(other < key)).into()
        }
    });
    let bits = digit_bits::<K>(matching, window.len());
    if is_exact::<K>(matching, window.len()) {
        (digits.fold(0, |packed, digit| packed << bits | digit) as u32).wrapping_mul(0x9e37_79b9)
    } else {
        let mix = |hash: u64, digit: u64| {
            (hash.rotate_left(29) ^ digit).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        (mix(digits.fold(0, mix), 0) >> 32) as u32
    }
}
