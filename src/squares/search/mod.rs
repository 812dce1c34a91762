//! The searches for squares and runs: one front over the three engines.

mod collection;
mod cursor;
mod distinct;
mod plan;
mod reader;
mod runs;
mod short;
mod spans;
mod squares;
mod unfold;

pub(crate) use collection::{SeriesRuns, SeriesSquares};
pub(crate) use cursor::Resumable;
pub use cursor::{Cursor, Iter, RunCursor, SeriesCursor, SeriesRunCursor, SpanCursor};
pub(crate) use {reader::Reader, runs::Runs, spans::Spans, squares::Squares};

#[cfg(doc)]
use crate::model::Error;
use crate::model::{Distinct, Meter, Query, Result, Run, SeriesRun, SeriesSquare, Span, Square};
use crate::sequence::{Collection, Sequence};
use crate::sys::memory;
use plan::Plan;
use std::ops::ControlFlow;

impl Sequence {
    /// Every square, in ascending `(start, arm)`.
    ///
    /// Repetitive input can have about n²/4 of them: see [`spans`](Self::spans),
    /// [`cursor`](Self::cursor) and [`count`](Self::count).
    ///
    /// ```
    /// use opsquares::{Query, Sequence, Square};
    ///
    /// assert_eq!(Sequence::new(&[67, 67, 67, 63, 65, 65, 65, 62])?.find(&Query::new().arms(3..))?, [Square { start: 0, arm: 4 }]);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] at once if they cannot fit, and those of [`count`](Self::count).
    pub fn find(&self, query: &Query) -> Result<Vec<Square>> {
        self.cursor(query)?.0.collect_counted()
    }

    /// Every span, which stands for neighbouring squares of one arm and kind, in ascending `(start, arm)`.
    ///
    /// ```
    /// use opsquares::{Query, Sequence};
    ///
    /// let spans = Sequence::new(&[1, 2, 3, 4])?.spans(&Query::new())?;
    /// assert_eq!(spans.iter().map(|span| (span.arm, span.count)).collect::<Vec<_>>(), [(1, 3), (2, 1)]);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`count`](Self::count).
    pub fn spans(&self, query: &Query) -> Result<Vec<Span>> {
        self.span_cursor(query)?.0.collect(Vec::new())
    }

    /// Every run, in ascending `(start, period)`: one row for each flawless stretch.
    ///
    /// They are of both kinds, unless the query's [`kinds`](Query::kinds) say otherwise. Its
    /// [`periods`](Query::periods), copies and length filter them.
    ///
    /// ```
    /// use opsquares::{Kinds, Query, Run, Sequence};
    ///
    /// let tandem = Query::new().kinds(Kinds::EXACT).min_copies(3);
    /// let runs = Sequence::from_dna("TTCAGCAGCAGCATT")?.runs(&tandem)?;
    /// assert_eq!(runs, [Run { start: 2, period: 3, length: 11, kind: Kinds::EXACT }]);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::DistinctRuns`] for a [`Distinct`] mode, and those of [`count`](Self::count).
    pub fn runs(&self, query: &Query) -> Result<Vec<Run>> {
        self.run_cursor(query)?.0.collect(Vec::new())
    }

