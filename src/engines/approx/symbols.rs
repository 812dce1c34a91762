//! A series as one byte for each position, from which a table gives the weights.

use super::weights::{MISS, tracks_of};
use crate::model::{Meter, Result};
use crate::sequence::{Sequence, with_keys};
use crate::simd::{MAX_BYTES, Simd, Vector, dispatch};
use crate::sys::{blank, memory, parallel};
use std::ops::Range;

/// The positions that are turned into bytes at a time.
pub const PIECE: usize = 4096;

/// One series within a sequence, and the means to go through it.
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

    /// A vector of padding, and a byte for each position. `write` gets a piece's first position.
    pub fn bytes(&self, write: impl Fn(usize, &mut [u8]) + Sync) -> Result<Vec<u8>> {
        let len = MAX_BYTES + self.range.len();
        let mut bytes = memory::with_capacity(len)?;
        blank::append(&mut bytes, len, |mut rest| {
            rest.split_off(MAX_BYTES).fill(0);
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
            })
        })?;
        Ok(bytes)
    }

    /// Where `position` is in what [`bytes`](Self::bytes) gave.
    #[inline(always)]
    pub fn index(&self, position: usize) -> usize {
        position - self.range.start + MAX_BYTES
    }

    /// How often each byte stands outside the gaps. `bytes` begins at the series' first position.
    pub fn count_bytes(&self, bytes: &[u8]) -> Result<[u64; 256]> {
        let totals = std::sync::Mutex::new([0; 256]);
        self.share(|pieces| {
            // With one table, each of a row of equal bytes would wait for the one before.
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

/// For each later code, its weight against each earlier symbol.
pub type Tables = [[i8; 16]; 256];

pub struct Symbols<'a> {
    pub series: Series<'a>,
    /// The low four bits of a code are the symbol, and the others say what it earns.
    pub codes: Vec<u8>,
    pub tables: Tables,
    /// How many values before its first position a stretch covers.
    pub lead: usize,
    /// If different values share a symbol, the tables give only an upper bound, and this is what
    /// each position earns.
    pub gains: Option<Vec<u8>>,
}

impl Symbols<'_> {
    /// For each of `later`: at least its weights against a vector of positions, the last of which
    /// is `period` earlier.
    #[inline(always)]
    pub fn bounds<S: Simd>(
        &self,
        simd: S,
        later: Range<usize>,
        period: usize,
        mut visit: impl FnMut(usize, S::Vector),
    ) {
        let first = self.series.index(later.start);
        let earlier = &self.codes[first + 1 - period - S::BYTES..][..later.len() + S::BYTES - 1];
        for (step, &code) in self.codes[first..][..later.len()].iter().enumerate() {
            visit(step, simd.look_up(&self.tables[usize::from(code)], simd.load(earlier, step)));
        }
    }

    /// The same exactly, as little-endian words. Lanes before the series hold anything.
    #[inline(always)]
    pub fn weights<S: Simd>(
        &self,
        simd: S,
        later: Range<usize>,
        period: usize,
        rows: &mut [[u64; MAX_BYTES / 8]],
    ) {
        let Some(gains) = &self.gains else {
            return self.bounds(
                simd,
                later,
                period,
                #[inline(always)]
                |step, weights| weights.store(&mut rows[step]),
            );
        };
        for (row, position) in rows.iter_mut().zip(later) {
            let (gain, mut lanes) = (gains[self.series.index(position)], [0; MAX_BYTES]);
            let (last, lanes_used) = (position - period, &mut lanes[..S::BYTES]);
            with_keys!(self.series.sequence.keys(), |keys| {
                let weight = |key| if key == keys[position] { gain } else { MISS as u8 };
                if let Some(earlier) = keys[..=last].rchunks_exact(S::BYTES).next() {
                    lanes_used.iter_mut().zip(earlier).for_each(|(lane, &key)| *lane = weight(key));
                } else {
                    let pairs = lanes_used.iter_mut().rev().zip(keys[..=last].iter().rev());
                    pairs.for_each(|(lane, &key)| *lane = weight(key));
                }
            });
            simd.load(&lanes, 0).store(row);
        }
    }

    /// One weight, of `later` against the position `period` before it.
    pub fn weight(&self, later: usize, period: usize) -> i8 {
        let at = self.series.index(later);
        match &self.gains {
            None => {
                self.tables[usize::from(self.codes[at])][usize::from(self.codes[at - period] % 16)]
            }
            Some(gains) => with_keys!(self.series.sequence.keys(), |keys| {
                if keys[later] == keys[later - period] { gains[at] as i8 } else { MISS }
            }),
        }
    }

    /// How many of `later` differ from the position `period` before, in a track that both have.
    pub fn mismatches(&self, later: Range<usize>, period: usize) -> usize {
        let sequence = self.series.sequence;
        if self.gains.is_some() {
            return with_keys!(sequence.keys(), |keys| {
                later.filter(|&at| keys[at] != keys[at - period]).count()
            });
        }
        let first = self.series.index(later.start);
        let pairs = self.codes[first - period..].iter().zip(&self.codes[first..][..later.len()]);
        let shared = |earlier| if self.lead == 0 { 15 } else { tracks_of(earlier) };
        dispatch!(sequence.backend, |_| {
            pairs
                .map(|(&earlier, &code)| u32::from((earlier ^ code) & shared(earlier) != 0))
                .sum::<u32>()
        }) as usize
    }
}
