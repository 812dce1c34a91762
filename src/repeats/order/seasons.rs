//! The model of `ORDER`: a shape on a clock, which is taken away from the signal once it is kept.

use super::blocks::Blocks;
use super::clock::Clock;
use super::compare::Comparison;
use super::events;
use super::follow::{FIRST_COPIES, Follower};
use super::judge::Judge;
use super::levels::Levels;
use super::marks;
use super::season::{Kinship, Season};
use super::shape::{Shaper, least_swing};
use super::signal::Signal;
use super::symbols::Symbols;
use crate::model::{Meter, Result};
use crate::repeats::align::Scratch;
use crate::repeats::bits::{log2, nearest};
use crate::repeats::fit;
use crate::repeats::kept::Kept;
use crate::repeats::model::{Fit, Model, Seed};
use crate::repeats::series::{middle, overlap, widened};
use crate::repeats::tuning::*;
use crate::simd::{Backend, dispatch};
use std::ops::Range;

#[derive(Default)]
pub struct Buffers {
    pub shaper: Shaper,
    pub symbols: Symbols,
    pub blocks: Blocks,
    pub comparison: Comparison,
    judge: Judge,
    scratch: Scratch,
}

pub struct Seasons<'a> {
    pub backend: Backend,
    pub signal: Signal,
    pub levels: Levels,
    pub kept: Kept<Season>,
    /// The periods of rhythms that wander and could not be kept. Each has many seeds, which are dear to follow.
    pub refused: Kept<f64>,
    /// The rows from this number on were kept after the seeds were found.
    pub first_new: usize,
    pub buffers: &'a mut Buffers,
    pub meter: Meter<'a>,
}

