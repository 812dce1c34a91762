//! One series within a sequence: going through it in pieces, on threads.

use crate::model::{Meter, Result};
use crate::sequence::Sequence;
use crate::simd::MAX_BYTES;
use crate::sys::{blank, memory, parallel};
use std::ops::Range;

/// The bytes before and after those of the positions.
pub const PADDING: usize = MAX_BYTES;

/// The positions that are turned into bytes at a time.
const PIECE: usize = 4096;

pub struct Series<'a> {
    pub sequence: &'a Sequence,
    pub range: Range<usize>,
    pub threads: usize,
    pub meter: Meter<'a>,
}

impl Series<'_> {
    /// Few, since threads that touch one huge page each clear it.
    fn parts(&self) -> impl Iterator<Item = Range<usize>> + Send + use<> {
        let Range { start, end } = self.range;
        let size = (end - start).div_ceil(self.threads);
        (start..end).step_by(size).map(move |from| from..end.min(from.saturating_add(size)))
    }

    fn pieces(&self, part: Range<usize>) -> impl Iterator<Item = Result<Range<usize>>> {
        let end = part.end;
        part.step_by(PIECE)
            .map(move |from| self.meter.check().map(|()| from..end.min(from + PIECE)))
    }

    /// Runs `worker` on each thread, with the pieces that fall to it.
    pub fn share(
        &self,
        worker: impl Fn(&mut dyn Iterator<Item = Result<Range<usize>>>) -> Result<()> + Sync,
    ) -> Result<()> {
        parallel::share(self.threads, self.parts(), self.meter, |parts| {
            worker(&mut parts.flat_map(|part| self.pieces(part)))
        })
    }

    /// A byte for each position, between paddings. `write` gets a piece's first position.
    pub fn bytes(&self, write: impl Fn(usize, &mut [u8]) + Sync) -> Result<Vec<u8>> {
        let len = self.range.len() + 2 * PADDING;
        let mut bytes = memory::with_capacity(len)?;
        blank::append(&mut bytes, len, |mut rest| {
            rest.split_off(PADDING).fill(0);
            let parts = self.parts().map(|part| (rest.split_off(part.len()), part));
            parallel::share(self.threads, parts, self.meter, |parts| {
                let mut buffer = [0; PIECE];
                for (mut place, part) in parts {
                    for piece in self.pieces(part) {
                        let piece = piece?;
                        write(piece.start, &mut buffer[..piece.len()]);
                        place.write(&buffer[..piece.len()]);
                    }
                }
                Ok(())
            })?;
            rest.fill(0);
            Ok(())
        })?;
        Ok(bytes)
    }

    /// Where `position` is in what [`bytes`](Self::bytes) gave.
    #[inline(always)]
    pub fn index(&self, position: usize) -> usize {
        position - self.range.start + PADDING
    }

    /// How often each byte stands outside the gaps. `bytes` begins at the series' first position.
    pub fn count_bytes(&self, bytes: &[u8]) -> Result<[u64; 256]> {
        let totals = std::sync::Mutex::new([0; 256]);
        self.share(|pieces| {
            // With one table, each of many equal bytes would wait for the one before.
            let mut counts = [[0u32; 256]; 4];
            for piece in pieces {
                for segment in self.sequence.segments_in(piece?) {
                    let bytes = &bytes[segment.start - self.range.start..][..segment.len()];
                    let (groups, rest) = bytes.as_chunks::<4>();
                    for group in groups.iter().map(|group| &group[..]).chain([rest]) {
                        counts
                            .iter_mut()
                            .zip(group)
                            .for_each(|(counts, &byte)| counts[usize::from(byte)] += 1);
                    }
                }
            }
            for (byte, total) in parallel::lock(&totals).iter_mut().enumerate() {
                *total += counts.iter().map(|counts| u64::from(counts[byte])).sum::<u64>();
            }
            Ok(())
        })?;
        Ok(*parallel::lock(&totals))
    }
}
