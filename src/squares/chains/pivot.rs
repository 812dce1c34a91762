//! Compares one point with all those around it, a vector at a time.

use crate::sequence::planes::{after_last_set, first_set};
use crate::sequence::trial::{Limit, Path};
use crate::sequence::{Key, Sequence, keys, with_keys};
use crate::simd::{Simd, dispatch};
use crate::squares::budget::{Budget, Outcome};
use crate::squares::cost;
use std::ops::Range;

/// The points around `pivot`, inside `within`, up to the nearest that conflict with it.
pub fn clearance(
    sequence: &Sequence,
    shift: usize,
    pivot: usize,
    within: Range<usize>,
) -> Range<usize> {
    debug_assert!(within.contains(&pivot));
    dispatch!(sequence.backend, |simd| with_keys!(sequence.keys(), |keys| {
        clearance_with(simd, keys, shift, pivot, within)
    }))
}

#[inline(always)]
fn clearance_with<K: Key>(
    simd: impl Simd,
    keys: &[K],
    shift: usize,
    pivot: usize,
    within: Range<usize>,
) -> Range<usize> {
    let conflicts = Conflicts {
        simd,
        keys,
        shift,
        first: [keys[pivot]; 64],
        second: [keys[pivot + shift]; 64],
    };
    let start = after_last_set(
        within.start..pivot,
        #[inline(always)]
        |at| conflicts.from(at),
    );
    start
        ..first_set(
            pivot + 1..within.end,
            #[inline(always)]
            |at| conflicts.from(at),
        )
}

struct Conflicts<'a, S, K> {
    simd: S,
    keys: &'a [K],
    shift: usize,
    /// The pivot's two values, in every lane.
    first: [K; 64],
    second: [K; 64],
}

impl<S: Simd, K: Key> Conflicts<'_, S, K> {
    /// Which of the 64 points from `at` conflict with the pivot.
    #[inline(always)]
    fn from(&self, at: usize) -> u64 {
        let Self { simd, keys, shift, first, second } = self;
        let here: &[K; 64] = &keys[at..][..64].as_chunks().0[0];
        let there: &[K; 64] = &keys[at + shift..][..64].as_chunks().0[0];
        // Gathering the bits of wide keys costs more than comparing them.
        if size_of::<K>() == 8 {
            let (x, y) = (first[0], second[0]);
            let differs = |(a, b): (&K, &K)| {
                u64::from((*a > x) != (*b > y)) | u64::from((*a < x) != (*b < y))
            };
            if here.iter().zip(there).fold(0, |any, pair| any | differs(pair)) == 0 {
                return 0;
            }
        }
        (simd.greater(here, first) ^ simd.greater(there, second))
            | (simd.greater(first, here) ^ simd.greater(second, there))
    }
}

/// The last of `points` that conflicts with the one `distance` on.
fn conflict_at(
    sequence: &Sequence,
    shift: usize,
    distance: usize,
    points: Range<usize>,
) -> Option<usize> {
    let after = dispatch!(sequence.backend, |simd| with_keys!(sequence.keys(), |keys| {
        after_last_set(
            points.clone(),
            #[inline(always)]
            |at| {
                let [below, above] = keys::compare(simd, keys, at, distance);
                let [then_below, then_above] = keys::compare(simd, keys, at + shift, distance);
                (below ^ then_below) | (above ^ then_above)
            },
        )
    }));
    (after > points.start).then(|| after - 1)
}

/// Rules out starts of chains at little cost, by what happened to those before.
#[derive(Default)]
pub struct Sieve {
    /// How far apart the latest points were that had a conflict.
    telling_distance: usize,
    /// The end of the latest group, as far as it stayed alive.
    alive_to: usize,
}

impl Sieve {
    /// Takes two points that conflict.
    pub fn learn(&mut self, earlier: usize, later: usize) {
        self.telling_distance = later - earlier;
    }

    /// Narrows down which of `starts` can begin a chain of `len` points.
    pub fn narrow(
        &mut self,
        sequence: &Sequence,
        shift: usize,
        len: usize,
        mut starts: Range<usize>,
        budget: &mut Budget,
    ) -> Outcome<Range<usize>> {
        debug_assert!((1..=len).contains(&starts.len()), "the windows must share a point");
        // In a nearly periodic series, one distance tends to tell again and again.
        let (shared, distance) = (starts.end - 1, self.telling_distance);
        let end = (starts.start + len).saturating_sub(distance).max(shared);
        let is_telling = distance > 0 && len >= sequence.limit(Limit::LeastTellingWindow, 128);
        if is_telling
            && conflict_at(sequence, shift, distance, shared..end.min(shared + 64)).is_some()
        {
            sequence.note(Path::LatestDistanceTellsAgain);
            return budget.spend(cost::TELLING_LOOK).map(|()| 0..0);
        }
        // Sixteenths of the points that all the windows share. The ends catch a window that has
        // just left a groove. A long window is dear to resolve, so it gets more tries.
        const PLACES: [usize; 16] = [16, 7, 0, 12, 3, 10, 5, 14, 1, 8, 13, 4, 11, 2, 9, 6];
        let most = (2 * len.ilog2() as usize).saturating_sub(8).max(3);
        let tries = if self.alive_to == starts.start { most / 6 } else { most };
        for place in PLACES.into_iter().take(tries.max(1)) {
            let pivot = starts.end - 1 + ((len - starts.len()) as u64 * place as u64 / 16) as usize;
            let within = starts.start..starts.end - 1 + len;
            let clear = clearance(sequence, shift, pivot, within.clone());
            budget.spend(cost::PIVOT + clear.len() / cost::POINTS_COMPARED_PER_CYCLE)?;
            starts = clear.start..(clear.end + 1).saturating_sub(len).min(starts.end);
            if starts.is_empty() {
                sequence.note(Path::PivotRulesOut);
                if clear.start > within.start {
                    self.learn(clear.start - 1, pivot);
                } else {
                    self.learn(pivot, clear.end);
                }
                return Ok(starts);
            }
        }
        // Before a sort, that distance is worth a look all along the first window.
        if is_telling {
            let pairs = starts.start..(starts.start + len).saturating_sub(distance);
            budget.spend(pairs.len() / cost::POINTS_COMPARED_PER_CYCLE)?;
            if let Some(pair) = conflict_at(sequence, shift, distance, pairs) {
                sequence.note(Path::LatestDistanceTellsElsewhere);
                starts.start = starts.end.min(pair + 1);
            }
        }
        self.alive_to = if starts.is_empty() { 0 } else { starts.end };
        Ok(starts)
    }
}
