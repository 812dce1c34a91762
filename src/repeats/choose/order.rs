//! Two fits of `ORDER` with near periods are one repeat, but a [`Rhythm`] may lie inside a much slower one.

use super::rhythm::{BEYOND, Rhythm};
use super::{Kept, Queue, overlap, uncovered};
use crate::model::Result;
use crate::repeats::align::Steady;
use crate::repeats::bits::nearest;
use crate::repeats::fit::order::{Course, Fit, Fitters};
use crate::sys::memory::TryGrow;
use std::ops::Range;

/// Periods this many times apart are two rhythms.
pub const APART: f64 = 4.5;

/// The best of `fits`, in a series of `len` values.
pub fn choose(
    fits: Vec<Fit>,
    len: usize,
    fitters: &mut Fitters,
) -> Result<impl Iterator<Item = Rhythm> + use<>> {
    let mut choice =
        Choice { queue: Queue::new(), kept: Kept::new(&(0..len), fitters.meter)?, fitters };
    fits.into_iter().try_for_each(|fit| choice.offer(fit))?;
    while let Some((rhythm, weighed)) = choice.queue.pop() {
        choice.fitters.meter.check()?;
        choice.consider(rhythm, weighed)?;
    }
    Ok(choice.kept.items.into_iter().filter_map(|(_, rhythm)| rhythm))
}

struct Choice<'a, 'b> {
    /// Each waits with the number of kept rhythms that it has been weighed against.
    queue: Queue<(Rhythm, usize)>,
    /// One that has since lost its place is `None`.
    kept: Kept<Option<Rhythm>>,
    fitters: &'a mut Fitters<'b>,
}

impl Choice<'_, '_> {
    fn offer(&mut self, fit: Fit) -> Result<()> {
        self.queue.push(fit.rank(), (Rhythm::new(fit, self.fitters.meter)?, 0))
    }

    fn consider(&mut self, mut rhythm: Rhythm, weighed: usize) -> Result<()> {
        let (range, period) = (rhythm.fit.range(), rhythm.fit.period);
        let (mut taken, mut faster, mut slower) = (Vec::new(), Vec::new(), Vec::new());
        for number in self.kept.overlapping(&range)? {
            let (other_range, Some(other)) = &self.kept.items[number] else { continue };
            if APART * other.fit.period <= period {
                faster.try_push(number)?;
            } else if APART * period <= other.fit.period {
                slower.try_push(number)?;
            } else if overlap(&range, other_range).len() as f64
                <= period.min(other.fit.period) / 2.0
            {
                continue;
            } else if !has_strayed_into(&other.fit, &rhythm.fit, self.fitters)? {
                taken.try_push(other_range.clone())?;
            } else if let Some(other) = self.kept.items[number].1.take() {
                let mut given_up = Vec::new();
                given_up.try_push(range.clone())?;
                self.offer_the_rest(&other.fit, &mut given_up)?;
            }
        }
        if !taken.is_empty() {
            return self.offer_the_rest(&rhythm.fit, &mut taken);
        }
        let explained = rhythm.explained;
        for number in faster.iter().copied().filter(|&number| number >= weighed) {
            let place = &mut self.kept.items[number].1;
            let Some(other) = place else { continue };
            if other.is_detail_of(&rhythm, self.fitters)? {
                *place = None;
            } else {
                rhythm.give_way_to(other, self.fitters)?;
            }
        }
        if !rhythm.earns_its_place() {
            return Ok(());
        } else if rhythm.explained > explained {
            return self
                .queue
                .push(rhythm.fit.rank_at(rhythm.score()), (rhythm, self.kept.items.len()));
        }
        let rhythm = self.shortest_group(rhythm, &faster)?;
        self.keep_inside(rhythm, &slower)
    }

