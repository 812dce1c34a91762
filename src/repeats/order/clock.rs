//! The alignment of `ORDER`: a *mark* for each copy, and an even pace from each mark to the next.
//!
//! A steady season has just two marks, and keeps their pace on both sides. Time on the clock is
//! counted in *beats*, which are whole at the marks.

use crate::model::{Meter, Result};
use crate::repeats::bits::{ceil, floor, log2};
use crate::repeats::series::PIECE;
use crate::repeats::tuning::{MARK_PRICE, MOST_OVERTONE};
use crate::sys::memory;
use std::ops::Range;

pub struct Clock {
    /// At least two, and rising.
    pub marks: Vec<f64>,
    /// The positions that the unit is learnt from.
    pub range: Range<usize>,
    /// Those and some more, on which it is tried.
    pub reach: Range<usize>,
    /// All that its marks have been looked for in. That is empty until they have been refined.
    pub tried: Range<usize>,
    /// Whether they have been refined once more since then, after which they hardly move.
    pub is_polished: bool,
}

/// Positions that keep one pace.
pub struct Lap {
    pub range: Range<usize>,
    /// The time at the first, and from each to the next.
    pub beat: f64,
    pub pace: f64,
}

impl Lap {
    /// Each position's place in the unit. A whole copy is 2^32, so it goes round by overflowing.
    #[inline(always)]
    pub fn phases(&self) -> impl Iterator<Item = u32> + use<> {
        let fixed = |beats: f64| (beats * (1u64 << 32) as f64 + 0.5) as i64 as u32;
        let (first, step) = (fixed(self.beat - floor(self.beat)), fixed(self.pace));
        (0..self.range.len() as u32).map(move |steps| first.wrapping_add(step.wrapping_mul(steps)))
    }
}

impl Clock {
    pub fn new(marks: Vec<f64>, range: Range<usize>, reach: Range<usize>) -> Self {
        Self { marks, range, reach, tried: 0..0, is_polished: false }
    }

    /// Its first copy lies from half a beat before the first mark to half a beat after.
    pub fn steady(period: f64, range: Range<usize>, reach: Range<usize>) -> Result<Self> {
        // A whole origin keeps a whole period exact.
        let origin = floor(range.start as f64 + period / 2.0);
        let marks = memory::tabulate(2, Meter::UNWATCHED, |mark| origin + mark as f64 * period)?;
        Ok(Self::new(marks, range, reach))
    }

    pub fn try_clone(&self, meter: Meter) -> Result<Self> {
        let marks = memory::tabulate(self.marks.len(), meter, |mark| self.marks[mark])?;
        let same = Self::new(marks, self.range.clone(), self.reach.clone());
        Ok(Self { tried: self.tried.clone(), is_polished: self.is_polished, ..same })
    }

    /// The steady clock that is nearest to the marks in `range`, if they stray by no more than `most` beats.
    pub fn steadied(&self, range: Range<usize>, most: f64) -> Result<Option<Self>> {
        let [first, end] = [range.start, range.end]
            .map(|end| self.marks.partition_point(|&mark| mark < end as f64));
        let (marks, count) =
            (|| (0u32..).map(f64::from).zip(&self.marks[first..end]), (end - first) as f64);
        let (mid, mean) =
            ((count - 1.0) / 2.0, marks().map(|(_, mark)| mark).sum::<f64>() / count.max(1.0));
        let moment: f64 = marks().map(|(beat, mark)| (beat - mid) * (mark - mean)).sum();
        let period = moment / (count * (count * count - 1.0) / 12.0).max(0.5);
        let squares: f64 = marks()
            .map(|(beat, mark)| mark - mean - (beat - mid) * period)
            .map(|off| off * off)
            .sum();
        let is_steady = period >= 2.0 && squares <= count * (most * period) * (most * period);
        is_steady.then(|| Self::steady(period, range.clone(), range)).transpose()
    }

    pub fn is_steady(&self) -> bool {
        self.marks.len() == 2
    }

    pub fn is_whole(&self) -> bool {
        self.is_steady() && self.period() == floor(self.period())
    }

    /// Whether a few of its copies make a short whole period, as two of 3.5 do. The mirror images of
    /// its harmonics are then that period's.
    pub fn meets_samples(&self) -> bool {
        let (period, len) = (self.period(), self.range.len() as f64);
        let mut beats = (1..=6 * MOST_OVERTONE).map(|positions| positions as f64 / period);
        beats.any(|beats| (beats - floor(beats + 0.5)).abs() * len <= 2.0)
    }

