//! All squares as spans, from the trees, in O(n log² n) whatever the input.
//!
//! If `lce(i, i + arm) > arm` then `i + 1` starts a square too, so every span ends at a start where
//! the two are equal. The two suffixes of such an end part at a node of depth `arm`.

use crate::model::{Arms, Kinds, Meter, Result};
use crate::sequence::Sequence;
use crate::squares::spans::{PackedSpan, pair_key};
use crate::suffix_tree::{Matching, Text, Tree};
use crate::sys::memory::TryGrow;
use crate::sys::sort;
use std::ops::Range;

/// The maximal spans of the squares inside `extent`, in no particular order.
pub fn spans(
    sequence: &Sequence,
    extent: Range<usize>,
    arms: Arms,
    kinds: Kinds,
    meter: Meter,
) -> Result<Vec<PackedSpan>> {
    let arms = arms.at_most(extent.len() / 2);
    let mut text = Text::new(sequence, std::slice::from_ref(&extent), meter.part(0.0, 0.1))?;
    let mut spans = matching_spans(&mut text, Matching::Word, arms, meter.part(0.1, 0.45))?;
    if kinds.contains(Kinds::ORDER) {
        let all = matching_spans(&mut text, Matching::Shape, arms, meter.part(0.45, 1.0))?;
        spans = cut_out_exact(&all, &spans, kinds, meter.silent())?;
    }
    for (done, span) in spans.iter_mut().enumerate() {
        meter.silent().tick(done, 0)?;
        span.start += extent.start as u32;
        span.end += extent.start as u32;
    }
    Ok(spans)
}

/// The maximal spans of starts whose arms match, by arm and then start. Spans of shapes are labelled
/// `ORDER`, though they hold the exact squares too.
fn matching_spans(
    text: &mut Text,
    matching: Matching,
    arms: Arms,
    meter: Meter,
) -> Result<Vec<PackedSpan>> {
    let tree = Tree::new(text, matching, meter.part(0.0, 0.7))?;
    let mut ends = span_ends(&tree, arms, meter.part(0.7, 0.85))?;
    sort::by_key(&mut ends, meter.part(0.85, 0.9), |&(arm, end)| pair_key(arm, end))?;

    let mut spans: Vec<PackedSpan> = Vec::new();
    for (done, &(arm, last)) in ends.iter().enumerate() {
        meter.part(0.9, 1.0).tick(done, ends.len())?;
        // The squares between two ends of one arm form one interval, which reaches the later end.
        let previous = spans.last_mut().filter(|span| span.arm == arm);
        let floor = previous.as_ref().map_or(0, |span| span.end as usize);
        let (arm, last) = (arm as usize, last as usize);
        let is_square = |back: usize| tree.lce(last - back, last - back + arm) >= arm;
        let first = last - sort::gallop(last - floor, is_square);
        match previous {
            Some(span) if first == floor => span.end = last as u32 + 1,
            _ => spans.try_push(PackedSpan::new(
                first..last + 1,
                arm,
                Kinds::of(matching == Matching::Word),
            ))?,
        }
    }
    Ok(spans)
}

/// Every `(arm, i)` with `lce(i, i + arm) == arm`.
fn span_ends(tree: &Tree, arms: Arms, meter: Meter) -> Result<Vec<(u32, u32)>> {
    let (lcp, mut ends) = (tree.lcp.values(), Vec::new());
    // The first place of each child of the nodes on the path to the current leaf.
    let mut bounds: Vec<u32> = Vec::new();
    // The depth of each of those nodes, and where its children begin in `bounds`.
    let mut path: Vec<(u32, u32)> = Vec::new();
    bounds.try_push(0)?;
    for place in 1..=lcp.len() {
        meter.tick(place, lcp.len())?;
        let common = lcp.get(place).copied().unwrap_or(0);
        while let Some((depth, first)) = path.pop_if(|&mut (depth, _)| depth > common) {
            if arms.contains(depth as usize) {
                bounds.try_push(place as u32)?;
                ends_at_node(tree, depth, &bounds[first as usize..], &mut ends, meter.silent())?;
            }
            bounds.truncate(first as usize + 1);
        }
        if path.last().is_none_or(|&(depth, _)| depth < common) {
            path.try_push((common, bounds.len() as u32 - 1))?;
        }
        bounds.try_push(place as u32)?;
    }
    Ok(ends)
}

/// Finds the pairs of suffixes `arm` apart in different children of a node. One of each pair is
/// outside the largest child, and no leaf is outside it more than log n times.
fn ends_at_node(
    tree: &Tree,
    arm: u32,
    bounds: &[u32],
    ends: &mut Vec<(u32, u32)>,
    meter: Meter,
) -> Result<()> {
    let node = bounds[0]..bounds[bounds.len() - 1];
    let children = || bounds.windows(2).map(|pair| pair[0]..pair[1]);
    let largest = children().max_by_key(Range::len).unwrap_or_default();
    for child in children().filter(|child| *child != largest) {
        for place in child.clone() {
            meter.tick(place as usize, 0)?;
            let suffix = tree.suffixes[place as usize];
            let later = tree.places.get((suffix + arm) as usize);
            if later.is_some_and(|place| node.contains(place) && !child.contains(place)) {
                ends.try_push((arm, suffix))?;
            }
            if suffix >= arm && largest.contains(&tree.places[(suffix - arm) as usize]) {
                ends.try_push((arm, suffix - arm))?;
            }
        }
    }
    Ok(())
}

/// Splits the spans of all squares at the exact ones. Both lists go by arm and then start.
fn cut_out_exact(
    all: &[PackedSpan],
    exact: &[PackedSpan],
    kinds: Kinds,
    meter: Meter,
) -> Result<Vec<PackedSpan>> {
    let (mut spans, mut exact) = (Vec::new(), exact.iter().peekable());
    let mut keep = |span: PackedSpan| {
        meter.tick(spans.len(), 0)?;
        if span.start < span.end && kinds.contains(span.kind) {
            spans.try_push(span)
        } else {
            Ok(())
        }
    };
    for mut rest in all.iter().copied() {
        while let Some(&inner) = exact.next_if(|span| span.arm == rest.arm && span.start < rest.end)
        {
            keep(PackedSpan { end: inner.start, ..rest })?;
            keep(inner)?;
            rest.start = inner.end;
        }
        keep(rest)?;
    }
    Ok(spans)
}
