//! Chains among any points, by sorting them.

use super::ranks::RankSet;
use crate::model::{Meter, Result};
use crate::sequence::planes::{bit_range, set_bits};
use crate::sequence::trial::Path;
use crate::sequence::{Key, Sequence, with_keys};
use crate::simd::{Backend, dispatch};
use crate::squares::budget::{Budget, Outcome};
use crate::squares::cost;
use crate::sys::memory::{self, TryGrow};
use crate::sys::sort;
use std::ops::Range;

#[derive(Default)]
pub struct Scratch {
    /// The first point of each plateau, which stands for all of it.
    plateaus: Vec<u32>,
    /// The 32 bits that matter most in each plateau's first value, above its index, and room to sort.
    rough: Vec<u64>,
    spare: Vec<u64>,
    /// The bits of a value that lie below those 32.
    lower_bits: u32,
    /// The first values and indices of those that need a full sort.
    suspects: Vec<(u64, u32)>,
    /// The plateaus' indices, first values and second values, in that order. Vector loads need them apart.
    order: Vec<u32>,
    firsts: Vec<u64>,
    seconds: Vec<u64>,
    /// For each plateau, the one after the latest that conflicts with it, or 0.
    floors: Vec<u32>,
    /// Each plateau's place in that order.
    ranks: Vec<u32>,
    members: RankSet,
    /// For each rank, the one up to it with the greatest second value.
    greatest: Vec<u32>,
}

