//! Turns a sampled hit into rows of squares, within a work budget.

use crate::engines::rows::Row;
use crate::model::{Error, Kinds, Meter};
use crate::sequence::planes::{DISTANCES, after_last_set, bit_range, bits_at, first_set, set_bits};
use crate::sequence::{Key, Sequence, keys, with_keys};
use crate::simd::{Simd, dispatch};
use crate::sys::memory::TryGrow;
use std::ops::Range;

/// Why sampling stopped early.
pub enum Stop {
    OverBudget,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub type Outcome<T = ()> = Result<T, Stop>;

pub struct Verifier<'a> {
    pub sequence: &'a Sequence,
    pub kinds: Kinds,
    pub meter: Meter<'a>,
    /// The stretch without gaps that squares must stay in.
    pub segment: Range<usize>,
    /// The work that remains, in rough processor cycles.
    pub budget: usize,
    pub rows: Vec<Row>,
}

impl Verifier<'_> {
    #[inline]
    pub fn spend(&mut self, cycles: usize) -> Outcome {
        self.budget = self.budget.checked_sub(cycles).ok_or(Stop::OverBudget)?;
        Ok(self.meter.check()?)
    }

    /// Records the squares among `starts` whose left arm holds `position` and the `DISTANCES`
    /// values after it, and perhaps their neighbours. Returns a position up to which examining
    /// again would find nothing new.
    pub fn examine(&mut self, arm: usize, position: usize, starts: Range<usize>) -> Outcome<usize> {
        let planes = self.sequence.planes();
        let mut first = starts.start.max(self.segment.start);
        let mut end = starts.end.min(self.segment.end + 1 - 2 * arm);
        if position < first || position + 1 >= end + arm - DISTANCES {
            return Ok(position);
        }
        let mut settled = usize::MAX;
        for distance in 1..=DISTANCES {
            let [below, above] = planes.comparisons(distance);
            let differ = |at: usize| {
                (bits_at(below, at) ^ bits_at(below, at + arm))
                    | (bits_at(above, at) ^ bits_at(above, at + arm))
            };
            let pairs = arm - distance;
            let agree_to = first_set(position..end - 1 + pairs, differ);
            first = after_last_set(first..position, differ);
            end = (agree_to + 1).saturating_sub(pairs);
            settled = settled.min(agree_to);
            self.spend(32 + agree_to.saturating_sub(first) / 8)?;
            if first >= end {
                return Ok(settled);
            }
        }
        with_keys!(self.sequence.keys(), |keys| self.classify(keys, arm, first..end))?;
        Ok(settled)
    }

    /// Cuts the exact squares out of the candidates, and passes the others on.
    fn classify<K: Key>(&mut self, keys: &[K], arm: usize, starts: Range<usize>) -> Outcome {
        let limit = starts.end - 1 + arm;
        let mut unclassified = starts.start;
        // A run of `arm` values that equal their partners must hold one of these probes.
        let mut probe = starts.start + arm - 1;
        while probe < limit {
            if keys[probe] == keys[probe + arm] {
                let backend = self.sequence.backend;
                let unequal = |at: usize| {
                    let [below, above] =
                        dispatch!(backend, |simd| keys::compare(simd, keys, at, arm));
                    below | above
                };
                let from = after_last_set(probe + 1 - arm..probe, unequal);
                probe = first_set(probe..limit, unequal);
                self.spend((probe - from + 64) * size_of::<K>() / 16)?;
                if probe - from >= arm {
                    self.confirm(keys, arm, unclassified..from)?;
                    unclassified = probe + 1 - arm;
                    if self.kinds.contains(Kinds::EXACT) {
                        self.rows.try_push(Row::new(from..unclassified, arm, Kinds::EXACT))?;
                    }
                }
            }
            probe += arm;
        }
        self.confirm(keys, arm, unclassified..starts.end)
    }

    /// Records the squares among candidates whose arms differ but agree at the stored distances.
    fn confirm<K: Key>(&mut self, keys: &[K], arm: usize, starts: Range<usize>) -> Outcome {
        if starts.is_empty() || !self.kinds.contains(Kinds::ORDER) {
            return Ok(());
        }
        // Neighbours alone fix the shape of an arm that never falls, or never rises.
        let steps = starts.start..starts.end + arm - 2;
        let never = |plane: &[u8]| first_set(steps.clone(), |at| bits_at(plane, at)) == steps.end;
        if self.sequence.planes().comparisons(1).into_iter().any(never) {
            return Ok(self.rows.try_push(Row::new(starts, arm, Kinds::ORDER))?);
        }
        for first in starts.clone().step_by(64) {
            let group = first..starts.end.min(first + 64);
            let alive =
                dispatch!(self.sequence.backend, |simd| self.survivors(simd, keys, arm, group))?;
            let (firsts, lasts) = (alive & !(alive << 1), alive & !(alive >> 1));
            for (from, to) in set_bits(firsts).zip(set_bits(lasts)) {
                self.rows.try_push(Row::new(first + from..first + to + 1, arm, Kinds::ORDER))?;
            }
        }
        Ok(())
    }

    /// A bit for each of up to 64 starts whose arms agree at every distance past the stored ones.
    #[inline(always)]
    fn survivors<K: Key>(
        &mut self,
        simd: impl Simd,
        keys: &[K],
        arm: usize,
        starts: Range<usize>,
    ) -> Outcome<u64> {
        let mut alive = bit_range(0..starts.len());
        for distance in DISTANCES + 1..arm {
            let pairs = arm - distance;
            let reach = starts.len() - 1 + pairs;
            for offset in (0..reach).step_by(64) {
                let [left_below, left_above] =
                    keys::compare(simd, keys, starts.start + offset, distance);
                let [below, above] =
                    keys::compare(simd, keys, starts.start + offset + arm, distance);
                let differ =
                    (left_below ^ below | left_above ^ above) & bit_range(0..reach - offset);
                self.spend(8 + 8 * size_of::<K>() + 4 * differ.count_ones() as usize)?;
                for pair in set_bits(differ).map(|bit| offset + bit) {
                    alive &= !bit_range((pair + 1).saturating_sub(pairs)..pair + 1);
                }
                if alive == 0 {
                    return Ok(0);
                }
            }
        }
        Ok(alive)
    }
}
