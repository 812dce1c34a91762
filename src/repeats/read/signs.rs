//! The symbols of the kind `ORDER`: how each value compares with the two before it.
//!
//! A symbol has two bits for each of those tracks. A code is a symbol below the one before it, on
//! which its chances depend.

use crate::sequence::planes::{Planes, bits_at};
use std::array::from_fn;

/// A track of comparisons takes two bits of a symbol. They are this where it has none.
pub const NONE: u8 = 3;

/// For each byte, a word with one of its bits in each byte.
const SPREAD: [u64; 256] = {
    let (mut table, mut byte) = ([0; 256], 1);
    while byte < 256 {
        table[byte] = table[byte / 2] << 8 | byte as u64 & 1;
        byte += 1;
    }
    table
};

/// The four bits of the symbols of the 64 positions from `at`.
#[inline(always)]
fn symbol_bits(planes: Planes, at: usize) -> [u64; 4] {
    // What lies before the sequence is a gap.
    let before = |plane: &[u8], distance: usize| match at.checked_sub(distance) {
        Some(from) => bits_at(plane, from),
        None => !(!bits_at(plane, 0) << (distance - at)),
    };
    let near_gap = bits_at(planes.gaps(), at) | before(planes.gaps(), 1);
    let far_gap = near_gap | before(planes.gaps(), 2);
    let ([rose, fell], [above, below]) = (planes.comparisons(1), planes.comparisons(2));
    [
        before(rose, 1) | near_gap,
        before(fell, 1) | near_gap,
        before(above, 2) | far_gap,
        before(below, 2) | far_gap,
    ]
}

/// The codes of the positions from `from` on.
pub fn write_codes(planes: Planes, from: usize, codes: &mut [u8]) {
    let symbols_of = |bits: [u64; 4], byte: usize| {
        bits.iter()
            .rfold(0, |word, bits| word << 1 | SPREAD[usize::from((bits >> (8 * byte)) as u8)])
    };
    let mut last = from.checked_sub(1).map_or(15, |at| symbols_of(symbol_bits(planes, at), 0) & 15);
    for (at, codes) in (from..).step_by(64).zip(codes.chunks_mut(64)) {
        let bits = symbol_bits(planes, at);
        let words: [[u8; 8]; 8] = from_fn(|byte| {
            let symbols = symbols_of(bits, byte);
            let previous = symbols << 8 | std::mem::replace(&mut last, symbols >> 56);
            (previous << 4 | symbols).to_le_bytes()
        });
        codes.copy_from_slice(&words.as_flattened()[..codes.len()]);
    }
}
