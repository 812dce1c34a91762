//! Finds the starts whose first values stand nowhere else. No square there has a copy as a word, so
//! the many squares of a long slope need no table.

use super::hash::hash;
use super::table::Table;
use crate::index::Matching;
use crate::model::{Meter, Result};
use crate::sequence::planes::{bit_range, first_set};
use crate::sequence::{Sequence, with_keys};
use crate::simd::dispatch;
use crate::sys::memory;
use std::ops::Range;

/// The least arm whose squares hold all of those values.
pub const LONE_ARM: usize = 3;

/// A bit for each start that is *not* known to be lone.
pub struct Lone(Vec<u64>);

impl Lone {
    pub fn new(sequence: &Sequence, meter: Meter) -> Result<Self> {
        let (len, mut table) = (sequence.len(), Table::default());
        let mut shared = memory::filled(len / 64 + 1, 0, meter)?;
        table.reset(len, meter)?;
        dispatch!(sequence.backend, |_| with_keys!(sequence.keys(), |keys| {
            let mut hashes = [0; 64];
            for first in (0..len).step_by(64) {
                meter.silent().tick(first, 0)?;
                let starts = first..len.min(first + 64);
                for (start, slot) in starts.clone().zip(&mut hashes) {
                    *slot = hash(Matching::Word, &keys[start..][..2 * LONE_ARM]);
                    table.prefetch(*slot);
                }
                for (start, hash) in starts.zip(hashes) {
                    let window = |start: usize| &keys[start..][..2 * LONE_ARM];
                    let earlier = table.first(hash, start, |other| window(other) == window(start));
                    if earlier != start {
                        shared[earlier / 64] |= 1 << (earlier % 64);
                        shared[start / 64] |= 1 << (start % 64);
                    }
                }
            }
            Ok(Self(shared))
        }))
    }

    /// Which of the 64 starts of a word may have a copy.
    pub fn shared(&self, word: usize) -> u64 {
        self.0[word]
    }

    pub fn holds_all(&self, starts: Range<usize>) -> bool {
        let words = starts.start / 64 * 64..starts.end;
        first_set(words, |at| self.0[at / 64] & !bit_range(0..starts.start.saturating_sub(at)))
            == starts.end
    }
}
