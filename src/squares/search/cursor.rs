//! Searches that the caller reads a buffer at a time, written once for every kind of result.

use super::collection::{SeriesRuns, SeriesSquares};
use super::{Reader, Runs, Spans, Squares};
use crate::model::{Meter, Query, Result, Run, SeriesRun, SeriesSquare, Span, Square};
use crate::sys::Output;
use crate::sys::memory::{self, TryGrow};
use std::fmt;
use std::mem::MaybeUninit;
use std::ops::{ControlFlow, Range};

/// Results in a batch: 8 KiB of squares, which stay in the first-level cache.
const BATCH: usize = 512;

/// Room for enough results that threads may be started to fill it.
const LONG_FILL: usize = 1 << 19;

/// A search that can go on after an error. An error frees all that the search holds, and the next
/// call makes it again and skips what the caller has had.
pub struct Resumable<'a, R: Reader<'a>> {
    source: &'a R::Source,
    query: Query<'a>,
    running: Option<(R, Meter<'a>)>,
    delivered: u64,
}

impl<'a, R: Reader<'a>> Resumable<'a, R> {
    pub fn new(source: &'a R::Source, query: &Query<'a>) -> Result<Self> {
        R::validate(query)?;
        Ok(Self { source, query: *query, running: None, delivered: 0 })
    }

    fn start(&self) -> Result<(R, Meter<'a>)> {
        let meter = Meter::start(self.query.monitor);
        let (mut reader, mut left) = (R::new(self.source, &self.query, meter)?, self.delivered);
        while left > 0 {
            let mut skipped = [MaybeUninit::uninit(); BATCH];
            let len = left.min(BATCH as u64);
            reader.fill(&mut Output::uninit(&mut skipped[..len as usize]))?;
            left -= len;
        }
        Ok((reader, meter))
    }

    fn run<T>(&mut self, step: impl FnOnce(&mut R, Meter) -> Result<T>) -> Result<T> {
        let (reader, meter) = match &mut self.running {
            Some(running) => running,
            None => self.running.insert(self.start()?),
        };
        meter.check().and_then(|()| step(reader, *meter)).inspect_err(|_| self.running = None)
    }

    /// Writes the next results to an empty `out`, and returns their number.
    pub fn fill(&mut self, out: &mut Output<R::Item>) -> Result<usize> {
        self.run(|reader, meter| {
            if out.room() < LONG_FILL {
                reader.fill(out)?;
            } else {
                reader.keep_filling(|fill| fill(out))?;
            }
            if out.is_full() { Ok(()) } else { meter.finish() }
        })?;
        self.delivered += out.written().len() as u64;
        Ok(out.written().len())
    }

    /// Passes the results to `visit`, until one of them is done. No batch is empty.
    pub fn drain(mut self, mut visit: impl FnMut(&[R::Item]) -> ControlFlow<()>) -> Result<()> {
        #[repr(align(64))]
        struct Aligned<T>([MaybeUninit<T>; BATCH]);
        let mut room = Aligned([MaybeUninit::uninit(); BATCH]);
        self.run(|reader, meter| {
            reader.keep_filling(|fill| {
                loop {
                    let mut batch = Output::uninit(&mut room.0);
                    meter.check().and_then(|()| fill(&mut batch))?;
                    if !batch.is_full() {
                        meter.finish()?;
                    }
                    let found = batch.written();
                    if found.is_empty() || visit(found).is_break() || !batch.is_full() {
                        return Ok(());
                    }
                }
            })
        })
    }

