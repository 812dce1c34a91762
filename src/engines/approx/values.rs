//! The symbols of the kind `EXACT`: the values themselves.
//!
//! Up to 16 values are scored by tables, and more by comparing bytes. Beyond 256 the rarer ones share
//! their bytes by hash, where a false agreement only raises the filter's bound.

use super::series::Series;
use super::symbols::{Scoring, Symbols};
use super::weights::{MAX_GAIN, MISS, gain};
use crate::engines::symbols::key_map::{Map, mix};
use crate::model::Result;
use crate::sequence::{Key, Keys, with_keys};
use crate::simd::as_bytes;
use crate::sys::memory::{self, TryGrow};
use crate::sys::parallel::lock;
use crate::sys::sort::gallop;
use std::array::from_fn;
use std::cmp::Reverse;
use std::sync::Mutex;

fn gain_of(count: u64, total: u64) -> u8 {
    gain(count + 64, total + 256)
}

pub fn symbols(series: Series) -> Result<Symbols> {
    let Series { sequence, range, .. } = &series;
    let total = sequence.segments_in(range.clone()).map(|segment| segment.len() as u64).sum();
    let mut common = common_values(&series, total)?;
    common.sort_unstable_by_key(|&(key, count)| (Reverse(count), key));
    let is_all = common.iter().map(|&(_, count)| count).sum::<u64>() == total;
    let shared = if is_all && common.len() <= 256 { 256 } else { common.len().min(128) };
    let hashed =
        |key: u64| (shared as u64 + (((mix(key) >> 32) * (256 - shared as u64)) >> 32)) as u8;

    let mut known = Map::default();
    known.try_reserve(common.len())?;
    for (rank, &(key, count)) in common.iter().enumerate() {
        known.insert(
            key,
            (if rank < shared { rank as u8 } else { hashed(key) }, gain_of(count, total)),
        );
    }
    let codes = translate(&series, |key| known.get(&key).map_or(hashed(key), |&(code, _)| code))?;
    let scoring = if is_all && common.len() <= 16 {
        let mut tables = [[MISS; 16]; 256];
        for (rank, &(_, count)) in common.iter().enumerate() {
            tables[rank][rank] = gain_of(count, total) as i8;
        }
        Scoring::Tables(tables)
    } else {
        let gains = translate(&series, |key| known.get(&key).map_or(MAX_GAIN, |&(_, gain)| gain))?;
        Scoring::Equality { gains, shared }
    };
    Ok(Symbols { series, codes, scoring, lead: 0 })
}

fn translate(series: &Series, byte_of: impl Fn(u64) -> u8 + Sync) -> Result<Vec<u8>> {
    match series.sequence.keys() {
        Keys::I8(keys) if series.range.len() > 256 => {
            let table: [u8; 256] = from_fn(|byte| byte_of((byte as i8).unsigned()));
            series.bytes(|from, bytes| {
                let pairs = bytes.iter_mut().zip(as_bytes(&keys[from..]));
                pairs.for_each(|(byte, &key)| *byte = table[usize::from(key)]);
            })
        }
        keys => series.bytes(|from, bytes| {
            with_keys!(keys, |keys| {
                bytes
                    .iter_mut()
                    .zip(&keys[from..])
                    .for_each(|(byte, key)| *byte = byte_of(key.unsigned()))
            })
        }),
    }
}

/// Keys and their counts: at least all that earn less than the most.
fn common_values(series: &Series, total: u64) -> Result<Vec<(u64, u64)>> {
    let mut common = Vec::new();
    if let Keys::I8(keys) = series.sequence.keys() {
        let counts = series.count_bytes(as_bytes(&keys[series.range.clone()]))?;
        for (byte, count) in counts.into_iter().enumerate().filter(|&(_, count)| count > 0) {
            common.try_push(((byte as i8).unsigned(), count))?;
        }
        return Ok(common);
    }
    // Counting by hash first keeps the many values of a noisy series out of the map.
    let most_rare = gallop(total as usize, |count| gain_of(count as u64, total) == MAX_GAIN) as u32;
    let buckets = count_by_hash(series, if most_rare == 0 { 1 } else { 1 << 14 })?;
    let all = Mutex::new(Map::<u64>::default());
    series.share(|pieces| {
        let mut counts = Map::default();
        for piece in pieces {
            for_each_key(series, piece?, |key| match buckets[bucket(key, buckets.len())] {
                count if count > most_rare => add(&mut counts, key, 1),
                _ => Ok(()),
            })?;
        }
        let mut all = lock(&all);
        counts.into_iter().try_for_each(|(key, count)| add(&mut all, key, count))
    })?;
    let all = lock(&all);
    for (&key, &count) in all.iter().filter(|&(_, &count)| count > most_rare.into()) {
        common.try_push((key, count))?;
    }
    Ok(common)
}

fn add(counts: &mut Map<u64>, key: u64, count: u64) -> Result<()> {
    counts.try_reserve(1)?;
    *counts.entry(key).or_default() += count;
    Ok(())
}

/// `buckets` is a power of two.
fn bucket(key: u64, buckets: usize) -> usize {
    (mix(key) >> 20) as usize & (buckets - 1)
}

fn count_by_hash(series: &Series, buckets: usize) -> Result<Vec<u32>> {
    let totals = Mutex::new(memory::filled(buckets, 0, series.meter)?);
    series.share(|pieces| {
        let mut counts = memory::filled(buckets, 0, series.meter)?;
        for piece in pieces {
            for_each_key(series, piece?, |key| {
                counts[bucket(key, buckets)] += 1;
                Ok(())
            })?;
        }
        lock(&totals).iter_mut().zip(counts).for_each(|(total, count)| *total += count);
        Ok(())
    })?;
    Ok(std::mem::take(&mut *lock(&totals)))
}

fn for_each_key(
    series: &Series,
    piece: std::ops::Range<usize>,
    mut visit: impl FnMut(u64) -> Result<()>,
) -> Result<()> {
    series.sequence.segments_in(piece).try_for_each(|segment| {
        with_keys!(series.sequence.keys(), |keys| keys[segment]
            .iter()
            .try_for_each(|key| visit(key.unsigned())))
    })
}
