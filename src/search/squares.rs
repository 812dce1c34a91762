//! Reads a plan as squares.

use super::ahead::Ahead;
use super::plan::{Plan, Rest};
use super::reader::{Fill, Reader};
use super::short::{Filter, Listed, Short};
use super::unfold::Unfolding;
use crate::engines::scan::block::Block;
use crate::engines::scan::listing::{self, Listing};
use crate::engines::scan::starts::WORDS;
use crate::model::{Arms, Meter, Query, Result, Square};
use crate::sequence::Sequence;
use crate::sys::Output;

pub struct Squares<'a> {
    merge: Merge<'a>,
    ahead: Option<Ahead<'a>>,
}

impl<'a> Squares<'a> {
    pub(super) fn plan(&self) -> &Plan<'a> {
        &self.merge.plan
    }
}

impl<'a> Reader<'a> for Squares<'a> {
    type Source = Sequence;
    type Item = Square;

    fn new(sequence: &'a Sequence, query: &Query<'a>, meter: Meter<'a>) -> Result<Self> {
        let plan = Plan::new(sequence, query, meter)?;
        let (mut short, mut ahead) = (None, None);
        if let Rest::Short(rest) = &plan.rest {
            // Distinct squares are filtered in order.
            if short.insert(ShortSquares::new(rest)?).filter.keeps_all() {
                ahead = Ahead::new(sequence, &rest.query)?;
            }
        }
        Ok(Self { merge: Merge { plan, unfolding: Unfolding::default(), short }, ahead })
    }

    fn fill(&mut self, out: &mut Output<Square>) -> Result<()> {
        self.merge.fill(out, self.ahead.as_ref())
    }

    fn keep_filling(&mut self, read: impl FnOnce(Fill<Square>) -> Result<()>) -> Result<()> {
        let (merge, ahead) = (&mut self.merge, self.ahead.as_ref());
        let read = || read(&mut |out| merge.fill(out, ahead));
        match ahead {
            Some(ahead) => ahead.with_helpers(read),
            None => read(),
        }
    }
}

/// Merges the long squares into the rest.
struct Merge<'a> {
    plan: Plan<'a>,
    unfolding: Unfolding<false>,
    short: Option<ShortSquares<'a>>,
}

impl Merge<'_> {
    fn fill(&mut self, out: &mut Output<Square>, ahead: Option<&Ahead>) -> Result<()> {
        let Plan { sequence, found, rest, meter } = &mut self.plan;
        let stream = |out: &mut Output<Square>, limit: usize| match (&mut self.short, &mut *rest) {
            (Some(short), _) => Helped(short, ahead).fill(out, limit, sequence.len(), *meter),
            // This engine finds no rows, so nothing sets it a limit.
            (_, Rest::Paper(paper)) => paper.fill(out, *meter),
            _ => meter.report(limit.min(sequence.len()), sequence.len()),
        };
        self.unfolding
            .fill(found, out, *meter, stream, |start, row| Square { start, arm: row.arm as usize })
    }
}

/// Streams the squares with short arms, a block at a time.
struct ShortSquares<'a> {
    sequence: &'a Sequence,
    arms: Arms,
    block: Block<'a>,
    filter: Filter<'a>,
    listing: Listing,
}

impl<'a> ShortSquares<'a> {
    fn new(short: &Short<'a>) -> Result<Self> {
        let (sequence, query) = (short.sequence, &short.query);
        let (block, filter) = (Block::new(sequence, query.kinds)?, short.filter()?);
        Ok(Self { sequence, arms: query.arms, block, filter, listing: Listing::default() })
    }
}

/// With the other threads, if there are any.
struct Helped<'s, 'a, 'h>(&'s mut ShortSquares<'a>, Option<&'s Ahead<'h>>);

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
