//! Gives each position of a stretch a column of a unit, going round and round the unit.
//!
//! Trying every column at every position would cost O(n w) for a unit of width w. But from a cell
//! that is known to be right, the *anchor*, the best alignment only drifts slowly. So the
//! [`kernel`] keeps a band of 16 columns about the best so far, walks away from the anchor in each
//! direction, and stops when the score has dropped well below its peak. That takes O(n).
//!
//! A slip too long for the band stops the walk. [`Aligner::bridge`] then looks a little further on.

mod kernel;
mod path;

pub use kernel::{BIT, Earnings, fixed, go_round};
pub use path::{Cell, Path, Piece};

use crate::model::{Meter, Result};
use crate::simd::{Backend, SCORE_LANES};
use crate::sys::memory::TryGrow;
use kernel::{Start, Table, Walk};
use std::ops::Range;

/// The most steps of one walk, which bounds the table for the way back. The next walk goes on from
/// the peak, so a stretch that earns nothing for half as long ends the alignment.
const LEG: usize = 4096;

/// A walk ends this far below its peak. A long repeat has worse stretches than a short one.
const DROP: i16 = 24 * BIT;
const LONG_DROP: i16 = 64 * BIT;

/// A look beyond a long slip ends sooner, and must gain this much to be followed up.
const PROBE: i16 = 12 * BIT;
const PROBE_STEPS: usize = 96;

/// An alignment that has gained less than this cannot pay for a long slip.
pub const WORTH_BRIDGING: f32 = 48.0;

#[derive(Clone)]
pub struct Rules {
    /// The positions that may be aligned.
    pub limits: Range<usize>,
    /// What it costs to insert a position, or to skip a column, in bits.
    pub slip: f32,
    /// Whether to go on over long slips.
    pub bridges: bool,
    /// Whether the repeat is known to be long and strong.
    pub is_long: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Back,
    Forward,
}

#[derive(Default)]
pub struct Scratch {
    table: Table,
    pieces: Vec<Piece>,
}

pub struct Aligner<'a, E> {
    pub backend: Backend,
    pub earnings: &'a E,
    pub rules: Rules,
    pub scratch: &'a mut Scratch,
    pub meter: Meter<'a>,
}

impl<E: Earnings> Aligner<'_, E> {
    /// The best alignment that passes through `anchor`, and the bits that it gains besides that cell.
    pub fn through(&mut self, anchor: Cell) -> Result<(Path, f32)> {
        let limits = self.rules.limits.clone();
        let (mut path, mut gain) = self.unbroken(anchor, limits)?;
        for way in [Way::Back, Way::Forward] {
            while self.rules.bridges && gain >= WORTH_BRIDGING {
                let Some(gained) = self.bridge(&mut path, gain, way)? else { break };
                gain += gained;
            }
        }
        Ok((path, gain))
    }

    /// The same without long slips.
    fn unbroken(&mut self, anchor: Cell, limits: Range<usize>) -> Result<(Path, f32)> {
        self.scratch.pieces.clear();
        let mut gain = self.extend(anchor, Way::Back, limits.start)?;
        self.scratch.pieces.reverse();
        self.scratch.pieces.try_push(Piece::new(anchor, 1))?;
        gain += self.extend(anchor, Way::Forward, limits.end)?;
        Ok((Path::of_pieces(self.earnings.width(), &self.scratch.pieces)?, gain))
    }

    /// Adds the pieces from `from` toward `limit` to the scratch, nearest first.
    fn extend(&mut self, mut from: Cell, way: Way, limit: usize) -> Result<f32> {
        let mut gain = 0;
        loop {
            self.meter.check()?;
            let room =
                if way == Way::Back { from.position - limit } else { limit - 1 - from.position };
            let walk = self.walk(from, way, room.min(LEG));
            let peak = walk.run(self.backend, self.earnings, &mut self.scratch.table)?;
            walk.trace(
                &peak,
                &self.scratch.table,
                self.earnings.width(),
                &mut self.scratch.pieces,
            )?;
            gain += i64::from(peak.gain);
            if room <= LEG || peak.has_dropped || peak.steps < LEG / 2 {
                return Ok(gain as f32 / f32::from(BIT));
            }
            from = walk.cell(peak.steps, peak.diagonal, self.earnings.width());
        }
    }

    fn walk(&self, from: Cell, way: Way, steps: usize) -> Walk {
        let slip = kernel::fixed(self.rules.slip);
        let drop = if self.rules.is_long { LONG_DROP } else { DROP };
        Walk { from, is_back: way == Way::Back, steps, start: Start::Anchored, slip, drop }
    }

    /// Takes `path` on over one long slip, if both sides gain twice what that costs.
    fn bridge(&mut self, path: &mut Path, gain: f32, way: Way) -> Result<Option<f32>> {
        let (limits, range) = (&self.rules.limits, path.range());
        let (end, beyond) = match way {
            Way::Back => (path.first_cell(), limits.start..range.start),
            Way::Forward => (path.last_cell(), range.end..limits.end),
        };
        let reach =
            path.width.clamp(2 * SCORE_LANES, 4 * SCORE_LANES).max(path.width.min(4096) / 8);
        let Some(anchor) = self.probe(end, way, reach, beyond.len())? else { return Ok(None) };
        let (mut more, gained) = self.unbroken(anchor, beyond)?;
        let slip = if way == Way::Back { more.meet(path)? } else { path.meet(&mut more)? };
        let cost = self.rules.slip + slip.size_bits(path.width);
        if slip.inserted > reach + SCORE_LANES || gained.min(gain) < 2.0 * cost {
            return Ok(None);
        }
        if way == Way::Back {
            std::mem::swap(path, &mut more);
        }
        path.append(&more)?;
        Ok(Some(gained - cost))
    }

    /// The most promising cell beyond `end`, by short walks from a grid that is one band apart.
    fn probe(&mut self, end: Cell, way: Way, reach: usize, room: usize) -> Result<Option<Cell>> {
        let (width, mut best) = (self.earnings.width(), (i32::from(PROBE), None));
        for inserted in (0..room.min(reach + 1)).step_by(SCORE_LANES) {
            for skipped in (0..width.min(reach + 1)).step_by(SCORE_LANES) {
                let (position, column) = match way {
                    Way::Back => (end.position - inserted, end.column + width - skipped),
                    Way::Forward => (end.position + inserted, end.column + skipped),
                };
                let from = Cell { position, column: column % width };
                let steps = PROBE_STEPS.min(room - inserted);
                let walk =
                    Walk { start: Start::Anywhere, drop: PROBE, ..self.walk(from, way, steps) };
                let peak = walk.run(self.backend, self.earnings, &mut self.scratch.table)?;
                if peak.gain > best.0 {
                    best = (peak.gain, Some(walk.cell(peak.steps, peak.diagonal, width)));
                }
            }
        }
        Ok(best.1)
    }
}

/// What a slip should cost in the next round, given how many `path` has.
pub fn slip_cost(path: &Path) -> f32 {
    // One bit says which way it goes.
    1.0 + super::bits::log2((path.range().len() + 30) as f32 / path.pieces().len() as f32)
}

#[cfg(test)]
mod tests;
