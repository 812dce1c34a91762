//! Settles the short squares that hold no tie, once all such shapes have stood.
//!
//! An arm of 3 values has 6 orders, and two such arms interleave in 20 ways. A walk soon has had
//! those 120 shapes. It may never have all those with ties, so the [`census`](super::census) would
//! wait in vain.

use crate::model::Kinds;
use crate::sequence::planes::{Planes, bits_at};
use crate::squares::scan::short::block::Block;
use std::iter::zip;

/// For each arm from 1, the shapes without a tie. The next arm has values further apart than the
/// stored planes compare.
const SHAPES: [usize; 3] = [2, 12, 120];

#[derive(Default)]
pub struct Untied([Count; SHAPES.len()]);

#[derive(Clone, Copy, Default)]
struct Count {
    /// The shapes that stood before the start `until`. A block may come twice, but counts once.
    shapes: usize,
    until: usize,
}

impl Untied {
    /// If all untied shapes of `arm` stood before the block, marks its untied squares as `duplicates`.
    #[inline(always)]
    pub fn mark(&self, planes: Planes, block: &Block, arm: usize, duplicates: &mut [u64]) {
        let Some(count) = self.0.get(arm - 1) else { return };
        if count.shapes == SHAPES[arm - 1] && count.until <= block.base {
            for (word, (starts, duplicates)) in zip(block.found.of(arm), duplicates).enumerate() {
                *duplicates |= starts & !tied(planes, block.base + 64 * word, arm);
            }
        }
    }

    /// Counts the untied squares of `arm`, in a block that has lost its duplicates.
    pub fn count(&mut self, planes: Planes, block: &Block, arm: usize) {
        let Some(count) = self.0.get_mut(arm - 1) else { return };
        // An exact square has ties, so a block of those says nothing.
        if count.shapes == SHAPES[arm - 1] || !block.kinds.contains(Kinds::ORDER) {
            return;
        }
        for (word, &firsts) in block.found.of(arm).iter().enumerate() {
            let at = block.base + 64 * word;
            if firsts != 0 && at >= count.until {
                count.shapes += (firsts & !tied(planes, at, arm)).count_ones() as usize;
                count.until = at.saturating_add(64);
            }
        }
    }
}

/// Which of the 64 starts from `at` have two equal values among their first `2 * arm`.
#[inline(always)]
fn tied(planes: Planes, at: usize, arm: usize) -> u64 {
    // Each round makes the windows a value longer. One has a tie if it has without its first value
    // or without its last, or if those two are equal.
    let mut tied = 0u128;
    for distance in 1..2 * arm {
        let [below, above] = planes.comparisons(distance);
        let equal = |at: usize| u128::from(!(bits_at(below, at) | bits_at(above, at)));
        tied |= tied >> 1 | equal(at) | equal(at + 64) << 64;
    }
    tied as u64
}
