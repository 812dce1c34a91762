//! More planes for one groove, at the distances where its periods differ.
//!
//! The first is the period itself, which in a season with any noise is close to random. Where
//! rounding alone makes the differences, as in a computed tone, they lie at a few distances. The
//! planes of those then decide an arm with no sorting.

use crate::model::{Meter, Result};
use crate::sequence::planes::{DISTANCES, Planes, bit_range, few_bits_at, first_set};
use crate::sequence::trial::Limit;
use crate::sequence::{Sequence, keys, with_keys};
use crate::simd::dispatch;
use crate::squares::chains::unequal;
use crate::squares::scan::verify::grooves::Groove;
use crate::sys::memory::{self, TryGrow};
use std::ops::Range;

/// The pairs that one look compares.
const LOOK: usize = 56;

/// The words, or the looks, between two checks of the monitor.
const PIECE: usize = 1 << 12;

pub struct GroovePlanes {
    groove: Groove,
    planes: Vec<Plane>,
}

/// Its positions count from the start of the groove.
struct Plane {
    /// Where a value is below, and then where above, the one `distance` on.
    bytes: Vec<u8>,
    distance: usize,
}

impl GroovePlanes {
    pub fn new(sequence: &Sequence, groove: Groove, meter: Meter) -> Result<Self> {
        let mut planes = Self { groove, planes: Vec::new() };
        planes.add(sequence, (DISTANCES + 1).next_multiple_of(groove.period as usize), meter)?;
        Ok(planes)
    }

    /// Adds the plane of a distance, unless it repeats like the stored ones and so tells nothing.
    pub fn add(&mut self, sequence: &Sequence, distance: usize, meter: Meter) -> Result<()> {
        if self.planes.iter().any(|plane| plane.distance == distance) {
            return Ok(());
        }
        let (values, period) = (self.groove.values(), self.groove.period as usize);
        let pairs = values.len() - distance;
        let (mut bytes, stride) = (Vec::new(), 8 * pairs.div_ceil(64) + 16);
        let step = 64 * sequence.limit(Limit::GroovePlaneWords, PIECE);
        for from in (0..pairs).step_by(step) {
            meter.check()?;
            let piece = values.start + from..values.start + pairs.min(from + step);
            // Exact copies set no bit, and need no memory.
            if bytes.is_empty() {
                if first_set(piece.clone(), |at| unequal(sequence, at, distance)) == piece.end {
                    continue;
                }
                bytes = memory::filled(2 * stride, 0, meter)?;
            }
            dispatch!(sequence.backend, |simd| with_keys!(sequence.keys(), |keys| {
                for at in piece.clone().step_by(64) {
                    let words = keys::compare(simd, keys, at, distance);
                    for (half, word) in [0, stride].into_iter().zip(words) {
                        let byte = half + (at - values.start) / 8;
                        bytes[byte..][..8].copy_from_slice(&word.to_le_bytes());
                    }
                }
            }));
        }
        let (plane, end) = (Plane { bytes, distance }, pairs - period);
        if !plane.bytes.is_empty() && plane.bits().first_difference(1, period, 0..end) < end {
            self.planes.try_push(plane)?;
        }
        Ok(())
    }

    /// Passes over the first of `starts` for as long as one look at the end of the left arm rules
    /// them out. Returns the start that it came to, and the number of looks.
    #[inline]
    pub fn skip(&self, arm: usize, starts: Range<usize>) -> (usize, usize) {
        let Some(plane) = self.planes.first().filter(|plane| plane.distance < arm) else {
            return (starts.start, 0);
        };
        let (origin, pairs) = (self.groove.values().start, arm - plane.distance);
        let ([below, above], width) = (plane.bits().comparisons(1), pairs.min(LOOK));
        let (mut start, mut looks) = (starts.start - origin, 0);
        while start < starts.end - origin && looks < PIECE {
            let at = start + pairs - width;
            let differ = |half| few_bits_at(half, at) ^ few_bits_at(half, at + arm);
            // The second half nearly always says the same, at the cost of as many cache misses.
            let differences = match differ(below) & bit_range(0..width) {
                0 => differ(above) & bit_range(0..width),
                differences => differences,
            };
            if differences == 0 {
                break;
            }
            // An even stride lets the processor load ahead.
            start = at + 1 + if pairs < 2 * LOOK { differences.ilog2() as usize } else { 0 };
            looks += 1;
        }
        (origin + start, looks)
    }

    /// The first run of `starts` whose window of `len` values agrees in all these planes with the
    /// one `shift` on, if there is any. Also returns the pairs that it compared.
    pub fn first_alive(
        &self,
        shift: usize,
        len: usize,
        starts: Range<usize>,
    ) -> (Option<Range<usize>>, usize) {
        let origin = self.groove.values().start;
        let (mut start, end, mut compared) = (starts.start - origin, starts.end - origin, 0);
        let planes = || self.planes.iter().filter(|plane| plane.distance < len);
        'starts: while start < end {
            for plane in planes() {
                let pairs = start..start + len - plane.distance;
                let after = plane.bits().after_last_difference(1, shift, pairs.clone());
                compared += LOOK + pairs.end - after;
                if after > start {
                    start = after;
                    continue 'starts;
                }
            }
            // In growing steps, since any of the planes may end the run soon.
            let mut last = start;
            loop {
                let limit = (end - 1).min(last + (last - start).max(len));
                last = planes().fold(limit, |limit, plane| {
                    let pairs = len - plane.distance;
                    compared += LOOK + limit - last;
                    plane.bits().first_difference(1, shift, last + pairs..limit + pairs) - pairs
                });
                if last < limit || last == end - 1 {
                    return (Some(origin + start..origin + last + 1), compared);
                }
            }
        }
        (None, compared)
    }
}

impl Plane {
    /// As the first of a sequence's planes.
    fn bits(&self) -> Planes<'_> {
        Planes { bytes: &self.bytes, stride: self.bytes.len() / 2 }
    }
}