impl Model for Seasons<'_> {
    type Alignment = Clock;
    type Fit = Season;

    fn propose(&mut self, seed: &Seed) -> Result<Option<Clock>> {
        let span = self.signal.span.clone();
        let range = overlap(&seed.range, &span);
        // Where a row has been taken away, the next round of seeds sees what is left.
        let new = self.kept.meeting(&range, self.first_new);
        let changed: usize = new
            .filter(|(_, row, _)| row.bears_on(seed.period))
            .map(|(.., shared)| shared.len())
            .sum();
        let was_refused = |(_, period, shared): (_, &f64, Range<usize>)| {
            2 * shared.len() > range.len() && (seed.period / period - 1.0).abs() < NEAR_PERIOD
        };
        if 2 * changed >= range.len()
            || seed.streak.is_some() && self.refused.meeting(&range, 0).any(was_refused)
            || self.kinship(seed.period, seed.streak.is_none(), &range).0 == Kinship::Part
        {
            return Ok(None);
        }
        let period = self.round_period(1.0 / seed.period, 0.0, &range).unwrap_or(seed.period);
        let steady = Clock::steady(period, range.clone(), range.clone())?;
        if self.kept.len() > 0
            && !self.stands_out(&steady, 2.0 * self.signal.swing(&range, seed.period))
        {
            return Ok(None);
        }
        let clock = match &seed.streak {
            Some(streak) if seed.period >= LEAST_WANDERING as f64 => {
                let sample =
                    overlap(&middle(streak, FIRST_COPIES / 8 * seed.period as usize), &span);
                let steady = Clock::steady(seed.period, sample.clone(), sample.clone())?;
                let Some(clock) = self.follower().start(&steady, sample)? else { return Ok(None) };
                clock.steadied(clock.range.clone(), STEADY_SCATTER.into())?.unwrap_or(clock)
            }
            _ => steady,
        };
        Ok(Some(clock))
    }

    fn learn(&mut self, mut clock: Clock) -> Result<Option<Season>> {
        // The first marks come from a coarse level, and would blur the shape too much to be judged.
        let (backend, meter, mut is_rough) = (self.backend, self.meter, clock.tried.is_empty());
        let shape = loop {
            let inner = self.inner_copies(&clock);
            let (signal, Buffers { shaper, blocks, .. }) = (&self.signal, &mut *self.buffers);
            if clock.copies() < LEAST_SEASONS || clock.period() < 2.0 {
                return Ok(None);
            }
            if clock.is_steady() {
                // Two fits of one stretch must meet the same wavelets, or their bits would not compare.
                let step = 2 << (clock.period() as usize).ilog2();
                clock.reach.start -= (clock.reach.start - signal.span.start) % step;
            }
            dispatch!(backend, |_| blocks.cut(signal, &clock, meter))?;
            let sample = &blocks.all[blocks.inside(&clock.range)];
            let Some(shape) = shaper.learn(backend, signal, &clock, sample, inner, meter)? else {
                return Ok(None);
            };
            let Some(parts) = shaper.parts(clock.period()) else {
                if clock.is_steady() || !is_rough || !self.stands_out(&clock, 2.0 * shape.swing) {
                    break shape;
                }
                self.refine(&mut clock)?;
                is_rough = false;
                continue;
            };
            clock = clock.divided(parts, meter)?;
            if clock.period() < LEAST_WANDERING as f64 && !clock.is_steady() {
                clock = Clock::steady(clock.period(), clock.range, clock.reach)?;
            }
        };
        let is_hopeless = clock.is_steady() && shape.gain < clock.price(shape.sharpness);
        if is_hopeless || !self.stands_out(&clock, shape.swing) {
            return Ok(None);
        }
        let (Buffers { shaper, blocks, comparison, judge, .. }, signal, period) =
            (&mut *self.buffers, &self.signal, clock.period());
        let (sizes, size_price) =
            dispatch!(backend, |_| comparison.run(signal, &clock, &shaper.probes, blocks, meter))?;
        let drawn = &comparison.drawn;
        dispatch!(backend, |simd| judge.weigh(simd, signal, drawn, &clock, &shape, meter))?;
        let (range, saved) =
            judge.best_stretch(&signal.span, 2.0 + log2(signal.span.len() as f32 / period as f32));
        let learnt = std::mem::replace(&mut clock.range, signal.gaps.trimmed(range));
        if clock.copies() < LEAST_SEASONS {
            return Ok(None);
        }
        let (inside, clock_price) = (blocks.inside(&clock.range), clock.price(shape.sharpness));
        let saved = saved - if clock.is_steady() { 0.0 } else { WANDERING_TOLL * saved.abs() };
        let price = shape.price.min(shape.least_price + saved.max(0.0) / clock.copies() as f32);
        let judged = saved - price - size_price * inside.len() as f32 - 0.5 * log2(period as f32);
        // The judge takes an octave to be flat. One that is not, as after smoothing, can make it see a
        // faint season. The harmonics are not fooled, but they undercount a clear one among bursts.
        let vouched = shape.gain * (clock.range.len() as f32 / learnt.len() as f32).max(1.0);
        let vouched = vouched * (vouched / CLEAR_GAIN).max(1.0);
        let bits = (judged + SEASON_CREDIT).min(vouched + SHAPE_CREDIT) - clock_price;
        let drift = comparison.drift(&blocks.all, inside);
        if !clock.is_steady() && bits < self.least_for_a_whole(&clock) {
            return Ok(None);
        }
        Ok(Some(Season { clock, shape, sizes, learnt, drift, bits }))
    }

    fn align(&mut self, season: &Season) -> Result<Option<Clock>> {
        if season.bits < -KEPT_SCORE / 2.0 {
            return Ok(None);
        }
        let (Season { clock, learnt, drift, .. }, span) = (season, &self.signal.span);
        let (range, period) = (season.range(), clock.period());
        // It is tried further out wherever it has got to the end of its reach.
        let (near, far) = (
            widened(&range, nearest(2.0 * period), span),
            widened(&range, GROWTH.saturating_mul(range.len()), span),
        );
        let tried = if clock.tried.is_empty() { &clock.reach } else { &clock.tried };
        let limits = if near.start < tried.start { far.start } else { near.start }
            ..if near.end > tried.end { far.end } else { near.end };
        if !clock.is_steady() {
            let is_polished = !clock.tried.is_empty() && overlap(tried, &limits) == limits;
            if is_polished && clock.is_polished {
                return Ok(None);
            }
            let (reach, tried) = (
                overlap(&limits, &clock.reach),
                tried.start.min(limits.start)..tried.end.max(limits.end),
            );
            let mut next = Clock { reach, tried, is_polished, ..clock.try_clone(self.meter)? };
            self.follower().extend(&mut next, &limits)?;
            return self.refine(&mut next).map(|()| Some(next));
        }
        let pace = 1.0 / period + drift.slope;
        let round = self.round_period(pace, 3.0 * drift.error, &range);
        let next = round.unwrap_or((1.0 / pace).max(2.0));
        let is_near = (1.0 / next - 1.0 / period).abs() <= drift.error + 1e-3 / range.len() as f64;
        // A step within the error gains under a bit, which is no help to a fit that saves none.
        let is_futile = if clock.is_whole() { season.bits < 0.0 } else { round.is_none() };
        let is_settled = next == period || is_near && is_futile;
        let has_moved = overlap(&limits, &clock.reach) != limits
            || 8 * overlap(&range, learnt).len() < 7 * range.len().max(learnt.len());
        (has_moved || !is_settled).then(|| Clock::steady(next, range, limits)).transpose()
    }

    fn rival(&mut self, season: &Season) -> Result<Option<Clock>> {
        let (clock, span) = (&season.clock, &self.signal.span);
        if !clock.is_steady() {
            return clock.steadied(
                middle(&clock.range, 4 * FIRST_COPIES * nearest(clock.period())),
                WANDERING_SCATTER.into(),
            );
        }
        let (scatter, period) = (season.drift.scatter as f32, nearest(clock.period()));
        let noise = season.drift.blocks as f32 / (season.shape.sharpness * clock.copies() as f32);
        let strays = scatter > WANDERING_SCATTER / 2.0
            || scatter > STEADY_SCATTER && scatter * scatter > 2.5 * noise;
        let (range, size) = (season.range(), FIRST_COPIES / 4 * period);
        if strays || season.bits < KEPT_SCORE {
            return self.follower().start(clock, middle(&range, size));
        }
        // It keeps its pace, but may go on at another. Then copies are found beyond an end.
        let near = widened(&range, 2 * period + span.len() / 32, span);
        let (last, first) = (
            range.end.saturating_sub(size)..range.end,
            range.start..range.start.saturating_add(size),
        );
        let end = if near.end < span.end {
            last
        } else if near.start > span.start {
            first
        } else {
            return Ok(None);
        };
        let found = self.follower().start(clock, overlap(&end, &range))?;
        Ok(found
            .filter(|found| found.range.len() > overlap(&found.range, &range).len() + 2 * period))
    }

    fn beyond_kept(&mut self, season: Season) -> Result<Option<Season>> {
        fit::settle(self, season.clock)
    }

    fn keep(&mut self, mut season: Season, _: &mut Vec<Seed>) -> Result<()> {
        let swing = season.swing(&season.range());
        if !self.stands_out(&season.clock, swing) || !self.is_foretold(&season)? {
            return self.refuse(&season);
        }
        let range = &season.range();
        let (kinship, number) =
            self.kinship(season.clock.period(), season.clock.is_steady(), range);
        let is_most = |row: &Season| 2 * range.len() > row.range().len();
        if kinship == Kinship::Whole
            && self.kept.get(number).is_some_and(is_most)
            && let Some(overtone) = self.kept.take_back(number)
        {
            self.add(&overtone, 1.0)?;
            let whole = fit::settle(self, season.clock.try_clone(self.meter)?)?;
            let is_better = |whole: &Season| {
                whole.bits * overtone.range().len().max(whole.range().len()) as f32
                    > overtone.bits * whole.range().len() as f32
            };
            let Some(whole) = whole.filter(is_better) else {
                self.add(&overtone, -1.0)?;
                self.kept.put_back(number, overtone);
                return self.refuse(&season);
            };
            season = whole;
        }
        self.add(&season, -1.0)?;
        self.kept.insert(season.range(), season)
    }

    fn kept(&self) -> &Kept<Season> {
        &self.kept
    }
}

