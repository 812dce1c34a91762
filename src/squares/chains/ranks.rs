//! A set of small numbers that finds a number's neighbours in it.

use crate::model::Result;
use crate::sys::memory;

/// Six levels of 64 cover any 32-bit number.
const LEVELS: usize = 6;

/// A bit for each number, and above those a bit for each word that is not zero.
#[derive(Default)]
pub struct RankSet {
    words: Vec<u64>,
    /// Where each level begins in `words`.
    offsets: [usize; LEVELS],
    levels: usize,
}

impl RankSet {
    /// Empties the set, for numbers below `bound`.
    pub fn reset(&mut self, mut bound: usize) -> Result<()> {
        let mut total = 0;
        self.levels = 0;
        while bound > 1 || self.levels == 0 {
            bound = bound.div_ceil(64);
            self.offsets[self.levels] = total;
            (total, self.levels) = (total + bound, self.levels + 1);
        }
        self.words.clear();
        memory::grow(&mut self.words, total, 0)
    }

    #[inline]
    pub fn insert(&mut self, mut number: usize) {
        for offset in &self.offsets[..self.levels] {
            self.words[offset + number / 64] |= 1 << (number % 64);
            number /= 64;
        }
    }

    #[inline]
    pub fn remove(&mut self, mut number: usize) {
        for offset in &self.offsets[..self.levels] {
            let word = &mut self.words[offset + number / 64];
            *word &= !(1 << (number % 64));
            if *word != 0 {
                return;
            }
            number /= 64;
        }
    }

    /// The greatest member below `number`.
    #[inline]
    pub fn before(&self, number: usize) -> Option<usize> {
        self.nearest(number, |bit| (1 << bit) - 1, u64::ilog2)
    }

    /// The least member above `number`.
    #[inline]
    pub fn after(&self, number: usize) -> Option<usize> {
        self.nearest(number, |bit| !1 << bit, u64::trailing_zeros)
    }

    /// The least member that is not below `number`.
    #[inline]
    pub fn from(&self, number: usize) -> Option<usize> {
        if self.words[number / 64] >> (number % 64) & 1 == 1 {
            Some(number)
        } else {
            self.after(number)
        }
    }

    #[inline(always)]
    fn nearest(
        &self,
        mut number: usize,
        side: impl Fn(usize) -> u64,
        pick: impl Fn(u64) -> u32,
    ) -> Option<usize> {
        for (level, offset) in self.offsets[..self.levels].iter().enumerate() {
            let word = self.words[offset + number / 64] & side(number % 64);
            number /= 64;
            if word != 0 {
                let descend = |index: usize, offset: &usize| {
                    64 * index + pick(self.words[offset + index]) as usize
                };
                return Some(
                    self.offsets[..level].iter().rfold(64 * number + pick(word) as usize, descend),
                );
            }
        }
        None
    }
}
