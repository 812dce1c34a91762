//! Like events that come at random times are no repeat, though a clock can be set by them. The judge
//! finds each event dear to write down, so it alone would say that their shape saves many bits.

use super::clock::Clock;
use crate::model::{Meter, Result};
use crate::repeats::bits::log2;
use crate::repeats::tuning::KEPT_SCORE;
use crate::sys::memory::TryGrow;
use std::f32::consts::LOG2_E;
use std::ops::Range;

/// If most values of a series are one and the same, the positions of the others.
pub struct Events(Vec<u32>);

impl Events {
    pub fn find(values: &[f32], known: &[bool], span: &Range<usize>, meter: Meter) -> Result<Self> {
        let sample = span.clone().step_by(span.len() / 64 | 1).filter(|&at| known[at]);
        let vote = |(leader, lead): (f32, i32), at: usize| match lead {
            0 => (values[at], 1),
            _ => (leader, lead + if values[at] == leader { 1 } else { -1 }),
        };
        let ((usual, lead), mut events) = (sample.clone().fold((0.0, 0), vote), Vec::new());
        for at in span.clone().take(if 2 * lead > sample.count() as i32 { usize::MAX } else { 0 }) {
            meter.tick(at, 0)?;
            if known[at] && values[at] != usual {
                events.try_push(at as u32)?;
            }
        }
        Ok(Self(events))
    }

    /// Whether `clock` tells when things happen, by more than it takes to say where its range is.
    pub fn are_foretold(&self, clock: &Clock, span: &Range<usize>) -> bool {
        let (range, copies, period) = (&clock.range, clock.copies() as f32, clock.period() as f32);
        let ends = u8::from(range.start > span.start) + u8::from(range.end < span.end);
        let place = f32::from(ends) * (2.0 + log2(span.len() as f32 / period));
        let before = |end: usize| self.0.partition_point(|&event| (event as usize) < end);
        let inside = &self.0[before(range.start)..before(range.end)];
        if !clock.is_steady() {
            // A mark tells what a random event's time costs, less its own: 2 bits and its spread.
            let bursts = inside.chunk_by(|one, next| one + 1 == *next).count() as f32;
            let marked = copies / bursts.max(copies);
            let each = log2(marked / clock.spread().max(0.01)) + LOG2_E * marked - 2.05;
            return (copies - 2.0) * each > place;
        }
        let each = LOG2_E + log2(span.len() as f32 / self.0.len().max(1) as f32);
        let most = each * inside.len() as f32 * (1.0 - 1.0 / copies);
        self.0.is_empty() || most > place + log2(period) + KEPT_SCORE
    }
}
