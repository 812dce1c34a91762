//! Follows a hit along the stored planes, to the starts whose arms agree in all of them.

use crate::sequence::Sequence;
use crate::sequence::planes::DISTANCES;
use crate::sequence::trial::{Limit, Path};
use crate::squares::budget::{Budget, Outcome};
use crate::squares::cost;
use std::ops::Range;

/// A hit is followed this far at every distance, before any distance is followed to its end. In a
/// tone only some distances differ, and those soon.
const REACH: usize = 160;

/// A pair that compares otherwise than the pair an arm on.
#[derive(Clone, Copy)]
struct Difference {
    position: usize,
    distance: usize,
    arm: usize,
}

/// Remembers what ended the latest long agreements, since it is likely to end the next. A phase
/// that wraps needs this.
#[derive(Default)]
pub struct Follower {
    /// Behind the hit, and ahead. A flaw in a groove ends the agreement of many arms in turn.
    cuts: [Option<Difference>; 2],
    /// Where in the cycle of distances to begin.
    turn: usize,
}

/// What is known about one hit.
struct Hit {
    arm: usize,
    position: usize,
    alive: Range<usize>,
    /// The differences that have last cut `alive`, behind and ahead.
    cuts: [Option<Difference>; 2],
}

impl Hit {
    /// The pairs at a distance that the live left arms hold.
    fn pairs(&self, distance: usize) -> Range<usize> {
        self.alive.start..self.alive.end - 1 + self.arm - distance
    }

    /// Takes a difference among those pairs. Returns whether any start is still alive.
    #[inline(always)]
    fn cut(&mut self, position: usize, distance: usize) -> bool {
        let is_ahead = position >= self.position;
        if is_ahead {
            self.alive.end = (position + 1 + distance).saturating_sub(self.arm);
        } else {
            self.alive.start = position + 1;
        }
        self.cuts[usize::from(is_ahead)] = Some(Difference { position, distance, arm: self.arm });
        !self.alive.is_empty()
    }
}

impl Follower {
    /// Narrows `starts` to a run that has no difference. It keeps each such start whose left arm
    /// holds `position` and the `DISTANCES` values after it. Also returns a position before which
    /// another hit of this arm would lead to no other start.
    #[inline(always)]
    pub fn narrow(
        &mut self,
        sequence: &Sequence,
        arm: usize,
        position: usize,
        starts: Range<usize>,
        budget: &mut Budget,
    ) -> Outcome<(Range<usize>, usize)> {
        debug_assert!(arm > 2 * DISTANCES);
        if starts.is_empty()
            || position < starts.start
            || position + 1 + DISTANCES >= starts.end + arm
        {
            return Ok((0..0, position));
        }
        let mut hit = Hit { arm, position, alive: starts, cuts: [None; 2] };
        let reach = sequence.limit(Limit::FollowReach, REACH);
        // A short arm cannot agree in vain for long.
        if arm / 16 <= reach {
            self.widen(sequence, &mut hit, 0..usize::MAX, budget)?;
        } else if self.widen(sequence, &mut hit, 0..reach, budget)? {
            if self.try_latest(sequence, &mut hit) {
                self.widen(sequence, &mut hit, reach..usize::MAX, budget)?;
                self.cuts = [hit.cuts[0].or(self.cuts[0]), hit.cuts[1].or(self.cuts[1])];
            } else {
                sequence.note(Path::LatestDifferencesTellAgain);
            }
        }
        Ok((hit.alive, hit.cuts[1].map_or(usize::MAX, |cut| cut.position)))
    }

    /// Compares the pairs that lie `away` from the hit. Returns whether any start is still alive.
    #[inline(always)]
    fn widen(
        &mut self,
        sequence: &Sequence,
        hit: &mut Hit,
        away: Range<usize>,
        budget: &mut Budget,
    ) -> Outcome<bool> {
        let (planes, arm, position) = (sequence.planes(), hit.arm, hit.position);
        let [near, far] = [away.start, away.end]
            .map(|reach| position.saturating_sub(reach)..position.saturating_add(reach));
        let (mut distance, mut cycles) = (self.turn + 1, 0);
        for _ in 0..DISTANCES {
            let pairs = hit.pairs(distance);
            let (ahead, behind) =
                (near.end..far.end.min(pairs.end), far.start.max(pairs.start)..near.start);
            let (mut to, mut from) = (ahead.start, behind.end);
            if !ahead.is_empty() {
                to = planes.first_difference(distance, arm, ahead.clone());
            }
            let mut is_alive = to >= ahead.end || hit.cut(to, distance);
            if is_alive && !behind.is_empty() {
                from = planes.after_last_difference(distance, arm, behind.clone());
                is_alive = from == behind.start || hit.cut(from - 1, distance);
            }
            cycles += cost::PLANE_WALK
                + (to - ahead.start + behind.end - from) / cost::PAIRS_WALKED_PER_CYCLE;
            if !is_alive {
                self.turn = distance - 1;
                break;
            }
            distance = if distance == DISTANCES { 1 } else { distance + 1 };
        }
        budget.spend(cycles)?;
        Ok(!hit.alive.is_empty())
    }

    /// A flaw may stand in either arm. Returns whether any start is still alive.
    fn try_latest(&self, sequence: &Sequence, hit: &mut Hit) -> bool {
        self.cuts.iter().flatten().all(|&Difference { position, distance, arm }| {
            [position, (position + arm).wrapping_sub(hit.arm)].into_iter().all(|at| {
                !hit.pairs(distance).contains(&at)
                    || sequence.planes().differences(distance, hit.arm, at) & 1 == 0
                    || hit.cut(at, distance)
            })
        })
    }
}
