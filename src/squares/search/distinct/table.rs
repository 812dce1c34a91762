//! A hash table of positions, in buckets that are searched without a branch.

use crate::model::{Meter, Result};
use crate::sequence::planes::set_bits;
use crate::simd::{self, Simd};
use crate::sys::memory;
use std::hint::select_unpredictable;

const SLOTS: usize = 8;
const VACANT: u32 = u32::MAX;

/// One cache line, filled from the front. A full one spills into the next.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Bucket {
    hashes: [u32; SLOTS],
    starts: [u32; SLOTS],
}

const EMPTY: Bucket = Bucket { hashes: [0; SLOTS], starts: [VACANT; SLOTS] };

#[derive(Default)]
pub struct Table {
    /// The last one takes the writes that are not wanted.
    buckets: Vec<Bucket>,
    len: usize,
}

/// Buckets are left half empty, so that few spill.
fn buckets_for(entries: usize) -> usize {
    entries / (SLOTS / 2) + 2
}

impl Table {
    /// Empties it, with room for this many entries.
    pub fn reset(&mut self, entries: usize, meter: Meter) -> Result<()> {
        self.len = 0;
        memory::refill(&mut self.buckets, buckets_for(entries), meter, |_| EMPTY)
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Makes room for `more` entries. If it has to grow, it allows for up to `growth` times as many
    /// in the end, since moving entries costs more than adding them. After an error it is spoilt.
    #[inline(always)]
    pub fn reserve(
        &mut self,
        simd: impl Simd,
        more: usize,
        growth: usize,
        meter: Meter,
    ) -> Result<()> {
        if buckets_for((self.len + more) / 4 * 3) <= self.buckets.len() {
            return Ok(());
        }
        let (old, expected) =
            (std::mem::take(&mut self.buckets), self.len.saturating_mul(growth.clamp(2, 8)));
        self.reset(expected.saturating_add(more), meter)?;
        for (done, bucket) in old.iter().rev().skip(1).enumerate() {
            meter.silent().tick(done, 0)?;
            for slot in set_bits(simd.find_among_8(&bucket.starts, VACANT) ^ 0xff) {
                self.first(simd, bucket.hashes[slot], bucket.starts[slot] as usize, |_| false);
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub fn prefetch(&self, hash: u32) {
        simd::prefetch(&self.buckets, self.home(hash));
    }

    /// The start of the entry that is the `same` as the one for `start`, which is added if new.
    #[inline(always)]
    pub fn first(
        &mut self,
        simd: impl Simd,
        hash: u32,
        start: usize,
        mut same: impl FnMut(usize) -> bool,
    ) -> usize {
        let mut index = self.home(hash);
        loop {
            let bucket = &mut self.buckets[index];
            let vacant = simd.find_among_8(&bucket.starts, VACANT);
            for slot in set_bits(simd.find_among_8(&bucket.hashes, hash) & !vacant) {
                if same(bucket.starts[slot % SLOTS] as usize) {
                    return bucket.starts[slot % SLOTS] as usize;
                }
            }
            if vacant != 0 {
                let slot = vacant.trailing_zeros() as usize % SLOTS;
                (bucket.hashes[slot], bucket.starts[slot]) = (hash, start as u32);
                self.len += 1;
                return start;
            }
            index = if index + 2 == self.buckets.len() { 0 } else { index + 1 };
        }
    }

    /// The same where equal hashes are equal entries.
    #[inline(always)]
    pub fn first_by_hash(&mut self, simd: impl Simd, hash: u32, start: usize) -> usize {
        let (home, spare) = (self.home(hash), self.buckets.len() - 1);
        let bucket = &self.buckets[home];
        let stops =
            simd.find_among_8(&bucket.hashes, hash) | simd.find_among_8(&bucket.starts, VACANT);
        if stops == 0 {
            return self.first(simd, hash, start, |_| true);
        }
        let slot = stops.trailing_zeros() as usize % SLOTS;
        let (earlier, is_new) = (bucket.starts[slot] as usize, bucket.starts[slot] == VACANT);
        let bucket = &mut self.buckets[select_unpredictable(is_new, home, spare)];
        (bucket.hashes[slot], bucket.starts[slot]) = (hash, start as u32);
        self.len += usize::from(is_new);
        select_unpredictable(is_new, start, earlier)
    }

    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * (self.buckets.len() as u64 - 1)) >> 32) as usize
    }
}
