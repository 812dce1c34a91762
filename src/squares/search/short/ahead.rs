//! Lists blocks of short squares on several threads, ahead of the one that hands them out.
//!
//! No thread may outlive a call. A long call keeps its helpers throughout, and a short one that
//! finds nothing listed starts them for one round.

use crate::model::{Meter, Query, Result};
use crate::sequence::Sequence;
use crate::squares::scan::short::block::Block;
use crate::squares::scan::short::listing::Listing;
use crate::squares::scan::short::starts::{STARTS, WORDS};
use crate::sys::memory;
use crate::sys::parallel::{self, lock};
use crate::sys::threads::run_on_threads;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// This many blocks for each thread pay for starting it.
const BLOCKS_PER_THREAD: usize = 32;
const MAX_BLOCKS: usize = 1024;

pub struct Ahead<'a> {
    sequence: &'a Sequence,
    query: Query<'a>,
    threads: usize,
    ring: Mutex<Ring>,
    changed: Condvar,
}

struct Ring {
    /// The listed blocks that have not been taken, each at its number modulo the length.
    listed: Vec<Option<Result<Listing>>>,
    /// Buffers to use again. The last is the likeliest to be in the cache.
    spare: Vec<Listing>,
    /// How many blocks have been handed out, begun, and are there in all.
    taken: usize,
    begun: usize,
    total: usize,
    is_helped: bool,
    /// The threads that wait. A wake-up is a system call, even for none.
    waiting: usize,
}

impl Ring {
    fn slot(&mut self, block: usize) -> &mut Option<Result<Listing>> {
        let len = self.listed.len();
        &mut self.listed[block % len]
    }

    fn has_room(&self) -> bool {
        self.begun < self.total.min(self.taken + self.listed.len())
    }
}

type Locked<'a> = MutexGuard<'a, Ring>;

/// Sends the helpers home, even in a panic.
struct Dismissal<'a>(&'a Ahead<'a>);

impl Drop for Dismissal<'_> {
    fn drop(&mut self) {
        lock(&self.0.ring).is_helped = false;
        self.0.changed.notify_all();
    }
}

impl<'a> Ahead<'a> {
    /// There is none for a single thread.
    pub fn new(sequence: &'a Sequence, query: &Query<'a>) -> Result<Option<Self>> {
        let threads = parallel::useful_threads(query.threads, sequence.len());
        if threads == 1 {
            return Ok(None);
        }
        let size = MAX_BLOCKS.min(threads * BLOCKS_PER_THREAD);
        let ring = Mutex::new(Ring {
            listed: memory::tabulate(size, Meter::UNWATCHED, |_| None)?,
            spare: memory::with_capacity(size + 1)?,
            taken: 0,
            begun: 0,
            total: sequence.len().div_ceil(STARTS),
            is_helped: false,
            waiting: 0,
        });
        Ok(Some(Self { sequence, query: *query, threads, ring, changed: Condvar::new() }))
    }

    /// Runs `own` on this thread, while others list blocks for it.
    pub fn with_helpers(&self, own: impl FnOnce() -> Result<()>) -> Result<()> {
        let mut outcome = Ok(());
        lock(&self.ring).is_helped = true;
        run_on_threads(self.threads - 1, &|| self.help(), || {
            let _dismissal = Dismissal(self);
            outcome = own();
        });
        outcome
    }

    fn help(&self) {
        // The caller can do without a helper that finds no memory.
        let Ok(mut block) = Block::new(self.sequence, self.query.kinds) else { return };
        let dismissal = Dismissal(self);
        let mut ring = lock(&self.ring);
        while ring.is_helped && ring.begun < ring.total {
            ring = if ring.has_room() { self.list_one(ring, &mut block) } else { self.wait(ring) };
        }
        // Only a panic, which leaves its block unlisted, need stop the others.
        std::mem::forget(dismissal);
    }

    /// Replaces a listing that has been read with that of the next block.
    pub fn advance(&self, listing: &mut Listing, block: &mut Block) -> Result<()> {
        let mut ring = lock(&self.ring);
        if !ring.is_helped && ring.taken == ring.begun {
            drop(ring);
            self.with_helpers(|| {
                let mut ring = lock(&self.ring);
                while ring.has_room() {
                    ring = self.list_one(ring, block);
                }
                Ok(())
            })?;
            ring = lock(&self.ring);
        }
        let wanted = ring.taken;
        let next = loop {
            if let Some(next) = ring.slot(wanted).take() {
                break next?;
            }
            assert!(ring.is_helped, "a helper has panicked");
            ring = if ring.has_room() { self.list_one(ring, block) } else { self.wait(ring) };
        };
        ring.spare.push(std::mem::replace(listing, next));
        ring.taken += 1;
        if ring.waiting > 0 && ring.begun - ring.taken <= ring.listed.len() / 2 {
            self.changed.notify_all();
        }
        Ok(())
    }

    fn list_one<'s>(&'s self, mut ring: Locked<'s>, block: &mut Block) -> Locked<'s> {
        let (number, mut listing) = (ring.begun, ring.spare.pop().unwrap_or_default());
        ring.begun += 1;
        drop(ring);
        let outcome = block.search(number * STARTS, WORDS, self.query.arms).and_then(|()| {
            listing.list_whole(self.sequence.backend, number * STARTS, &block.found)
        });
        let mut ring = lock(&self.ring);
        *ring.slot(number) = Some(outcome.map(|()| listing));
        if ring.waiting > 0 && number == ring.taken {
            self.changed.notify_all();
        }
        ring
    }

    fn wait<'s>(&self, mut ring: Locked<'s>) -> Locked<'s> {
        ring.waiting += 1;
        let mut ring = self.changed.wait(ring).unwrap_or_else(PoisonError::into_inner);
        ring.waiting -= 1;
        ring
    }
}
