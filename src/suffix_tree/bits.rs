//! A bit vector that counts the ones before any position in constant time.

use crate::model::{Error, Meter, Result};
use crate::simd::{Backend, Simd, dispatch};
use crate::sys::memory;

#[derive(Clone, Copy)]
struct Word {
    bits: u64,
    ones_before: u32,
}

pub struct RankedBits(Vec<Word>);

impl RankedBits {
    /// One bit for each item.
    pub fn new(items: &[u32], meter: Meter, bit: impl Fn(u32) -> bool) -> Result<Self> {
        let mut ones = 0;
        let mut words = memory::with_capacity(items.len() / 64 + 1)?;
        dispatch!(Backend::best(), |simd| {
            for from in (0..=items.len()).step_by(64) {
                meter.silent().tick(from, 0)?;
                let bits = simd.test_each(&items[from..], &bit);
                words.push(Word { bits, ones_before: ones });
                ones += bits.count_ones();
            }
            Ok::<_, Error>(())
        })?;
        Ok(Self(words))
    }

    #[inline(always)]
    pub fn ones_before(&self, position: usize) -> usize {
        let word = self.0[position / 64];
        (word.ones_before + (word.bits & ((1 << (position % 64)) - 1)).count_ones()) as usize
    }
}
