//! The rank of each value. No later stage sees a value, so an increasing map changes no row.
//!
//! Keys are dealt into buckets by their upper bits, and each bucket again by the bits that follow,
//! until few share one. That takes about two passes, whatever the width of the keys. The few are not
//! sorted: a key's rank is its place, put right by comparing it with its neighbours.

use super::series::{PIECE, Series, parts};
use crate::model::{Meter, Result};
use crate::sequence::{Key, with_keys};
use crate::simd::{Backend, dispatch};
use crate::sys::memory::{self, TryGrow};

const MOST_BUCKETS: usize = 1 << 16;

/// A key in a bucket with no more others than this is ranked by comparing it with its neighbours.
const NEAR: usize = 6;

/// For each position, how many known values are below it, and half of those that tie with it.
/// A gap gets 0.
pub fn of(series: &Series, meter: Meter) -> Result<Vec<u32>> {
    let ranks = memory::filled(series.len(), 0, meter)?;
    let mut ranker = Ranker { backend: series.sequence.backend, ranks, spare: Vec::new(), meter };
    let known = series.segments_in(0..series.len()).flat_map(|segment| parts(segment, PIECE));
    with_keys!(series.sequence.keys(), |keys| {
        let keys = &keys[series.range.clone()];
        ranker.rank(
            known.map(|part| {
                keys[part.clone()].iter().map(|key| key.unsigned()).zip(part.start as u32..)
            }),
            0,
        )
    })?;
    Ok(ranker.ranks)
}

#[derive(Default)]
struct Buckets {
    ends: Vec<u32>,
    /// With `NEAR` more on each side.
    keys: Vec<u64>,
    positions: Vec<u32>,
    /// The first and the end of each bucket that must be dealt again.
    crowded: Vec<(u32, u32)>,
}

struct Ranker<'a> {
    backend: Backend,
    ranks: Vec<u32>,
    spare: Vec<Buckets>,
    meter: Meter<'a>,
}

impl Ranker<'_> {
    /// Ranks the keys of `pieces`, which come with their positions and have `below` others below them.
    fn rank<Piece: Iterator<Item = (u64, u32)>>(
        &mut self,
        pieces: impl Iterator<Item = Piece> + Clone,
        below: u32,
    ) -> Result<()> {
        let (meter, mut own) = (self.meter, self.spare.pop().unwrap_or_default());
        let Buckets { ends, keys, positions, crowded } = &mut own;
        let (mut least, mut most, mut len) = (u64::MAX, 0, 0usize);
        dispatch!(self.backend, |_| visit(&pieces, meter, |key, _| (least, most, len) =
            (least.min(key), most.max(key), len + 1)))?;
        let (spread, buckets) =
            (most.saturating_sub(least), len.saturating_mul(2).clamp(2, MOST_BUCKETS));
        let shift = (u64::BITS - spread.leading_zeros()).saturating_sub(buckets.ilog2());
        let bucket = |key: u64| ((key - least) >> shift) as usize;
        memory::refill(ends, (spread >> shift) as usize + 1, meter, |_| 0)?;
        visit(&pieces, meter, |key, _| ends[bucket(key)] += 1)?;
        // Keys are moved off the limits, where they would tie with the padding. If they span both, all go again.
        let (offset, most_alike) =
            if spread < u64::MAX - 1 { (least.wrapping_sub(1), NEAR + 1) } else { (0, 0) };
        let mut total = 0;
        crowded.clear();
        for end in ends.iter_mut() {
            let count = std::mem::replace(end, total);
            if shift == 0 {
                *end += below + count.saturating_sub(1) / 2;
            } else if count as usize > most_alike {
                crowded.try_push((total, total + count))?;
            }
            total += count;
        }
        if shift == 0 {
            visit(&pieces, meter, |key, position| {
                self.ranks[position as usize] = ends[bucket(key)]
            })?;
            return self.spare.try_push(own);
        }
        memory::refill(keys, len + 2 * NEAR, meter, |at| if at < NEAR { 0 } else { u64::MAX })?;
        memory::refill(positions, len, meter, |_| 0)?;
        visit(&pieces, meter, |key, position| {
            let end = &mut ends[bucket(key)];
            (keys[NEAR + *end as usize], positions[*end as usize]) =
                (key.wrapping_sub(offset), position);
            *end += 1;
        })?;
        crowded.try_push((total, total))?;
        let mut done = 0;
        for &(start, end) in crowded.iter() {
            for part in parts(done..start as usize, 64) {
                meter.tick(part.start / 64 * 64, 0)?;
                let near = &keys[part.start..part.end + 2 * NEAR];
                let places = dispatch!(self.backend, |_| places(near, below + part.start as u32));
                positions[part]
                    .iter()
                    .zip(places)
                    .for_each(|(&position, place)| self.ranks[position as usize] = place);
            }
            done = end as usize;
            self.rank_again(
                &keys[NEAR..][start as usize..done],
                &positions[start as usize..done],
                below + start,
            )?;
        }
        self.spare.try_push(own)
    }

    fn rank_again(&mut self, keys: &[u64], positions: &[u32], below: u32) -> Result<()> {
        let pieces = keys.chunks(PIECE).zip(positions.chunks(PIECE));
        let pieces =
            pieces.map(|(keys, positions)| keys.iter().copied().zip(positions.iter().copied()));
        if keys.is_empty() { Ok(()) } else { self.rank(pieces, below) }
    }
}

/// The ranks of up to 64 keys, from `first`. Each is out of place only among those that are near.
#[inline(always)]
fn places(near: &[u64], first: u32) -> [u32; 64] {
    let mut places = [0; 64];
    for ((place, at), near) in places.iter_mut().zip(first..).zip(near.windows(2 * NEAR + 1)) {
        let halves = near
            .iter()
            .map(|&other| u32::from(other < near[NEAR]) + u32::from(other <= near[NEAR]));
        *place = at.wrapping_add((halves.sum::<u32>() - 1) / 2).wrapping_sub(NEAR as u32);
    }
    places
}

#[inline(always)]
fn visit<Piece: Iterator<Item = (u64, u32)>>(
    pieces: &(impl Iterator<Item = Piece> + Clone),
    meter: Meter,
    mut each: impl FnMut(u64, u32),
) -> Result<()> {
    for piece in pieces.clone() {
        piece.for_each(|(key, position)| each(key, position));
        meter.check()?;
    }
    Ok(())
}
