//! Decides the multiples of a shift in a groove from the chains of that one shift.
//!
//! A left arm ranks like its right arm if it does so at each step of the shift on the way there. A
//! step can fail only at a *seam*, where one chain ends and the next begins. The pair that conflicts
//! there is the first to try against the arms that cross it. Tones and seasons on a trend need this:
//! they have many arms, and one far pair decides each.

use crate::model::{Kinds, Meter, Result};
use crate::sequence::trial::Path;
use crate::sequence::{Key, Sequence, with_keys};
use crate::squares::chains::{Chain, RankSet};
use crate::sys::{memory, sort};
use std::ops::Range;

/// The most seams whose pairs are tried against one start.
const TRIES: usize = 32;

/// What holds for some starts.
pub enum Verdict {
    NoSquares,
    Squares(Kinds),
    /// They are squares, and a family has them.
    InFamily,
    Unknown,
}

/// A verdict on the first of some starts.
pub struct Judgement {
    pub verdict: Verdict,
    /// The first start for which it may no longer hold.
    pub until: usize,
    /// The seams that were looked at, which the caller pays for.
    pub looks: usize,
}

/// No known chain holds both point `next - 1` and point `end`. They conflict if the chains on both
/// sides are maximal and none was passed over. Nothing but speed depends on that.
#[derive(Clone, Copy)]
struct Seam {
    /// The end of the chain before.
    end: u32,
    /// The start of the chain after.
    next: u32,
    /// The arm from which a family has the spans of the chain before, and that chain's kind.
    closed_from: u32,
    kind: Kinds,
}

impl Seam {
    /// How many windows of `len` points neither chain holds. They start just before `next`.
    fn broken_windows(self, len: usize) -> usize {
        (self.next as usize + len - 1).saturating_sub(self.end as usize)
    }

    /// What holds for the starts in the chain before, where no step fails.
    fn verdict_before(self, arm: usize) -> Verdict {
        if self.closed_from as usize <= arm {
            Verdict::InFamily
        } else {
            Verdict::Squares(self.kind)
        }
    }

    /// The first start whose steps come to such a window.
    fn first_start(self, arm: usize, shift: usize) -> usize {
        (self.end as usize + shift + 1).saturating_sub(2 * arm)
    }
}

pub struct Seams {
    pub shift: usize,
    /// In order, with one before the first chain and one after the last.
    all: Vec<Seam>,
    /// Those that break a window of the current arm.
    open: RankSet,
    /// The others, with the next to open at the end.
    waiting: Vec<u32>,
    /// Those from which the latest start's steps had not yet moved on, and had come to.
    crossed: Range<usize>,
}

impl Seams {
    /// The starts of `chains` must rise, and so must their ends. `closed_from` takes an index.
    pub fn new(
        values: Range<usize>,
        shift: usize,
        chains: &[Chain],
        closed_from: impl Fn(usize) -> usize,
        meter: Meter,
    ) -> Result<Self> {
        debug_assert!(chains.is_sorted_by(|a, b| a.points.start < b.points.start && a.points.end < b.points.end));
        let all = memory::tabulate(chains.len() + 1, meter, |index| {
            let next = chains.get(index).map_or(values.end, |chain| chain.points.start) as u32;
            let Some(before) = index.checked_sub(1) else {
                return Seam { end: 0, next, closed_from: u32::MAX, kind: Kinds::ORDER };
            };
            let closed_from = closed_from(before).try_into().unwrap_or(u32::MAX);
            let Chain { ref points, kind } = chains[before];
            Seam { end: points.end as u32, next, closed_from, kind }
        })?;
        let mut waiting = memory::tabulate(all.len(), meter, |index| index as u32)?;
        let overlap = |seam: Seam| seam.end.saturating_sub(seam.next);
        sort::by_key(&mut waiting, meter, |&index| (!overlap(all[index as usize])).into())?;
        let mut open = RankSet::default();
        open.reset(all.len() + 1)?;
        Ok(Self { shift, all, open, waiting, crossed: 0..0 })
    }

