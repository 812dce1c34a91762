//! Finds the starts whose hash may stand twice, in about a byte for each.
//!
//! A first pass keeps a Bloom filter of all the hashes so far, and puts each that it seems to hold
//! already in a second filter. That one is small enough for the cache, and another pass tries every
//! hash on it. So a start with a twin is always found, and a few in a hundred of the others.

use crate::model::{Meter, Result};
use crate::sequence::planes::set_bits;
use crate::simd::{Backend, Simd, dispatch, prefetch_far};
use crate::sys::memory;
use std::ops::Range;

/// The starts that go through each step together, so that no step waits for the stores of the last.
pub const BATCH: usize = 256;

/// From this many starts, a filter is too large for the nearer caches.
const PREFETCH_FROM: usize = 1 << 18;

/// For each start of a batch. It is aligned so that no vector of it lies across two cache lines.
#[repr(align(64))]
pub struct Hashes {
    /// Where in a filter it belongs, as a fraction of the length.
    pub places: [u32; BATCH],
    /// The bits that it sets in that slot.
    pub marks: [u32; BATCH],
}

/// Up to three bits, chosen by the top of a hash.
#[inline(always)]
pub fn marks_of(hash: u32) -> u32 {
    1 << (hash >> 27) | 1 << (hash >> 22 & 31) | 1 << (hash >> 17 & 31)
}

/// The second filter has one slot for this many of the first.
const SMALLER: usize = 4;

/// Short series share a filter until they have this many starts. It then stays in the nearest cache.
const LEAST_PART: usize = 1 << 13;

/// Fills in a batch of starts, which are whole words of 64.
pub type Hash<'a> = &'a dyn Fn(Range<usize>, &mut Hashes);

/// A bit for each start that may have a twin in its own series, and a word to spare. `series` has
/// where each starts, and then the length.
pub fn shared(backend: Backend, series: &[usize], meter: Meter, hash: Hash) -> Result<Vec<u64>> {
    let len = series[series.len() - 1];
    let mut shared = memory::filled(len.div_ceil(64) + 1, 0, meter)?;
    let (mut once, mut again, mut from) = (Vec::new(), Vec::new(), 0);
    while from < len {
        let next = series.partition_point(|&start| start.saturating_sub(from) < LEAST_PART);
        let end = series.get(next).copied().unwrap_or(len);
        let starts = from / 64 * 64..end.next_multiple_of(64);
        memory::refill(&mut once, starts.len() / 4, meter, |_| 0)?;
        memory::refill(&mut again, starts.len() / 4 / SMALLER, meter, |_| 0)?;
        dispatch!(backend, |simd| {
            mark_twins(simd, starts, [&mut once, &mut again], &mut shared, meter, hash)
        })?;
        from = end;
    }
    Ok(shared)
}

#[inline(always)]
fn mark_twins(
    simd: impl Simd,
    all: Range<usize>,
    [once, again]: [&mut [u32]; 2],
    shared: &mut [u64],
    meter: Meter,
    hash: Hash,
) -> Result<()> {
    // So the first pass can find a slot of `again` from that of `once`.
    debug_assert_eq!(once.len(), SMALLER * again.len());
    let batches = all.clone().step_by(BATCH).map(|from| from..all.end.min(from + BATCH));
    let (mut hashes, mut held) = (Hashes { places: [0; BATCH], marks: [0; BATCH] }, [0; BATCH]);
    for starts in batches.clone() {
        meter.check()?;
        hash(starts.clone(), &mut hashes);
        let (slots, marks) = (hashes.slots(once.len()), &hashes.marks);
        if all.len() >= PREFETCH_FROM {
            slots.iter().for_each(|&slot| prefetch_far(once, slot as usize));
        }
        for index in 0..starts.len().min(BATCH) {
            let slot = &mut once[slots[index] as usize];
            (held[index], *slot) = (*slot, *slot | marks[index]);
        }
        for word in 0..starts.len() / 64 {
            for bit in set_bits(hashes.are_marked(simd, &held, word)) {
                let index = (64 * word + bit) % BATCH;
                again[slots[index] as usize / SMALLER] |= marks[index];
            }
        }
    }
    for starts in batches {
        meter.check()?;
        hash(starts.clone(), &mut hashes);
        let slots = hashes.slots(again.len());
        for index in 0..starts.len().min(BATCH) {
            held[index] = again[slots[index] as usize];
        }
        for (word, shared) in shared[starts.start / 64..starts.end / 64].iter_mut().enumerate() {
            *shared |= hashes.are_marked(simd, &held, word);
        }
    }
    Ok(())
}

impl Hashes {
    /// In a filter of this many slots.
    #[inline(always)]
    fn slots(&self, size: usize) -> [u32; BATCH] {
        let mut slots = [0; BATCH];
        for (slot, &place) in slots.iter_mut().zip(&self.places) {
            *slot = ((u64::from(place) * u64::from(size as u32)) >> 32) as u32;
        }
        slots
    }

    /// For one word of starts: those whose marks are all in what their slots `held`.
    #[inline(always)]
    fn are_marked(&self, simd: impl Simd, held: &[u32; BATCH], word: usize) -> u64 {
        let (marks, held) = (&self.marks[64 * word..][..64], &held[64 * word..][..64]);
        let mut lacks = [0; 64];
        for index in 0..64 {
            lacks[index] = i32::from(marks[index] & !held[index] != 0);
        }
        !simd.greater(&lacks, &[0; 64])
    }
}
