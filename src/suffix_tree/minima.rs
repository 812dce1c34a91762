//! The minimum of any range of an array, in constant time and O(n) words.

use crate::model::{Meter, Result};
use crate::sys::memory::{self, TryGrow};
use crate::sys::sort::gallop;
use std::ops::Range;

const GROUP: usize = 32;

pub struct Minima {
    values: Vec<u32>,
    /// For each position, those of its group up to it whose values are below all later ones up to
    /// it.
    records: Vec<u32>,
    /// `doubled[k][g]` is the minimum of `2^k` groups from group `g`.
    doubled: Vec<Vec<u32>>,
}

impl Minima {
    pub fn new(values: Vec<u32>, meter: Meter) -> Result<Self> {
        let mut stack: u32 = 0;
        let records = memory::tabulate(values.len(), meter, |i| {
            let base = i / GROUP * GROUP;
            if i == base {
                stack = 0;
            }
            while stack != 0 && values[base + stack.ilog2() as usize] >= values[i] {
                stack ^= 1 << stack.ilog2();
            }
            stack |= 1 << (i - base);
            stack
        })?;
        let mut minima = Self { values, records, doubled: Vec::new() };
        let groups = minima.values.len() / GROUP;
        let mut level =
            memory::tabulate(groups, meter, |g| minima.in_group(g * GROUP, g * GROUP + GROUP - 1))?;
        while !level.is_empty() {
            let half = 1 << minima.doubled.len();
            let next = memory::tabulate(level.len().saturating_sub(half), meter, |g| {
                level[g].min(level[g + half])
            })?;
            minima.doubled.try_push(std::mem::replace(&mut level, next))?;
        }
        Ok(minima)
    }

    pub fn values(&self) -> &[u32] {
        &self.values
    }

    #[inline]
    fn in_group(&self, first: usize, last: usize) -> u32 {
        self.values[first + (self.records[last] >> (first % GROUP)).trailing_zeros() as usize]
    }

    /// The range must not be empty.
    #[inline]
    pub fn min(&self, range: Range<usize>) -> u32 {
        let (first, last) = (range.start, range.end - 1);
        let (from, to) = (first / GROUP + 1, last / GROUP);
        if from > to {
            return self.in_group(first, last);
        }
        let edges = self.in_group(first, from * GROUP - 1).min(self.in_group(to * GROUP, last));
        let Some(level) = (to - from).checked_ilog2() else { return edges };
        let doubled = &self.doubled[level as usize];
        edges.min(doubled[from]).min(doubled[to - (1 << level)])
    }

    /// The first position in `range` whose value is below `bound`, or the range's end.
    pub fn first_below(&self, range: Range<usize>, bound: u32) -> usize {
        range.start + gallop(range.len(), |len| self.min(range.start..range.start + len) >= bound)
    }
}
