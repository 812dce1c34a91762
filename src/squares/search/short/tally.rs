//! Counts the squares with short arms, or finds the longest, without listing any.

use super::Short;
use crate::model::{Arms, Distinct, Meter, Query, Result, Square};
use crate::simd::dispatch;
use crate::squares::scan::SHORT_ARMS;
use crate::squares::scan::short::block::Block;
use crate::squares::scan::short::starts::{STARTS, WORDS};
use crate::squares::spans::pair_key;
use crate::sys::memory;
use crate::sys::parallel::{self, lock};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The starts that a thread takes at a time.
const TASK_STARTS: usize = 16 * STARTS;

/// The number of squares of each arm from 1.
pub fn count_by_arm(short: &Short, meter: Meter) -> Result<[u64; SHORT_ARMS]> {
    let totals = Mutex::new([0; SHORT_ARMS]);
    for_each_block(
        short,
        meter,
        || short.query.arms,
        |block| {
            let mut counts = [0; SHORT_ARMS];
            for arm in block.found.arms() {
                counts[arm - 1] = block.found.count(short.sequence.backend, arm) as u64;
            }
            lock(&totals).iter_mut().zip(counts).for_each(|(total, count)| *total += count);
        },
    )?;
    Ok(*lock(&totals))
}

/// The number of squares that start between each of `bounds` and the next.
pub fn count_by_part(short: &Short, bounds: &[usize], meter: Meter) -> Result<Vec<u64>> {
    let counts = memory::tabulate(bounds.len() - 1, meter, |_| AtomicU64::new(0))?;
    for_each_block(
        short,
        meter,
        || short.query.arms,
        |&Block { base, ref found, .. }| {
            let first = bounds.partition_point(|&bound| bound <= base) - 1;
            let parts = bounds[first..].windows(2).zip(&counts[first..]);
            dispatch!(short.sequence.backend, |_| {
                for (part, count) in parts.take_while(|(part, _)| part[0] < base + STARTS) {
                    let starts = part[0].saturating_sub(base)..(part[1] - base).min(STARTS);
                    count.fetch_add(found.count_among(starts), Relaxed);
                }
            });
        },
    )?;
    memory::tabulate(counts.len(), meter, |part| counts[part].load(Relaxed))
}

/// The leftmost square of greatest arm.
pub fn longest(short: &Short, meter: Meter) -> Result<Option<Square>> {
    // That square is the leftmost of its word and its shape too.
    let query = Query { distinct: Distinct::None, ..short.query };
    let short = Short::new(short.sequence, query);
    // The arm above the complement of the start, so that the best square is the greatest.
    let best = AtomicU64::new(0);
    let decode = |best: u64| Square { start: !best as u32 as usize, arm: (best >> 32) as usize };
    let arms = || query.arms.at_least(decode(best.load(Relaxed)).arm);
    for_each_block(&short, meter, arms, |block| {
        for arm in block.found.arms() {
            let words = block.found.of(arm);
            if let Some(word) = words.iter().position(|&bits| bits != 0) {
                let start = (block.base + 64 * word) as u32 + words[word].trailing_zeros();
                best.fetch_max(pair_key(arm as u32, !start), Relaxed);
            }
        }
    })?;
    Ok(Some(decode(best.into_inner())).filter(|square| square.arm > 0))
}

/// Searches each block for the `arms` of the moment, on any thread, and shows it to `visit`.
fn for_each_block(
    short: &Short,
    meter: Meter,
    arms: impl Fn() -> Arms + Sync,
    visit: impl Fn(&Block) + Sync,
) -> Result<()> {
    let (Short { sequence, query, .. }, len) = (short, short.sequence.len());
    // Distinct squares must be met in order.
    let threads = if query.distinct == Distinct::None { query.threads } else { 1 };
    let tasks = (0..len).step_by(TASK_STARTS);
    parallel::share(parallel::useful_threads(threads, len), tasks, meter, |tasks| {
        let (mut block, mut filter) = (Block::new(sequence, query.kinds)?, short.filter()?);
        for base in tasks.flat_map(|from| (from..len.min(from + TASK_STARTS)).step_by(STARTS)) {
            meter.report(base, len)?;
            filter.search(&mut block, base, WORDS, arms(), meter)?;
            visit(&block);
        }
        Ok(())
    })
}
