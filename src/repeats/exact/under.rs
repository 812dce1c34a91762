//! The seeds that a row has hidden. One lag wins the race at each place, so it shows neither a
//! repeat inside a longer unit, nor a neighbour that passes for flawed copies.

use super::echoes::{MOST_LAG, TILE};
use super::tandem::{Tandem, tolled, widest_guest};
use super::tandems::Tandems;
use crate::model::Result;
use crate::repeats::model::{Fit, Seed};
use crate::repeats::series::{PIECE, parts};
use crate::repeats::tuning::LEAST_HOST;
use crate::sys::memory::TryGrow;
use std::ops::Range;

/// Flawless runs are looked for in steps of this many letters.
const STEP: usize = 8;

impl Tandems<'_> {
    pub fn seeds_under(&mut self, row: &Tandem, seeds: &mut Vec<Seed>) -> Result<()> {
        let (range, width, seed) = (row.range(), row.width(), &row.reading.seed);
        if width > 2 * MOST_LAG {
            return Ok(());
        }
        // The row's own seed may have run on through more repeats than one.
        for range in [seed.start..range.start.min(seed.end), range.end.max(seed.start)..seed.end] {
            if range.len() >= 2 * width + 2 * STEP && range.len() < seed.len() {
                let bits = tolled(range.len() as f32, width);
                seeds.try_push(Seed { range, period: width as f64, streak: None, bits })?;
            }
        }
        for part in parts(range, TILE).take_while(|_| width >= LEAST_HOST) {
            self.buffers.echoes.race(self.backend, self.letters, part, widest_guest(width), seeds, self.meter)?;
        }
        let mut lags = (widest_guest(width) + 1..LEAST_HOST).chain((width >= LEAST_HOST).then_some(width));
        lags.try_for_each(|lag| self.runs(row, lag, seeds))
    }

    /// Adds the flawless runs of this lag in which `row` misses again and again.
    fn runs(&self, row: &Tandem, lag: usize, seeds: &mut Vec<Seed>) -> Result<()> {
        let [(first, _), .., (last, _)] = row.misses[..] else { return Ok(()) };
        let later = (first as usize).max(self.region.start + lag)..self.region.end.min(last as usize + 2 * STEP);
        let mut add = |later: Range<usize>| {
            let range = later.start - lag..later.end;
            let misses = if later.len() > STEP { row.misses_in(&range).len() } else { 0 };
            let seed = Seed { range, period: lag as f64, streak: None, bits: tolled(4.0 * misses as f32, lag) };
            if misses > 2 { seeds.try_push(seed) } else { Ok(()) }
        };
        let mut start = later.start;
        for part in parts(later.clone(), PIECE) {
            self.meter.check()?;
            let [earlier, own] = [lag, 0].map(|back| self.letters.within(part.start - back..part.end - back).as_chunks::<STEP>().0);
            for (position, (earlier, own)) in (part.start..).step_by(STEP).zip(earlier.iter().zip(own)) {
                if earlier != own {
                    if start < position {
                        add(start.saturating_sub(STEP).max(self.region.start + lag)..position + STEP)?;
                    }
                    start = position + STEP;
                }
            }
        }
        if start < later.end { add(start.saturating_sub(STEP).max(self.region.start + lag)..later.end) } else { Ok(()) }
    }
}
