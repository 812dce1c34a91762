//! Keeps one row for each stretch, of all the candidates that its multiples and parts give.

use super::candidates::Candidate;
use super::symbols::Symbols;
use crate::engines::spans::pair_key;
use crate::model::{Meter, Query, Result};
use crate::sequence::planes::bit_range;
use crate::sys::{memory, sort};
use std::cmp::Ordering;
use std::ops::Range;

/// The positions that are compared between two looks at the monitor.
const PIECE: usize = 1 << 22;

/// Leaves the rows that are reported, in order, with their mismatches.
pub fn keep_best(
    rows: &mut Vec<Candidate>,
    symbols: &Symbols,
    query: &Query,
    meter: Meter,
) -> Result<()> {
    if rows.is_empty() {
        return Ok(());
    }
    sort::by_comparison(rows, meter, &rank)?;
    let range = &symbols.series.range;
    let (mut taken, mut kept) = (memory::filled(range.len().div_ceil(64), 0, meter)?, 0);
    for index in 0..rows.len() {
        let (row, length) = (rows[index], rows[index].length as usize);
        meter.tick(index, rows.len())?;
        let start = row.start as usize - range.start;
        let fresh = take(&mut taken, start..start + length, meter)?;
        if 2 * fresh >= length && query.keeps_run(row.period as usize, length) {
            rows[kept] = row;
            kept += 1;
        }
    }
    rows.truncate(kept);
    sort::by_key(rows, meter.silent(), |row| pair_key(row.start, row.period))?;
    for row in rows {
        let (start, period) = (row.start as usize, row.period as usize);
        let end = start + row.length as usize;
        for from in (start + period + symbols.lead..end).step_by(PIECE) {
            meter.check()?;
            row.mismatches +=
                symbols.mismatches(from..end.min(from.saturating_add(PIECE)), period) as u32;
        }
    }
    Ok(())
}

/// By `score / sqrt(period)` downward, then by period and start.
fn rank(one: &Candidate, other: &Candidate) -> Ordering {
    let weigh =
        |row: &Candidate, by: &Candidate| u128::from(row.score).pow(2) * u128::from(by.period);
    weigh(other, one)
        .cmp(&weigh(one, other))
        .then((one.period, one.start).cmp(&(other.period, other.start)))
}

/// Sets the bits of `values`, and returns how many were clear.
fn take(taken: &mut [u64], values: Range<usize>, meter: Meter) -> Result<usize> {
    if values.len() > 1 << 12 {
        meter.check()?;
    }
    let mut fresh = 0;
    for (word, at) in taken[values.start / 64..values.end.div_ceil(64)]
        .iter_mut()
        .zip((values.start / 64 * 64..).step_by(64))
    {
        if *word != u64::MAX {
            let bits = bit_range(values.start.saturating_sub(at)..values.end - at);
            fresh += (bits & !*word).count_ones() as usize;
            *word |= bits;
        }
    }
    Ok(fresh)
}
