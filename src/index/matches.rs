//! Where a shape stands in a sequence, without an index.

use crate::index::pattern::Pattern;
use crate::model::{Meter, Monitor, Result};
use crate::sequence::Sequence;
use crate::sys::memory::TryGrow;

impl Sequence {
    /// The starts of all windows that are order-isomorphic to `pattern`, ascending.
    ///
    /// It is one scan, in linear time. For many questions, see [`Index`](crate::Index).
    ///
    /// ```
    /// use opsquares::Sequence;
    ///
    /// let melody = Sequence::new(&[60, 64, 62, 67, 72, 69])?;
    /// assert_eq!(melody.matches(&Sequence::new(&[1, 3, 2])?, None)?, [0, 3]);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::EmptyPattern`](crate::Error::EmptyPattern), [`Error::Gap`](crate::Error::Gap) for a
    /// gap in the pattern, [`Error::OutOfMemory`](crate::Error::OutOfMemory) and
    /// [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn matches(&self, pattern: &Sequence, monitor: Option<&Monitor>) -> Result<Vec<usize>> {
        let mut starts = Vec::new();
        self.visit_matches(pattern, monitor, &mut |found| starts.try_extend(found))?;
        Ok(starts)
    }

    /// The number of windows that [`matches`](Self::matches) returns, without holding them.
    pub fn count_matches(&self, pattern: &Sequence, monitor: Option<&Monitor>) -> Result<usize> {
        let mut count = 0;
        self.visit_matches(pattern, monitor, &mut |found| {
            count += found.len();
            Ok(())
        })?;
        Ok(count)
    }

    pub(crate) fn visit_matches(
        &self,
        pattern: &Sequence,
        monitor: Option<&Monitor>,
        visit: &mut dyn FnMut(&[usize]) -> Result<()>,
    ) -> Result<()> {
        let meter = Meter::start(monitor);
        Pattern::new(pattern, meter)?.find(self, meter, visit)?;
        meter.finish()
    }
}