    /// A fortnight of days may fit a level's cells better than a week does, and then takes in more of
    /// the days too. So a season of whole faster copies is weighed against its parts once more, now
    /// by what it saves beyond those.
    fn shortest_group(&mut self, rhythm: Rhythm, faster: &[usize]) -> Result<Rhythm> {
        let mut others = faster.iter().filter_map(|&number| self.kept.items[number].1.as_ref());
        let copies = others.find_map(|other| other.whole_copies_in(&rhythm)).unwrap_or(1);
        let Course::Steady(steady) = &rhythm.fit.course else { return Ok(rhythm) };
        for parts in [4, 3, 2]
            .into_iter()
            .filter(|&parts| copies.is_multiple_of(parts) && (copies / parts) as f64 >= APART)
        {
            let (mut fitter, period) =
                (self.fitters.of(rhythm.fit.scale), steady.period / parts as f64);
            fitter.learn(&rhythm.fit.course)?;
            let identity = fitter.odds.added_identity();
            let part = fitter.rate(Course::Steady(Steady {
                period,
                width: nearest(period).max(2),
                ..steady.clone()
            }))?;
            if part.score >= BEYOND.max(0.35 * rhythm.score())
                && fitter.odds.added_identity() >= 0.5 * identity
            {
                return Ok(rhythm.with_fit(part));
            }
        }
        Ok(rhythm)
    }

    /// Keeps `rhythm`, unless it is a detail of one of the kept rhythms with the numbers `slower`.
    fn keep_inside(&mut self, rhythm: Rhythm, slower: &[usize]) -> Result<()> {
        for other in slower.iter().filter_map(|&number| self.kept.items[number].1.as_ref()) {
            if rhythm.is_detail_of(other, self.fitters)? {
                return Ok(());
            }
        }
        for &number in slower {
            let place = &mut self.kept.items[number].1;
            if let Some(other) = place {
                other.give_way_to(&rhythm, self.fitters)?;
            }
            place.take_if(|other| !other.earns_its_place());
        }
        self.kept.insert(rhythm.fit.range(), Some(rhythm))
    }

    /// Offers the parts of `fit` that are not `taken`, if they are still worth keeping.
    fn offer_the_rest(&mut self, fit: &Fit, taken: &mut Vec<Range<usize>>) -> Result<()> {
        for part in uncovered(&fit.range(), taken)?
            .into_iter()
            .filter(|part| part.len() as f64 >= 2.0 * fit.period)
        {
            if let Some(part) =
                part_of(fit, part, self.fitters)?.filter(|part| part.score >= BEYOND)
            {
                self.offer(part)?;
            }
        }
        Ok(())
    }
}

/// With enough slips, a unit gains a little from nearly any rhythm. Whether `kept` has run on like
/// that into a stretch that `rival` explains far better.
fn has_strayed_into(kept: &Fit, rival: &Fit, fitters: &mut Fitters) -> Result<bool> {
    let (range, shared) = (kept.range(), overlap(&kept.range(), &rival.range()));
    let is_apart = (kept.period / rival.period - 1.0).abs() > 0.1;
    let average = kept.score * shared.len() as f32 / range.len() as f32;
    let rival_score = rival.score * shared.len() as f32 / rival.range().len() as f32;
    if !matches!(kept.course, Course::Slipping(_))
        || !is_apart
        || rival_score < BEYOND.max(0.7 * average)
        || 10 * shared.len() > 9 * range.len()
    {
        return Ok(false);
    }
    let Some(part) = part_of(kept, shared, fitters)? else { return Ok(false) };
    // A part pays for the unit again.
    Ok(part.course.copies() >= 4.0 && part.score + BEYOND < 0.4 * rival_score.min(1.5 * average))
}

/// The part of `fit` in a range of values.
fn part_of(fit: &Fit, range: Range<usize>, fitters: &mut Fitters) -> Result<Option<Fit>> {
    let cells = range.start.div_ceil(fit.scale)..range.end / fit.scale;
    fitters.of(fit.scale).rate_within(&fit.course, cells)
}