impl Scratch {
    /// Reports the maximal chains within `points` in order, but for the last, which it returns.
    #[inline(never)]
    pub fn chains(
        &mut self,
        sequence: &Sequence,
        shift: usize,
        points: Range<usize>,
        budget: &mut Budget,
        report: &mut dyn FnMut(Range<usize>) -> Result<()>,
    ) -> Outcome<Range<usize>> {
        let meter = budget.meter;
        if !self.sort_roughly(sequence, shift, points.clone(), budget)? {
            return Ok(points);
        } else if self.floors_from_nearby_ranks(sequence.backend, meter)? {
            sequence.note(Path::OnlyNearTiesConflict);
        } else {
            sequence.note(Path::AnyPointsMayConflict);
            self.keep_suspects(sequence, shift, meter)?;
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
        Ok(self.plateaus[first] as usize..points.end)
    }

    /// Reports the distances between all points that conflict. Returns false if they are too many,
    /// or once `report` does.
    pub fn conflicts(
        &mut self,
        sequence: &Sequence,
        shift: usize,
        points: Range<usize>,
        budget: &mut Budget,
        report: &mut dyn FnMut(Range<usize>) -> bool,
    ) -> Outcome<bool> {
        if !self.sort_roughly(sequence, shift, points.clone(), budget)? {
            return Ok(true);
        }
        self.keep_suspects(sequence, shift, budget.meter)?;
        let plateau = |rank: usize| {
            let index = self.order[rank] as usize;
            self.plateaus[index] as usize
                ..self.plateaus.get(index + 1).map_or(points.end, |&end| end as usize)
        };
        memory::grow(&mut self.greatest, self.order.len(), 0)?;
        let (firsts, seconds, mut pairs) = (&self.firsts, &self.seconds, 0);
        for rank in 0..self.order.len() {
            let before = self.greatest[rank.saturating_sub(1)] as usize;
            self.greatest[rank] =
                if rank > 0 && seconds[before] > seconds[rank] { before } else { rank } as u32;
            for other in (0..rank).rev() {
                if firsts[other] < firsts[rank]
                    && seconds[self.greatest[other] as usize] < seconds[rank]
                {
                    break;
                }
                pairs += 1;
                budget.spend(cost::SORTED_PAIR)?;
                if self.conflict(other, rank) {
                    let (one, other) = (plateau(rank), plateau(other));
                    let (left, right) =
                        if one.start < other.start { (one, other) } else { (other, one) };
                    if !report(right.start + 1 - left.end..right.end - left.start) {
                        return Ok(false);
                    }
                }
            }
            if pairs / 8 > points.len() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Orders the plateaus, with near ties in any order. Returns whether any may conflict.
    fn sort_roughly(
        &mut self,
        sequence: &Sequence,
        shift: usize,
        points: Range<usize>,
        budget: &mut Budget,
    ) -> Outcome<bool> {
        self.list_plateaus(sequence, points, budget)?;
        // Rounding makes near ties, which are dear to sort and seldom need it.
        let (Self { plateaus, rough, spare, order, lower_bits, .. }, meter) =
            (&mut *self, budget.meter);
        with_keys!(sequence.keys(), |keys| {
            let key = |&point: &u32| keys[point as usize].unsigned();
            *lower_bits =
                32u32.saturating_sub(sort::varying_bits(plateaus, meter, &key)?.leading_zeros());
            memory::refill(rough, plateaus.len(), meter, |index| {
                key(&plateaus[index]) >> *lower_bits << 32 | index as u64
            })
        })?;
        sort::by_upper_half(rough, spare, meter)?;
        memory::refill(order, rough.len(), meter, |rank| rough[rank] as u32)?;
        self.gather(sequence, shift, meter)?;
        Ok(!self.firsts.is_sorted()
            || (1..self.order.len()).any(|rank| self.conflict(rank - 1, rank)))
    }

    /// Leaves only the plateaus that may conflict, sorted in full.
    fn keep_suspects(&mut self, sequence: &Sequence, shift: usize, meter: Meter) -> Result<()> {
        self.drop_innocent(meter)?;
        if self.firsts.is_sorted() {
            return Ok(());
        }
        sequence.note(Path::RoughSortNotEnough);
        let Self { suspects, order, firsts, lower_bits, .. } = self;
        memory::refill(suspects, order.len(), meter, |rank| (firsts[rank], order[rank]))?;
        for ties in suspects.chunk_by_mut(|one, next| (one.0 ^ next.0) >> *lower_bits == 0) {
            sort::by_comparison(ties, meter, &|one, other| one.0.cmp(&other.0))?;
        }
        memory::refill(order, suspects.len(), meter, |rank| suspects[rank].1)?;
        self.gather(sequence, shift, meter)?;
        self.drop_innocent(meter)
    }

    /// Drops the plateaus that lie above all before them and below all after them, or are the same
    /// in both values. Those have no conflict.
    fn drop_innocent(&mut self, meter: Meter) -> Result<()> {
        let Self { order, firsts, seconds, ranks: suspect, .. } = self;
        let len = order.len();
        memory::refill(suspect, len, meter, |_| 0)?;
        for flip in [0, u64::MAX] {
            // The greatest values before the current run of equal points, and that run's.
            let (mut greatest, mut last) = ((0, 0), (0, 0));
            for step in 0..len {
                meter.tick(step + 1, 0)?;
                let rank = if flip == 0 { step } else { len - 1 - step };
                let point = (firsts[rank] ^ flip, seconds[rank] ^ flip);
                if point != last {
                    greatest = (greatest.0.max(last.0), greatest.1.max(last.1));
                }
                suspect[rank] |= u32::from((point.0 <= greatest.0) | (point.1 <= greatest.1));
                last = point;
            }
        }
        let mut kept = 0;
        for rank in 0..len {
            meter.tick(rank + 1, 0)?;
            (order[kept], firsts[kept], seconds[kept]) = (order[rank], firsts[rank], seconds[rank]);
            kept += suspect[rank] as usize;
        }
        order.truncate(kept);
        firsts.truncate(kept);
        seconds.truncate(kept);
        Ok(())
    }

    #[inline(always)]
    fn conflict(&self, one: usize, other: usize) -> bool {
        self.firsts[one].cmp(&self.firsts[other]) != self.seconds[one].cmp(&self.seconds[other])
    }

    /// Finds the floors if only points close in rank conflict, as where rounding decides near ties.
    fn floors_from_nearby_ranks(&mut self, backend: Backend, meter: Meter) -> Result<bool> {
        const NEARBY: usize = 6;
        const PIECE: usize = 256;
        let Self { order, firsts, seconds, floors, .. } = self;
        let (len, mut behind) = (order.len(), (0, 0));
        memory::refill(floors, len, meter, |_| 0)?;
        for from in (0..len).step_by(PIECE) {
            meter.check()?;
            let end = len.min(from + PIECE);
            let ranks = from.max(NEARBY + 1).min(end)..end;
            let far = ranks.start.saturating_sub(NEARBY + 1);
            let near = firsts[ranks.clone()].iter().zip(&seconds[ranks]);
            for ((&x, &y), (&u, &v)) in near.zip(firsts[far..].iter().zip(&seconds[far..])) {
                behind = (behind.0.max(u), behind.1.max(v));
                if behind.0 >= x || behind.1 >= y {
                    return Ok(false);
                }
            }
            let mut found = [0; PIECE];
            let points = |ranks: Range<usize>| {
                (firsts[ranks.clone()].iter().zip(&seconds[ranks.clone()])).zip(&order[ranks])
            };
            dispatch!(backend, |_| for step in (0..=2 * NEARBY).filter(|&step| step != NEARBY) {
                // Each rank meets the one at `rank + step - NEARBY`, where there is one.
                let first = from.max(NEARBY.saturating_sub(step));
                let ranks = first..end.min((len + NEARBY).saturating_sub(step));
                if ranks.is_empty() {
                    continue;
                }
                let others = ranks.start + step - NEARBY..ranks.end + step - NEARBY;
                let pairs = points(ranks).zip(points(others));
                for (floor, (((x, y), &own), ((u, v), &other))) in
                    found[first - from..].iter_mut().zip(pairs)
                {
                    let conflict = ((x < u) != (y < v)) | ((x > u) != (y > v));
                    *floor = (*floor).max(if conflict & (other < own) { other + 1 } else { 0 });
                }
            });
            order[from..end]
                .iter()
                .zip(found)
                .for_each(|(&own, floor)| floors[own as usize] = floor);
        }
        Ok(true)
    }

    /// Finds those that matter in any case. A point joins a chain unless it conflicts with one of
    /// its two neighbours there.
    fn floors_from_neighbours(&mut self, meter: Meter) -> Result<()> {
        const DROPPED: u32 = u32::MAX;
        let len = self.plateaus.len();
        memory::refill(&mut self.ranks, len, meter, |_| DROPPED)?;
        for (rank, &plateau) in self.order.iter().enumerate() {
            meter.tick(rank + 1, 0)?;
            self.ranks[plateau as usize] = rank as u32;
        }
        memory::grow(&mut self.floors, len, 0)?;
        self.members.reset(self.order.len())?;
        let mut first = 0;
        for plateau in 0..len {
            meter.tick(plateau + 1, 0)?;
            if self.ranks[plateau] == DROPPED {
                self.floors[plateau] = 0;
                continue;
            }
            let rank = self.ranks[plateau] as usize;
            while let Some(other) = [self.members.before(rank), self.members.after(rank)]
                .into_iter()
                .flatten()
                .find(|&other| self.conflict(other, rank))
            {
                let kept = self.order[other] as usize + 1;
                self.ranks[first..kept]
                    .iter()
                    .filter(|&&rank| rank != DROPPED)
                    .for_each(|&rank| self.members.remove(rank as usize));
                first = kept;
            }
            self.floors[plateau] = first as u32;
            self.members.insert(rank);
        }
        Ok(())
    }

    fn list_plateaus(
        &mut self,
        sequence: &Sequence,
        points: Range<usize>,
        budget: &mut Budget,
    ) -> Outcome {
        let plateaus = &mut self.plateaus;
        plateaus.clear();
        plateaus.try_push(points.start as u32)?;
        for at in (points.start..points.end - 1).step_by(64) {
            let [rises, falls] = sequence.planes().steps(at);
            let changes = (rises | falls) & bit_range(0..points.end - 1 - at);
            budget.spend(cost::STEP_WORD + cost::SORTED_POINT * changes.count_ones() as usize)?;
            plateaus.try_reserve(64)?;
            plateaus.extend(set_bits(changes).map(|bit| (at + bit + 1) as u32));
        }
        Ok(())
    }

    fn gather(&mut self, sequence: &Sequence, shift: usize, meter: Meter) -> Result<()> {
        let Self { plateaus, order, firsts, seconds, .. } = self;
        firsts.clear();
        seconds.clear();
        firsts.try_reserve(order.len())?;
        seconds.try_reserve(order.len())?;
        let (origin, last) = (plateaus[0] as usize, plateaus[plateaus.len() - 1] as usize);
        // Most series have no two equal neighbours, and are spared a look-up.
        let is_dense = last + 1 - origin == plateaus.len();
        let point = |&index: &u32| {
            if is_dense { origin + index as usize } else { plateaus[index as usize] as usize }
        };
        for piece in order.chunks(1 << 12) {
            meter.check()?;
            with_keys!(sequence.keys(), |keys| {
                firsts.extend(piece.iter().map(|index| keys[point(index)].unsigned()));
                seconds.extend(piece.iter().map(|index| keys[point(index) + shift].unsigned()));
            });
        }
        Ok(())
    }
}
