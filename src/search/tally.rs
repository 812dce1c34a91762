//! Counts the squares with short arms, or finds the longest, without listing any.

use super::short::Short;
use crate::engines::rows::pair_key;
use crate::engines::scan::SHORT_ARMS;
use crate::engines::scan::block::Block;
use crate::engines::scan::starts::{STARTS, WORDS};
use crate::model::{Distinct, Meter, Result, Square};
use crate::sequence::Sequence;
use crate::simd::dispatch;
use crate::sys::memory;
use crate::sys::parallel::{self, lock};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The starts that a thread takes at a time.
const TASK_STARTS: usize = 16 * STARTS;

/// The number of squares of each arm from 1.
pub fn count_by_arm(short: &Short, meter: Meter) -> Result<[u64; SHORT_ARMS]> {
    let Short { sequence, query, .. } = short;
    // Distinct squares must be met in order.
    let threads = if query.distinct == Distinct::None { query.threads } else { 1 };
    let totals = Mutex::new([0; SHORT_ARMS]);
    share_blocks(sequence, threads, meter, |bases| {
        let (mut block, mut seen) = (Block::new(sequence, query.kinds)?, short.seen()?);
        let mut counts = [0; SHORT_ARMS];
        for base in bases {
            block.search(base?, WORDS, query.arms)?;
            seen.as_mut().map_or(Ok(()), |seen| seen.drop_repeats(&mut block, meter))?;
            block
                .found
                .arms()
                .for_each(|arm| counts[arm - 1] += block.found.count(sequence.backend, arm) as u64);
        }
        lock(&totals).iter_mut().zip(counts).for_each(|(total, count)| *total += count);
        Ok(())
    })?;
    Ok(*lock(&totals))
}

/// The number of squares that start between each of `bounds` and the next.
pub fn count_by_part(
    Short { sequence, query, .. }: &Short,
    bounds: &[usize],
    meter: Meter,
) -> Result<Vec<u64>> {
    let counts = memory::tabulate(bounds.len() - 1, meter, |_| AtomicU64::new(0))?;
    share_blocks(sequence, query.threads, meter, |bases| {
        let mut block = Block::new(sequence, query.kinds)?;
        for base in bases {
            block.search(base?, WORDS, query.arms)?;
            let (base, found) = (block.base, &block.found);
            let first = bounds.partition_point(|&bound| bound <= base) - 1;
            let parts = bounds[first..].windows(2).zip(&counts[first..]);
            dispatch!(sequence.backend, |_| {
                for (part, count) in parts.take_while(|(part, _)| part[0] < base + STARTS) {
                    let starts = part[0].saturating_sub(base)..(part[1] - base).min(STARTS);
                    count.fetch_add(found.count_among(starts), Relaxed);
                }
            });
        }
        Ok(())
    })?;
    memory::tabulate(counts.len(), meter, |part| counts[part].load(Relaxed))
}

/// The leftmost square of greatest arm.
pub fn longest(Short { sequence, query, .. }: &Short, meter: Meter) -> Result<Option<Square>> {
    // The arm above the complement of the start, so that the best square is the greatest.
    let best = AtomicU64::new(0);
    let decode = |best: u64| Square { start: !best as u32 as usize, arm: (best >> 32) as usize };
    share_blocks(sequence, query.threads, meter, |bases| {
        let mut block = Block::new(sequence, query.kinds)?;
        for base in bases {
            block.search(base?, WORDS, query.arms.at_least(decode(best.load(Relaxed)).arm))?;
            for arm in block.found.arms() {
                let words = block.found.of(arm);
                if let Some(word) = words.iter().position(|&bits| bits != 0) {
                    let start = (block.base + 64 * word) as u32 + words[word].trailing_zeros();
                    best.fetch_max(pair_key(arm as u32, !start), Relaxed);
                }
            }
        }
        Ok(())
    })?;
    Ok(Some(decode(best.into_inner())).filter(|square| square.arm > 0))
}

/// Runs `worker` on each thread, with the first starts of the blocks that fall to it.
fn share_blocks(
    sequence: &Sequence,
    threads: usize,
    meter: Meter,
    worker: impl Fn(&mut dyn Iterator<Item = Result<usize>>) -> Result<()> + Sync,
) -> Result<()> {
    let len = sequence.len();
    parallel::share(
        parallel::useful_threads(threads, len),
        (0..len).step_by(TASK_STARTS),
        meter,
        |tasks| {
            let bases = tasks.flat_map(|from| (from..len.min(from + TASK_STARTS)).step_by(STARTS));
            worker(&mut bases.map(|base| meter.report(base, len).map(|()| base)))
        },
    )
}
