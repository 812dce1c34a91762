//! From a seed to a first path. Its lag may be a multiple of the period, or one short of it, so a
//! few widths are tried on a small part of it, and only the best goes on.

use super::chance::pair_bits;
use super::echoes::{MOST_LAG, TILE};
use super::letters::GAP;
use super::spelling::Spelling;
use super::tandem::{Reading, Tandem, tolled};
use super::tandems::{Buffers, Tandems};
use crate::model::Result;
use crate::repeats::align::{Aligner, BIT, Cell, Path, Rules, WORTH_BRIDGING, fixed};
use crate::repeats::fit;
use crate::repeats::model::{Fit, Seed};
use crate::repeats::series::{middle, overlap, widened};
use crate::repeats::tuning::*;
use crate::simd::dispatch;
use std::hint::select_unpredictable;
use std::ops::Range;

/// A trial has this many positions, or four copies.
const SAMPLE: usize = 128;

/// What a seed is hoped to have.
const FEW_FLAWS: f32 = 0.04;

impl Tandems<'_> {
    pub fn start(&mut self, seed: &Seed) -> Result<Option<Reading>> {
        let (lag, range) = (seed.period as usize, overlap(&seed.range, &self.region));
        let Some(streak) = self.unexplained(seed, &range)? else { return Ok(None) };
        let reading = |path: Path, trial: Option<Range<usize>>| Reading {
            path,
            seed: (range.clone(), lag),
            trial,
            limits: 0..0,
        };
        if lag > MOST_LAG {
            return Ok(Some(reading(self.first_copies(&streak, lag)?, None)));
        }
        let size = SAMPLE.max(4 * lag);
        let streak = middle(&streak, size);
        let mut sample = widened(&streak, (size - streak.len()) / 2, &range);
        if lag >= LEAST_HOST && seed.bits < LEAST_PAIR {
            let Some(pair) = self.pair(&streak, lag)? else { return Ok(None) };
            sample = pair;
        }
        let (trial, mut best) = (widened(&sample, size, &self.region), None::<Tandem>);
        self.focus(sample.clone())?;
        for width in self.widths(&sample, lag).into_iter().flatten() {
            self.focus(sample.clone())?;
            self.write_ledger(&sample, width, FEW_FLAWS)?;
            let first = reading(self.first_copies(&sample, width)?, Some(trial.clone()));
            best = fit::better(best, fit::settle(self, first)?);
        }
        let Some(best) = best.filter(|best| best.bits() >= KEPT_SCORE) else { return Ok(None) };
        // Too faint to go on over a long slip, so it is aligned again only if it came near the trial's ends.
        let limits = if best.bits < WORTH_BRIDGING { trial } else { 0..0 };
        self.buffers.used = (best.unit.columns, best.unit.flaws);
        Ok(Some(Reading { limits, ..reading(best.reading.path, None) }))
    }

    /// Where in `range` the seed's copies are most alike, unless the kept rows explain that.
    fn unexplained(&mut self, seed: &Seed, range: &Range<usize>) -> Result<Option<Range<usize>>> {
        let (lag, streak) =
            (seed.period as usize, seed.streak.as_ref().map(|streak| overlap(streak, range)));
        // Slips shift a long lag, so it holds only near its streak.
        let later = match &streak {
            Some(streak) if lag > MOST_LAG => {
                widened(&middle(&(streak.start + lag..streak.end), SAMPLE), SAMPLE, range)
            }
            _ => range.clone(),
        };
        let later = later.start.max(range.start + lag)..later.end;
        let later = middle(&later, 32 * TILE);
        if later.is_empty() {
            return Ok(None);
        } else if streak.is_some()
            && lag <= MOST_LAG
            && self.kept.meeting(range, 0).next().is_none()
        {
            return Ok(streak);
        }
        self.focus(middle(&later, SAMPLE))?;
        self.write_ledger(&later, lag, FEW_FLAWS)?;
        let (best, bits) = self.best_agreement(later, lag, -4.0);
        Ok((bits >= LEAST_CHALLENGE).then(|| best.start - lag..best.end))
    }

    /// The part of `later` that earns most beyond the ledger as a copy of what is `lag` before, and its bits.
    fn best_agreement(
        &self,
        later: Range<usize>,
        lag: usize,
        differing: f32,
    ) -> (Range<usize>, f32) {
        let Buffers { chance, ledger, .. } = &*self.buffers;
        let earnings = |letter| {
            i32::from(fixed(if letter == GAP { 0.0 } else { chance.worth(letter).agreeing }))
        };
        let (common, differing) = ([0, 1, 2, 3].map(earnings), fixed(differing).into());
        let (mut sum, mut from, mut best) =
            (0i32, later.start, (later.end.saturating_sub(1)..later.end, 0));
        let earlier = self.letters.within(later.start - lag..later.end - lag);
        for ((position, &letter), &earlier) in
            later.clone().zip(self.letters.within(later)).zip(earlier)
        {
            let agreeing = common.get(letter as usize).copied().unwrap_or_else(|| earnings(letter));
            let earned = select_unpredictable(letter == earlier, agreeing, differing)
                - i32::from(ledger.at(position));
            sum = sum.saturating_add(earned).max(0);
            from = select_unpredictable(sum == 0, position + 1, from);
            if sum > best.1 {
                best = (from..position + 1, sum);
            }
        }
        (best.0, best.1 as f32 / f32::from(BIT))
    }

    /// The copies about `streak`, if they are like those before them for long enough. That needs no
    /// unit, so it is the quick way to be rid of a faint seed with a long lag.
    fn pair(&mut self, streak: &Range<usize>, lag: usize) -> Result<Option<Range<usize>>> {
        let later = (streak.start + lag).min(streak.end)..streak.end;
        if later.is_empty() {
            return Ok(None);
        }
        let limits = widened(&later, 2 * lag, &(self.region.start + lag..self.region.end));
        self.focus(later.clone())?;
        self.buffers.ledger.clear();
        let position = self.best_agreement(later, lag, -3.0).0.end - 1;
        let Buffers { chance, ledger, scratch, .. } = &mut *self.buffers;
        let (agree, differ) = pair_bits(chance.of_agreeing);
        let earnings = &Spelling::of_series(self.letters, ledger, agree, differ);
        let rules = Rules { limits, slip: FIRST_SLIP - 2.0, bridges: false, is_long: false };
        let mut aligner =
            Aligner { backend: self.backend, earnings, rules, scratch, meter: self.meter };
        let (path, gain) = aligner.through(Cell { position, column: position - lag })?;
        let range = path.range();
        Ok((gain >= LEAST_PAIR && range.len() as f64 >= (LEAST_COPIES - 1.1) * lag as f64)
            .then(|| range.start - lag..range.end))
    }

    /// The seed's lag, and the two at which `sample` agrees best with itself if they come near it.
    fn widths(&self, sample: &Range<usize>, lag: usize) -> [Option<usize>; 3] {
        let (letters, chance) =
            (self.letters.within(middle(sample, 2048)), self.buffers.chance.of_agreeing);
        let mut best = [(0.0, None); 2];
        dispatch!(self.backend, |_| for other in 1..=(lag + lag / 8).min(letters.len() * 3 / 5) {
            let pairs = letters.iter().zip(&letters[other..]);
            let expected = (chance + 0.05) * pairs.len() as f32;
            let excess = f32::from(pairs.map(|(one, other)| u16::from(one == other)).sum::<u16>())
                - expected;
            if excess > best[1].0 {
                let merit = (tolled(excess, other), Some(other));
                best = if merit.0 > best[0].0 {
                    [merit, best[0]]
                } else if merit.0 > best[1].0 {
                    [best[0], merit]
                } else {
                    best
                };
            }
        });
        let second = best[1].1.filter(|_| best[1].0 > 0.7 * best[0].0);
        let own = Some(lag)
            .filter(|&lag| ![best[0].1, second].contains(&Some(lag)) && lag <= sample.len());
        [best[0].1, own, second]
    }

    /// One copy, or a few short ones, from where `sample` agrees best with itself at this width.
    fn first_copies(&self, sample: &Range<usize>, width: usize) -> Result<Path> {
        // A short unit is taken from flawless copies, since one slip would spoil several columns.
        let differing = if width < LEAST_HOST { -500.0 } else { -3.0 };
        let (later, _) = self.best_agreement(sample.start + width..sample.end, width, differing);
        let both = later.start.saturating_sub(width).max(sample.start)..later.end;
        let len = width * (both.len().min(12) / width).max(1);
        let start = middle(&both, len).start.min(sample.end - len);
        Path::straight(start..start + len, width)
    }
}
