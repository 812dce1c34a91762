//! A fit of `ORDER`, and how it stands to another.

use super::clock::Clock;
use super::compare::{Drift, Sizes};
use super::shape::{Shape, is_apart};
use super::signal::Signal;
use crate::model::{Meter, Result};
use crate::repeats::bits::{floor, nearest};
use crate::repeats::model::Fit;
use crate::repeats::tuning::*;
use crate::sys::memory;
use std::f32::consts::LOG2_E;
use std::ops::Range;

pub struct Season {
    /// Its range is where the shape saves bits.
    pub clock: Clock,
    pub shape: Shape,
    pub sizes: Sizes,
    /// The range that the shape was learnt from.
    pub learnt: Range<usize>,
    pub drift: Drift,
    pub bits: f32,
}

impl Fit for Season {
    fn range(&self) -> Range<usize> {
        self.clock.range.clone()
    }

    fn bits(&self) -> f32 {
        self.bits
    }

    /// Bits hardly tell two near periods apart, but the drift of the copies does.
    fn merit(&self) -> f32 {
        let errors = (self.drift.slope / (self.drift.error + 1e-30)) as f32;
        let doubt = if self.clock.is_steady() { LOG2_E / 2.0 * errors * errors } else { 0.0 };
        self.bits - doubt.min(3.0 * LEAST_PROGRESS * self.bits.abs())
    }
}

impl Season {
    /// Its variance over `range`.
    pub fn swing(&self, range: &Range<usize>) -> f32 {
        self.shape.swing * self.sizes.loudness(range)
    }

    /// Whether taking it away changes the seeds of this period. Over many copies it adds up to nothing.
    pub fn bears_on(&self, period: f64) -> bool {
        period < (MOST_OVERTONE * MOST_OVERTONE) as f64 * self.clock.period()
    }

    /// Its values over its range.
    #[inline(always)]
    pub fn draw(&self, signal: &Signal, drawn: &mut Vec<f32>, meter: Meter) -> Result<()> {
        let range = self.range();
        if drawn.len() < range.len() {
            memory::refill(drawn, range.len(), meter, |_| 0.0)?;
        }
        let drawn = &mut drawn[..range.len()];
        for lap in self.clock.laps(range.clone()) {
            meter.check()?;
            drawn[lap.range.start - range.start..]
                .iter_mut()
                .zip(self.shape.draw(&lap))
                .for_each(|(drawn, value)| *drawn = value);
        }
        self.sizes.apply(range.start, drawn);
        signal.gaps.bridge(range.start, drawn);
        Ok(())
    }

    /// What a rhythm with this period over `shared` is to this one. One that wanders may be further off.
    pub fn kinship(&self, period: f64, is_steady: bool, shared: &Range<usize>) -> Kinship {
        let len = shared.len() as f64;
        let own = self.clock.beat_at(shared.end as f64) - self.clock.beat_at(shared.start as f64);
        let (other, is_steady) = (len / period, is_steady && self.clock.is_steady());
        let (slower, faster) = (own.min(other), own.max(other));
        let times = nearest(faster / slower);
        // In copies of the faster one, over the whole stretch.
        let drift = (faster - times as f64 * slower).abs();
        let is_near = drift < NEAR_PERIOD * slower;
        let is_in_step = if is_steady {
            drift < (NEAR_PERIOD * slower).clamp(0.5, 1.0)
        } else {
            drift < NEAR_PERIOD * faster
        };
        // Sampling mirrors the harmonics that are too fast for it.
        let is_alias = |harmonic: usize| {
            let beats = harmonic as f64 * own / len;
            ((beats - floor(beats + 0.5)).abs() * len - other).abs() < 0.5
        };
        let meets_samples = period == floor(period)
            && (is_in_step && other < own
                || self.clock.period() < LEAST_WANDERING as f64 && self.clock.meets_samples());
        if is_in_step && !is_apart(len / slower, times) {
            match (times, other > own) {
                (2.., false) => Kinship::Whole,
                // What wanders by itself inside a copy is not in the shape, like the beats of a triplet.
                (2.., true) if !self.clock.is_steady() => Kinship::Echo,
                _ => Kinship::Part,
            }
        } else if is_near && other > own / 1.5 && times <= MOST_OVERTONE
            || is_steady
                && !self.clock.is_whole()
                && (meets_samples || (1..(len / own).min(32.0) as usize * 2).any(is_alias))
        {
            Kinship::Echo
        } else {
            Kinship::None
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kinship {
    None,
    /// Where a season leaves traces: beside an overtone, or at its mirror image.
    Echo,
    /// The season is an overtone of it.
    Whole,
    /// It is the season itself, or an overtone.
    Part,
}
