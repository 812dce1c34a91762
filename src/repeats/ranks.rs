//! The rank of each value. No later stage sees a value, so an increasing map changes no row.
//!
//! Keys are dealt into buckets by their upper bits, and each bucket again by the bits that follow,
//! until few share one. That takes about two passes, whatever the width of the keys.

use crate::model::{Meter, Result};
use super::series::{PIECE, Series, parts};
use crate::sequence::{Key, with_keys};
use crate::sys::memory;
use std::ops::Range;

const MOST_BUCKETS: usize = 1 << 16;

/// Up to this many keys in a bucket are ranked by comparing every pair.
const FEW: usize = 12;

/// For each position, how many known values are below it, and half of those that tie with it.
/// A gap gets 0.
pub fn of(series: &Series, meter: Meter) -> Result<Vec<u32>> {
    let mut ranks = memory::filled(series.len(), 0, meter)?;
    let known = series.segments_in(0..series.len()).flat_map(|segment| parts(segment, PIECE));
    with_keys!(series.sequence.keys(), |keys| {
        let keys = &keys[series.range.clone()];
        let items = known.map(|part: Range<usize>| {
            part.clone().zip(&keys[part]).map(|(at, key)| Item { key: key.unsigned(), at: at as u32 })
        });
        rank(items, 0, &mut ranks, meter)
    })?;
    Ok(ranks)
}

#[derive(Clone, Copy, Default)]
#[repr(Rust, packed(4))]
struct Item {
    key: u64,
    at: u32,
}

/// Ranks the items of `pieces`, which have `below` others below them.
fn rank<Piece: Iterator<Item = Item>>(
    pieces: impl Iterator<Item = Piece> + Clone,
    below: usize,
    ranks: &mut [u32],
    meter: Meter,
) -> Result<()> {
    let (mut least, mut most, mut len) = (u64::MAX, 0, 0usize);
    visit(&pieces, meter, |Item { key, .. }| {
        (least, most, len) = (least.min(key), most.max(key), len + 1);
    })?;
    let buckets = len.saturating_mul(2).clamp(2, MOST_BUCKETS);
    let shift = (u64::BITS - most.saturating_sub(least).leading_zeros()).saturating_sub(buckets.ilog2());
    let bucket = |item: Item| ((item.key - least) >> shift) as usize;
    let mut ends = memory::filled((most.saturating_sub(least) >> shift) as usize + 1, 0u32, meter)?;
    visit(&pieces, meter, |item| ends[bucket(item)] += 1)?;
    let mut total = 0;
    for end in &mut ends {
        let count = std::mem::replace(end, total);
        total += count;
        if shift == 0 {
            *end += below as u32 + count.saturating_sub(1) / 2;
        }
    }
    if shift == 0 {
        return visit(&pieces, meter, |item| ranks[item.at as usize] = ends[bucket(item)]);
    }
    let mut dealt = memory::filled(len, Item::default(), meter)?;
    visit(&pieces, meter, |item| {
        let end = &mut ends[bucket(item)];
        dealt[*end as usize] = item;
        *end += 1;
    })?;
    let mut start = 0;
    for end in ends {
        let alike = &dealt[start..end as usize];
        if alike.len() > FEW {
            rank_again(alike, below + start, ranks, meter)?;
        } else {
            for item in alike {
                let halves = |other: &Item| usize::from(other.key < item.key) + usize::from(other.key <= item.key);
                let halves: usize = alike.iter().map(halves).sum();
                ranks[item.at as usize] = (below + start + (halves - 1) / 2) as u32;
            }
        }
        start = end as usize;
    }
    Ok(())
}

fn rank_again(items: &[Item], below: usize, ranks: &mut [u32], meter: Meter) -> Result<()> {
    rank(items.chunks(PIECE).map(|piece| piece.iter().copied()), below, ranks, meter)
}

#[inline(always)]
fn visit<Piece: Iterator<Item = Item>>(
    pieces: &(impl Iterator<Item = Piece> + Clone),
    meter: Meter,
    mut each: impl FnMut(Item),
) -> Result<()> {
    pieces.clone().try_for_each(|piece| {
        piece.for_each(&mut each);
        meter.check()
    })
}
