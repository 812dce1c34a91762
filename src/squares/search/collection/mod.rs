//! The squares and runs of many series, in one call.

mod located;
mod plan;
mod squares;

pub use located::SeriesRuns;
pub use squares::SeriesSquares;

use super::plan::Plan;
use crate::model::{Meter, Query, Result};
use crate::sequence::{Collection, Sequence, with_keys};
use crate::sys::memory;

impl Collection {
    /// The number of squares in each series.
    ///
    /// # Errors
    /// Those of [`Sequence::count`].
    pub fn counts(&self, query: &Query) -> Result<Vec<u64>> {
        query.validate()?;
        let meter = Meter::start(query.monitor);
        let counts = match self.plan(query, meter)? {
            Some(plan) => plan.count_by_part(&self.starts)?,
            None => self.count_each(query, meter)?,
        };
        meter.finish().map(|()| counts)
    }

    fn count_each(&self, query: &Query, meter: Meter) -> Result<Vec<u64>> {
        let mut counts = memory::with_capacity(self.len())?;
        for index in 0..self.len() {
            let (series, meter) = self.alone(index, meter)?;
            let plan = Plan::new(&series, query, meter)?;
            counts.push(plan.count(plan.meter)?);
        }
        Ok(counts)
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
