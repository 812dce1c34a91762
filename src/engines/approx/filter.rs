//! Finds the few ranges of positions in which a band can have a candidate.
//!
//! Each lane keeps a running sum in a byte, which stops at 0 and at 255. Inside a good stretch it is
//! never 0, since no part of one loses as much as 255. At the stretch's end it is at least the score,
//! or 255. So a candidate ends where its lane is high, and has not been 0 for about a period.

use super::band::Band;
use super::symbols::BLOCK;
use super::weights::{MAX_DROP, MISS};
use crate::model::{Meter, Result};
use crate::simd::{MAX_BYTES, Simd, Vector, dispatch};
use crate::sys::memory::TryGrow;

/// A lane's *age* is the number of blocks since one ended with it at 0. It stops at this.
const OLD: usize = i8::MAX as usize;

const _: () = assert!(MAX_DROP < 255);

/// Sets `ranges` to disjoint ones, in order, such that each candidate lies inside one of them.
pub fn promising(band: &Band, ranges: &mut Vec<[u32; 2]>, meter: Meter) -> Result<()> {
    ranges.clear();
    dispatch!(band.symbols.series.sequence.backend, |simd| walk(
        simd.bytewise(),
        band,
        ranges,
        meter
    ))
}

#[inline(always)]
fn walk<S: Simd>(simd: S, band: &Band, ranges: &mut Vec<[u32; 2]>, meter: Meter) -> Result<()> {
    // Sums are kept 128 lower, where signed bytes stop at the right places.
    let zero = simd.splat_8(0x80);
    // Only every other sum is looked at, so a high one may have had a miss in each track since.
    let slack = MISS.unsigned_abs() * (band.symbols.lead as u8 + 1);
    let high = simd.splat_8((band.least_score.min(255) as u8 - slack) ^ 0x80);
    let (mut least_ages, mut wanted) = ([1; MAX_BYTES], [0; MAX_BYTES]);
    for (period, lane) in band.periods.clone().zip((0..S::BYTES).rev()) {
        least_ages[lane] = band.least_positions(period).div_ceil(BLOCK).clamp(1, OLD) as u8;
        wanted[lane] = u8::MAX;
    }
    let (least_ages, wanted) = (simd.load(&least_ages, 0), simd.load(&wanted, 0));
    let positions = band.positions();
    // No lane has been above 0 all the way from before this position.
    let mut horizon = positions.start;
    let (mut sums, mut ages) = (zero, simd.splat_8(0));
    for (number, from) in positions.clone().step_by(BLOCK).enumerate() {
        if number % 1024 == 0 {
            meter.report(from - positions.start, positions.len())?;
        }
        let (to, mut peaks) = (positions.end.min(from + BLOCK), zero);
        band.symbols.bounds(
            simd,
            from,
            band.periods.start,
            #[inline(always)]
            |step, weights| {
                sums = sums.saturating_add_8(weights);
                if step % 2 == 1 {
                    peaks = peaks.max::<8>(sums);
                }
            },
        );
        ages = ages.saturating_add_8(simd.splat_8(1)).and(wanted);
        if ages.equal::<8>(simd.splat_8(OLD as u8)).byte_mask() == 0 {
            horizon = horizon.max(from.saturating_sub(OLD * BLOCK));
        }
        let hits = at_least(peaks, high).and(at_least(ages, least_ages));
        if hits.byte_mask() != 0 {
            let age = ages.and(hits).greatest_8() as u8;
            let start = if usize::from(age) == OLD {
                horizon
            } else {
                from + BLOCK - usize::from(age) * BLOCK
            };
            include(ranges, start as u32, to as u32)?;
        }
        ages = sums.equal::<8>(zero).select(simd.splat_8(0), ages);
    }
    Ok(())
}

#[inline(always)]
fn at_least<V: Vector>(bytes: V, least: V) -> V {
    bytes.max::<8>(least).equal::<8>(bytes)
}

#[inline(always)]
fn include(ranges: &mut Vec<[u32; 2]>, mut start: u32, end: u32) -> Result<()> {
    while let Some([earlier, _]) = ranges.pop_if(|&mut [_, last]| last >= start) {
        start = start.min(earlier);
    }
    ranges.try_push([start, end])
}
