//! Reads approximate runs. They are all found before the first is handed out, since a later
//! candidate can displace an earlier one.

use super::each_series;
use super::reader::Reader;
use crate::engines::approx::{self, Candidate};
use crate::engines::spans::pair_key;
use crate::model::{ApproxRun, Distinct, Engine, Error, Kinds, Meter, Query, Result};
use crate::sequence::Sequence;
use crate::sys::memory::TryGrow;
use crate::sys::parallel::lock;
use crate::sys::{Output, sort};
use std::sync::Mutex;

pub struct ApproxRuns {
    rows: Vec<Candidate>,
    taken: usize,
}

impl<'a> Reader<'a> for ApproxRuns {
    type Source = Sequence;
    type Item = ApproxRun;

    fn validate(query: &Query) -> Result<()> {
        if query.arms.is_empty() {
            Err(Error::EmptyArms)
        } else if query.distinct != Distinct::None {
            Err(Error::DistinctRuns)
        } else if query.kinds == Kinds::ORDER | Kinds::EXACT {
            Err(Error::ApproxKinds)
        } else if query.engine != Engine::Auto {
            Err(Error::ApproxEngine)
        } else if query.arms.min > approx::max_period(query) {
            Err(Error::ApproxPeriods { min: query.arms.min })
        } else {
            query.least_score().map(drop)
        }
    }

    fn new(sequence: &'a Sequence, query: &Query<'a>, meter: Meter<'a>) -> Result<Self> {
        let mut rows = Vec::new();
        approx::find(sequence, 0..sequence.len(), query, meter, &mut rows)?;
        Ok(Self { rows, taken: 0 })
    }

    fn fill(&mut self, out: &mut Output<ApproxRun>) -> Result<()> {
        self.taken += out.write_some(&self.rows[self.taken..], |row| ApproxRun {
            start: row.start as usize,
            period: row.period as usize,
            length: row.length as usize,
            mismatches: row.mismatches as usize,
            score: row.score as f64 / 8.0,
        });
        Ok(())
    }
}

impl ApproxRuns {
    /// Those of the series between each of `bounds` and the next, each with chances of its own.
    pub(super) fn of_each(
        joined: &Sequence,
        bounds: &[usize],
        query: &Query,
        meter: Meter,
    ) -> Result<Self> {
        let (all, work) =
            (Mutex::new(Vec::new()), |len| approx::work(len, approx::max_period(query)));
        each_series::search(bounds, query.threads, work, meter, |tasks| {
            let mut rows = Vec::new();
            for task in tasks {
                approx::find(
                    joined,
                    task.range,
                    &query.threads(task.threads),
                    task.meter,
                    &mut rows,
                )?;
            }
            lock(&all).try_extend(&rows)
        })?;
        let mut rows = std::mem::take(&mut *lock(&all));
        sort::by_key(&mut rows, meter.silent(), |row| pair_key(row.start, row.period))?;
        Ok(Self { rows, taken: 0 })
    }
}
