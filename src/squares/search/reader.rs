//! What every kind of result has to supply.

use crate::model::{Meter, Query, Result};
use crate::sys::Output;

/// The producer of one kind of result.
pub trait Reader<'a>: Sized {
    /// What is searched.
    type Source;
    type Item: Copy + Default;

    /// Refuses a query that has no meaning for this kind.
    fn validate(query: &Query) -> Result<()> {
        query.validate()
    }

    fn new(source: &'a Self::Source, query: &Query<'a>, meter: Meter<'a>) -> Result<Self>;

    /// Leaves room in `out` only at the end.
    fn fill(&mut self, out: &mut Output<Self::Item>) -> Result<()>;

    /// Gives `read` a function that fills, for a long time of reading. Other threads may work
    /// until it returns.
    fn keep_filling(&mut self, read: impl FnOnce(Fill<Self::Item>) -> Result<()>) -> Result<()> {
        read(&mut |out| self.fill(out))
    }
}

pub type Fill<'f, T> = &'f mut dyn FnMut(&mut Output<T>) -> Result<()>;
