//! Streams the squares with short arms, a block at a time.

use crate::engines::rows::pair_key;
use crate::engines::scan::SHORT_ARMS;
use crate::engines::scan::block::{Block, STARTS};
use crate::engines::scan::listing::{self, Entry};
use crate::model::{Distinct, Kinds, Meter, Query, Result, Square};
use crate::search::distinct::Seen;
use crate::sequence::{Sequence, keys, with_keys};
use crate::simd::unpack_one;
use crate::sys::Output;
use crate::sys::parallel;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The starts that a thread takes at a time.
const TASK_STARTS: usize = 16 * STARTS;

/// The starts that are listed at a time: few enough that their entries stay in the nearest cache.
const SLICE_STARTS: usize = 1024;

pub struct ShortScan<'a> {
    sequence: &'a Sequence,
    query: Query<'a>,
    block: Block<'a>,
    seen: Option<Seen<'a>>,
    /// The starts of the current slice.
    starts: Range<usize>,
    entries: Vec<Entry>,
    unread: Range<usize>,
}

impl<'a> ShortScan<'a> {
    pub fn new(sequence: &'a Sequence, query: &Query<'a>) -> Result<Self> {
        Ok(Self {
            sequence,
            query: Query { arms: query.arms.at_most(SHORT_ARMS), ..*query },
            block: Block::new(sequence, query.kinds)?,
            seen: Seen::new(sequence, query.distinct),
            starts: 0..0,
            entries: Vec::new(),
            unread: 0..0,
        })
    }

    /// Fills `out` with the next squares that start before `limit`.
    pub fn fill(&mut self, out: &mut Output<Square>, limit: usize, meter: Meter) -> Result<()> {
        loop {
            let base = self.starts.start / STARTS * STARTS;
            let mut entries = &self.entries[self.unread.clone()];
            if limit < self.starts.end {
                let ready = entries.partition_point(|&entry| unpack_one(base, entry).start < limit);
                entries = &entries[..ready];
            }
            let taken = entries.len().min(out.room());
            listing::expand(self.sequence.backend, base, &entries[..taken], out);
            self.unread.start += taken;
            if out.is_full() || limit.min(self.sequence.len()) <= self.starts.end {
                return Ok(());
            }
            self.next_slice(meter)?;
        }
    }

    fn search_block(&mut self, base: usize, meter: Meter) -> Result<()> {
        meter.report(base, self.sequence.len())?;
        self.block.search(base, self.query.arms)?;
        self.seen.as_mut().map_or(Ok(()), |seen| seen.drop_repeats(&mut self.block, base, meter))
    }

    fn next_slice(&mut self, meter: Meter) -> Result<()> {
        let (from, len) = (self.starts.end, self.sequence.len());
        let base = from / STARTS * STARTS;
        let mut sparse = false;
        if from == base {
            self.search_block(base, meter)?;
            sparse = self.block.has_at_most(STARTS.min(len - base) / 32);
        }
        self.starts =
            from..len.min(from.saturating_add(if sparse { STARTS } else { SLICE_STARTS }));
        let words = (from - base) / 64..(self.starts.end - base).div_ceil(64);
        self.unread = 0..if sparse {
            listing::list_sparse(&self.block, &mut self.entries)?
        } else {
            listing::list(self.sequence.backend, &self.block, words, &mut self.entries)?
        };
        Ok(())
    }

    /// The kind of a square that was reported, and the end of the row that it begins.
    pub fn row_from(&mut self, first: Square, meter: Meter) -> Result<(Kinds, usize)> {
        let Square { start, arm } = first;
        let mut end = start + 1;
        // The block's bits do not tell one kind from the other.
        if self.query.kinds != Kinds::ORDER | Kinds::EXACT {
            let ended;
            (end, ended) = self.block.row_end(end, arm);
            if ended {
                return Ok((self.query.kinds, end));
            }
        }
        with_keys!(self.sequence.keys(), |keys| {
            let arms = |start: usize| keys[start..][..2 * arm].split_at(arm);
            let kind_at = |start: usize| Kinds::of(keys::equal(arms(start).0, arms(start).1));
            let kind = kind_at(start);
            while !self.sequence.is_gap(end + 2 * arm - 1) && kind_at(end) == kind {
                meter.silent().tick(end, self.sequence.len())?;
                // The square before settled every pair but those with the newest value.
                let (left, right) = arms(end);
                let last = arm - 1;
                if (0..last).any(|i| left[i].cmp(&left[last]) != right[i].cmp(&right[last])) {
                    break;
                }
                if let Some(seen) = &mut self.seen
                    && !seen.is_leftmost(Square { start: end, arm }, meter)?
                {
                    break;
                }
                end += 1;
            }
            Ok((kind, end))
        })
    }

    /// The number of squares in the whole stream, wherever it stands.
    pub fn count(&self, meter: Meter) -> Result<u64> {
        let (sequence, query, len) = (self.sequence, &self.query, self.sequence.len());
        if query.distinct != Distinct::None {
            let (mut scan, mut count) = (Self::new(sequence, query)?, 0);
            for base in (0..len).step_by(STARTS) {
                scan.search_block(base, meter)?;
                count += scan.block.count() as u64;
            }
            return Ok(count);
        }
        let count = AtomicU64::new(0);
        self.share_blocks(meter, |block, base| {
            block.search(base, query.arms)?;
            count.fetch_add(block.count() as u64, Relaxed);
            Ok(())
        })?;
        Ok(count.into_inner())
    }

    /// The leftmost square of greatest arm.
    pub fn longest(&self, meter: Meter) -> Result<Option<Square>> {
        // The arm above the complement of the start, so that the best square is the greatest.
        let best = AtomicU64::new(0);
        let decode =
            |best: u64| Square { start: !best as u32 as usize, arm: (best >> 32) as usize };
        self.share_blocks(meter, |block, base| {
            block.search(base, self.query.arms.at_least(decode(best.load(Relaxed)).arm))?;
            for arm in block.arms() {
                let words = block.starts(arm);
                if let Some(word) = words.iter().position(|&bits| bits != 0) {
                    let start = (base + 64 * word) as u32 + words[word].trailing_zeros();
                    best.fetch_max(pair_key(arm as u32, !start), Relaxed);
                }
            }
            Ok(())
        })?;
        Ok(Some(decode(best.into_inner())).filter(|square| square.arm > 0))
    }

    /// Calls `visit` with a spare block and each block's first start, on the query's threads.
    fn share_blocks(
        &self,
        meter: Meter,
        visit: impl Fn(&mut Block, usize) -> Result<()> + Sync,
    ) -> Result<()> {
        let len = self.sequence.len();
        let threads = parallel::useful_threads(self.query.threads, len);
        parallel::share(threads, (0..len).step_by(TASK_STARTS), |tasks| {
            let mut block = Block::new(self.sequence, self.query.kinds)?;
            for from in tasks {
                meter.report(from, len)?;
                for base in (from..len.min(from + TASK_STARTS)).step_by(STARTS) {
                    visit(&mut block, base)?;
                }
            }
            Ok(())
        })
    }
}
