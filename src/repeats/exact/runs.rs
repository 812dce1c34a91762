//! Seeds from flawless runs with a short period. One lag wins the race at each place, so it shows
//! neither a neighbour that passes for flawed copies, nor a run that is much like one further back.

use super::tandem::tolled;
use crate::model::Result;
use crate::repeats::model::Seed;
use crate::repeats::tuning::LEAST_HOST;
use crate::simd::{Simd, Vector};
use crate::sys::memory::TryGrow;
use std::ops::Range;

/// A look takes in this many codes, so `codes` must have as many after `range`.
pub const LOOK: usize = u64::BITS as usize;

/// `range` is of `codes`, and a position is `shift` more, wrapping. In a run, `least` codes in a row
/// are like those a lag before. That is 8 or 12.
#[inline(always)]
pub fn search<S: Simd>(
    simd: S,
    codes: &[u8],
    range: Range<usize>,
    shift: usize,
    least: usize,
    seeds: &mut Vec<Seed>,
) -> Result<()> {
    for lag in 1..LEAST_HOST {
        let mut at = range.start;
        while at < range.end {
            let same = agreements(simd, codes, at, lag);
            let fours = [1, 2].into_iter().fold(same, |rows, step| rows & rows >> step);
            let starts = fours & fours >> 4 & fours >> (least - 4);
            if starts == 0 {
                at += LOOK + 1 - least;
                continue;
            }
            let start = at + starts.trailing_zeros() as usize;
            at = start;
            while at < range.end {
                let more = agreements(simd, codes, at, lag).trailing_ones() as usize;
                at += more;
                if more < LOOK {
                    break;
                }
            }
            let unit = &codes[start - lag..start];
            let is_multiple =
                (1..=lag / 2).any(|root| lag % root == 0 && unit[root..] == unit[..lag - root]);
            if start < range.end && !is_multiple {
                let range = start.wrapping_add(shift).saturating_sub(lag)
                    ..at.min(range.end).wrapping_add(shift);
                let bits = 1.0 + tolled(range.len() as f32 / 2.0, lag);
                seeds.try_push(Seed {
                    streak: Some(range.clone()),
                    range,
                    period: lag as f64,
                    bits,
                })?;
            }
        }
    }
    Ok(())
}

#[inline(always)]
fn agreements<S: Simd>(simd: S, codes: &[u8], at: usize, lag: usize) -> u64 {
    let mut same = 0;
    for first in (0..LOOK).step_by(S::BYTES) {
        same |=
            simd.load(codes, at + first).equal::<8>(simd.load(codes, at + first - lag)).byte_mask()
                << first;
    }
    same
}
