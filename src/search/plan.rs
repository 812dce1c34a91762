//! Runs the part of an engine that cannot stream, and holds the part that can.

use super::short::ShortScan;
use crate::engines::paper::Paper;
use crate::engines::rows::Row;
use crate::engines::scan::{self, SHORT_ARMS};
use crate::engines::tree;
use crate::index::Matching;
use crate::model::{Engine, Kinds, Meter, Query, Result, Square};
use crate::search::distinct;
use crate::sequence::Sequence;
use crate::sys::Output;
use std::cmp::Reverse;

/// A query's squares are those of the rows and those of the stream, whose arms are all shorter.
pub struct Plan<'a> {
    pub rows: Vec<Row>,
    pub stream: Stream<'a>,
    /// The share of the progress that is left for reading.
    pub meter: Meter<'a>,
}

#[expect(clippy::large_enum_variant, reason = "there is one for each search, and boxing can abort")]
pub enum Stream<'a> {
    Empty,
    Short(ShortScan<'a>),
    Paper(Paper<'a>),
}

impl<'a> Plan<'a> {
    pub fn new(sequence: &'a Sequence, query: &Query<'a>, meter: Meter<'a>) -> Result<Self> {
        meter.check()?;
        let (mut rows, stream, mut meter) = match query.engine {
            _ if query.arms.at_most(sequence.len() / 2).is_empty() => {
                (Vec::new(), Stream::Empty, meter)
            }
            Engine::Auto => {
                let (rows, meter) = scan::long_rows(sequence, query, meter)?;
                let has_short = query.arms.min <= SHORT_ARMS;
                (
                    rows,
                    if has_short {
                        Stream::Short(ShortScan::new(sequence, query)?)
                    } else {
                        Stream::Empty
                    },
                    meter,
                )
            }
            Engine::Tree => {
                let rows = tree::rows(
                    sequence,
                    0..sequence.len(),
                    query.arms,
                    query.kinds,
                    meter.part(0.0, 0.8),
                )?;
                (rows, Stream::Empty, meter.part(0.8, 1.0))
            }
            Engine::Paper => {
                let paper = Paper::new(sequence, query, meter.part(0.0, 0.4))?;
                (Vec::new(), Stream::Paper(paper), meter.part(0.4, 1.0))
            }
        };
        if let Some(matching) = Matching::of(query.distinct) {
            rows = distinct::keep_leftmost(sequence, rows, matching, meter.part(0.0, 0.3))?;
            meter = meter.part(0.3, 1.0);
        }
        Ok(Self { rows, stream, meter })
    }

    pub fn count(&self, meter: Meter) -> Result<u64> {
        let mut count = self.rows.iter().map(|row| u64::from(row.end - row.start)).sum();
        match &self.stream {
            Stream::Empty => {}
            Stream::Short(scan) => count += scan.count(meter)?,
            Stream::Paper(paper) => {
                paper.for_each_start(meter, |_, arms| count += arms.len() as u64)?
            }
        }
        Ok(count)
    }

    pub fn longest(&self) -> Result<Option<Square>> {
        if let Some(row) = self.rows.iter().min_by_key(|row| (Reverse(row.arm), row.start)) {
            return Ok(Some(Square { start: row.start as usize, arm: row.arm as usize }));
        }
        match &self.stream {
            Stream::Empty => Ok(None),
            Stream::Short(scan) => scan.longest(self.meter),
            Stream::Paper(paper) => {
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

impl Stream<'_> {
    /// Fills `out` with the next squares that start before `limit`.
    pub fn fill(&mut self, out: &mut Output<Square>, limit: usize, meter: Meter) -> Result<()> {
        match self {
            Self::Empty => Ok(()),
            Self::Short(scan) => scan.fill(out, limit, meter),
            // This engine makes no rows, so nothing sets it a limit.
            Self::Paper(paper) => paper.fill(out, meter),
        }
    }

    /// The kind of a square of the stream, and the end of the row that it begins.
    pub fn row_from(&mut self, first: Square, meter: Meter) -> Result<(Kinds, usize)> {
        match self {
            Self::Empty => unreachable!("an empty stream has no square"),
            Self::Short(scan) => scan.row_from(first, meter),
            Self::Paper(paper) => paper.row_from(first, meter),
        }
    }
}