    /// The mean length of a copy.
    pub fn period(&self) -> f64 {
        if self.is_steady() {
            self.marks[1] - self.marks[0]
        } else {
            self.range.len() as f64 / self.copies()
        }
    }

    pub fn copies(&self) -> f64 {
        self.beat_at(self.range.end as f64) - self.beat_at(self.range.start as f64)
    }

    #[inline]
    pub fn time_of(&self, beat: f64) -> f64 {
        let mark = (beat as usize).min(self.marks.len() - 2);
        self.marks[mark] + (beat - mark as f64) * (self.marks[mark + 1] - self.marks[mark])
    }

    pub fn beat_at(&self, time: f64) -> f64 {
        self.beat_from(&mut self.mark_before(time), time)
    }

    /// The same for rising times. `mark` is no later than the one before `time`, and moves up to it.
    #[inline(always)]
    pub fn beat_from(&self, mark: &mut usize, time: f64) -> f64 {
        while *mark + 2 < self.marks.len() && self.marks[*mark + 1] <= time {
            *mark += 1;
        }
        *mark as f64 + (time - self.marks[*mark]) / (self.marks[*mark + 1] - self.marks[*mark])
    }

    pub fn mark_before(&self, time: f64) -> usize {
        self.marks[1..self.marks.len() - 1].partition_point(|&mark| mark <= time)
    }

    /// The laps that make up `range`. None is so long that a search could not be cancelled.
    #[inline]
    pub fn laps(&self, range: Range<usize>) -> impl Iterator<Item = Lap> {
        self.laps_from(self.mark_before(range.start as f64), range)
    }

    /// The same, from a mark that is no later than the one before `range`.
    #[inline]
    pub fn laps_from(&self, mut mark: usize, range: Range<usize>) -> impl Iterator<Item = Lap> {
        let mut start = range.start;
        self.beat_from(&mut mark, start as f64);
        std::iter::from_fn(move || {
            if start >= range.end {
                return None;
            }
            let (from, to) = (self.marks[mark], self.marks[mark + 1]);
            let next = if mark + 2 < self.marks.len() { ceil(to) as usize } else { usize::MAX };
            let (end, pace) =
                (range.end.min(next).min(start.saturating_add(PIECE)), 1.0 / (to - from));
            let lap =
                Lap { range: start..end, beat: mark as f64 + (start as f64 - from) * pace, pace };
            (start, mark) = (end, mark + usize::from(end == next));
            Some(lap)
        })
    }

    /// The same with `parts` copies for each of its own.
    pub fn divided(&self, parts: usize, meter: Meter) -> Result<Self> {
        let (range, reach) = (self.range.clone(), self.reach.clone());
        if self.is_steady() {
            return Self::steady(self.period() / parts as f64, range, reach);
        }
        let len = (self.marks.len() - 1) * parts + 1;
        let marks = memory::tabulate(len, meter, |mark| self.time_of(mark as f64 / parts as f64))?;
        Ok(Self::new(marks, range, reach))
    }

    /// The bits that say where its marks are, if one copy tells its phase with this `sharpness`: the
    /// inverse of the variance, in beats.
    pub fn price(&self, sharpness: f32) -> f32 {
        let (copies, period) = (self.copies() as f32, self.period() as f32);
        if !self.is_steady() {
            let spread = self.spread();
            return log2(copies)
                + copies * (0.5 * log2(1.0 + sharpness * spread * spread) + MARK_PRICE);
        }
        // The drift over all the copies is known far better than the phase of one.
        let choices = copies * (1.0 + sharpness * copies / 75.0).sqrt();
        log2(if self.is_whole() { choices.min(period) } else { choices })
    }

    /// The standard deviation of a copy's length from that of the last few, as a share of it.
    pub fn spread(&self) -> f32 {
        let inside =
            self.mark_before(self.range.start as f64)..self.mark_before(self.range.end as f64) + 2;
        let (mut expected, mut surprise) = (self.period(), 0.0);
        for pair in self.marks[inside.clone()].windows(2) {
            surprise += (pair[1] - pair[0] - expected).abs() / expected;
            expected += (pair[1] - pair[0] - expected) / 4.0;
        }
        1.25 * surprise as f32 / (inside.len() - 1) as f32
    }
}
