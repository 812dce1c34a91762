//! Chains among any points, by sorting them.

use super::ranks::RankSet;
use crate::engines::budget::{Budget, Outcome};
use crate::model::{Meter, Result};
use crate::sequence::planes::{bit_range, set_bits};
use crate::sequence::{Key, Sequence, with_keys};
use crate::sys::memory::{self, TryGrow};
use crate::sys::sort;
use std::hint::select_unpredictable;
use std::ops::Range;

#[derive(Default)]
pub struct Scratch {
    /// The first point of each plateau, which stands for all of it.
    plateaus: Vec<u32>,
    /// Each plateau's first value and index, by that value.
    sorted: Vec<(u64, u32)>,
    /// Their second values, in the same order.
    seconds: Vec<u64>,
    /// For each plateau, the one after the latest that conflicts with it, or 0.
    floors: Vec<u32>,
    /// Each plateau's place in that order.
    ranks: Vec<u32>,
    members: RankSet,
}

impl Scratch {
    /// Reports the maximal chains within `points`, in order.
    #[inline(never)]
    pub fn chains(
        &mut self,
        sequence: &Sequence,
        shift: usize,
        points: Range<usize>,
        budget: &mut Budget,
        report: &mut dyn FnMut(Range<usize>) -> Result<()>,
    ) -> Outcome {
        self.sort(sequence, shift, points.clone(), budget)?;
        let meter = budget.meter;
        if !(1..self.sorted.len()).any(|rank| self.conflict(rank - 1, rank)) {
            return Ok(report(points)?);
        }
        if !self.floors_from_nearby_ranks(meter)? {
            self.floors_from_neighbours(meter)?;
        }
        let mut first = 0;
        for (&point, &floor) in self.plateaus.iter().zip(&self.floors) {
            if floor as usize > first {
                meter.check()?;
                report(self.plateaus[first] as usize..point as usize)?;
                first = floor as usize;
            }
        }
        Ok(report(self.plateaus[first] as usize..points.end)?)
    }

    #[inline(always)]
    fn conflict(&self, one: usize, other: usize) -> bool {
        self.sorted[one].0.cmp(&self.sorted[other].0) != self.seconds[one].cmp(&self.seconds[other])
    }

    /// Finds the floors if only points close in rank conflict, as where rounding decides near ties.
    fn floors_from_nearby_ranks(&mut self, meter: Meter) -> Result<bool> {
        const NEARBY: usize = 5;
        let (len, mut greatest_behind) = (self.sorted.len(), None);
        memory::refill(&mut self.floors, len, meter, |_| 0)?;
        for rank in 0..len {
            meter.tick(rank + 1, 0)?;
            if let Some(behind) = rank.checked_sub(NEARBY + 1) {
                greatest_behind = greatest_behind.max(Some(self.seconds[behind]));
                if greatest_behind >= Some(self.seconds[rank])
                    || self.sorted[behind].0 == self.sorted[rank].0
                {
                    return Ok(false);
                }
            }
            for lower in (1..NEARBY + 1).map(|back| rank.saturating_sub(back)) {
                let (one, other) = (self.sorted[lower].1, self.sorted[rank].1);
                let floor = select_unpredictable(self.conflict(lower, rank), one.min(other) + 1, 0);
                let known = &mut self.floors[one.max(other) as usize];
                *known = floor.max(*known);
            }
        }
        Ok(true)
    }

    /// Finds those that matter in any case. A point joins a chain unless it conflicts with one of
    /// its two neighbours there.
    fn floors_from_neighbours(&mut self, meter: Meter) -> Result<()> {
        let len = self.sorted.len();
        memory::grow(&mut self.ranks, len, 0)?;
        for (rank, &(_, plateau)) in self.sorted.iter().enumerate() {
            meter.tick(rank + 1, 0)?;
            self.ranks[plateau as usize] = rank as u32;
        }
        self.members.reset(len)?;
        let mut first = 0;
        for plateau in 0..len {
            meter.tick(plateau + 1, 0)?;
            let rank = self.ranks[plateau] as usize;
            while let Some(other) = self
                .members
                .neighbours(rank)
                .into_iter()
                .flatten()
                .find(|&other| self.conflict(other, rank))
            {
                let kept = self.sorted[other].1 as usize + 1;
                self.ranks[first..kept].iter().for_each(|&rank| self.members.remove(rank as usize));
                first = kept;
            }
            self.floors[plateau] = first as u32;
            self.members.insert(rank);
        }
        Ok(())
    }

    fn sort(
        &mut self,
        sequence: &Sequence,
        shift: usize,
        points: Range<usize>,
        budget: &mut Budget,
    ) -> Outcome {
        let Self { plateaus, sorted, seconds, .. } = self;
        plateaus.clear();
        plateaus.try_push(points.start as u32)?;
        for at in (points.start..points.end - 1).step_by(64) {
            let [rises, falls] = sequence.planes().steps(at);
            let changes = (rises | falls) & bit_range(0..points.end - 1 - at);
            budget.spend(4 + 96 * changes.count_ones() as usize)?;
            plateaus.try_reserve(64)?;
            plateaus.extend(set_bits(changes).map(|bit| (at + bit + 1) as u32));
        }
        let (len, meter) = (plateaus.len(), budget.meter);
        with_keys!(sequence.keys(), |keys| {
            memory::refill(sorted, len, meter, |index| {
                (keys[plateaus[index] as usize].unsigned(), index as u32)
            })
        })?;
        // Near ties defeat the radix sort's shortcut for floats.
        if len <= 1 << 14 && sequence.key_width() == 8 {
            sorted.sort_unstable_by_key(|&(key, _)| key);
        } else {
            sort::by_key(sorted, meter, |&(key, _)| key)?;
        }
        with_keys!(sequence.keys(), |keys| {
            memory::refill(seconds, len, meter, |rank| {
                keys[plateaus[sorted[rank].1 as usize] as usize + shift].unsigned()
            })
        })?;
        Ok(())
    }
}
