//! Gathers the rows that pass the query's filters.

use super::goal::Goal;
use crate::model::{Meter, Repeats, Result, Row};
use crate::sys::parallel::lock;
use crate::sys::{memory, sort};
use std::sync::Mutex;

/// The rows of a search, which its threads add in any order.
pub struct Rows {
    pub(super) goal: Goal,
    repeats: Mutex<Repeats>,
}

impl Rows {
    pub fn new(goal: Goal) -> Self {
        Self { goal, repeats: Mutex::default() }
    }

    pub fn add(&self, series: usize, row: &Row, meter: Meter) -> Result<()> {
        if !self.goal.keeps(&row.repeat) {
            return Ok(());
        }
        let mut repeats = lock(&self.repeats);
        let (positions, identities) = repeats.long_lists();
        memory::reserve(positions, row.bounds.len() + row.unit.len())?;
        memory::reserve(identities, row.identities.len())?;
        repeats.push(series, row, meter)
    }

    /// Puts them in order.
    pub fn finish(self, meter: Meter) -> Result<Repeats> {
        let (mut repeats, silent) = (std::mem::take(&mut *lock(&self.repeats)), meter.silent());
        let (rows, series) = (repeats.rows(), repeats.series());
        let key = |&row: &usize| {
            (series[row], rows[row].start, rows[row].period.to_bits(), rows[row].length)
        };
        let mut order = memory::tabulate(rows.len(), silent, |row| row)?;
        sort::by_comparison(&mut order, silent, &|one, other| key(one).cmp(&key(other)))?;
        repeats.arrange(&mut order, silent)?;
        meter.finish().map(|()| repeats)
    }
}
