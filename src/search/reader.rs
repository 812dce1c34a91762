//! What every kind of result has to supply.

use crate::model::{Meter, Query, Result};
use crate::sequence::Sequence;
use crate::sys::Output;

/// The producer of one kind of result.
pub trait Reader<'a>: Sized {
    type Item: Copy + Default;

    /// Refuses a query that has no meaning for this kind.
    fn validate(_: &Query) -> Result<()> {
        Ok(())
    }

    fn new(sequence: &'a Sequence, query: &Query<'a>, meter: Meter<'a>) -> Result<Self>;

    /// Leaves room in `out` only at the end.
    fn fill(&mut self, out: &mut Output<Self::Item>) -> Result<()>;
}
