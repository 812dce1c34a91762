//! Turns a block's bits into squares in `(start, arm)` order, without a branch for each square.

use super::SHORT_ARMS;
use super::block::{Block, STARTS};
use crate::simd::dispatch;
use crate::{Backend, Result, Square};

/// A square within a block: `start * SHORT_ARMS + arm - 1`. Entries sort like their squares.
pub type Entry = u16;
const _: () = assert!(STARTS * SHORT_ARMS <= 1 << Entry::BITS);

/// The indices of the set bits of each byte.
static BIT_INDICES: [[Entry; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut byte = 0;
    while byte < 256 {
        let (mut bits, mut count): (usize, usize) = (byte, 0);
        while bits != 0 {
            table[byte][count] = bits.trailing_zeros() as Entry;
            bits &= bits - 1;
            count += 1;
        }
        byte += 1;
    }
    table
};

#[inline(always)]
pub fn square(base: usize, entry: Entry) -> Square {
    let entry = usize::from(entry);
    Square { start: base + entry / SHORT_ARMS, arm: entry % SHORT_ARMS + 1 }
}

pub fn expand(backend: Backend, base: usize, entries: &[Entry], squares: &mut [Square]) {
    dispatch!(backend, |_| {
        for (out, &entry) in squares.iter_mut().zip(entries) {
            *out = square(base, entry);
        }
    });
}

/// Writes the block's squares to the front of `entries`, and returns their number.
pub fn list(backend: Backend, block: &Block, entries: &mut Vec<Entry>) -> Result<usize> {
    // Each step writes 8 entries, whether it needs them or not.
    let (count, slack) = (block.count(), 8);
    if entries.len() < count + slack {
        entries.try_reserve(count + slack - entries.len())?;
        entries.resize(count + slack, 0);
    }
    let entries = entries.as_mut_slice();
    dispatch!(backend, |_| {
        let starts: [&[u64]; SHORT_ARMS] = std::array::from_fn(|index| block.starts(index + 1));
        let mut len = 0;
        for word in 0..starts[0].len() {
            let (mut low, mut high) = ([0; 8], [0; 8]);
            for index in 0..8 {
                (low[index], high[index]) = (starts[index][word], starts[index + 8][word]);
            }
            let first = (word * 64 * SHORT_ARMS) as Entry;
            if high != [0; 8] {
                len = list_word([transpose(low), transpose(high)], first, entries, len);
            } else if low != [0; 8] {
                len = list_word([transpose(low)], first, entries, len);
            }
        }
    });
    Ok(count)
}

/// Appends the squares of 64 starts, given a transposed word for each group of 8 arms.
#[inline(always)]
fn list_word<const GROUPS: usize>(
    groups: [[[u8; 8]; 8]; GROUPS],
    first: Entry,
    entries: &mut [Entry],
    mut len: usize,
) -> usize {
    let mut offset = [first; 8];
    for byte in 0..8 {
        for bit in 0..8 {
            for group in &groups {
                let arms = group[bit][byte];
                let mut batch = BIT_INDICES[usize::from(arms)];
                for (entry, offset) in batch.iter_mut().zip(&mut offset) {
                    *entry |= *offset;
                    *offset = offset.wrapping_add((SHORT_ARMS / GROUPS) as Entry);
                }
                entries[len..len + 8].copy_from_slice(&batch);
                len += arms.count_ones() as usize;
            }
        }
    }
    len
}

/// From a word of starts for each of 8 arms to a byte of arms for each start: that of start
/// `8 * byte + bit` is at `[bit][byte]`.
#[inline(always)]
fn transpose(mut words: [u64; 8]) -> [[u8; 8]; 8] {
    for (step, mask) in [(4, 0x0f), (2, 0x33), (1, 0x55)] {
        for upper in 0..8 {
            if upper & step == 0 {
                let swapped =
                    (words[upper] >> step ^ words[upper + step]) & u64::from_le_bytes([mask; 8]);
                words[upper] ^= swapped << step;
                words[upper + step] ^= swapped;
            }
        }
    }
    words.map(u64::to_le_bytes)
}
