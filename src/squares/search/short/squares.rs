//! Streams the squares with short arms, a block at a time.

use super::ahead::Ahead;
use super::{Filter, Listed, Short};
use crate::model::{Arms, Meter, Result, Square};
use crate::sequence::Sequence;
use crate::squares::scan::short::block::Block;
use crate::squares::scan::short::listing::{self, Listing};
use crate::squares::scan::short::starts::WORDS;
use crate::sys::Output;

pub struct ShortSquares<'a> {
    sequence: &'a Sequence,
    arms: Arms,
    block: Block<'a>,
    filter: Filter<'a>,
    listing: Listing,
}

impl<'a> ShortSquares<'a> {
    pub fn new(short: &Short<'a>) -> Result<Self> {
        let (sequence, query) = (short.sequence, &short.query);
        let (block, filter) = (Block::new(sequence, query.kinds)?, short.filter()?);
        Ok(Self { sequence, arms: query.arms, block, filter, listing: Listing::default() })
    }
}

/// With the other threads, if there are any.
pub struct Helped<'s, 'a, 'h>(pub &'s mut ShortSquares<'a>, pub Option<&'s Ahead<'h>>);

impl Listed for Helped<'_, '_, '_> {
    type Item = Square;

    fn listing(&mut self) -> &mut Listing {
        &mut self.0.listing
    }

    fn write(&mut self, out: &mut Output<Square>, limit: usize) {
        let ShortSquares { sequence, listing, .. } = self.0;
        listing::expand(sequence.backend, listing.base(), listing.take(limit, out.room()), out);
    }

    fn list_more(&mut self, base: Option<usize>, meter: Meter) -> Result<()> {
        let ShortSquares { sequence, arms, block, filter, listing } = self.0;
        match (self.1, base) {
            (Some(ahead), _) => return ahead.advance(listing, block),
            (None, Some(base)) => filter.search(block, base, WORDS, *arms, meter)?,
            (None, None) => {}
        }
        listing.advance(sequence.backend, &block.found)
    }
}
