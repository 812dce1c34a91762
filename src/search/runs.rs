//! Reads a plan as runs: cuts each span into its maximal chains, and drops those that lie inside a
//! run of a smaller period.

use super::plan::Plan;
use super::reader::Reader;
use super::short::spans::Purpose;
use super::spans::Spans;
use crate::engines::budget::{Budget, within_budget};
use crate::engines::chains::{Chains, Detail, Wanted};
use crate::engines::family::Form;
use crate::engines::scan::SHORT_ARMS;
use crate::model::{Arms, Distinct, Engine, Error, Kinds, Meter, Query, Result, Run, Span};
use crate::sequence::planes::DISTANCES;
use crate::sequence::{Key, Sequence, with_keys};
use crate::simd::{dispatch, prefetch};
use crate::sys::{Output, memory};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

/// A chain is grown point by point until it holds this many squares.
const BY_HAND: usize = 24;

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

/// The numbers of squares in the plain spans of one short arm. Those are one chain each, and hide
/// no run that the [`Cover`] must know of: it takes 3 squares to hold one of a longer arm.
#[derive(Clone, Copy)]
struct Plain {
    most: usize,
    /// The query wants none with fewer.
    least: usize,
}

impl Plain {
    fn of(arm: usize, query: &Query) -> Self {
        // The scan has cut its spans where the planes show a conflict, and has left out the short
        // ones inside a run of period 1.
        let most = match (query.engine, arm) {
            (Engine::Auto, 1) => 2 * SHORT_ARMS,
            (Engine::Auto, ..=DISTANCES) => 2,
            _ => 1,
        };
        let least = (1..=most).find(|count| query.keeps_run(arm, count - 1 + 2 * arm));
        Self { most, least: least.unwrap_or(usize::MAX) }
    }
}

