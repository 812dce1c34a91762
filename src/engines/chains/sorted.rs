//! Chains among any points, by sorting them. A point joins a chain unless it conflicts with one of
//! its two neighbours there.

use super::ranks::RankSet;
use crate::engines::budget::{Budget, Outcome};
use crate::model::Result;
use crate::sequence::planes::{bit_range, set_bits};
use crate::sequence::{Key, Sequence, with_keys};
use crate::sys::memory::{self, TryGrow};
use crate::sys::sort;
use std::ops::Range;

#[derive(Default)]
pub struct Scratch {
    /// The first point of each plateau, which stands for all of it.
    plateaus: Vec<u32>,
    /// Each plateau's first value and index, by that value.
    sorted: Vec<(u64, u32)>,
    /// Their second values, in the same order.
    seconds: Vec<u64>,
    /// Each plateau's place in that order.
    ranks: Vec<u32>,
    members: RankSet,
}

impl Scratch {
    /// Reports the maximal chains within `points`, in order.
    pub fn chains(
        &mut self,
        sequence: &Sequence,
        shift: usize,
        points: Range<usize>,
        budget: &mut Budget,
        report: &mut dyn FnMut(Range<usize>) -> Result<()>,
    ) -> Outcome {
        self.sort(sequence, shift, points.clone(), budget)?;
        let Self { plateaus, sorted, seconds, ranks, members } = self;
        let conflict = |low: usize, high: usize| {
            sorted[low].0.cmp(&sorted[high].0) != seconds[low].cmp(&seconds[high])
        };
        let (len, meter) = (sorted.len(), budget.meter);
        if !(1..len).any(|rank| conflict(rank - 1, rank)) {
            return Ok(report(points)?);
        }
        memory::grow(ranks, len, 0)?;
        for (rank, &(_, plateau)) in sorted.iter().enumerate() {
            meter.tick(rank + 1, 0)?;
            ranks[plateau as usize] = rank as u32;
        }
        members.reset(len)?;
        let mut first = 0;
        for (plateau, &rank) in ranks[..len].iter().enumerate() {
            meter.tick(plateau + 1, 0)?;
            let (rank, before) = (rank as usize, first);
            while let Some(other) =
                members.neighbours(rank).into_iter().flatten().find(|&other| conflict(other, rank))
            {
                let kept = sorted[other].1 as usize + 1;
                ranks[first..kept].iter().for_each(|&rank| members.remove(rank as usize));
                first = kept;
            }
            if first > before {
                report(plateaus[before] as usize..plateaus[plateau] as usize)?;
            }
            members.insert(rank);
        }
        Ok(report(plateaus[first] as usize..points.end)?)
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
        sort::by_key(sorted, meter, |&(key, _)| key)?;
        with_keys!(sequence.keys(), |keys| {
            memory::refill(seconds, len, meter, |rank| {
                keys[plateaus[sorted[rank].1 as usize] as usize + shift].unsigned()
            })
        })?;
        Ok(())
    }
}
