//! Reads a plan as runs: cuts each span into its maximal chains, and drops those that lie inside a
//! run of a smaller period.
//!
//! Three sources are merged by start and period:
//!
//! | Source | Gives |
//! | --- | --- |
//! | [`SmallRuns`] | Finished runs of the scan's small periods, which go straight out, and a few unsettled ones |
//! | [`Spans`] | The squares of all other arms |
//! | `waiting` | What is left of those once their first chain is cut off |

mod cover;

use super::plan::Plan;
use super::reader::Reader;
use super::short::runs::SmallRuns;
use super::spans::Spans;
use crate::model::{Arms, Distinct, Engine, Error, Kinds, Meter, Query, Result, Run, Span, Square};
use crate::sequence::{Key, Sequence, with_keys};
use crate::simd::dispatch;
use crate::squares::budget::{Budget, within_budget};
use crate::squares::chains::{Chains, Detail, Wanted};
use crate::squares::family::Form;
use crate::squares::scan::short::run_block::SMALL_PERIODS;
use crate::sys::{Output, memory};
use cover::Cover;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

/// A chain is grown point by point until it holds this many squares.
const BY_HAND: usize = 24;

/// With no greatest period, a search may sort this many points at first, this many for each value of
/// the sequence, and this many more for each that it has passed. That is at most some 2 µs a value.
const SORTED_AT_FIRST: u64 = 1 << 23;
const SORTED_FOR_EACH: u64 = 8;
const SORTED_FOR_EACH_PASSED: u64 = 48;

/// A part of a span of `ORDER` squares that waits for its turn.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    start: u32,
    period: u32,
    /// The end of the values that it covers.
    end: u32,
    /// Whether it is one maximal chain, rather than the rest of a span.
    is_chain: bool,
}

impl Waiting {
    fn of(values: Range<usize>, period: usize, is_chain: bool) -> Self {
        Self { start: values.start as u32, period: period as u32, end: values.end as u32, is_chain }
    }
}

pub struct Runs<'a> {
    sequence: &'a Sequence,
    query: Query<'a>,
    meter: Meter<'a>,
    small: Option<SmallRuns<'a>>,
    spans: Spans<'a>,
    has_more_spans: bool,
    batch: Vec<Span>,
    unread: Range<usize>,
    waiting: BinaryHeap<Reverse<Waiting>>,
    cover: Cover,
    chains: Chains,
    sorted: u64,
}

impl<'a> Reader<'a> for Runs<'a> {
    type Source = Sequence;
    type Item = Run;

    fn validate(query: &Query) -> Result<()> {
        query.validate()?;
        if query.distinct == Distinct::None { Ok(()) } else { Err(Error::DistinctRuns) }
    }

    fn new(sequence: &'a Sequence, query: &Query<'a>, meter: Meter<'a>) -> Result<Self> {
        // A run below the least period still disqualifies the stretches inside it.
        let max = query.arms.max.min(sequence.len() / query.min_copies);
        let has_small = query.engine == Engine::Auto;
        let arms = Arms { min: if has_small { SMALL_PERIODS + 1 } else { 1 }, max };
        let query = query.or_kinds(Kinds::ORDER | Kinds::EXACT);
        let query = query.min_length(query.least_run(query.arms.min));
        let mut plan = Plan::new(sequence, &Query { arms, ..query }, meter)?;
        // A fan lies inside the run that gave rise to it.
        plan.found.families.retain(|family| family.form != Form::Fan);
        let meter = plan.meter;
        if has_small {
            // The spans are few, so they are read far ahead and say little about the progress.
            plan.meter = meter.silent();
        }
        let mut spans = Spans::of(plan)?;
        spans.keep_to_runs(&query);
        Ok(Self {
            sequence,
            query,
            meter,
            small: has_small.then(|| SmallRuns::new(sequence, &query)).transpose()?,
            spans,
            has_more_spans: true,
            batch: memory::filled(sequence.len().clamp(1, 256), Span::default(), meter)?,
            unread: 0..0,
            waiting: BinaryHeap::new(),
            cover: Cover::default(),
            chains: Chains::default(),
            sorted: 0,
        })
    }

    fn fill(&mut self, out: &mut Output<Run>) -> Result<()> {
        dispatch!(self.sequence.backend, |_| {
            while let Some((part, kind)) = self.next_part(out)? {
                let (start, period) = (part.start as usize, part.period as usize);
                let least = self.query.least_run(period);
                let covered = self.cover.end_below(period);
                if (part.end <= covered) | (((part.end - part.start) as usize) < least) {
                    continue;
                }
                let end = if part.is_chain { part.end as usize } else { self.first_chain(part)? };
                if end > covered as usize && end - start >= least {
                    self.cover.add(start, period, end)?;
                    if period >= self.query.arms.min {
                        out.push(Run { start, period, length: end - start, kind });
                    }
                }
            }
            Ok(())
        })
    }
}

