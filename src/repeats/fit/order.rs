//! Fits of `ORDER`, on one level. Each is tried both as a steady season and as a beat that slips.

use super::{Open, Outcome, middle, rank, widened};
use crate::model::{Meter, Result};
use crate::repeats::align::{Aligner, Cell, Path, Rules, Scratch, Steady, slip_cost};
use crate::repeats::bits::{log2, nearest};
use crate::repeats::goal::{Goal, KEPT_SCORE};
use crate::repeats::learn::Odds;
use crate::repeats::read::Level;
use crate::repeats::seed::Seed;
use crate::simd::{Backend, dispatch};
use crate::sys::memory::TryGrow;
use std::ops::Range;

/// The widths that a level looks for. Level 0 also takes those below the least.
pub const LEAST_WIDTH: usize = 6;
pub const MOST_WIDTH: usize = 64;

const MOST_ROUNDS: usize = 10;

/// The cells of a long path, and the score of a fit that is beyond doubt.
const LONG: usize = 4096;
const VERY_LONG: usize = 16 * LONG;
pub(super) const SURE: f32 = 100.0;

/// What a slip costs while aligning, before any has been counted, and at the least.
const FIRST_SLIP: f32 = 3.0;
pub(super) const LEAST_SLIP: f32 = 2.0;

/// A steady fit whose copies each save less than this could not tell where it slips.
const TOO_FAINT_TO_SLIP: f64 = 0.06;

/// A fit that has not come this near to being kept is given up.
pub(super) const PROMISING: f32 = -2.0;

#[derive(Debug)]
pub enum Course {
    Steady(Steady),
    Slipping(Path),
}

impl Course {
    /// In cells.
    pub fn range(&self) -> Range<usize> {
        match self {
            Self::Steady(steady) => steady.range.clone(),
            Self::Slipping(path) => path.range(),
        }
    }

    pub fn width(&self) -> usize {
        match self {
            Self::Steady(steady) => steady.width,
            Self::Slipping(path) => path.width,
        }
    }

    pub fn copies(&self) -> f64 {
        match self {
            Self::Steady(steady) => steady.copies(),
            Self::Slipping(path) => path.copies(),
        }
    }

    /// In cells.
    pub fn period(&self) -> f64 {
        match self {
            Self::Steady(steady) => steady.period,
            Self::Slipping(path) => path.range().len() as f64 / path.copies(),
        }
    }

    #[inline(always)]
    pub fn visit(&self, meter: Meter, visit: impl FnMut(Cell)) -> Result<()> {
        match self {
            Self::Steady(steady) => steady.visit(meter, visit),
            Self::Slipping(path) => path.visit(meter, visit),
        }
    }

    /// The part in `range`, if there is one.
    pub fn within(&self, range: Range<usize>) -> Result<Option<Self>> {
        Ok(match self {
            Self::Steady(steady) => {
                let range = widened(&range, 0, &steady.range);
                (!range.is_empty()).then_some(Self::Steady(Steady { range, ..*steady }))
            }
            Self::Slipping(path) => path.within(range)?.map(Self::Slipping),
        })
    }
}

#[derive(Debug)]
pub struct Fit {
    pub course: Course,
    /// The values in a cell of its level.
    pub scale: usize,
    /// In values.
    pub period: f64,
    pub score: f32,
    /// Whether it is likely to be only a harmonic.
    pub is_doubtful: bool,
}

impl Fit {
    pub fn rank(&self) -> f32 {
        self.rank_at(self.score)
    }

    /// The rank that it would have with another score.
    pub fn rank_at(&self, score: f32) -> f32 {
        // A short period is whole and exact, so its multiples gain little by accident.
        rank(score, self.period, 0.04)
            - 0.1 * log2((self.period as f32 / 24.0).max(1.0))
            - if self.is_doubtful { 2.0 } else { 0.0 }
    }

    /// In values.
    pub fn range(&self) -> Range<usize> {
        let cells = self.course.range();
        cells.start * self.scale..cells.end * self.scale
    }

