//! The compact form in which the engines pass on long squares.

use crate::model::{Kinds, Meter, Result, Span};
use crate::sys::sort;
use std::ops::Range;

/// The squares of one arm and kind at starts `start..end`. Unlike a reported [`Span`], it need not be
/// maximal.
#[derive(Clone, Copy, Debug)]
pub struct PackedSpan {
    pub start: u32,
    pub end: u32,
    pub arm: u32,
    pub kind: Kinds,
}

impl PackedSpan {
    pub fn new(starts: Range<usize>, arm: usize, kind: Kinds) -> Self {
        Self { start: starts.start as u32, end: starts.end as u32, arm: arm as u32, kind }
    }

    /// The squares of `arm` inside `extent`, which must hold one.
    pub fn across(extent: Range<usize>, arm: usize, kind: Kinds) -> Self {
        Self::new(extent.start..extent.end + 1 - 2 * arm, arm, kind)
    }

    pub fn starts(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The positions that the span's squares cover.
    pub fn extent(self) -> Range<usize> {
        self.start as usize..self.end as usize - 1 + 2 * self.arm as usize
    }

    pub fn unpacked(self) -> Span {
        let Self { start, arm, kind, .. } = self;
        Span { start: start as usize, arm: arm as usize, count: self.starts().len(), kind }
    }
}

/// One key that sorts by `major`, then by `minor`.
pub fn pair_key(major: u32, minor: u32) -> u64 {
    u64::from(major) << 32 | u64::from(minor)
}

/// Joins the spans that overlap or touch, so that each square is in one maximal span.
pub fn unite(spans: &mut Vec<PackedSpan>, meter: Meter) -> Result<()> {
    sort::by_key(spans, meter, |span| pair_key(span.arm, span.start))?;
    let mut last = 0;
    for i in 1..spans.len() {
        meter.silent().tick(i, spans.len())?;
        let (kept, span) = (spans[last], spans[i]);
        if (kept.arm, kept.kind) == (span.arm, span.kind) && span.start <= kept.end {
            spans[last].end = kept.end.max(span.end);
        } else {
            last += 1;
            spans[last] = span;
        }
    }
    spans.truncate(last + 1);
    Ok(())
}

/// Puts spans in the order of results.
pub fn sort_by_start(spans: &mut Vec<PackedSpan>, meter: Meter) -> Result<()> {
    sort::by_key(spans, meter, |span| pair_key(span.start, span.arm))
}