impl Runs<'_> {
    /// The next part by start and then period, once the finished runs before it are in `out`. There
    /// is none if that is full.
    #[inline(always)]
    fn next_part(&mut self, out: &mut Output<Run>) -> Result<Option<(Waiting, Kinds)>> {
        if self.unread.is_empty() && self.has_more_spans {
            let mut batch = Output::over(&mut self.batch);
            self.spans.fill(&mut batch)?;
            self.unread = 0..batch.written().len();
            self.has_more_spans = !self.unread.is_empty();
        }
        let never = Square { start: usize::MAX, arm: 0 };
        let span = self.batch[self.unread.clone()].first();
        let next_span = span.map_or(never, |&Span { start, arm, .. }| Square { start, arm });
        let next_waiting = self.waiting.peek().map_or(never, |Reverse(part)| Square {
            start: part.start as usize,
            arm: part.period as usize,
        });
        if let Some(small) = &mut self.small
            && let Some(run) = small.fill(out, next_span.min(next_waiting), self.meter)?
        {
            let is_chain = (run.period == 1) | (run.kind == Kinds::EXACT);
            return Ok(Some((Waiting::of(run.range(), run.period, is_chain), run.kind)));
        }
        if out.is_full() {
            return Ok(None);
        } else if next_waiting < next_span {
            self.meter.check()?;
            return Ok(self.waiting.pop().map(|Reverse(part)| (part, Kinds::ORDER)));
        }
        Ok(span.map(|&Span { start, arm, count, kind }| {
            self.unread.start += 1;
            let is_chain = (count == 1) | (kind == Kinds::EXACT);
            (Waiting::of(start..start + count - 1 + 2 * arm, arm, is_chain), kind)
        }))
    }

    fn wait(&mut self, values: Range<usize>, period: usize, is_chain: bool) -> Result<()> {
        self.waiting.try_reserve(1)?;
        self.waiting.push(Reverse(Waiting::of(values, period, is_chain)));
        Ok(())
    }

    /// The end of the values of a span's first chain. The rest of the span is left waiting.
    #[inline(always)]
    fn first_chain(&mut self, span: Waiting) -> Result<usize> {
        let (start, period, end) = (span.start as usize, span.period as usize, span.end as usize);
        let (chain_end, next) = if period == 1 {
            let chain_end = self.sequence.planes().monotone_end(start..end);
            (chain_end, chain_end - 1)
        } else {
            let limit = end.min(start + 2 * period + BY_HAND);
            match with_keys!(self.sequence.keys(), |keys| first_conflict(
                &keys[start..limit],
                period
            )) {
                Some((earlier, later)) => (start + later + period, start + earlier + 1),
                None if limit == end => (end, end),
                None => return self.long_chain(start..end, period),
            }
        };
        if chain_end < end {
            self.wait(next..end, period, false)?;
        }
        Ok(chain_end)
    }

    /// The same by sorting, in a window that grows until the first chain ends inside it.
    #[inline(never)]
    fn long_chain(&mut self, span: Range<usize>, period: usize) -> Result<usize> {
        let wanted =
            Wanted { shift: period, least: period, kinds: Kinds::ORDER, detail: Detail::Whole };
        let (mut size, last) = (4 * (period + BY_HAND), span.end - period);
        let end = loop {
            let end = last.min(span.start.saturating_add(size));
            self.count_sorted(span.start..end)?;
            within_budget(self.chains.resolve_all(
                self.sequence,
                wanted,
                span.start..end,
                &mut Budget::new(usize::MAX, self.meter),
            ))?;
            if end == last || self.chains.found.len() > 1 {
                break end;
            }
            size = size.saturating_mul(8);
        };
        for index in 1..self.chains.found.len() {
            let points = self.chains.found[index].points.clone();
            let is_chain = points.end < end || end == last;
            self.wait(
                points.start..if is_chain { points.end + period } else { span.end },
                period,
                is_chain,
            )?;
        }
        Ok(self.chains.found[0].points.end + period)
    }

    /// A season whose swing grows has ever more periods, and a quadratic number of runs.
    fn count_sorted(&mut self, points: Range<usize>) -> Result<()> {
        self.sorted += points.len() as u64;
        let allowed = SORTED_AT_FIRST
            + SORTED_FOR_EACH * self.sequence.len() as u64
            + SORTED_FOR_EACH_PASSED * points.start as u64;
        let is_bounded = self.query.arms.max < usize::MAX;
        if is_bounded || self.sorted <= allowed { Ok(()) } else { Err(Error::TooManyRuns) }
    }
}

/// In a span of squares, the first point with a conflict, and before it the latest that conflicts
/// with it. Points less than a period apart are in one square, and need no look.
#[inline(always)]
fn first_conflict<K: Key>(keys: &[K], period: usize) -> Option<(usize, usize)> {
    for later in period..keys.len() - period {
        for earlier in (0..later + 1 - period).rev() {
            if keys[earlier].cmp(&keys[later]) != keys[earlier + period].cmp(&keys[later + period])
            {
                return Some((earlier, later));
            }
        }
    }
    None
}
