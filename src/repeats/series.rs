//! One series within a sequence, and stretches of it. From here on, positions count from its start.

use crate::sequence::Sequence;
use std::ops::Range;

/// The positions between two looks at the monitor.
pub const PIECE: usize = 1 << 16;

pub struct Series<'a> {
    pub sequence: &'a Sequence,
    /// It must begin the sequence, or follow a gap.
    pub range: Range<usize>,
    /// Its number in a collection.
    pub number: usize,
}

impl Series<'_> {
    pub fn len(&self) -> usize {
        self.range.len()
    }

    /// The maximal stretches without a gap in `range`.
    pub fn segments_in(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> + Clone {
        let origin = self.range.start;
        let segments = self.sequence.segments_in(origin + range.start..origin + range.end);
        segments.map(move |segment| segment.start - origin..segment.end - origin)
    }
}

/// It is empty if they do not meet.
pub fn overlap(one: &Range<usize>, other: &Range<usize>) -> Range<usize> {
    let start = one.start.max(other.start);
    start..one.end.min(other.end).max(start)
}

/// `range` and `reach` more on each side, within `limits`.
pub fn widened(range: &Range<usize>, reach: usize, limits: &Range<usize>) -> Range<usize> {
    overlap(&(range.start.saturating_sub(reach)..range.end.saturating_add(reach)), limits)
}

/// The middle `len` positions of `range`, or all of it.
pub fn middle(range: &Range<usize>, len: usize) -> Range<usize> {
    let start = range.start + range.len().saturating_sub(len) / 2;
    start..range.end.min(start.saturating_add(len))
}

/// `range` in parts of `len` positions, of which the last may be shorter.
pub fn parts(range: Range<usize>, len: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    range.clone().step_by(len).map(move |start| start..range.end.min(start.saturating_add(len)))
}
