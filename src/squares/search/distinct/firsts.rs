//! Remembers where each word or shape of one short arm first stood. A hash finds it; the values decide.

use super::hash::{hash, is_exact, signs};
use super::table::Table;
use crate::model::{Meter, Result};
use crate::sequence::planes::Planes;
use crate::sequence::{Key, Sequence, keys, with_keys};
use crate::simd::Simd;
use crate::squares::scan::short::starts::WORDS;
use crate::suffix_tree::Matching;
use crate::sys::memory;
use std::hint::select_unpredictable;

/// What is compared, and how.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub sequence: &'a Sequence,
    pub matching: Matching,
    /// Where each series starts, and then the length. A square has copies only in its own.
    pub series: &'a [usize],
}

/// The starts of squares in one block, ascending, each with room for its hash.
pub type Batch = [(u32, u32)];

#[derive(Default)]
pub struct Firsts {
    table: Table,
    /// How many series have begun. The table holds only the last one's squares, so it stays small.
    begun: usize,
    /// In place of the table, for the shortest shapes of many series: by their signs, one past where
    /// they first stood. What an earlier series left lies before this one, so nothing is cleared.
    by_signs: Vec<u32>,
}

/// The longest arm whose signs are few enough for a list: 12 bits.
const LISTED_ARM: usize = 2;

impl Firsts {
    pub fn len(&self) -> usize {
        self.table.len()
    }

    /// Sets the bit in `duplicates`, counted from `base`, of each square of `batch` that stood before.
    #[inline(always)]
    pub fn mark_duplicates(
        &mut self,
        simd: impl Simd,
        scope: Scope,
        arm: usize,
        mut batch: &mut Batch,
        (base, duplicates): (usize, &mut [u64; WORDS]),
        meter: Meter,
    ) -> Result<()> {
        let Self { table, begun, by_signs } = self;
        let Scope { sequence, matching, series } = scope;
        while let Some(&(first, _)) = batch.first() {
            let is_new = first as usize >= series[*begun];
            while first as usize >= series[*begun] {
                *begun += 1;
            }
            let (origin, end) = (series[*begun - 1], series[*begun]);
            let count = batch.partition_point(|&(start, _)| (start as usize) < end);
            let own;
            (own, batch) = batch.split_at_mut(count);
            if matching == Matching::Shape && arm <= LISTED_ARM && series.len() > 2 {
                memory::grow(by_signs, 1 << (2 * arm * (2 * arm - 1)), 0)?;
                let planes = sequence.planes();
                match arm {
                    1 => look_up_signs(by_signs, planes, 2, origin, own, (base, duplicates)),
                    _ => look_up_signs(by_signs, planes, 4, origin, own, (base, duplicates)),
                }
                continue;
            }
            if is_new {
                table.reset(count, meter)?;
            } else {
                table.reserve(simd, count, (end - origin) / (base + 64 * WORDS - origin), meter)?;
            }
            with_keys!(sequence.keys(), |keys| match arm {
                // Most squares are this short, and a known length unrolls every loop.
                1 => look_up(simd, table, scope, keys, 2, own, (base, duplicates)),
                2 => look_up(simd, table, scope, keys, 4, own, (base, duplicates)),
                3 => look_up(simd, table, scope, keys, 6, own, (base, duplicates)),
                4 => look_up(simd, table, scope, keys, 8, own, (base, duplicates)),
                _ => look_up(simd, table, scope, keys, 2 * arm, own, (base, duplicates)),
            });
        }
        Ok(())
    }
}

#[inline(always)]
fn look_up<K: Key>(
    simd: impl Simd,
    table: &mut Table,
    Scope { sequence, matching, .. }: Scope,
    keys: &[K],
    len: usize,
    batch: &mut Batch,
    (base, duplicates): (usize, &mut [u64; WORDS]),
) {
    /// Fetching this many buckets ahead lets their cache misses overlap.
    const AHEAD: usize = 16;
    let (planes, window) = (sequence.planes(), |start: usize| &keys[start..][..len]);
    for (start, slot) in &mut *batch {
        *slot = hash(matching, keys, planes, *start as usize, len);
    }
    batch.iter().take(AHEAD).for_each(|&(_, hash)| table.prefetch(hash));
    for (index, &(start, hash)) in batch.iter().enumerate() {
        table.prefetch(batch.get(index + AHEAD).map_or(hash, |&(_, hash)| hash));
        let start = start as usize;
        let leftmost = if is_exact::<K>(matching, len) {
            table.first_by_hash(simd, hash, start)
        } else {
            table.first(
                simd,
                hash,
                start,
                #[inline(always)]
                |other| match matching {
                    Matching::Word => window(start)
                        .iter()
                        .zip(window(other))
                        .fold(true, |same, (a, b)| same & (a == b)),
                    Matching::Shape if len <= 16 => {
                        keys::compare_windows::<K, 16>(keys, start, other, len).0
                    }
                    Matching::Shape => keys::compare_windows::<K, 32>(keys, start, other, len).0,
                },
            )
        };
        duplicates[(start - base) / 64 % WORDS] |= u64::from(leftmost != start) << (start % 64);
    }
}

/// The same for shapes, with a place for each. Their series begins at `origin`.
#[inline(always)]
fn look_up_signs(
    by_signs: &mut [u32],
    planes: Planes,
    len: usize,
    origin: usize,
    batch: &Batch,
    (base, duplicates): (usize, &mut [u64; WORDS]),
) {
    for &(start, _) in batch {
        let first = &mut by_signs[signs(planes, start as usize, len) as usize];
        *first = select_unpredictable(*first as usize > origin, *first, start + 1);
        duplicates[(start as usize - base) / 64 % WORDS] |=
            u64::from(*first <= start) << (start % 64);
    }
}
