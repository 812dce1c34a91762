//! The arms that are worth testing at one suffix.
//!
//! Offsets here count from 1 at the suffix's start, as in the paper. Group `k` holds the leftmost
//! occurrences at offsets in `[2^k, 2^(k+1))`. The right arm of a square whose arms differ holds
//! the first or the last member of some group.

use super::classes::Classes;
use super::{NOWHERE, Tables};
use crate::model::{Meter, Result};
use crate::sys::memory;
use std::collections::VecDeque;

#[derive(Default)]
pub struct Candidates {
    /// The first position of each value in the current suffix, ascending.
    leftmost: VecDeque<u32>,
    /// For each group, the windows around its first member and around its last.
    classes: Vec<[Classes; 2]>,
}

impl Candidates {
    /// Calls `test` with each candidate arm of the suffix at `start`. An arm may come twice, and
    /// the two halves always differ. Suffixes must be visited in order from 0.
    pub fn visit(
        &mut self,
        tables: &Tables,
        start: usize,
        meter: Meter,
        mut test: impl FnMut(usize) -> Result<()>,
    ) -> Result<()> {
        self.move_to(tables, start, meter)?;
        let longest = tables.shapes.longest_match(start).min(tables.arms.max);
        let offset = |index: usize| self.leftmost[index] as usize + 1 - start;

        let (mut level, mut previous_group) = (0, 0..0);
        while previous_group.end < self.leftmost.len() {
            let from = previous_group.end;
            let next_level = offset(from).ilog2() as usize;
            if next_level != level + 1 {
                previous_group = from..from;
            }
            level = next_level;
            // A right arm that holds a member of this group is at least this long.
            let half = (1 << level) / 2;
            if half > longest {
                break;
            }
            let size = (from..self.leftmost.len())
                .take_while(|&index| offset(index) >> level == 1)
                .count();
            memory::grow(&mut self.classes, level + 1, Default::default())?;
            let extremes =
                [from, from + size - 1].into_iter().take(if level == 0 { 0 } else { size });
            for (index, classes) in extremes.zip(&mut self.classes[level]) {
                meter.check()?;
                let newcomer = offset(index);
                let mut test = |arm: usize| if newcomer <= 2 * arm { test(arm) } else { Ok(()) };
                // The paper's rule: the newcomer is among the right arm's first `half` values.
                classes.cover(tables, start + newcomer - 1, level - 1, meter)?;
                for right_arm in
                    classes.members(tables.fingerprints.get(&tables.shapes, start, level - 1))
                {
                    test(right_arm - start)?;
                }
                // The repair: if it lies deeper, then its partner is in the group before.
                for partner in previous_group.clone() {
                    test(newcomer - offset(partner))?;
                }
            }
            previous_group = from..from + size;
        }
        Ok(())
    }

    fn move_to(&mut self, tables: &Tables, start: usize, meter: Meter) -> Result<()> {
        if let Some(passed) = self.leftmost.pop_front() {
            let successor = tables.next_equal[passed as usize];
            if successor != NOWHERE {
                self.leftmost.insert(
                    self.leftmost.partition_point(|&position| position < successor),
                    successor,
                );
            }
        } else {
            for position in (start..tables.len()).take_while(|&position| !tables.is_gap(position)) {
                meter.silent().tick(position, 0)?;
                if tables.is_new[position] {
                    self.leftmost.try_reserve(1)?;
                    self.leftmost.push_back(position as u32);
                }
            }
        }
        // The insertion is O(σ), which can be long.
        meter.check()
    }
}
