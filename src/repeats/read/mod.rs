//! Turns values into the symbols that the later stages work on. No stage after this one sees a
//! value, which is why an increasing map of the values changes no row.

pub mod key_map;
mod letters;
mod levels;
pub mod sign_chance;
mod signs;
mod votes;

pub use letters::{GAP, Letter, Letters};
pub use levels::{Level, MOST_LAG, PATTERNS, Pattern};

use crate::sequence::{Sequence, with_keys};
use std::ops::Range;

/// One series within a sequence. From here on, positions count from its start.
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

    pub fn is_gap(&self, position: usize) -> bool {
        self.sequence.is_gap(self.range.start + position)
    }

    /// 1 if the later value is the greater, -1 if it is the less, and 0 for a tie or a gap.
    pub fn sign(&self, earlier: usize, later: usize) -> i8 {
        if self.is_gap(earlier) || self.is_gap(later) {
            return 0;
        }
        with_keys!(self.sequence.keys(), |keys| keys[self.range.start + later]
            .cmp(&keys[self.range.start + earlier])
            as i8)
    }

    /// The maximal stretches without a gap in `range`.
    pub fn segments_in(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let origin = self.range.start;
        let segments = self.sequence.segments_in(origin + range.start..origin + range.end);
        segments.map(move |segment| segment.start - origin..segment.end - origin)
    }
}
