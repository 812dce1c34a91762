//! Stretches that the long squares show to stand earlier too. Nothing inside one is leftmost.
//! Counters that wrap or reset need this, and so does any exact run with many copies.

use super::hash::hash;
use super::table::Table;
use crate::model::{Kinds, Meter, Result};
use crate::sequence::{Key, Sequence, with_keys};
use crate::simd::dispatch;
use crate::squares::family::{Family, Form, Found};
use crate::suffix_tree::Matching;
use crate::sys::memory::{self, TryGrow};
use crate::sys::sort;
use std::ops::Range;

/// A start and an end.
type Bounds = (usize, usize);

/// Whether each step of a family is a copy of the step before.
pub fn has_equal_copies(family: &Family, matching: Matching) -> bool {
    family.form == Form::Fan && (matching == Matching::Shape || family.first.kind == Kinds::EXACT)
}

/// Both ends of the stretches ascend.
pub fn known_copies(
    sequence: &Sequence,
    found: &Found,
    matching: Matching,
    meter: Meter,
) -> Result<Vec<Range<usize>>> {
    let (mut all, mut slopes) = (Vec::new(), Vec::new());
    all.try_extend(&found.copies)?;
    for (done, family) in found.families.iter().enumerate() {
        meter.tick(done, 0)?;
        let Range { start, end } = family.first.extent();
        if has_equal_copies(family, matching) {
            all.try_push((start + family.step as usize, end))?;
        }
        if family.is_monotone() {
            slopes.try_push((start, end))?;
        }
    }
    // A counter begins alike each time, and a countdown ends alike.
    for end in [End::Front, End::Back].into_iter().take(1 + usize::from(matching == Matching::Word))
    {
        with_keys!(sequence.keys(), |keys| {
            add_repeated_slopes(keys, sequence, &slopes, end, matching, &mut all, meter)
        })?;
    }
    sort::by_key(&mut all, meter, |&(start, _)| start as u64)?;
    let mut copies: Vec<Range<usize>> = Vec::new();
    for (start, end) in all {
        if copies.last().is_none_or(|last| last.end < end) {
            copies.try_push(start..end)?;
        }
    }
    Ok(copies)
}

#[derive(Clone, Copy)]
enum End {
    Front,
    Back,
}

impl End {
    fn take(self, len: usize, (start, end): Bounds) -> Range<usize> {
        match self {
            Self::Front => start..start + len,
            Self::Back => end - len..end,
        }
    }
}

/// Compares each flat, rising or falling stretch with the longest before it that has the same end.
fn add_repeated_slopes<K: Key>(
    keys: &[K],
    sequence: &Sequence,
    slopes: &[Bounds],
    end: End,
    matching: Matching,
    copies: &mut Vec<Bounds>,
    meter: Meter,
) -> Result<()> {
    let mut table = Table::default();
    table.reset(slopes.len(), meter)?;
    // At the index of the first slope of each sort.
    let mut longest = memory::tabulate(slopes.len(), meter, |index| slopes[index])?;
    let (pair, len) = (|index: usize| &keys[end.take(2, slopes[index])], |(from, to)| to - from);
    for (index, &slope) in slopes.iter().enumerate() {
        meter.tick(index, 0)?;
        let own = pair(index);
        let is_alike = |other: usize| match (matching, pair(other)) {
            (Matching::Word, other) => own == other,
            (Matching::Shape, other) => own[0].cmp(&own[1]) == other[0].cmp(&other[1]),
        };
        let hash = hash(matching, keys, sequence.planes(), end.take(2, slope).start, 2);
        let first = dispatch!(sequence.backend, |simd| table.first(simd, hash, index, is_alike));
        if first == index {
            continue;
        }
        let common = len(slope).min(len(longest[first]));
        let (earlier, later) = (end.take(common, longest[first]), end.take(common, slope));
        if matching == Matching::Shape || are_equal(&keys[earlier], &keys[later.clone()], meter)? {
            copies.try_push((later.start, later.end))?;
        }
        if len(slope) > common {
            longest[first] = slope;
        }
    }
    Ok(())
}

fn are_equal<K: Key>(one: &[K], other: &[K], meter: Meter) -> Result<bool> {
    const PIECE: usize = 1 << 16;
    for (one, other) in one.chunks(PIECE).zip(other.chunks(PIECE)) {
        meter.check()?;
        if one != other {
            return Ok(false);
        }
    }
    Ok(true)
}
