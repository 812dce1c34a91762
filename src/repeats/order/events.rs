//! Like events that come at random times are no repeat, though a clock can be set by them. The judge
//! finds each event dear to write down, so it alone would say that their shape saves many bits.

use super::clock::Clock;
use crate::model::{Meter, Result};
use crate::repeats::bits::{floor, log2, nearest};
use crate::repeats::tuning::KEPT_SCORE;
use crate::sys::memory::TryGrow;
use std::f32::consts::LOG2_E;
use std::ops::Range;

/// The most phases that are told apart.
const PHASES: usize = 128;

/// If most values of a series are one and the same, the positions of the others.
pub struct Events(Vec<u32>);

impl Events {
    pub fn find(values: &[f32], known: &[bool], span: &Range<usize>, meter: Meter) -> Result<Self> {
        let sample = span.clone().step_by((span.len() / 64) | 1).filter(|&at| known[at]);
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
        let count = inside.len() as f32;
        if clock.is_steady() {
            // At best it foretells every event after the first copy.
            let each = LOG2_E + log2(span.len() as f32 / self.0.len().max(1) as f32);
            let most = each * count * (1.0 - 1.0 / copies);
            return self.0.is_empty() || most > place + log2(period) + KEPT_SCORE;
        }
        // The time of a random event costs log(e) more than its phase does, and a mark's 2 more than its spread.
        let bins = PHASES.min(period as usize);
        let marks = (2.05 + log2(clock.spread() * bins as f32)).max(0.0);
        if self.0.is_empty() {
            return (copies - 2.0) * (LOG2_E + log2(bins as f32) - marks) > place;
        }
        let (mut counts, mut mark) = ([0.0; PHASES], clock.mark_before(range.start as f64));
        for &event in inside {
            let beat = clock.beat_from(&mut mark, event.into());
            counts[nearest((beat - floor(beat)) * bins as f64) % bins] += 1.0;
        }
        let crowded = counts.map(|own: f32| own * log2((own * bins as f32 / count).max(1e-9)));
        let phases = crowded.iter().sum::<f32>() - LOG2_E / 2.0 * count.min(bins as f32);
        phases + copies * (LOG2_E * copies / count.max(copies) - marks) > place
    }
}
