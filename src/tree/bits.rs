//! A bit vector that counts the ones before any position in constant time.

use crate::monitor::Meter;
use crate::{Result, memory};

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
        let words = memory::tabulate(items.len() / 64 + 1, meter, |index| {
            let group = &items[64 * index..items.len().min(64 * index + 64)];
            let bits = group.iter().rfold(0, |bits, &item| bits << 1 | u64::from(bit(item)));
            let word = Word { bits, ones_before: ones };
            ones += bits.count_ones();
            word
        })?;
        Ok(Self(words))
    }

    #[inline(always)]
    pub fn ones_before(&self, position: usize) -> usize {
        let word = self.0[position / 64];
        (word.ones_before + (word.bits & ((1 << (position % 64)) - 1)).count_ones()) as usize
    }
}
