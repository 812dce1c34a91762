//! Drives the scan's blocks of short arms, and turns their bits into each kind of result.
//!
//! An ordinary series has about two short squares for each value. To collect them first would take
//! 32 bytes a value, so each driver holds one block of 4,096 starts at a time, in O(1) memory:
//!
//! ```text
//! arm 1   1 1 1 0 1      `squares`   (0, 1) (1, 1) (1, 2) (2, 1) (4, 1)
//! arm 2   0 1 0 0 0      `spans`     3 of arm 1 from 0, 1 of arm 2 from 1, 1 of arm 1 from 4
//! start   0 1 2 3 4      `tally`     4 of arm 1, and 1 of arm 2
//! ```
//!
//! `ahead` lists squares on more threads, and `runs` has blocks of its own kind. This file has what
//! they all share.

pub mod ahead;
pub mod runs;
pub mod spans;
pub mod squares;
pub mod tally;

use super::distinct::Seen;
use crate::model::{Arms, Meter, Query, Result};
use crate::sequence::Sequence;
use crate::squares::scan::short::block::Block;
use crate::squares::scan::short::listing::Listing;
use crate::squares::scan::short::starts::STARTS;
use crate::sys::Output;
use std::ops::Range;

pub struct Short<'a> {
    pub sequence: &'a Sequence,
    /// It has short arms only.
    pub query: Query<'a>,
    /// What the long squares showed to be copies, if the query is for distinct ones.
    pub copies: Vec<Range<usize>>,
    /// If squares are distinct within each of many series: where each starts, and then the length.
    pub series: Option<&'a [usize]>,
}

impl<'a> Short<'a> {
    pub fn new(sequence: &'a Sequence, query: Query<'a>) -> Self {
        Self { sequence, query, copies: Vec::new(), series: None }
    }

    /// For one pass from left to right.
    pub fn filter(&self) -> Result<Filter<'a>> {
        Seen::new(self.sequence, &self.query, &self.copies, self.series).map(Filter)
    }
}

/// Drops the squares that are not the leftmost of their word or shape, if the query asks for that.
pub struct Filter<'a>(Option<Seen<'a>>);

impl Filter<'_> {
    pub fn keeps_all(&self) -> bool {
        self.0.is_none()
    }

    /// Leaves in `block` the query's squares of `arms`, at `words` words of starts from `base`.
    #[inline]
    pub fn search(
        &mut self,
        block: &mut Block,
        base: usize,
        words: usize,
        arms: Arms,
        meter: Meter,
    ) -> Result<()> {
        let least = self.0.as_ref().map_or(0, |seen| seen.least_new_arm(base));
        block.search(base, words, arms.at_least(least))?;
        self.0.as_mut().map_or(Ok(()), |seen| seen.drop_duplicates(block, meter))
    }
}

/// Results that are listed from the bits of one block after another.
pub trait Listed {
    type Item: Copy;

    fn listing(&mut self) -> &mut Listing;

    /// Writes as many of the listed results that start before `limit` as fit.
    fn write(&mut self, out: &mut Output<Self::Item>, limit: usize);

    /// Lists the next results. If `base` is given, they lie in a new block that begins there.
    fn list_more(&mut self, base: Option<usize>, meter: Meter) -> Result<()>;

    /// Fills `out` with the next results that start before `limit`, in a sequence of `len` values.
    #[inline]
    fn fill(
        &mut self,
        out: &mut Output<Self::Item>,
        limit: usize,
        len: usize,
        meter: Meter,
    ) -> Result<()> {
        loop {
            self.write(out, limit);
            let from = self.listing().end();
            if out.is_full() || limit.min(len) <= from {
                return Ok(());
            }
            meter.report(from, len)?;
            self.list_more(from.is_multiple_of(STARTS).then_some(from), meter)?;
        }
    }
}
