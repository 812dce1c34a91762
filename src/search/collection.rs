//! Many series, searched in one call.

use super::plan::Plan;
use super::{ApproxRuns, Reader, Runs, Squares};
use crate::model::{
    Distinct, Error, Meter, Query, Result, SeriesApproxRun, SeriesRun, SeriesSquare,
};
use crate::sequence::{Sequence, Value, with_keys};
use crate::simd::{Backend, dispatch};
use crate::sys::Output;
use crate::sys::memory::{self, TryGrow};
use std::fmt;
use std::mem::MaybeUninit;
use std::ops::Range;

/// Many series that are searched together, at little more than the cost of one long series.
///
/// No result crosses from one series to the next. Positions count within each series, and
/// distinctness is judged within each.
///
/// ```
/// use opsquares::{Collection, Query, SeriesSquare};
///
/// let voices = Collection::new(&[&[5, 5, 5][..], &[1, 2, 3, 4]])?;
/// let query = Query::new().arms(2..);
/// assert_eq!(voices.find(&query)?, [SeriesSquare { series: 1, start: 0, arm: 2 }]);
/// assert_eq!(voices.counts(&query)?, [0, 1]);
/// # Ok::<(), opsquares::Error>(())
/// ```
pub struct Collection {
    /// Every series, each followed by a gap.
    pub(super) joined: Sequence,
    /// Where each series starts in it, and then its length.
    pub(super) starts: Vec<usize>,
}

impl Collection {
    /// Copies the series. A NaN is a gap.
    ///
    /// # Errors
    /// [`Error::TooLong`] if the values and the series together are too many, and
    /// [`Error::OutOfMemory`].
    pub fn new<T: Value>(series: &[impl AsRef<[T]>]) -> Result<Self> {
        let series =
            memory::tabulate(series.len(), Meter::UNWATCHED, |index| series[index].as_ref())?;
        let (joined, starts) = Sequence::join(&series, &|_, _, _| {}, Backend::best())?;
        Ok(Self { joined, starts })
    }

    /// Cuts a sequence into the series `offsets[i]..offsets[i + 1]`. The offsets must begin with 0,
    /// never fall, and end with the sequence's length.
    ///
    /// ```
    /// use opsquares::{Collection, Query, Sequence};
    ///
    /// let reads = Collection::split(&Sequence::from_dna("ACGTAAA")?, &[0, 4, 7])?;
    /// assert_eq!(reads.counts(&Query::new())?, [4, 0]);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Offsets`], and those of [`new`](Self::new).
    pub fn split(values: &Sequence, offsets: &[usize]) -> Result<Self> {
        let fall = offsets.windows(2).position(|pair| pair[0] > pair[1]).map(|index| index + 1);
        match (offsets.first(), fall) {
            (Some(0), None) if offsets.last() == Some(&values.len()) => {}
            (Some(0), _) => {
                return Err(Error::Offsets { index: fall.unwrap_or(offsets.len() - 1) });
            }
            _ => return Err(Error::Offsets { index: 0 }),
        }
        let mark_gaps = |index: usize, range: Range<usize>, gaps: &mut [u8]| {
            let from = offsets[index] + range.start;
            gaps.fill(1);
            for segment in values.segments_in(from..from + range.len()) {
                gaps[segment.start - from..segment.end - from].fill(0);
            }
        };
        let (joined, starts) = with_keys!(values.keys(), |keys| {
            let nth = |index: usize| &keys[offsets[index]..offsets[index + 1]];
            let series = memory::tabulate(offsets.len() - 1, Meter::UNWATCHED, nth)?;
            Sequence::join(&series, &mark_gaps, values.backend)
        })?;
        Ok(Self { joined, starts })
    }

    /// The number of series.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Whether there is no series.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of squares in each series.
    ///
    /// # Errors
    /// Those of [`Sequence::count`].
    pub fn counts(&self, query: &Query) -> Result<Vec<u64>> {
        if query.distinct == Distinct::None {
            return self.joined.answer(query, |plan| plan.count_by_part(&self.starts));
        }
        query.validate()?;
        let meter = Meter::start(query.monitor);
        let mut counts = memory::with_capacity(self.len())?;
        for index in 0..self.len() {
            let (series, meter) = self.alone(index, meter)?;
            let plan = Plan::new(&series, query, meter)?;
            counts.push(plan.count(plan.meter)?);
        }
        meter.finish().map(|()| counts)
    }

    /// A copy of one series, and its share of the progress.
    fn alone<'m>(&self, index: usize, meter: Meter<'m>) -> Result<(Sequence, Meter<'m>)> {
        let (from, to) = (self.starts[index], self.starts[index + 1] - 1);
        let gaps = memory::tabulate(to - from, meter, |at| self.joined.is_gap(from + at))?;
        let series = with_keys!(self.joined.keys(), |keys| {
            Sequence::with_backend(&keys[from..to], Some(&gaps), self.joined.backend)
        })?;
        Ok((series, meter.steps(from, to - from, self.joined.len())))
    }
}

impl fmt::Debug for Collection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Collection").field("len", &self.len()).finish_non_exhaustive()
    }
}

/// Reads the joined series, and says where in which series each result lies.
pub struct Located<'a, R> {
    reader: R,
    starts: &'a [usize],
    series: usize,
    backend: Backend,
}

