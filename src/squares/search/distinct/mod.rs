//! Keeps the leftmost square of each word or shape.

mod bloom;
mod by_hash;
mod by_tree;
mod census;
mod checklist;
mod copies;
mod firsts;
mod hash;
mod lone;
mod seen;
mod table;
mod untied;

pub use copies::known_copies;
pub use seen::Seen;

use crate::model::{Meter, Result};
use crate::sequence::Sequence;
use crate::squares::family::{Family, Form, Found};
use crate::squares::spans::{self, PackedSpan};
use crate::suffix_tree::Matching;
use crate::sys::memory::TryGrow;
use copies::has_equal_copies;
use lone::Lone;
use std::ops::Range;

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
    let is_copy = |span: PackedSpan| {
        let before = copies.partition_point(|copy| copy.start <= span.extent().start);
        copies[..before].last().is_some_and(|copy| span.extent().end <= copy.end)
    };
    found.spans.retain(|&span| !is_copy(span));
    found.families.retain(|family| !is_copy(family.first) || !is_copy(family.last()));

    let mut kept = Found::default();
    let unfolded = found
        .families
        .iter()
        .filter(|family| !has_equal_copies(family, matching) && family.form == Form::Fan);
    // The tree costs more for each value, but needs only those that squares cover.
    let few_values = sequence.len() / 32;
    if unfolded.clone().map(Family::count).sum::<u64>() > sequence.len() as u64 / 2
        && union(unfolded.map(Family::last)) >= few_values
    {
        let lone = Lone::for_long_arms(sequence, meter)?;
        kept.families.try_reserve(found.families.len())?;
        kept.families
            .extend(found.families.extract_if(.., |family| lone.holds_all(family.starts())));
    }
    // A square inside a slope has copies only inside slopes. A few long slopes hold more squares
    // than hashing can afford, and must not take all the others to the tree.
    let mut slopes = Found::default();
    slopes.families.try_reserve(found.families.len())?;
    slopes.families.extend(found.families.extract_if(.., |family| family.is_monotone()));
    let mut undecided = Vec::new();
    for (done, part) in [slopes, found].into_iter().enumerate() {
        let may_hash = shortcuts && covered(&part) >= few_values;
        let mut spans = first_copies(part, matching, meter.silent())?;
        let meter = meter.part(0.0, 0.1).steps(done, 1, 2);
        let hashed = if may_hash && !spans.is_empty() {
            by_hash::keep_leftmost(sequence, &mut spans, matching, meter)?
        } else {
            None
        };
        match hashed {
            Some(spans) => join(&mut kept.spans, spans)?,
            None => join(&mut undecided, spans)?,
        }
    }
    if !undecided.is_empty() {
        let spans = by_tree::keep_leftmost(sequence, undecided, matching, meter.part(0.1, 1.0))?;
        join(&mut kept.spans, spans)?;
    }
    spans::sort_by_start(&mut kept.spans, meter.silent())?;
    Ok(kept)
}

/// Copies the shorter list only.
fn join(spans: &mut Vec<PackedSpan>, mut more: Vec<PackedSpan>) -> Result<()> {
    if spans.len() < more.len() {
        std::mem::swap(spans, &mut more);
    }
    spans.try_extend(&more)
}

/// How many values the squares cover, with some counted twice.
fn covered(found: &Found) -> usize {
    union(found.spans.iter().copied())
        .saturating_add(union(found.families.iter().map(Family::last)))
}

/// How many values some spans cover. They must be in the order of their starts.
fn union(spans: impl Iterator<Item = PackedSpan>) -> usize {
    let add = |(total, reached): (usize, usize), Range { start, end }: Range<usize>| {
        (total + end.saturating_sub(start.max(reached)), end.max(reached))
    };
    spans.map(PackedSpan::extent).fold((0, 0), add).0
}

/// All spans, less what stands again one step earlier in a fan.
fn first_copies(found: Found, matching: Matching, meter: Meter) -> Result<Vec<PackedSpan>> {
    let Found { mut spans, families, .. } = found;
    for family in &families {
        for arm in family.arms() {
            meter.tick(spans.len(), 0)?;
            let span = family.span(arm);
            let end = if has_equal_copies(family, matching) {
                span.end.min(span.start + family.step)
            } else {
                span.end
            };
            spans.try_push(PackedSpan { end, ..span })?;
        }
    }
    Ok(spans)
}
