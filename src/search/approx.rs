//! Reads approximate runs. They are all found before the first is handed out, since a later
//! candidate can displace an earlier one.

use super::reader::Reader;
use crate::engines::approx::{self, Candidate};
use crate::engines::rows::pair_key;
use crate::model::{ApproxRun, Distinct, Engine, Error, Kinds, Meter, Query, Result};
use crate::sequence::Sequence;
use crate::sys::memory::TryGrow;
use crate::sys::parallel::{self, lock};
use crate::sys::{Output, sort};
use std::sync::Mutex;

/// A series with this many values has the query's threads to itself.
const LONG_SERIES: usize = 1 << 18;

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
        let series = || bounds.windows(2).map(|pair| pair[0]..pair[1]);
        let (mut rows, mut done) = (Vec::new(), 0);
        let mut share_of = |len: usize| {
            done += len;
            meter.steps(done - len, len, joined.len())
        };
        for range in series().filter(|range| range.len() >= LONG_SERIES) {
            approx::find(joined, range.clone(), query, share_of(range.len()), &mut rows)?;
        }
        let short = series().filter(|range| range.len() < LONG_SERIES);
        let work =
            approx::work(short.clone().map(|range| range.len()).sum(), approx::max_period(query));
        let threads = parallel::useful_threads(query.threads, work);
        let (all, tasks) = (Mutex::new(rows), short.map(|range| (share_of(range.len()), range)));
        parallel::share(threads, tasks, meter, |tasks| {
            let mut rows = Vec::new();
            for (meter, range) in tasks {
                approx::find(joined, range, &query.threads(1), meter, &mut rows)?;
            }
            lock(&all).try_extend(&rows)
        })?;
        let mut rows = std::mem::take(&mut *lock(&all));
        sort::by_key(&mut rows, meter.silent(), |row| pair_key(row.start, row.period))?;
        Ok(Self { rows, taken: 0 })
    }
}
