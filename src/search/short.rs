//! The part of a search that the scan's blocks answer, and what all its readers share.

use super::distinct::Seen;
use crate::engines::scan::block::Block;
use crate::engines::scan::listing::Listing;
use crate::engines::scan::starts::STARTS;
use crate::model::{Arms, Meter, Query, Result};
use crate::sequence::Sequence;
use crate::sys::Output;
use std::ops::Range;

pub struct Short<'a> {
    pub sequence: &'a Sequence,
    /// It has short arms only.
    pub query: Query<'a>,
    /// What the long squares showed to be copies, if the query is for distinct ones.
    pub copies: Vec<Range<usize>>,
}

impl<'a> Short<'a> {
    /// For one pass from left to right.
    pub fn filter(&self) -> Result<Filter<'a>> {
        Seen::new(self.sequence, &self.query, &self.copies).map(Filter)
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
        block.search(base, words, arms)?;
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
