//! A set of squares with short arms in one block: a bit for each arm and start.

use crate::model::{Meter, Result};
use crate::sequence::planes::{bit_range, set_bits};
use crate::simd::{Backend, MAX_BYTES, Simd, dispatch};
use crate::squares::scan::SHORT_ARMS;
use crate::sys::memory;
use std::ops::Range;

/// The starts in a full block.
pub const STARTS: usize = 4096;
pub const WORDS: usize = STARTS / 64;

pub struct Starts {
    /// For each arm, `stride` words with a bit for each start.
    bits: Vec<u64>,
    stride: usize,
    /// The number of words in use.
    pub words: usize,
    /// Bit `arm - 1` is set where there may be a square. The other arms' words are all zero.
    occupied: u64,
}

impl Starts {
    /// An empty set, with room for any block of a sequence of `len` values.
    pub fn new(len: usize) -> Result<Self> {
        let stride = len.div_ceil(64).next_multiple_of(MAX_BYTES / 8).min(WORDS);
        let bits = memory::filled(SHORT_ARMS * stride, 0, Meter::UNWATCHED)?;
        Ok(Self { bits, stride, words: 0, occupied: 0 })
    }

    /// Empties the set, for a block of this many words.
    pub fn reset(&mut self, words: usize) {
        self.arms().for_each(|arm| self.clear(arm));
        self.words = words;
    }

    pub fn clear(&mut self, arm: usize) {
        self.bits[(arm - 1) * self.stride..][..self.stride].fill(0);
        self.vacate(arm);
    }

    /// The arms that may have a square, ascending.
    #[inline(always)]
    pub fn arms(&self) -> impl Iterator<Item = usize> + use<> {
        set_bits(self.occupied).map(|bit| bit + 1)
    }

    #[inline(always)]
    pub fn of(&self, arm: usize) -> &[u64] {
        &self.bits[(arm - 1) * self.stride..][..self.words]
    }

    /// The same, to be changed, and padded to whole vectors of `lanes` words.
    #[inline(always)]
    pub fn edit(&mut self, arm: usize, lanes: usize) -> &mut [u64] {
        self.occupied |= 1 << (arm - 1);
        &mut self.bits[(arm - 1) * self.stride..][..self.words.next_multiple_of(lanes)]
    }

    /// Notes that an arm's words are all zero.
    #[inline(always)]
    pub fn vacate(&mut self, arm: usize) {
        self.occupied &= !(1 << (arm - 1));
    }

    /// Lets `change` edit an arm's words, and notes if it leaves none set.
    #[inline(always)]
    pub fn change(&mut self, arm: usize, change: impl FnOnce(&mut [u64])) {
        change(self.edit(arm, 1));
        if self.of(arm).iter().fold(0, |any, starts| any | starts) == 0 {
            self.vacate(arm);
        }
    }

    /// The word that holds the bit of `offset`, from that bit on.
    #[inline(always)]
    pub fn from(&self, arm: usize, offset: usize) -> u64 {
        self.reader()(arm, offset)
    }

    /// The same as a function, which a hot loop can keep in registers.
    #[inline(always)]
    pub fn reader(&self) -> impl Fn(usize, usize) -> u64 + Copy {
        let (bits, stride) = (&self.bits[..], self.stride);
        #[inline(always)]
        move |arm, offset| bits[(arm - 1) * stride + offset / 64] >> (offset % 64)
    }

    /// A vector of words from `first_word` on. Its lanes past the last word mean nothing.
    #[inline(always)]
    pub fn vector<S: Simd>(&self, simd: S, arm: usize, first_word: usize) -> S::Vector {
        simd.load_words(&self.bits[(arm - 1) * self.stride + first_word..])
    }

    pub fn count(&self, backend: Backend, arm: usize) -> usize {
        dispatch!(backend, |_| population(self.of(arm)))
    }

    /// The squares of all arms at these offsets.
    #[inline(always)]
    pub fn count_among(&self, offsets: Range<usize>) -> u64 {
        let mut count = 0;
        for word in offsets.start / 64..offsets.end.div_ceil(64) {
            let mask = bit_range(offsets.start.saturating_sub(64 * word)..offsets.end - 64 * word);
            for arm in self.arms() {
                count += u64::from((self.of(arm)[word] & mask).count_ones());
            }
        }
        count
    }

    pub fn has_at_most(&self, backend: Backend, squares: usize) -> bool {
        self.arms()
            .try_fold(squares, |left, arm| left.checked_sub(self.count(backend, arm)))
            .is_some()
    }
}

#[inline(always)]
pub fn population(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}