    /// A cursor over the squares. The work begins at its first read.
    ///
    /// ```
    /// use opsquares::{Query, Sequence, Square};
    ///
    /// let (ramp, mut batch) = (Sequence::new(&[1, 2, 3, 4])?, [Square::default(); 3]);
    /// let mut cursor = ramp.cursor(&Query::new())?;
    /// assert_eq!((cursor.fill(&mut batch)?, cursor.remaining()?), (3, 1));
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::EmptyArms`] and [`Error::PaperNeedsOrder`]. The others of [`count`](Self::count)
    /// come from reading it.
    pub fn cursor<'a>(&'a self, query: &Query<'a>) -> Result<Cursor<'a>> {
        Resumable::new(self, query).map(Cursor)
    }

    /// A cursor over the spans. The work begins at its first read.
    pub fn span_cursor<'a>(&'a self, query: &Query<'a>) -> Result<SpanCursor<'a>> {
        Resumable::new(self, query).map(SpanCursor)
    }

    /// A cursor over the runs. The work begins at its first read.
    pub fn run_cursor<'a>(&'a self, query: &Query<'a>) -> Result<RunCursor<'a>> {
        Resumable::new(self, query).map(RunCursor)
    }

    /// Hands the squares to `visit` in batches, on this thread, until it breaks.
    ///
    /// ```
    /// use opsquares::{Query, Sequence};
    /// use std::ops::ControlFlow;
    ///
    /// let mut seen = 0;
    /// Sequence::new(&[1, 2, 3, 4])?.for_each_batch(&Query::new(), |squares| {
    ///     seen += squares.len();
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(seen, 4);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`count`](Self::count).
    pub fn for_each_batch(
        &self,
        query: &Query,
        visit: impl FnMut(&[Square]) -> ControlFlow<()>,
    ) -> Result<()> {
        self.cursor(query)?.0.drain(visit)
    }

    /// Hands the spans to `visit` in batches, on this thread, until it breaks.
    pub fn for_each_span_batch(
        &self,
        query: &Query,
        visit: impl FnMut(&[Span]) -> ControlFlow<()>,
    ) -> Result<()> {
        self.span_cursor(query)?.0.drain(visit)
    }

    /// Hands the runs to `visit` in batches, on this thread, until it breaks.
    pub fn for_each_run_batch(
        &self,
        query: &Query,
        visit: impl FnMut(&[Run]) -> ControlFlow<()>,
    ) -> Result<()> {
        self.run_cursor(query)?.0.drain(visit)
    }

    /// The number of squares of each arm, from arm 0 to the greatest that has one.
    ///
    /// ```
    /// use opsquares::{Query, Sequence};
    ///
    /// assert_eq!(Sequence::new(&[1, 2, 3, 4])?.count_by_arm(&Query::new())?, [0, 3, 1]);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`count`](Self::count).
    pub fn count_by_arm(&self, query: &Query) -> Result<Vec<u64>> {
        self.answer(query, Plan::count_by_arm)
    }

    /// The number of squares.
    ///
    /// ```
    /// use opsquares::{Query, Sequence};
    ///
    /// assert_eq!(Sequence::new(&[1, 2, 3, 4])?.count(&Query::new())?, 4);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::EmptyArms`] and [`Error::PaperNeedsOrder`] for such a query,
    /// [`Error::TreeTooLong`], [`Error::OutOfMemory`] and [`Error::Cancelled`].
    pub fn count(&self, query: &Query) -> Result<u64> {
        self.answer(query, |plan| plan.count(plan.meter))
    }

    /// The leftmost square of greatest arm, if there is any square.
    ///
    /// ```
    /// use opsquares::{Query, Sequence, Square};
    ///
    /// assert_eq!(Sequence::new(&[1, 2, 3, 4])?.longest(&Query::new())?, Some(Square { start: 0, arm: 2 }));
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`count`](Self::count).
    pub fn longest(&self, query: &Query) -> Result<Option<Square>> {
        // That square is also the leftmost of its word and of its shape.
        self.answer(&query.distinct(Distinct::None), Plan::longest)
    }

    fn answer<'a, T>(
        &'a self,
        query: &Query<'a>,
        ask: impl FnOnce(&Plan<'a>) -> Result<T>,
    ) -> Result<T> {
        query.validate()?;
        let meter = Meter::start(query.monitor);
        let answer = ask(&Plan::new(self, query, meter)?)?;
        meter.finish()?;
        Ok(answer)
    }
}

impl Collection {
    /// Every square, in ascending `(series, start, arm)`.
    ///
    /// ```
    /// use opsquares::{Collection, Query};
    ///
    /// assert_eq!(Collection::new(&[&[5, 5, 5][..], &[1, 2, 3, 4]])?.find(&Query::new())?.len(), 4);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Sequence::find`].
    pub fn find(&self, query: &Query) -> Result<Vec<SeriesSquare>> {
        // A distinct search holds about as much as it finds, and counting would double its time.
        let count = if query.distinct == Distinct::None { self.counts(query)? } else { Vec::new() };
        self.cursor(query)?.0.collect(memory::room_for_results(count.iter().sum())?)
    }

    /// Every run, in ascending `(series, start, period)`.
    ///
    /// ```
    /// use opsquares::{Collection, Kinds, Query};
    ///
    /// let runs = Collection::new(&[&[5, 5, 5][..], &[1, 2, 3, 4]])?.runs(&Query::new().kinds(Kinds::EXACT))?;
    /// assert_eq!((runs[0].series, runs[0].length), (0, 3));
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Sequence::runs`].
    pub fn runs(&self, query: &Query) -> Result<Vec<SeriesRun>> {
        self.run_cursor(query)?.0.collect(Vec::new())
    }

    /// A cursor over the squares. The work begins at its first read.
    pub fn cursor<'a>(&'a self, query: &Query<'a>) -> Result<SeriesCursor<'a>> {
        Resumable::new(self, query).map(SeriesCursor)
    }

    /// A cursor over the runs. The work begins at its first read.
    pub fn run_cursor<'a>(&'a self, query: &Query<'a>) -> Result<SeriesRunCursor<'a>> {
        Resumable::new(self, query).map(SeriesRunCursor)
    }
}
