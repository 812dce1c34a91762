//! Work that gives up when it costs too much, so that a method with a better bound can take over.

use crate::model::{Error, Meter, Result};
use std::collections::TryReserveError;

/// Why such work stopped early.
pub enum Stop {
    OverBudget,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<TryReserveError> for Stop {
    fn from(error: TryReserveError) -> Self {
        Self::Failed(error.into())
    }
}

pub type Outcome<T = ()> = std::result::Result<T, Stop>;

/// The result of some work, unless it gave up.
pub fn within_budget<T>(outcome: Outcome<T>) -> Result<Option<T>> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(Stop::OverBudget) => Ok(None),
        Err(Stop::Failed(error)) => Err(error),
    }
}

pub struct Budget<'a> {
    /// The work that remains, in rough processor cycles.
    pub cycles: usize,
    pub meter: Meter<'a>,
}

impl<'a> Budget<'a> {
    pub fn new(cycles: usize, meter: Meter<'a>) -> Self {
        Self { cycles, meter: meter.silent() }
    }

    #[inline]
    pub fn spend(&mut self, cycles: usize) -> Outcome {
        self.cycles = self.cycles.checked_sub(cycles).ok_or(Stop::OverBudget)?;
        Ok(self.meter.check()?)
    }
}
