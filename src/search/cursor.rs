//! Cursors: searches that the caller reads a buffer at a time.

use super::plan::Plan;
use super::spans::Joiner;
use super::sweep::Sweep;
use crate::engines::rows;
use crate::model::{Error, Meter, Query, Result, Span, Square};
use crate::sequence::Sequence;
use crate::sys::memory::{self, TryGrow};
use std::fmt;
use std::ops::{ControlFlow, Range};

/// Results in a batch: 8 KiB of squares, which stay in the first-level cache.
const BATCH: usize = 512;

/// Reads a plan whose rows are in the order of results.
pub trait Reader: Default {
    type Item: Copy + Default;

    /// Returns less than `out.len()` only at the end.
    fn fill(&mut self, plan: &mut Plan, out: &mut [Self::Item]) -> Result<usize>;
}

/// A search that can go on after an error. An error frees all that the search holds, and the next
/// call makes it again and skips what the caller has had.
struct Search<'a, R> {
    sequence: &'a Sequence,
    query: Query<'a>,
    running: Option<(Plan<'a>, R)>,
    delivered: u64,
}

impl<'a, R: Reader> Search<'a, R> {
    fn new(sequence: &'a Sequence, query: &Query<'a>) -> Result<Self> {
        query.validate()?;
        Ok(Self { sequence, query: *query, running: None, delivered: 0 })
    }

    fn start(&self) -> Result<(Plan<'a>, R)> {
        let mut plan = Plan::new(self.sequence, &self.query, Meter::start(self.query.monitor))?;
        rows::sort_by_start(&mut plan.rows, plan.meter.silent())?;
        let (mut reader, mut left) = (R::default(), self.delivered);
        while left > 0 {
            let mut skipped = [R::Item::default(); BATCH];
            let len = left.min(BATCH as u64);
            reader.fill(&mut plan, &mut skipped[..len as usize])?;
            left -= len;
        }
        Ok((plan, reader))
    }

    fn run<T>(&mut self, step: impl FnOnce(&mut Plan<'a>, &mut R) -> Result<T>) -> Result<T> {
        let (plan, reader) = match &mut self.running {
            Some(running) => running,
            None => self.running.insert(self.start()?),
        };
        plan.meter.check().and_then(|()| step(plan, reader)).inspect_err(|_| self.running = None)
    }

    fn fill(&mut self, out: &mut [R::Item]) -> Result<usize> {
        let len = self.run(|plan, reader| {
            let len = reader.fill(plan, out)?;
            if len < out.len() {
                plan.meter.finish()?;
            }
            Ok(len)
        })?;
        self.delivered += len as u64;
        Ok(len)
    }
}

/// A search for squares that is read piece by piece. See [`Sequence::cursor`].
///
/// After an error it can be read again, and goes on where it stopped.
pub struct Cursor<'a>(Search<'a, Sweep>);

impl<'a> Cursor<'a> {
    pub(super) fn new(sequence: &'a Sequence, query: &Query<'a>) -> Result<Self> {
        Search::new(sequence, query).map(Self)
    }

    /// Writes the next squares to `out`. Returns their number, which is less than `out.len()` only
    /// at the end.
    pub fn fill(&mut self, out: &mut [Square]) -> Result<usize> {
        self.0.fill(out)
    }

    /// The number of squares not yet read. It shares the cursor's work, so it is a cheaper way to
    /// size a buffer than [`Sequence::count`].
    pub fn remaining(&mut self) -> Result<u64> {
        Ok(self.0.run(|plan, _| plan.count(plan.meter.silent()))? - self.0.delivered)
    }

    pub(super) fn collect(mut self) -> Result<Vec<Square>> {
        // Counting first turns a result that cannot fit into an error at once.
        let len = usize::try_from(self.remaining()?).unwrap_or(usize::MAX);
        let mut squares = memory::with_capacity(len)?;
        drain(
            |batch| self.fill(batch),
            |batch| {
                squares.extend_from_slice(batch);
                ControlFlow::Continue(())
            },
        )?;
        Ok(squares)
    }
}

/// A search for spans that is read piece by piece. See [`Sequence::span_cursor`].
///
/// After an error it can be read again, and goes on where it stopped.
pub struct SpanCursor<'a>(Search<'a, Joiner>);

impl<'a> SpanCursor<'a> {
    pub(super) fn new(sequence: &'a Sequence, query: &Query<'a>) -> Result<Self> {
        Search::new(sequence, query).map(Self)
    }

    /// Writes the next spans to `out`. Returns their number, which is less than `out.len()` only at
    /// the end.
    pub fn fill(&mut self, out: &mut [Span]) -> Result<usize> {
        self.0.fill(out)
    }

    pub(super) fn collect(mut self) -> Result<Vec<Span>> {
        let (mut spans, mut grown) = (Vec::new(), Ok(()));
        drain(
            |batch| self.fill(batch),
            |batch| {
                grown = spans.try_extend(batch);
                if grown.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            },
        )?;
        grown.map(|()| spans)
    }
}

/// Passes what `fill` gives to `visit`, until one of them is done. No batch is empty.
pub(super) fn drain<T: Copy + Default>(
    mut fill: impl FnMut(&mut [T]) -> Result<usize>,
    mut visit: impl FnMut(&[T]) -> ControlFlow<()>,
) -> Result<()> {
    let mut pass_on = |batch: &mut [T]| {
        let len = fill(batch)?;
        Ok::<_, Error>(len > 0 && visit(&batch[..len]).is_continue() && len == batch.len())
    };
    // Clearing a whole batch would weigh on short sequences.
    let mut small = [T::default(); BATCH / 8];
    for _ in 0..8 {
        if !pass_on(&mut small)? {
            return Ok(());
        }
    }
    let mut batch = [T::default(); BATCH];
    while pass_on(&mut batch)? {}
    Ok(())
}

/// The results of a cursor, one by one. It ends after an error.
pub struct Iter<C, T> {
    cursor: Option<C>,
    batch: [T; 64],
    unread: Range<usize>,
}

macro_rules! cursor_traits {
    ($($cursor:ident => $item:ty),*) => {$(
        impl<'a> IntoIterator for $cursor<'a> {
            type Item = Result<$item>;
            type IntoIter = Iter<Self, $item>;

            fn into_iter(self) -> Self::IntoIter {
                Iter { cursor: Some(self), batch: [Default::default(); 64], unread: 0..0 }
            }
        }

        impl Iterator for Iter<$cursor<'_>, $item> {
            type Item = Result<$item>;

            fn next(&mut self) -> Option<Self::Item> {
                if self.unread.is_empty() {
                    match self.cursor.as_mut()?.fill(&mut self.batch) {
                        Ok(len) => self.unread = 0..len,
                        Err(error) => {
                            self.cursor = None;
                            return Some(Err(error));
                        }
                    }
                }
                self.unread.next().map(|index| Ok(self.batch[index]))
            }
        }

        impl fmt::Debug for $cursor<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($cursor)).field("query", &self.0.query).finish_non_exhaustive()
            }
        }
    )*};
}
cursor_traits!(Cursor => Square, SpanCursor => Span);