pub struct Runs<'a> {
    sequence: &'a Sequence,
    query: Query<'a>,
    meter: Meter<'a>,
    spans: Spans<'a>,
    batch: Vec<Span>,
    unread: Range<usize>,
    waiting: BinaryHeap<Reverse<Waiting>>,
    /// For each short arm from 1.
    plain: [Plain; SHORT_ARMS],
    cover: Cover,
    chains: Chains,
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
        let arms = Arms { min: 1, max: query.arms.max.min(sequence.len() / query.min_copies) };
        let mut plan = Plan::new(sequence, &Query { arms, ..*query }, meter)?;
        // A fan lies inside the run that gave rise to it.
        plan.found.families.retain(|family| family.form != Form::Fan);
        let length = query.min_length.max(query.min_copies.saturating_mul(query.arms.min));
        Ok(Self {
            sequence,
            query: Query { min_length: length, ..*query },
            meter,
            spans: Spans::of(plan, Purpose::Runs { length, copies: query.min_copies })?,
            batch: memory::filled(sequence.len().clamp(1, 256), Span::default(), meter)?,
            unread: 0..0,
            waiting: BinaryHeap::new(),
            plain: std::array::from_fn(|index| Plain::of(index + 1, query)),
            cover: Cover::default(),
            chains: Chains::default(),
        })
    }

    fn fill(&mut self, out: &mut Output<Run>) -> Result<()> {
        dispatch!(self.sequence.backend, |_| {
            while !out.is_full() {
                self.pass_plain_spans(out);
                if out.is_full() {
                    break;
                }
                let Some((part, kind)) = self.next_part()? else { break };
                let (start, period) = (part.start as usize, part.period as usize);
                let least = self.query.min_length.max(self.query.min_copies.saturating_mul(period));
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
    /// Most spans are plain: a run as they stand, unless they lie inside another. This takes those
    /// that come next, with no branch on which it is.
    #[inline(always)]
    fn pass_plain_spans(&mut self, out: &mut Output<Run>) {
        let before = self.waiting.peek().map_or(usize::MAX, |part| part.0.start as usize);
        let (rules, covered) = (&self.plain, &self.cover.short);
        loop {
            let spans = &self.batch[self.unread.clone()];
            let spans = &spans[..spans.len().min(out.room()).min(64)];
            let (mut wanted, mut taken) = (0u64, 0);
            for &Span { start, arm, count, .. } in spans {
                let Some(&Plain { least, most }) = rules.get(arm - 1) else { break };
                if count > most || start >= before {
                    break;
                }
                let is_wanted =
                    (count >= least) & (start + count - 1 + 2 * arm > covered[arm - 1] as usize);
                (wanted, taken) = (wanted | u64::from(is_wanted) << taken, taken + 1);
            }
            out.write_counted(
                wanted.count_ones() as usize,
                #[inline(always)]
                |_| {
                    let Span { start, arm, count, kind } = spans[wanted.trailing_zeros() as usize];
                    wanted &= wanted - 1;
                    Run { start, period: arm, length: count - 1 + 2 * arm, kind }
                },
            );
            self.unread.start += taken;
            if taken < 64 {
                return;
            }
        }
    }

    /// The next span or waiting part, by start and then period.
    #[inline(always)]
    fn next_part(&mut self) -> Result<Option<(Waiting, Kinds)>> {
        if self.unread.is_empty() {
            let mut batch = Output::over(&mut self.batch);
            self.spans.fill(&mut batch)?;
            self.unread = 0..batch.written().len();
            self.prefetch_keys();
        }
        let span = self.batch[self.unread.clone()].first();
        if let Some(&Reverse(part)) = self.waiting.peek()
            && span.is_none_or(|span| {
                (part.start as usize, part.period as usize) < (span.start, span.arm)
            })
        {
            self.meter.check()?;
            self.waiting.pop();
            return Ok(Some((part, Kinds::ORDER)));
        }
        let Some(&Span { start, arm, count, kind }) = span else { return Ok(None) };
        self.unread.start += 1;
        let (end, is_chain) =
            ((start + count - 1 + 2 * arm) as u32, (count == 1) | (kind == Kinds::EXACT));
        Ok(Some((Waiting { start: start as u32, period: arm as u32, end, is_chain }, kind)))
    }

    /// Few spans need the keys, so each that does would wait for memory. If the batch is dense, this
    /// fetches those that the next one will cover.
    fn prefetch_keys(&self) {
        if let [first, .., last] = &self.batch[self.unread.clone()]
            && last.start - first.start < 4 * self.unread.len()
        {
            let ahead = last.start..last.start.saturating_add(last.start - first.start + 32);
            let line = 64 / self.sequence.key_width();
            with_keys!(self.sequence.keys(), |keys| ahead
                .step_by(line)
                .for_each(|at| prefetch(keys, at)));
        }
    }

    fn wait(&mut self, values: Range<usize>, period: usize, is_chain: bool) -> Result<()> {
        self.waiting.try_reserve(1)?;
        let (start, end) = (values.start as u32, values.end as u32);
        self.waiting.push(Reverse(Waiting { start, period: period as u32, end, is_chain }));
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

/// How far the runs so far reach, by period.
#[derive(Default)]
struct Cover {
    /// For each short period from 1, the greatest end among the runs of a smaller one.
    short: [u32; SHORT_ARMS],
    /// The greatest end among the runs of any short period.
    any_short: u32,
    /// The long periods and their ends, both falling.
    long: Vec<(u32, u32)>,
}

impl Cover {
    /// The greatest end of a run with a period below this one.
    #[inline(always)]
    fn end_below(&self, period: usize) -> u32 {
        if period <= SHORT_ARMS {
            return self.short[period - 1];
        }
        let below = self.long.partition_point(|&(other, _)| other as usize >= period);
        self.long.get(below).map_or(0, |&(_, end)| end).max(self.any_short)
    }

    #[inline(always)]
    fn add_short(&mut self, period: usize, end: usize) {
        const LONGER: [u32; 2 * SHORT_ARMS] = {
            let mut mask = [0; 2 * SHORT_ARMS];
            let mut index = SHORT_ARMS;
            while index < mask.len() {
                (mask[index], index) = (u32::MAX, index + 1);
            }
            mask
        };
        let longer = &LONGER[SHORT_ARMS - period..][..SHORT_ARMS];
        let mut short = self.short;
        for index in 0..SHORT_ARMS {
            short[index] = short[index].max(end as u32 & longer[index]);
        }
        self.short = short;
        self.any_short = self.any_short.max(end as u32);
    }

    /// The run must reach further than any other of its period or below.
    #[inline(always)]
    fn add(&mut self, start: usize, period: usize, end: usize) -> Result<()> {
        let (start, period, end) = (start as u32, period as u32, end as u32);
        if period as usize <= SHORT_ARMS {
            self.add_short(period as usize, end as usize);
        } else if (end - start) / 2 > period {
            while self.long.pop_if(|&mut (_, reach)| reach <= start).is_some() {}
            let from = self.long.partition_point(|&(_, reach)| reach > end);
            let to = self.long.partition_point(|&(other, _)| other >= period);
            self.long.try_reserve(1)?;
            self.long.drain(from..to);
            self.long.insert(from, (period, end));
        }
        Ok(())
    }
}
