//! Finds the repeats of a sequence, or of each series of a collection.

use super::{Goal, Rows, Series, Workspace, each_series};
#[cfg(doc)]
use crate::model::{Error, Kinds};
use crate::model::{Meter, Query, Repeats, Result};
use crate::sequence::{Collection, Sequence};
use crate::sys::floats;

impl Sequence {
    /// The stretches that repeat a unit, through flaws, gaps and copies of differing lengths. Start
    /// here for measurements and DNA. The defaults need no tuning: the kind is [`Kinds::EXACT`] for a
    /// sequence that was made from DNA or text, and else [`Kinds::ORDER`].
    ///
    /// The query's [`periods`](Query::periods), and its least copies, length and score,
    /// only remove rows. The rows are estimates, which a later release may improve.
    ///
    /// ```
    /// use opsquares::{Query, Sequence};
    ///
    /// // Ten weeks of rising sales. The shop was shut on one day.
    /// let week = [20.0, 26.0, 23.0, 30.0, 41.0, 55.0, 12.0];
    /// let mut sales: Vec<f64> = (0..70).map(|day| week[day % 7] + day as f64 / 8.0).collect();
    /// sales[31] = f64::NAN;
    /// let repeats = Sequence::new(&sales)?.repeats(&Query::new())?;
    /// let [row] = repeats.rows() else { panic!("there is one repeat") };
    /// assert_eq!((row.range(), row.period, row.copies), (0..70, 7.0, 10.0));
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`RepeatKinds`](Error::RepeatKinds), [`RepeatEngine`](Error::RepeatEngine),
    /// [`RepeatDistinct`](Error::RepeatDistinct), [`RepeatPeriods`](Error::RepeatPeriods),
    /// [`EmptyArms`](Error::EmptyArms) and [`MinScore`](Error::MinScore) for such a query,
    /// [`Error::OutOfMemory`] and [`Error::Cancelled`].
    pub fn repeats(&self, query: &Query) -> Result<Repeats> {
        let series = Series { sequence: self, range: 0..self.len(), number: 0 };
        gather(query, self, |rows, meter| {
            super::find(&series, query.threads, &mut Workspace::default(), rows, meter)
        })
    }
}

impl Collection {
    /// The repeats of each series as if it stood alone. [`Repeats::series`] says whose each row is.
    ///
    /// ```
    /// use opsquares::{Collection, Kinds, Query};
    ///
    /// let reads = Collection::new(&["GATTACA".to_owned(), "CAG".repeat(12)])?;
    /// let repeats = reads.repeats(&Query::new().kinds(Kinds::EXACT))?;
    /// assert_eq!((repeats.series(), repeats.rows()[0].copies), (&[1][..], 12.0));
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Sequence::repeats`].
    pub fn repeats(&self, query: &Query) -> Result<Repeats> {
        gather(query, &self.joined, |rows, meter| {
            each_series::search(&self.starts, query.threads, super::work, meter, |tasks| {
                let mut workspace = Workspace::default();
                for task in tasks {
                    // The last position of each series is the gap that parts it from the next.
                    let range = task.range.start..task.range.end - 1;
                    let series = Series { sequence: &self.joined, range, number: task.number };
                    super::find(&series, task.threads, &mut workspace, rows, task.meter)?;
                }
                Ok(())
            })
        })
    }
}

fn gather(
    query: &Query,
    sequence: &Sequence,
    search: impl FnOnce(&Rows, Meter) -> Result<()>,
) -> Result<Repeats> {
    floats::in_usual_mode(|| {
        let (rows, meter) = (Rows::new(Goal::of(query, sequence)?), Meter::start(query.monitor));
        search(&rows, meter)?;
        rows.finish(meter)
    })
}
