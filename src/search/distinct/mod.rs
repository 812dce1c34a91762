//! Keeps the leftmost square of each word or shape.

mod by_hash;
mod by_tree;
mod hash;
mod lone;
mod seen;
mod table;

pub use seen::Seen;

use crate::engines::family::{Family, Form, Found};
use crate::engines::rows::{self, Row};
use crate::index::Matching;
use crate::model::{Kinds, Meter, Result};
use crate::sequence::Sequence;
use crate::sys::memory::TryGrow;
use crate::sys::sort;
use lone::Lone;
use std::ops::Range;

/// Whether each step of a family is a copy of the step before.
fn repeats(family: &Family, matching: Matching) -> bool {
    family.form == Form::Fan && (matching == Matching::Shape || family.first.kind == Kinds::EXACT)
}

/// Stretches that are known to stand earlier too, with both ends ascending.
pub fn known_copies(found: &Found, matching: Matching, meter: Meter) -> Result<Vec<Range<usize>>> {
    let fans = found.families.iter().filter(|family| repeats(family, matching));
    let shifted =
        fans.map(|fan| fan.first.extent().start + fan.step as usize..fan.first.extent().end);
    let mut all = Vec::new();
    shifted
        .chain(found.copies.iter().cloned())
        .try_for_each(|copy| all.try_push((copy.start, copy.end)))?;
    sort::by_key(&mut all, meter, |&(start, _)| start as u64)?;
    let mut copies: Vec<Range<usize>> = Vec::new();
    for (start, end) in all {
        if copies.last().is_none_or(|last| last.end < end) {
            copies.try_push(start..end)?;
        }
    }
    Ok(copies)
}

/// `found` must be tidy, and hold every square of each arm and kind that it holds any of. The tree
/// alone decides unless `shortcuts`.
pub fn keep_leftmost(
    sequence: &Sequence,
    mut found: Found,
    matching: Matching,
    copies: &[Range<usize>],
    shortcuts: bool,
    meter: Meter,
) -> Result<Found> {
    let is_copy = |row: Row| {
        let before = copies.partition_point(|copy| copy.start <= row.extent().start);
        copies[..before].last().is_some_and(|copy| row.extent().end <= copy.end)
    };
    found.rows.retain(|&row| !is_copy(row));
    found.families.retain(|family| !is_copy(family.first) || !is_copy(family.last()));

    let mut kept = Found::default();
    let unfolded = found
        .families
        .iter()
        .filter(|family| !repeats(family, matching) && family.form == Form::Fan);
    if matching == Matching::Word
        && unfolded.map(Family::count).sum::<u64>() > sequence.len() as u64 / 2
    {
        let lone = Lone::all(sequence, meter)?;
        kept.families.try_reserve(found.families.len())?;
        kept.families
            .extend(found.families.extract_if(.., |family| lone.holds_all(family.starts())));
    }
    // The tree costs more for each value, but needs only those that squares cover.
    let may_hash = shortcuts && covered(&found) >= sequence.len() / 32;
    let mut rows = first_copies(found, matching, meter.silent())?;
    let hashed = if may_hash {
        by_hash::keep_leftmost(sequence, &mut rows, matching, meter.part(0.0, 0.1))?
    } else {
        None
    };
    kept.rows = match hashed {
        Some(rows) => rows,
        None if rows.is_empty() => rows,
        None => by_tree::keep_leftmost(sequence, rows, matching, meter.part(0.1, 1.0))?,
    };
    rows::sort_by_start(&mut kept.rows, meter.silent())?;
    Ok(kept)
}

/// How many values the squares cover, with some counted twice.
fn covered(found: &Found) -> usize {
    fn union(rows: impl Iterator<Item = Row>) -> usize {
        let add = |(total, reached): (usize, usize), Range { start, end }: Range<usize>| {
            (total + end.saturating_sub(start.max(reached)), end.max(reached))
        };
        rows.map(Row::extent).fold((0, 0), add).0
    }
    union(found.rows.iter().copied()).saturating_add(union(found.families.iter().map(Family::last)))
}

/// All rows, less what stands again one step earlier in a fan.
fn first_copies(found: Found, matching: Matching, meter: Meter) -> Result<Vec<Row>> {
    let Found { mut rows, families, .. } = found;
    for family in &families {
        for arm in family.arms() {
            meter.tick(rows.len(), 0)?;
            let row = family.row(arm);
            let end = if repeats(family, matching) {
                row.end.min(row.start + family.step)
            } else {
                row.end
            };
            rows.try_push(Row { end, ..row })?;
        }
    }
    Ok(rows)
}
