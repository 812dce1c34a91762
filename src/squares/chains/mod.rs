//! Decides where a stretch ranks like the stretch a shift further on.
//!
//! A *point* is a position's value together with the value a shift later. Two points *conflict*
//! when their first values compare otherwise than their second. A *chain* is a range of points with
//! no conflict, so a square is a chain of as many points as its shift.
//!
//! All of this assumes that no neighbouring points conflict, which the planes show.

mod pieces;
mod pivot;
mod ranks;
mod sorted;
mod survey;

pub use pivot::clearance;
pub use ranks::RankSet;
pub use survey::Survey;

use super::budget::{Budget, Outcome};
use crate::model::Kinds;
use crate::sequence::planes::{after_last_set, bit_range, first_set};
use crate::sequence::trial::{Limit, Path};
use crate::sequence::{Sequence, keys, with_keys};
use crate::simd::dispatch;
use crate::squares::cost;
use crate::sys::memory::TryGrow;
use std::ops::Range;

/// The fewest points that are sorted at a time, where chains are short.
const SORTED_AT_ONCE: usize = 1 << 13;

#[derive(Clone)]
pub struct Chain {
    pub points: Range<usize>,
    /// `EXACT` if the two values of each point are equal.
    pub kind: Kinds,
}

impl Chain {
    fn unequal(points: Range<usize>) -> Self {
        Self { points, kind: Kinds::ORDER }
    }
}

/// The chains to look for.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub shift: usize,
    /// The fewest points of a chain.
    pub least: usize,
    /// Exact chains are found whatever this holds.
    pub kinds: Kinds,
    pub detail: Detail,
}

/// How much is to be found out, the most first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// The chains as they are, with any shorter ones that turn up.
    Whole,
    /// Which windows of `least` points are chains. Chains may come in parts or joined up.
    Windows,
    /// Only which of those windows are exact, since all are known to be chains.
    Kinds,
}

/// Working memory, and the result of the latest search.
#[derive(Default)]
pub struct Chains {
    /// In order.
    pub found: Vec<Chain>,
    sieve: pivot::Sieve,
    pieces: pieces::Scratch,
    sorted: sorted::Scratch,
}

impl Chains {
    /// Finds the chains that are maximal within `points`.
    pub fn find(
        &mut self,
        sequence: &Sequence,
        wanted: Wanted,
        points: Range<usize>,
        budget: &mut Budget,
    ) -> Outcome {
        self.found.clear();
        let Wanted { shift, least, .. } = wanted;
        debug_assert!(
            sequence.planes().first_difference(1, shift, points.start..points.end - 1)
                == points.end - 1,
            "neighbouring points conflict"
        );
        let unequal = |at: usize| unequal(sequence, at, shift);
        let mut undecided = points.start;
        // A long enough run of values that equal their partners must hold one of these points.
        let mut point = points.start + least - 1;
        while point < points.end {
            if with_keys!(sequence.keys(), |keys| keys[point] == keys[point + shift]) {
                let from = after_last_set(point + 1 - least..point, unequal);
                point = first_set(point..points.end, unequal);
                budget.spend(cost::EXACT_WALK + (point - from) / cost::EQUAL_VALUES_PER_CYCLE)?;
                if point - from >= least {
                    self.find_unequal(sequence, wanted, undecided..from + least - 1, budget)?;
                    self.found.try_push(Chain { points: from..point, kind: Kinds::EXACT })?;
                    undecided = point + 1 - least;
                }
            }
            point += least;
        }
        self.find_unequal(sequence, wanted, undecided..points.end, budget)
    }

    /// The same where every window is known to be a chain, so that there is nothing to sieve.
    pub fn resolve_all(
        &mut self,
        sequence: &Sequence,
        wanted: Wanted,
        points: Range<usize>,
        budget: &mut Budget,
    ) -> Outcome {
        self.found.clear();
        match Relief::of(sequence, points.clone(), budget)? {
            Relief::OneWay => Ok(self.found.try_push(Chain::unequal(points))?),
            _ => self.resolve(sequence, wanted, points, budget),
        }
    }

    /// The same where no exact chain is long enough.
    fn find_unequal(
        &mut self,
        sequence: &Sequence,
        wanted: Wanted,
        points: Range<usize>,
        budget: &mut Budget,
    ) -> Outcome {
        let (Wanted { shift, least, .. }, whole) = (wanted, wanted.detail == Detail::Whole);
        if points.len() < least || !wanted.kinds.contains(Kinds::ORDER) {
            return Ok(());
        } else if wanted.detail == Detail::Kinds {
            sequence.note(Path::GroovePlanesDecideSpan);
            return Ok(self.found.try_push(Chain::unequal(points))?);
        }
        if !whole && least <= 32 && points.len() < least + 4 {
            sequence.note(Path::WindowsComparedOneByOne);
            return self.try_each_window(sequence, wanted, points, budget);
        }
        match Relief::of(sequence, points.clone(), budget)? {
            Relief::OneWay => {
                sequence.note(Path::OneWayPointsAreChain);
                return Ok(self.found.try_push(Chain::unequal(points))?);
            }
            Relief::Sparse => return self.resolve(sequence, wanted, points, budget),
            Relief::Dense => {}
        }
        // Nearly every candidate that is no chain falls to a few pivots.
        let (starts, half) = (points.start..points.end + 1 - least, least.div_ceil(2));
        let most = if whole { usize::MAX } else { least.saturating_mul(4).max(1024) };
        let mut pending = 0..0;
        for first in starts.clone().step_by(half) {
            let group = first..starts.end.min(first + half);
            let alive = self.sieve.narrow(sequence, shift, least, group, budget)?;
            if alive.is_empty() {
            } else if alive.start == pending.end && (1..most).contains(&pending.len()) {
                pending.end = alive.end;
            } else {
                let done = std::mem::replace(&mut pending, alive);
                self.resolve(sequence, wanted, done.start..done.end + least - 1, budget)?;
            }
        }
        self.resolve(sequence, wanted, pending.start..pending.end + least - 1, budget)
    }

