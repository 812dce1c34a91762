//! Lists blocks of short squares on several threads, ahead of the one that hands them out.

use crate::engines::scan::block::Block;
use crate::engines::scan::listing::Listing;
use crate::engines::scan::starts::{STARTS, WORDS};
use crate::model::{Meter, Query, Result};
use crate::sequence::Sequence;
use crate::sys::memory::TryGrow;
use crate::sys::parallel;

/// No thread may outlive a call, so each round starts its own. This many blocks for each pay for that.
const BLOCKS_PER_THREAD: usize = 32;
const MAX_BLOCKS: usize = 1024;

pub struct Ahead<'a> {
    sequence: &'a Sequence,
    query: Query<'a>,
    threads: usize,
    /// A round's blocks, of which `taken` have been handed out.
    blocks: Vec<Listing>,
    taken: usize,
}

impl<'a> Ahead<'a> {
    /// There is none for a single thread.
    pub fn new(sequence: &'a Sequence, query: &Query<'a>) -> Option<Self> {
        let threads = parallel::useful_threads(query.threads, sequence.len());
        (threads > 1).then(|| Self {
            sequence,
            query: *query,
            threads,
            blocks: Vec::new(),
            taken: 0,
        })
    }

    /// Replaces a listing that has been read with that of the next block.
    pub fn advance(&mut self, listing: &mut Listing, meter: Meter) -> Result<()> {
        if self.taken == self.blocks.len() {
            self.list_round(listing.end(), meter)?;
        }
        std::mem::swap(listing, &mut self.blocks[self.taken]);
        self.taken += 1;
        Ok(())
    }

    fn list_round(&mut self, from: usize, meter: Meter) -> Result<()> {
        let Self { sequence, query, threads, .. } = *self;
        let size = (sequence.len() - from)
            .div_ceil(STARTS)
            .min(threads * BLOCKS_PER_THREAD)
            .min(MAX_BLOCKS);
        self.blocks.truncate(size);
        while self.blocks.len() < size {
            self.blocks.try_push(Listing::default())?;
        }
        self.taken = 0;
        parallel::share(threads, (from..).step_by(STARTS).zip(&mut self.blocks), |tasks| {
            let mut block = Block::new(sequence, query.kinds)?;
            for (base, listing) in tasks {
                meter.check()?;
                block.search(base, WORDS, query.arms)?;
                listing.list_whole(sequence.backend, base, &block.found)?;
            }
            Ok(())
        })
    }
}