    /// The one of higher rank, and `self` in a tie.
    pub fn or_better(self, other: Self) -> Self {
        if other.rank() > self.rank() { other } else { self }
    }
}

pub struct Fitter<'a> {
    pub backend: Backend,
    pub goal: &'a Goal,
    pub level: &'a Level,
    pub odds: &'a mut Odds,
    pub scratch: &'a mut Scratch,
    pub meter: Meter<'a>,
}

impl Fitter<'_> {
    /// Adds to `fits` what the best part of `seed` grows into, within `window`.
    pub fn grow(
        &mut self,
        seed: &Seed,
        window: &Range<usize>,
        fits: &mut Vec<Fit>,
    ) -> Result<Outcome> {
        let (tried, part, mut best);
        if let Some(streak) = &seed.streak {
            tried = middle(streak, (2 * seed.lag).max(24));
            part = widened(&tried, (8 * seed.lag).max(192), window);
            best = self.polish_copies(&tried, seed.lag, &part)?;
            for width in [2, 3].map(|parts| (seed.lag + parts / 2) / parts) {
                if width >= LEAST_WIDTH && best.score > PROMISING {
                    best = best.or_better(self.polish_copies(&tried, width, &part)?);
                }
            }
            if best.score > PROMISING {
                best = self.or_steady(best, &part)?;
            }
        } else {
            // A part with this much evidence tells the period as well as the whole does.
            let enough = (seed.range.len() as f32 * 400.0 / seed.bits) as usize;
            tried = middle(&seed.range, enough.max(2048));
            part = if tried == seed.range { window.clone() } else { tried.clone() };
            let steady =
                self.settle(Steady::new(tried.clone(), seed.lag as f64, seed.lag), &part)?;
            best = self.or_slipping(steady, &part)?;
        }
        if best.score > PROMISING {
            best = self.or_relative(best, &part)?;
            if let Some(Fit { course: Course::Steady(slower), .. }) = self.slower_season(&best)? {
                fits.try_push(self.settle(slower, window)?)?;
            }
        }
        if best.score > PROMISING
            && part != *window
            && (best.score >= 48.0
                || Open::of(&best.course.range(), &part, self.level.len).either())
        {
            best = self.take_further(best, window)?;
            if best.course.range().len() > 4 * part.len() {
                best = self.or_multiple(best)?;
            }
        }
        let (range, period) = (best.course.range(), nearest(best.course.period()));
        let is_kept = best.score >= KEPT_SCORE;
        if is_kept {
            fits.try_push(best)?;
        }
        let has_met = is_kept && range.start < tried.end && tried.start < range.end;
        Ok(if has_met {
            Outcome { range, period: Some(period) }
        } else {
            Outcome { range: widened(&tried, 2 * seed.lag, window), period: None }
        })
    }

    /// The better of a steady and a slipping course that start from `fit`, within `limits`.
    pub fn take_further(&mut self, fit: Fit, limits: &Range<usize>) -> Result<Fit> {
        let grown = match fit.course {
            Course::Steady(steady) => {
                let steady = self.settle(steady, limits)?;
                self.or_slipping(steady, limits)?
            }
            Course::Slipping(_) => self.polish(fit.course, limits, true)?,
        };
        let goes_further_yet = limits.end < self.level.len
            && Open::of(&grown.course.range(), limits, self.level.len).either();
        if goes_further_yet { Ok(grown) } else { self.or_steady(grown, limits) }
    }

    /// A steady fit, or what comes of letting it slip if that is better.
    fn or_slipping(&mut self, fit: Fit, limits: &Range<usize>) -> Result<Fit> {
        let Course::Steady(steady) = &fit.course else { return Ok(fit) };
        if fit.score <= PROMISING
            || f64::from(fit.score + 2.0 * self.end_price()) < TOO_FAINT_TO_SLIP * steady.copies()
        {
            return Ok(fit);
        }
        let (range, width) = (steady.range.clone(), nearest(steady.period).max(2));
        // A tile has already found that such a season needs no slips, so only its ends are in doubt.
        let start = if range.len() > VERY_LONG && steady.period == width as f64 {
            if range.len() + 2 >= limits.len() {
                return Ok(fit);
            }
            Course::Slipping(Path::straight(range, width)?)
        } else {
            Course::Steady(Steady { width, ..steady.clone() })
        };
        let slipping = self.polish(start, limits, true)?;
        let has_slipped =
            matches!(&slipping.course, Course::Slipping(path) if path.pieces().len() > 1);
        Ok(if has_slipped { fit.or_better(slipping) } else { fit })
    }

    /// Starts from two copies in the middle of `range`, or a few more if they are short.
    fn polish_copies(
        &mut self,
        range: &Range<usize>,
        width: usize,
        limits: &Range<usize>,
    ) -> Result<Fit> {
        let first = Path::straight(middle(range, (2 * width).max(24)), width)?;
        self.polish(Course::Slipping(first), limits, false)
    }

    /// Aligns and learns in turn, and returns the best fit.
    pub(super) fn polish(
        &mut self,
        first: Course,
        limits: &Range<usize>,
        is_last: bool,
    ) -> Result<Fit> {
        let mut best = self.rate(first)?;
        let mut gain = self.saved(&best);
        let mut latest: Option<Fit> = None;
        for round in 0..MOST_ROUNDS {
            let course = &latest.as_ref().unwrap_or(&best).course;
            let (anchor, slip) = match course {
                Course::Slipping(path) if round > 0 || is_last => {
                    (path.anchor(), lenient(slip_cost(path) - leeway(path)))
                }
                Course::Slipping(path) => (path.anchor(), FIRST_SLIP),
                Course::Steady(steady) => (
                    steady.anchor(),
                    FIRST_SLIP.max(lenient(log2(steady.range.len() as f32)) - 3.0),
                ),
            };
            let rules = Rules {
                limits: limits.clone(),
                slip,
                edges: self.edges(limits),
                bridges: is_last,
                is_long: gain > SURE,
            };
            let earnings = self.odds.profile(self.backend, self.level)?;
            let mut aligner = Aligner {
                backend: self.backend,
                earnings: &earnings,
                rules,
                scratch: self.scratch,
                meter: self.meter,
            };
            let mut path = match course {
                // Aligning a long path again would change little, and might end it at a faint stretch.
                Course::Slipping(path) if is_last && path.range().len() > LONG => {
                    aligner.onward(path, gain)?
                }
                _ => aligner.through(anchor)?.0,
            };
            // A unit that is too wide or too narrow pays for a slip in every copy.
            let period = path.range().len() as f64 / path.copies();
            if path.copies() >= 4.0 && (period - path.width as f64).abs() > 0.75 && period >= 2.0 {
                path = path.resampled(1, nearest(period), self.meter)?;
            }
            let fit = self.rate(Course::Slipping(path))?;
            let saved = self.saved(&fit);
            let has_stalled = saved < gain + 1.0 + gain.abs() / 12.0
                && (round > 0 || saved < gain - 8.0 || gain > 200.0);
            let is_hopeless =
                fit.course.copies() < 1.5 || saved < PROMISING - 12.0 / (round + 1) as f32;
            gain = saved;
            (best, latest) = if fit.rank() > best.rank() { (fit, None) } else { (best, Some(fit)) };
            if has_stalled || is_hopeless {
                break;
            }
        }
        Ok(best)
    }

    /// The score of a fit that was rated last, whether or not it can be a repeat.
    pub(super) fn saved(&self, fit: &Fit) -> f32 {
        self.odds.saved() - self.price(&fit.course)
    }

    /// Learns the unit of `course`. A fit that cannot be a repeat gets a score below any other.
    pub fn rate(&mut self, course: Course) -> Result<Fit> {
        self.learn(&course)?;
        let (cells, scale, mut score) =
            (course.period(), self.level.scale, self.odds.saved() - self.price(&course));
        if !self.goal.admits(cells * scale as f64, course.copies()) {
            score = score.min(PROMISING) - 100.0;
        }
        Ok(Fit {
            course,
            scale,
            period: cells * scale as f64,
            score,
            is_doubtful: score >= KEPT_SCORE && self.odds.misses_rare_events(),
        })
    }

    /// The fit of the part of `course` in a range of cells, if there is one.
    pub fn rate_within(&mut self, course: &Course, cells: Range<usize>) -> Result<Option<Fit>> {
        course.within(cells)?.map(|part| self.rate(part)).transpose()
    }

    pub fn learn(&mut self, course: &Course) -> Result<()> {
        let meter = self.meter;
        let backend = self.backend;
        self.odds.learn(backend, self.level, course.width(), |tally| match course {
            Course::Steady(steady) => dispatch!(backend, |_| tally.add_steady(steady, meter)),
            Course::Slipping(path) => path.visit(meter, |cell| tally.add(cell)),
        })
    }

    /// The bits that say where a course lies, and how it goes.
    fn price(&self, course: &Course) -> f32 {
        let (range, scale) = (course.range(), self.level.scale as f64);
        let inner_ends = usize::from(range.start > 1) + usize::from(range.end < self.level.len);
        let place = inner_ends as f32 * self.end_price() + if scale > 1.0 { 3.0 } else { 0.0 };
        let width = log2(course.width() as f32);
        place
            + match course {
                Course::Slipping(path) => {
                    width + path.slip_bits(range.len())
                        - (path.pieces().len() - 1) as f32 * leeway(path)
                }
                Course::Steady(steady) => {
                    // Periods differ if they drift apart by half a cell.
                    let period = steady.period * scale;
                    let between = (2.0 * steady.copies() / scale) as f32;
                    let fraction = if period == nearest(period) as f64 {
                        0.0
                    } else {
                        1.0 + log2(1.0 + between)
                    };
                    fraction + width * inner_ends.min(1) as f32
                }
            }
    }

    /// The two ends together name a place in the level. So a long series has no more rows by chance
    /// than a short one, and a faint season that fills the series needs less evidence than a burst.
    fn end_price(&self) -> f32 {
        0.5 * log2(self.level.len as f32)
    }

    /// What it saves to end at each of `limits`.
    pub(super) fn edges(&self, limits: &Range<usize>) -> [f32; 2] {
        [limits.start == 0, limits.end == self.level.len]
            .map(|is_edge| if is_edge { self.end_price() } else { 0.0 })
    }
}

/// Makes the fitter of any level.
pub struct Fitters<'a> {
    pub backend: Backend,
    pub goal: &'a Goal,
    pub levels: &'a [Level],
    pub odds: &'a mut Odds,
    pub scratch: &'a mut Scratch,
    pub meter: Meter<'a>,
}

impl Fitters<'_> {
    pub fn of(&mut self, scale: usize) -> Fitter<'_> {
        let Self { backend, goal, levels, meter, .. } = *self;
        Fitter {
            backend,
            goal,
            level: &levels[scale.ilog2() as usize],
            odds: self.odds,
            scratch: self.scratch,
            meter,
        }
    }
}

/// The bits that a slip need not pay, since it would do as well a few cells earlier or later.
/// Crowded slips have no such room. If they did not pay in full, they could make noise fit any unit.
fn leeway(path: &Path) -> f32 {
    let apart = path.range().len() as f32 / path.pieces().len() as f32;
    log2((path.width as f32).min(apart) / 3.5).clamp(0.0, 2.25)
}

/// Aligning charges less for a slip than a score does, so that a rhythm which has been steady is
/// still followed when it falters.
fn lenient(cost: f32) -> f32 {
    cost.clamp(LEAST_SLIP, 4.0).max(cost - 3.0)
}