    /// For a few short windows, as a season on a trend has at every turn.
    fn try_each_window(
        &mut self,
        sequence: &Sequence,
        Wanted { shift, least, .. }: Wanted,
        points: Range<usize>,
        budget: &mut Budget,
    ) -> Outcome {
        for start in points.start..=points.end - least {
            budget.spend(cost::SHORT_WINDOW_VALUE * least)?;
            let (alike, _) = dispatch!(sequence.backend, |_| with_keys!(sequence.keys(), |keys| {
                keys::compare_windows::<_, 32>(keys, start, start + shift, least)
            }));
            if alike {
                self.found.try_push(Chain::unequal(start..start + least))?;
            }
        }
        Ok(())
    }

    /// Looks at every pair of points, in effect.
    fn resolve(
        &mut self,
        sequence: &Sequence,
        wanted: Wanted,
        points: Range<usize>,
        budget: &mut Budget,
    ) -> Outcome {
        let (Wanted { shift, least, .. }, whole) = (wanted, wanted.detail == Detail::Whole);
        if points.len() < least {
            return Ok(());
        }
        let (found, sieve, mut end_before) = (&mut self.found, &mut self.sieve, None);
        let mut report = |chain: Range<usize>| {
            if let Some(later) = end_before.replace(chain.end) {
                sieve.learn(chain.start - 1, later);
            }
            match found.last_mut() {
                _ if chain.len() < least && !whole => Ok(()),
                Some(Chain { points: last, kind: Kinds::ORDER })
                    if !whole && chain.start + least <= last.end + 1 =>
                {
                    last.end = chain.end;
                    Ok(())
                }
                _ => found.try_push(Chain::unequal(chain)),
            }
        };
        let window = if whole { points.len() } else { least };
        if self.pieces.cut(sequence, points.clone(), window)? {
            sequence.note(Path::MonotonePiecesMerged);
            return self.pieces.chains(sequence, shift, window, budget, &mut report);
        }
        // A part at a time stays in the cache. Its last chain may go on, and so begins the next.
        let usual = sequence.limit(Limit::SortedAtOnce, SORTED_AT_ONCE);
        let mut last = points.start..points.start;
        while last.end < points.end {
            // Where there has been no conflict yet, there are likely to be none.
            let growth = if last.start == points.start { 64 } else { 6 };
            let size = usual.max(last.len().saturating_mul(growth));
            let is_rest = points.end - last.start <= size.saturating_mul(2);
            let part = last.start..if is_rest { points.end } else { last.start + size };
            last = self.sorted.chains(sequence, shift, part, budget, &mut report)?;
        }
        Ok(report(last)?)
    }
}

/// For the 64 positions from `at`: which differ from the value `shift` on.
pub fn unequal(sequence: &Sequence, at: usize, shift: usize) -> u64 {
    let [below, above] = dispatch!(sequence.backend, |simd| with_keys!(sequence.keys(), |keys| {
        keys::compare(simd, keys, at, shift)
    }));
    below | above
}

enum Relief {
    /// It never falls, or never rises, so neighbours alone fix its shape.
    OneWay,
    /// It changes so seldom that comparing all its values would be a waste, as with rare spikes.
    Sparse,
    Dense,
}

impl Relief {
    fn of(sequence: &Sequence, values: Range<usize>, budget: &mut Budget) -> Outcome<Self> {
        dispatch!(sequence.backend, |_| {
            let (mut any_rise, mut any_fall, mut changes) = (0, 0, 0);
            for at in (values.start..values.end - 1).step_by(64) {
                budget.spend(cost::STEP_WORD)?;
                let inside = bit_range(0..values.end - 1 - at);
                let [rises, falls] = sequence.planes().steps(at);
                (any_rise, any_fall) = (any_rise | rises & inside, any_fall | falls & inside);
                changes += ((rises | falls) & inside).count_ones() as usize;
                if any_rise != 0 && any_fall != 0 && changes > 8 + values.len() / 64 {
                    return Ok(Self::Dense);
                }
            }
            Ok(if any_rise == 0 || any_fall == 0 { Self::OneWay } else { Self::Sparse })
        })
    }
}

#[cfg(test)]
mod tests;
