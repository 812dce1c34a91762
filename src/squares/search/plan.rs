//! Runs the part of an engine that cannot stream, and answers the questions that need no order.

use super::distinct;
use super::short::{Short, tally};
use crate::model::{Engine, Meter, Query, Result, Square};
use crate::sequence::Sequence;
use crate::squares::family::Found;
use crate::squares::paper::Paper;
use crate::squares::scan::{self, SHORT_ARMS};
use crate::squares::tree;
use crate::suffix_tree::Matching;
use crate::sys::memory;
use std::cmp::Reverse;

/// A query's squares are those that were found and the rest, whose arms are all shorter.
pub struct Plan<'a> {
    pub sequence: &'a Sequence,
    pub found: Found,
    pub rest: Rest<'a>,
    /// The share of the progress that is left for reading.
    pub meter: Meter<'a>,
}

#[expect(clippy::large_enum_variant, reason = "there is one for each search, and boxing can abort")]
pub enum Rest<'a> {
    Nothing,
    Short(Short<'a>),
    Paper(Paper<'a>),
}

impl<'a> Plan<'a> {
    pub fn new(sequence: &'a Sequence, query: &Query<'a>, meter: Meter<'a>) -> Result<Self> {
        meter.check()?;
        let (mut found, mut rest, mut meter) = match query.engine {
            _ if query.arms.at_most(sequence.len() / 2).is_empty() => {
                (Found::default(), Rest::Nothing, meter)
            }
            Engine::Auto => {
                let (found, meter) = scan::long_squares(sequence, query, meter)?;
                let short = Query { arms: query.arms.at_most(SHORT_ARMS), ..*query };
                (
                    found,
                    if short.arms.is_empty() {
                        Rest::Nothing
                    } else {
                        Rest::Short(Short::new(sequence, short))
                    },
                    meter,
                )
            }
            Engine::Tree => {
                let spans = tree::spans(
                    sequence,
                    0..sequence.len(),
                    query.arms,
                    query.kinds,
                    meter.part(0.0, 0.8),
                )?;
                (Found::of_spans(spans, meter.silent())?, Rest::Nothing, meter.part(0.8, 1.0))
            }
            Engine::Paper => {
                let paper = Paper::new(sequence, query, meter.part(0.0, 0.4))?;
                (Found::default(), Rest::Paper(paper), meter.part(0.4, 1.0))
            }
        };
        if let Some(matching) = Matching::of(query.distinct) {
            let (copies, shortcuts) = (
                distinct::known_copies(sequence, &found, matching, meter.silent())?,
                query.engine == Engine::Auto,
            );
            found = distinct::keep_leftmost(
                sequence,
                found,
                matching,
                &copies,
                shortcuts,
                meter.part(0.0, 0.3),
            )?;
            if let Rest::Short(short) = &mut rest {
                short.copies = copies;
            }
            meter = meter.part(0.3, 1.0);
        }
        Ok(Self { sequence, found, rest, meter })
    }

    pub fn count(&self, meter: Meter) -> Result<u64> {
        let mut count = self.found.count();
        self.count_rest(meter, |_, squares| count += squares)?;
        Ok(count)
    }

    pub fn count_by_arm(&self) -> Result<Vec<u64>> {
        let longest = self.found.longest_spans().map(|span| span.arm as usize + 1).max();
        let mut counts = memory::filled(longest.unwrap_or(0), 0, self.meter)?;
        let families =
            self.found.families.iter().flat_map(|family| family.arms().map(|arm| family.span(arm)));
        for (done, span) in self.found.spans.iter().copied().chain(families).enumerate() {
            self.meter.silent().tick(done, 0)?;
            counts[span.arm as usize] += u64::from(span.end - span.start);
        }
        let mut grown = Ok(());
        self.count_rest(self.meter, |arm, squares| match memory::grow(&mut counts, arm + 1, 0) {
            Ok(()) => counts[arm] += squares,
            failure => grown = failure,
        })?;
        grown.map(|()| counts)
    }

    /// The number of squares between each of `bounds` and the next. No square may cross one.
    pub fn count_by_part(&self, bounds: &[usize]) -> Result<Vec<u64>> {
        let mut counts = match &self.rest {
            Rest::Short(short) => tally::count_by_part(short, bounds, self.meter)?,
            _ => memory::filled(bounds.len() - 1, 0, self.meter)?,
        };
        let mut add = |start: usize, squares: u64| {
            counts[bounds.partition_point(|&bound| bound <= start) - 1] += squares
        };
        let spans = self.found.spans.iter().map(|span| (span.start, span.starts().len() as u64));
        let families =
            self.found.families.iter().map(|family| (family.first.start, family.count()));
        for (done, (start, squares)) in spans.chain(families).enumerate() {
            self.meter.silent().tick(done, 0)?;
            add(start as usize, squares);
        }
        if let Rest::Paper(paper) = &self.rest {
            paper.for_each_start(self.meter, |start, arms| add(start, arms.len() as u64))?;
        }
        Ok(counts)
    }

    /// Calls `add` with arms, and numbers above 0 of their squares.
    fn count_rest(&self, meter: Meter, mut add: impl FnMut(usize, u64)) -> Result<()> {
        match &self.rest {
            Rest::Nothing => {}
            Rest::Short(short) => {
                let counts = (1..).zip(tally::count_by_arm(short, meter)?);
                counts
                    .filter(|&(_, squares)| squares > 0)
                    .for_each(|(arm, squares)| add(arm, squares));
            }
            Rest::Paper(paper) => paper.for_each_start(meter, |_, arms| {
                arms.iter().for_each(|&arm| add(arm as usize, 1))
            })?,
        }
        Ok(())
    }

    pub fn longest(&self) -> Result<Option<Square>> {
        if let Some(span) =
            self.found.longest_spans().min_by_key(|span| (Reverse(span.arm), span.start))
        {
            return Ok(Some(Square { start: span.start as usize, arm: span.arm as usize }));
        }
        match &self.rest {
            Rest::Nothing => Ok(None),
            Rest::Short(short) => tally::longest(short, self.meter),
            Rest::Paper(paper) => {
                let mut best = Square::default();
                paper.for_each_start(self.meter, |start, arms| {
                    if let Some(&arm) = arms.last().filter(|&&arm| arm as usize > best.arm) {
                        best = Square { start, arm: arm as usize };
                    }
                })?;
                Ok((best.arm > 0).then_some(best))
            }
        }
    }
}