impl<'a, R: Reader<'a, Source = Sequence>> Located<'a, R> {
    fn open(collection: &'a Collection, query: &Query<'a>, meter: Meter<'a>) -> Result<Self> {
        let reader = R::new(&collection.joined, query, meter)?;
        Ok(Self {
            reader,
            starts: &collection.starts,
            series: 0,
            backend: collection.joined.backend,
        })
    }

    /// `place` gets a result, its series, and the position at which that starts.
    fn locate<T: Copy>(
        &mut self,
        out: &mut Output<T>,
        start_of: impl Fn(&R::Item) -> usize,
        place: impl Fn(&R::Item, usize, usize) -> T,
    ) -> Result<()> {
        let mut room = [MaybeUninit::uninit(); 512];
        while !out.is_full() {
            let mut batch = Output::uninit(&mut room[..out.room().min(512)]);
            self.reader.fill(&mut batch)?;
            let mut rest = batch.written();
            dispatch!(self.backend, |_| while let Some(first) = rest.first() {
                while self.starts[self.series + 1] <= start_of(first) {
                    self.series += 1;
                }
                let (series, origin, end) =
                    (self.series, self.starts[self.series], self.starts[self.series + 1]);
                let own = rest.partition_point(|item| start_of(item) < end);
                out.write_all(
                    &rest[..own],
                    #[inline(always)]
                    |item| [place(item, series, origin)],
                );
                rest = &rest[own..];
            });
            if !batch.is_full() {
                break;
            }
        }
        Ok(())
    }
}

pub type SeriesRuns<'a> = Located<'a, Runs<'a>>;

impl<'a> Reader<'a> for SeriesRuns<'a> {
    type Source = Collection;
    type Item = SeriesRun;

    fn validate(query: &Query) -> Result<()> {
        Runs::validate(query)
    }

    fn new(collection: &'a Collection, query: &Query<'a>, meter: Meter<'a>) -> Result<Self> {
        Self::open(collection, query, meter)
    }

    fn fill(&mut self, out: &mut Output<SeriesRun>) -> Result<()> {
        self.locate(
            out,
            |run| run.start,
            |run, series, origin| SeriesRun {
                series,
                start: run.start - origin,
                period: run.period,
                length: run.length,
                kind: run.kind,
            },
        )
    }
}

pub type SeriesApproxRuns<'a> = Located<'a, ApproxRuns>;

impl<'a> Reader<'a> for SeriesApproxRuns<'a> {
    type Source = Collection;
    type Item = SeriesApproxRun;

    fn validate(query: &Query) -> Result<()> {
        ApproxRuns::validate(query)
    }

    fn new(collection: &'a Collection, query: &Query<'a>, meter: Meter<'a>) -> Result<Self> {
        let Collection { joined, starts } = collection;
        Ok(Self {
            reader: ApproxRuns::of_each(joined, starts, query, meter)?,
            starts,
            series: 0,
            backend: joined.backend,
        })
    }

    fn fill(&mut self, out: &mut Output<SeriesApproxRun>) -> Result<()> {
        self.locate(
            out,
            |run| run.start,
            |run, series, origin| SeriesApproxRun {
                series,
                start: run.start - origin,
                period: run.period,
                length: run.length,
                mismatches: run.mismatches,
                score: run.score,
            },
        )
    }
}

#[expect(clippy::large_enum_variant, reason = "there is one for each search, and boxing can abort")]
pub enum SeriesSquares<'a> {
    Together(Located<'a, Squares<'a>>),
    OneByOne(OneByOne<'a>),
}

/// Distinct squares need a search of each series by itself.
pub struct OneByOne<'a> {
    collection: &'a Collection,
    query: Query<'a>,
    meter: Meter<'a>,
    /// The number of series that have been searched.
    searched: usize,
    /// The last one's squares, of which `taken` have been handed out.
    squares: Vec<SeriesSquare>,
    taken: usize,
}

impl OneByOne<'_> {
    fn search_next(&mut self) -> Result<()> {
        let series = self.searched;
        let (sequence, meter) = self.collection.alone(series, self.meter)?;
        let mut reader = Squares::new(&sequence, &self.query, meter)?;
        (self.searched, self.taken) = (series + 1, 0);
        self.squares.clear();
        let mut room = [MaybeUninit::uninit(); 512];
        loop {
            let mut batch = Output::uninit(&mut room);
            meter.check().and_then(|()| reader.fill(&mut batch))?;
            for square in batch.written() {
                self.squares.try_push(SeriesSquare {
                    series,
                    start: square.start,
                    arm: square.arm,
                })?;
            }
            if !batch.is_full() {
                return Ok(());
            }
        }
    }
}

impl<'a> Reader<'a> for SeriesSquares<'a> {
    type Source = Collection;
    type Item = SeriesSquare;

    fn new(collection: &'a Collection, query: &Query<'a>, meter: Meter<'a>) -> Result<Self> {
        if query.distinct == Distinct::None {
            return Located::open(collection, query, meter).map(Self::Together);
        }
        let (query, squares) = (*query, Vec::new());
        Ok(Self::OneByOne(OneByOne { collection, query, meter, searched: 0, squares, taken: 0 }))
    }

    fn fill(&mut self, out: &mut Output<SeriesSquare>) -> Result<()> {
        match self {
            Self::Together(all) => all.locate(
                out,
                |square| square.start,
                |square, series, origin| SeriesSquare {
                    series,
                    start: square.start - origin,
                    arm: square.arm,
                },
            ),
            Self::OneByOne(each) => loop {
                each.taken += out.write_some(&each.squares[each.taken..], |&square| square);
                if out.is_full() || each.searched == each.collection.len() {
                    return Ok(());
                }
                each.search_next()?;
            },
        }
    }
}
