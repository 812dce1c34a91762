//! Chains among a few monotone pieces, which are sorted already: each pair of them is merged.
//! A counter that resets and a slow tone need this, and take two to five times as long without it.

use crate::model::Result;
use crate::sequence::{Key, Sequence, with_keys};
use crate::squares::budget::{Budget, Outcome};
use crate::squares::cost;
use crate::sys::memory::{self, TryGrow};
use std::ops::Range;

/// With more than this in a window, sorting is faster.
const MAX_PIECES: usize = 10;

#[derive(Default)]
pub struct Scratch {
    /// Consecutive ranges of points, each flat, strictly rising or strictly falling.
    pieces: Vec<Range<usize>>,
    /// For each point of a piece, the point after the latest that conflicts with it, or 0.
    floors: Vec<u32>,
}

impl Scratch {
    /// Cuts `points` into pieces, and says whether each `window` of them meets few enough.
    pub fn cut(
        &mut self,
        sequence: &Sequence,
        mut points: Range<usize>,
        window: usize,
    ) -> Result<bool> {
        self.pieces.clear();
        while !points.is_empty() {
            if self
                .pieces
                .len()
                .checked_sub(MAX_PIECES)
                .is_some_and(|old| self.pieces[old].end + window > points.start)
            {
                return Ok(false);
            }
            let end = sequence.planes().monotone_end(points.clone());
            self.pieces.try_push(points.start..end)?;
            points.start = end;
        }
        Ok(true)
    }

    /// Reports the maximal chains of the points that were cut, in order. It may overlook conflicts
    /// that no `window` of points holds.
    #[inline(never)]
    pub fn chains(
        &mut self,
        sequence: &Sequence,
        shift: usize,
        window: usize,
        budget: &mut Budget,
        report: &mut dyn FnMut(Range<usize>) -> Result<()>,
    ) -> Outcome {
        let mut chain = self.pieces[0].clone();
        for (index, piece) in self.pieces.iter().enumerate().skip(1) {
            // A part at a time, for the sake of memory and of cancelling.
            for from in piece.clone().step_by(1 << 14) {
                let mut later = from..piece.end.min(from + (1 << 14));
                if with_keys!(sequence.keys(), |keys| keys[from] == keys[later.end - 1]) {
                    later.end = from + 1;
                }
                self.floors.clear();
                let floor = chain.start.max((from + 1).saturating_sub(window));
                for earlier in
                    self.pieces[..index].iter().rev().take_while(|earlier| earlier.end > floor)
                {
                    let earlier = earlier.start.max(floor)..earlier.end;
                    budget.spend(cost::MERGE + cost::MERGED_POINT * later.len())?;
                    with_keys!(sequence.keys(), |keys| {
                        raise_floors(
                            [keys, &keys[shift..]],
                            earlier.clone(),
                            later.clone(),
                            &mut self.floors,
                        )
                    })?;
                }
                for (point, &floor) in later.zip(&self.floors) {
                    if floor as usize > chain.start {
                        report(chain.start..point)?;
                        chain.start = floor as usize;
                    }
                }
            }
            chain.end = piece.end;
        }
        Ok(report(chain)?)
    }
}

/// Leaves `floors` as it is if the two pieces lie apart.
fn raise_floors<K: Key>(
    sides: [&[K]; 2],
    mut earlier: Range<usize>,
    later: Range<usize>,
    floors: &mut Vec<u32>,
) -> Result<()> {
    let bounds = |keys: &[K], piece: &Range<usize>| {
        let (first, last) = (keys[piece.start], keys[piece.end - 1]);
        (first.min(last), first.max(last))
    };
    let lies_below =
        |low, high| sides.iter().all(|keys| bounds(keys, low).1 < bounds(keys, high).0);
    if lies_below(&earlier, &later) || lies_below(&later, &earlier) {
        return Ok(());
    }
    let (first, last) = (sides[0][earlier.start], sides[0][earlier.end - 1]);
    if first == last {
        earlier.start = earlier.end - 1;
    }
    memory::grow(floors, later.len(), 0)?;
    let [earlier_points, later_points] =
        [&earlier, &later].map(|piece| sides.map(|keys| &keys[piece.clone()]));
    let mut raise = |point: usize, passed: usize| {
        floors[point] = floors[point].max((earlier.start + passed) as u32)
    };
    if first > last {
        merge(earlier_points, later_points, |a, b| a > b, &mut raise);
    } else {
        merge(earlier_points, later_points, |a, b| a < b, &mut raise);
    }
    Ok(())
}

/// Calls `conflict` with each later point that has one, and the number of earlier points up to the
/// last that it conflicts with. Those are in the strict order `before`.
#[inline(always)]
fn merge<K: Key>(
    [firsts, seconds]: [&[K]; 2],
    [later_firsts, later_seconds]: [&[K]; 2],
    before: impl Fn(K, K) -> bool,
    conflict: &mut impl FnMut(usize, usize),
) {
    let seconds = &seconds[..firsts.len()];
    // The later values move one way, so these places do too.
    let walk = |keys: &[K], mut passed: usize, value: K| {
        while keys.get(passed).is_some_and(|&key| before(key, value)) {
            passed += 1;
        }
        while keys.get(passed.wrapping_sub(1)).is_some_and(|&key| !before(key, value)) {
            passed -= 1;
        }
        passed
    };
    let mut left = firsts.partition_point(|&key| before(key, later_firsts[0]));
    // The place of the second value, while it is not that of the first.
    let mut apart = None;
    for (point, (&first, &second)) in later_firsts.iter().zip(later_seconds).enumerate() {
        left = walk(firsts, left, first);
        // Nearly always both values fall strictly between the same two points.
        let fits_below =
            firsts.get(left).is_none_or(|&next| next != first && before(second, seconds[left]));
        if fits_below && seconds.get(left.wrapping_sub(1)).is_none_or(|&key| before(key, second)) {
            apart = None;
            continue;
        }
        let right = walk(seconds, apart.unwrap_or(left), second);
        apart = (right != left).then_some(right);
        let place = |keys: &[K], passed: usize, value: K| {
            2 * passed + usize::from(keys.get(passed) == Some(&value))
        };
        let (left, right) = (place(firsts, left, first), place(seconds, right, second));
        if left != right {
            conflict(point, left.max(right).div_ceil(2));
        }
    }
}