    /// Adds every result to `items`.
    pub fn collect(self, mut items: Vec<R::Item>) -> Result<Vec<R::Item>> {
        let mut grown = Ok(());
        self.drain(|batch| {
            grown = items.try_extend(batch);
            if grown.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        grown.map(|()| items)
    }
}

impl<'a> Resumable<'a, Squares<'a>> {
    pub fn remaining(&mut self) -> Result<u64> {
        Ok(self.run(|squares, meter| squares.plan().count(meter.silent()))? - self.delivered)
    }

    /// Counting first turns a result that cannot fit into an error at once.
    pub fn collect_counted(mut self) -> Result<Vec<Square>> {
        let room = memory::room_for_results(self.remaining()?)?;
        self.collect(room)
    }
}

/// The results of a cursor, one by one. It ends after an error.
///
/// ```
/// use opsquares::{Query, Sequence};
///
/// let arms: Result<Vec<_>, _> =
///     Sequence::new(&[1, 2, 3, 4])?.cursor(&Query::new())?.into_iter().map(|square| square.map(|found| found.arm)).collect();
/// assert_eq!(arms?, [1, 2, 1, 1]);
/// # Ok::<(), opsquares::Error>(())
/// ```
pub struct Iter<C, T> {
    cursor: Option<C>,
    batch: [T; 64],
    unread: Range<usize>,
}

macro_rules! cursors {
    ($($(#[$doc:meta])* $cursor:ident($reader:ty) => $item:ty;)*) => {$(
        $(#[$doc])*
        ///
        /// After an error it can be read again, and goes on where it stopped.
        pub struct $cursor<'a>(pub(super) Resumable<'a, $reader>);

        impl $cursor<'_> {
            /// Writes the next results to `out`. Returns their number, which is less than
            /// `out.len()` only at the end.
            pub fn fill(&mut self, out: &mut [$item]) -> Result<usize> {
                self.0.fill(&mut Output::over(out))
            }
        }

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

cursors! {
    /// A search for squares that is read piece by piece. See [`Sequence::cursor`](crate::Sequence::cursor).
    ///
    /// ```
    /// use opsquares::{Query, Sequence};
    ///
    /// let source = Sequence::new(&[1, 2, 3, 4])?;
    /// let first = source.cursor(&Query::new())?.into_iter().next().transpose()?;
    /// assert_eq!(first.map(|found| found.arm), Some(1));
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    Cursor(Squares<'a>) => Square;
    /// A search for spans that is read piece by piece. See [`Sequence::span_cursor`](crate::Sequence::span_cursor).
    ///
    /// ```
    /// use opsquares::{Query, Sequence};
    ///
    /// let source = Sequence::new(&[1, 2, 3, 4])?;
    /// let first = source.span_cursor(&Query::new())?.into_iter().next().transpose()?;
    /// assert_eq!(first.map(|found| found.count), Some(3));
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    SpanCursor(Spans<'a>) => Span;
    /// A search for runs that is read piece by piece. See [`Sequence::run_cursor`](crate::Sequence::run_cursor).
    ///
    /// ```
    /// use opsquares::{Query, Sequence};
    ///
    /// let source = Sequence::new(&[1, 2, 3, 4])?;
    /// let first = source.run_cursor(&Query::new())?.into_iter().next().transpose()?;
    /// assert_eq!(first.map(|found| found.length), Some(4));
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    RunCursor(Runs<'a>) => Run;
    /// A search for a collection's squares that is read piece by piece.
    ///
    /// ```
    /// use opsquares::{Collection, Query};
    ///
    /// let source = Collection::new(&[&[5, 5, 5][..], &[1, 2, 3, 4]])?;
    /// let first = source.cursor(&Query::new())?.into_iter().next().transpose()?;
    /// assert_eq!(first.map(|found| found.series), Some(1));
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    SeriesCursor(SeriesSquares<'a>) => SeriesSquare;
    /// A search for a collection's runs that is read piece by piece.
    ///
    /// ```
    /// use opsquares::{Collection, Query};
    ///
    /// let source = Collection::new(&[&[5, 5, 5][..], &[1, 2, 3, 4]])?;
    /// let first = source.run_cursor(&Query::new())?.into_iter().next().transpose()?;
    /// assert_eq!(first.map(|found| found.series), Some(0));
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    SeriesRunCursor(SeriesRuns<'a>) => SeriesRun;
}

impl Cursor<'_> {
    /// The number of squares not yet read. It shares the cursor's work, so it is a cheaper way to
    /// size a buffer than [`Sequence::count`](crate::Sequence::count).
    pub fn remaining(&mut self) -> Result<u64> {
        self.0.remaining()
    }
}
