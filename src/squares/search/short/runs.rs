//! Streams the runs with small periods, a block at a time.

use crate::model::{Kinds, Meter, Query, Result, Run, Square};
use crate::sequence::Sequence;
use crate::sequence::planes::{DISTANCES, bits_at};
use crate::squares::scan::short::listing::{Listing, entry, rank};
use crate::squares::scan::short::run_block::{RunBlock, SMALL_PERIODS};
use crate::squares::scan::short::starts::STARTS;
use crate::sys::Output;

pub struct SmallRuns<'a> {
    sequence: &'a Sequence,
    block: RunBlock<'a>,
    listing: Listing,
    /// No run that is still to come has a start and period before this.
    earliest: Square,
}

impl<'a> SmallRuns<'a> {
    pub fn new(sequence: &'a Sequence, query: &Query<'a>) -> Result<Self> {
        Ok(Self {
            sequence,
            block: RunBlock::new(sequence, query)?,
            listing: Listing::default(),
            earliest: Square::default(),
        })
    }

    /// Fills `out` with the next runs whose start and period come before `limit`. It stops early at
    /// an unsettled one, and returns it: a stretch that is a chain as far as the stored planes tell.
    #[inline(always)]
    pub fn fill(
        &mut self,
        out: &mut Output<Run>,
        limit: Square,
        meter: Meter,
    ) -> Result<Option<Run>> {
        while self.earliest < limit && !out.is_full() {
            let (base, entries) = (self.listing.base(), self.listing.unread());
            let start = (limit.start - base).min(STARTS);
            let too_late = rank(entry(Square { start, arm: limit.arm.min(SMALL_PERIODS + 1) }));
            let read = self.block.reader(base);
            let taken = out.write_while(
                entries,
                #[inline(always)]
                |&entry| Some(read(entry)).filter(|run| run.length > 0 && rank(entry) < too_late),
            );
            let next = entries.get(taken).map(|&entry| read(entry));
            self.listing.skip(taken);
            let Some(run) = next else {
                self.list_more(meter)?;
                continue;
            };
            self.earliest = Square { start: run.start, arm: run.period };
            if self.earliest < limit && !out.is_full() {
                self.listing.skip(1);
                let length = chain_end(self.sequence, run, meter)? - run.start;
                return Ok(Some(Run { length, ..run }));
            }
        }
        Ok(None)
    }

    fn list_more(&mut self, meter: Meter) -> Result<()> {
        let (from, len) = (self.listing.end(), self.sequence.len());
        self.earliest = Square { start: if from < len { from } else { usize::MAX }, arm: 0 };
        if from >= len {
            return Ok(());
        }
        meter.report(from, len)?;
        if from.is_multiple_of(STARTS) {
            self.block.search(from);
        }
        self.listing.advance(self.sequence.backend, &self.block.firsts)
    }
}

/// The end of the values from `start` that have no gap, and in which the stored planes show no conflict.
#[inline(always)]
fn chain_end(
    sequence: &Sequence,
    Run { start, period, kind, .. }: Run,
    meter: Meter,
) -> Result<usize> {
    let (planes, mut at, mut end) = (sequence.planes(), start, usize::MAX);
    while at < end {
        // Each set bit is the first of some values that no chain holds, and the last is `reach` on.
        let mut cut = |bits: u64, reach: usize| {
            end =
                if bits == 0 { end } else { end.min(at + bits.trailing_zeros() as usize + reach) };
        };
        cut(bits_at(planes.gaps(), at), 0);
        if kind == Kinds::EXACT {
            let [below, above] = planes.comparisons(period);
            cut(bits_at(below, at) | bits_at(above, at), period);
        } else {
            for distance in 1..=if period == 1 { 1 } else { DISTANCES } {
                cut(planes.differences(distance, period, at), distance + period);
            }
        }
        at += 64;
        meter.silent().tick((at - start) / 64, 0)?;
    }
    Ok(end)
}
