//! The plane of a repeat's own period. In a season with any noise it is close to random, and so
//! rules out nearly all that the stored planes let through.

use super::repeats::Repeat;
use crate::engines::chains::unequal;
use crate::model::{Meter, Result};
use crate::sequence::planes::{DISTANCES, Planes, bit_range, few_bits_at, first_set};
use crate::sequence::{Sequence, keys, with_keys};
use crate::simd::dispatch;
use crate::sys::memory;
use std::ops::Range;

/// The pairs that one look compares.
const LOOK: usize = 56;

/// The words, or the looks, between two checks of the monitor.
const PIECE: usize = 1 << 12;

#[derive(Default)]
pub struct PeriodPlane {
    /// Where a value is below, and then where above, the one `distance` on. It is empty if it would
    /// repeat like the stored planes, and so tell nothing.
    bytes: Vec<u8>,
    /// The position of bit 0.
    origin: usize,
    distance: usize,
}

impl PeriodPlane {
    pub fn new(sequence: &Sequence, repeat: Repeat, meter: Meter) -> Result<Self> {
        let (values, period) = (repeat.values(), repeat.period as usize);
        let distance = (DISTANCES + 1).next_multiple_of(period);
        let (origin, pairs) = (values.start, values.len() - distance);
        let (mut bytes, stride) = (Vec::new(), 8 * pairs.div_ceil(64) + 16);
        for from in (0..pairs).step_by(64 * PIECE) {
            meter.check()?;
            let piece = origin + from..origin + pairs.min(from + 64 * PIECE);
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
                    for (plane, word) in [0, stride].into_iter().zip(words) {
                        bytes[plane + (at - origin) / 8..][..8]
                            .copy_from_slice(&word.to_le_bytes());
                    }
                }
            }));
        }
        let (plane, end) = (Self { bytes, origin, distance }, pairs - period);
        let tells = plane.pairs_in(usize::MAX).is_some()
            && plane.planes().first_difference(1, period, 0..end) < end;
        Ok(if tells { plane } else { Self::default() })
    }

    fn planes(&self) -> Planes<'_> {
        Planes { bytes: &self.bytes, stride: self.bytes.len() / 2 }
    }

    /// How many of the plane's pairs a window of `len` values holds, if any.
    fn pairs_in(&self, len: usize) -> Option<usize> {
        (!self.bytes.is_empty() && len > self.distance).then(|| len - self.distance)
    }

    /// Passes over the first of `starts` for as long as one look at the end of the left arm rules
    /// them out. Returns the start that it came to, and the number of looks.
    #[inline]
    pub fn skip(&self, arm: usize, starts: Range<usize>) -> (usize, usize) {
        let Some(pairs) = self.pairs_in(arm) else { return (starts.start, 0) };
        let ([below, above], width) = (self.planes().comparisons(1), pairs.min(LOOK));
        let (mut start, mut looks) = (starts.start - self.origin, 0);
        while start < starts.end - self.origin && looks < PIECE {
            let at = start + pairs - width;
            let differ = |plane| few_bits_at(plane, at) ^ few_bits_at(plane, at + arm);
            let differences = (differ(below) | differ(above)) & bit_range(0..width);
            if differences == 0 {
                break;
            }
            // An even stride lets the processor load ahead.
            start = at + 1 + if pairs < 2 * LOOK { differences.ilog2() as usize } else { 0 };
            looks += 1;
        }
        (self.origin + start, looks)
    }

    /// The first run of `starts` whose window of `len` values agrees in this plane with the one
    /// `shift` on. It is empty if there is none.
    pub fn first_alive(&self, shift: usize, len: usize, starts: Range<usize>) -> Range<usize> {
        let Some(pairs) = self.pairs_in(len) else { return starts };
        let (planes, end) = (self.planes(), starts.end - self.origin);
        let mut start = starts.start - self.origin;
        let mut agree_to = start;
        while start < end {
            let unseen = agree_to..start + pairs;
            let after = planes.after_last_difference(1, shift, unseen.clone());
            if after == unseen.start {
                let last = planes.first_difference(1, shift, unseen.end..end - 1 + pairs) - pairs;
                return self.origin + start..self.origin + last + 1;
            }
            (start, agree_to) = (after, unseen.end);
        }
        starts.end..starts.end
    }
}