    /// If one chain covers all of `values` and is a family: the arm from which it is.
    pub fn whole_family(&self, values: &Range<usize>) -> Option<usize> {
        let [before, after] = self.all[..] else { return None };
        let covered = before.next as usize..after.end as usize + self.shift;
        (covered == *values && after.closed_from < u32::MAX).then_some(after.closed_from as usize)
    }

    /// Moves on to a longer arm, whose starts then come in order.
    pub fn begin(&mut self, arm: usize, meter: Meter) -> Result<()> {
        debug_assert!(arm > self.shift && arm.is_multiple_of(self.shift));
        while let Some(index) =
            self.waiting.pop_if(|index| self.all[*index as usize].broken_windows(arm) > 0)
        {
            meter.tick(self.waiting.len(), 0)?;
            self.open.insert(index as usize);
        }
        self.crossed = 0..0;
        Ok(())
    }

    #[inline]
    pub fn judge(
        &mut self,
        sequence: &Sequence,
        arm: usize,
        Range { start, end }: Range<usize>,
    ) -> Judgement {
        let (all, shift, Range { start: from, end: to }) =
            (&self.all, self.shift, &mut self.crossed);
        *from += leading(&all[*from..], |seam| seam.next as usize <= start);
        *to += leading(&all[*to..], |seam| seam.first_start(arm, shift) <= start);
        let (from, mut latest, mut looks) = (*from, *to, 0);

        // The latest seam rules out the most starts.
        while let Some(index) = self.open.before(latest).filter(|&index| index >= from) {
            (latest, looks) = (index, looks + 1);
            let mut until = start;
            with_keys!(sequence.keys(), |keys| {
                while until < end
                    && let Some(point) = conflict_like(keys, all[index], shift, arm, until)
                {
                    (until, looks) = (point + 1, looks + 1);
                }
            });
            if until > start {
                sequence.note(Path::SeamRulesOut);
                return Judgement { verdict: Verdict::NoSquares, until, looks };
            } else if looks == TRIES {
                break;
            }
        }

        let open = std::iter::successors(self.open.from(from), |&index| self.open.after(index));
        let (mut first, mut until) = (None, usize::MAX);
        for seam in open.map(|index| all[index]) {
            let first = *first.get_or_insert(seam);
            if seam.first_start(arm, shift) > start {
                let until = until.min(seam.first_start(arm, shift));
                return Judgement { verdict: first.verdict_before(arm), until, looks };
            }
            // Fewer broken windows than the shift can lie between two steps.
            let (broken, ahead) = (seam.broken_windows(arm), seam.next as usize - 1 - start);
            let unknown = |more: usize| Judgement {
                verdict: Verdict::Unknown,
                until: start + 1 + more,
                looks,
            };
            if broken >= shift || looks > 2 * TRIES {
                return unknown(ahead.min(arm / 2));
            } else if ahead % shift < broken {
                return unknown(ahead % shift);
            }
            sequence.note(Path::StepsPassOverSeam);
            (until, looks) = (until.min(start + 1 + ahead % shift - broken), looks + 1);
        }
        unreachable!("the last seam breaks every window from its first on")
    }
}

/// How many of the first `seams` a start has passed, which is seldom more than a few.
#[inline(always)]
fn leading(seams: &[Seam], is_passed: impl Fn(Seam) -> bool) -> usize {
    sort::gallop(seams.len(), |steps| is_passed(seams[steps - 1]))
}

/// Moves a seam's pair back by whole shifts into the left arm at `start`. Returns its earlier point
/// if it conflicts there.
#[inline(always)]
fn conflict_like<K: Key>(
    keys: &[K],
    seam: Seam,
    shift: usize,
    arm: usize,
    start: usize,
) -> Option<usize> {
    let earlier = seam.next as usize - 1;
    let distance = (seam.end as usize).checked_sub(earlier).filter(|&distance| distance < arm)?;
    let past = earlier.saturating_sub(start + arm - 1 - distance).next_multiple_of(shift);
    // A lasting change shows wherever the pair stands, but a flaw only where it is.
    [past, past.max(arm - shift)].into_iter().find_map(|back| {
        let point = earlier.checked_sub(back).filter(|&point| point >= start)?;
        let compare = |at: usize| keys[at].cmp(&keys[at + distance]);
        (compare(point) != compare(point + arm)).then_some(point)
    })
}