impl Seasons<'_> {
    fn follower(&mut self) -> Follower<'_> {
        let Buffers { symbols, scratch, .. } = &mut *self.buffers;
        Follower {
            backend: self.backend,
            signal: &self.signal,
            levels: &self.levels,
            symbols,
            scratch,
            meter: self.meter,
        }
    }

    fn refuse(&mut self, season: &Season) -> Result<()> {
        if season.clock.is_steady() {
            return Ok(());
        }
        self.refused.insert(season.range(), season.clock.period())
    }

    fn is_foretold(&mut self, season: &Season) -> Result<bool> {
        let (signal, drawn) = (&self.signal, &mut self.buffers.comparison.drawn);
        dispatch!(self.backend, |_| {
            season.draw(signal, drawn, self.meter)?;
            events::are_foretold(signal, &season.clock, drawn, self.meter)
        })
    }

    /// Fits the marks to the shape that was learnt last.
    fn refine(&mut self, clock: &mut Clock) -> Result<()> {
        let Buffers { shaper, comparison, .. } = &mut *self.buffers;
        dispatch!(self.backend, |simd| marks::refine(
            simd,
            &self.signal,
            clock,
            &shaper.probes,
            &mut comparison.drawn,
            self.meter
        ))
    }

    fn add(&mut self, season: &Season, sign: f32) -> Result<()> {
        let (drawn, range) = (&mut self.buffers.comparison.drawn, season.range());
        dispatch!(self.backend, |_| {
            season.draw(&self.signal, drawn, self.meter)?;
            let values = self.signal.values[range.clone()].iter_mut();
            values.zip(&*drawn).for_each(|(value, drawn)| *value += sign * drawn);
            Result::Ok(())
        })?;
        self.levels.refresh(self.backend, &self.signal.values, range, self.meter)
    }

    /// A period that is whole copies of a row here, or else whole, if the values can hardly tell it
    /// from `pace`, which is known up to `error`.
    fn round_period(&self, pace: f64, error: f64, range: &Range<usize>) -> Option<f64> {
        let rows = self.kept.meeting(range, 0).filter(|(_, row, _)| row.clock.is_whole());
        rows.map(|(_, row, _)| row.clock.period()).chain([1.0]).find_map(|step| {
            let copies = nearest(1.0 / (pace * step)).max(2);
            // The beats that it may drift by. A line is a beat wide, and near 2 it meets its mirror image.
            let beats = match copies {
                2 if step == 1.0 => 1.0,
                _ if step == 1.0 => 0.01 + pace / 4.0,
                ..=MOST_OVERTONE => 0.6,
                _ => 4.0 * f64::from(STEADY_SCATTER),
            };
            let period = step * copies as f64;
            ((pace - 1.0 / period).abs() <= error + beats / range.len() as f64).then_some(period)
        })
    }

    /// How often the slowest row that keeps step with `clock` comes in one of its copies, or `usize::MAX`.
    fn inner_copies(&self, clock: &Clock) -> usize {
        let rows = self.kept.meeting(&clock.range, 0);
        let covering = rows.filter(|(.., shared)| 2 * shared.len() > clock.range.len());
        let times = covering.map(|(_, row, _)| clock.period() / row.clock.period());
        let is_in_step = |times: &f64| {
            !clock.is_steady() || (times - nearest(*times) as f64).abs() * clock.copies() < 1.0
        };
        times.filter(is_in_step).map(nearest).filter(|&times| times > 1).min().unwrap_or(usize::MAX)
    }

    /// The closest kinship with a row that covers most of `range`, and that row's number.
    fn kinship(&self, period: f64, is_steady: bool, range: &Range<usize>) -> (Kinship, usize) {
        let covering =
            self.kept.meeting(range, 0).filter(|(.., shared)| 2 * shared.len() > range.len());
        let kinships =
            covering.map(|(number, row, shared)| (row.kinship(period, is_steady, &shared), number));
        kinships.max().unwrap_or((Kinship::None, 0))
    }

    /// A rhythm that wanders is dear to follow. If it could only take a row's place, it must add to that.
    fn least_for_a_whole(&self, clock: &Clock) -> f32 {
        let (kinship, number) = self.kinship(clock.period(), false, &clock.range);
        let part = self.kept.get(number).filter(|_| kinship == Kinship::Whole);
        let share = |part: &Season| clock.range.len() as f32 / part.range().len() as f32;
        part.map_or(f32::MIN, |part| LEAST_PROGRESS * part.bits * share(part).min(1.0))
    }

    /// Ranks bend a season's shape, and no shape fits every copy. So a season leaves faint traces,
    /// and a row beside it must have more swing than those.
    fn stands_out(&self, clock: &Clock, swing: f32) -> bool {
        let rows = self.kept.meeting(&clock.range, 0);
        let taken: f32 =
            rows.map(|(_, row, shared)| row.swing(&shared) * shared.len() as f32).sum();
        let (kinship, number) = self.kinship(clock.period(), clock.is_steady(), &clock.range);
        let least = match (kinship, self.kept.get(number)) {
            (Kinship::Part, _) => return false,
            (Kinship::Whole, Some(part)) => {
                least_swing(clock.period(), nearest(clock.period() / part.clock.period()))
            }
            (Kinship::Echo, _) => OVERTONE_SWING,
            // So near the limit of the sampling, a line is mostly the mirror image of a faster one.
            _ if clock.period() < 3.0 && !clock.is_whole() => OVERTONE_SWING,
            _ => LEAST_SWING,
        };
        (1.0 - least) * swing * clock.range.len() as f32 >= least * taken
    }
}
