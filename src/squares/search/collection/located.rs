//! Turns the results of the joined series into those of each.

use super::Collection;
use crate::model::{Meter, Query, Result, Run, SeriesRun};
use crate::simd::{Backend, dispatch};
use crate::squares::search::{Reader, Runs};
use crate::sys::Output;
use std::mem::MaybeUninit;

/// Reads the joined series, and says where in which series each result lies.
pub struct Located<'a, R> {
    reader: R,
    starts: &'a [usize],
    series: usize,
    pub(super) backend: Backend,
}

impl<'a, R: Reader<'a>> Located<'a, R> {
    pub(super) fn of(Collection { joined, starts }: &'a Collection, reader: R) -> Self {
        Self { reader, starts, series: 0, backend: joined.backend }
    }

    /// `write` gets some results of one series, its number, and the position at which it starts.
    pub(super) fn locate<T: Copy>(
        &mut self,
        out: &mut Output<T>,
        start_of: impl Fn(&R::Item) -> usize,
        write: impl Fn(&mut Output<T>, &[R::Item], usize, usize),
    ) -> Result<()> {
        let mut room = [MaybeUninit::uninit(); 512];
        while !out.is_full() {
            let mut batch = Output::uninit(&mut room[..out.room().min(512)]);
            self.reader.fill(&mut batch)?;
            let mut rest = batch.written();
            while let Some(first) = rest.first() {
                while self.starts[self.series + 1] <= start_of(first) {
                    self.series += 1;
                }
                let (origin, end) = (self.starts[self.series], self.starts[self.series + 1]);
                let own;
                (own, rest) = rest.split_at(rest.partition_point(|item| start_of(item) < end));
                write(out, own, self.series, origin);
            }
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
        Ok(Self::of(collection, Runs::new(&collection.joined, query, meter)?))
    }

    fn fill(&mut self, out: &mut Output<SeriesRun>) -> Result<()> {
        let backend = self.backend;
        let write = |out: &mut Output<SeriesRun>, runs: &[Run], series: usize, origin: usize| {
            dispatch!(backend, |_| out.write_all(
                runs,
                #[inline(always)]
                move |&Run { start, period, length, kind }| {
                    [SeriesRun { series, start: start - origin, period, length, kind }]
                }
            ))
        };
        self.locate(out, |run| run.start, write)
    }
}
