//! Many series, held as one sequence.

use super::{Sequence, Value, with_keys};
use crate::model::{Error, Meter, Result};
use crate::simd::Backend;
use crate::sys::memory;
use std::fmt;
use std::ops::Range;

/// Many series that are searched together, at little more than the cost of one long series.
///
/// No result crosses from one series to the next. Positions count within each series, and
/// distinctness is judged within each.
///
/// ```
/// use opsquares::{Collection, Query, SeriesSquare};
///
/// let voices = Collection::new(&[&[5, 5, 5][..], &[1, 2, 3, 4]])?;
/// let query = Query::new().arms(2..);
/// assert_eq!(voices.find(&query)?, [SeriesSquare { series: 1, start: 0, arm: 2 }]);
/// assert_eq!(voices.counts(&query)?, [0, 1]);
/// # Ok::<(), opsquares::Error>(())
/// ```
pub struct Collection {
    /// Every series, each followed by a gap.
    pub(crate) joined: Sequence,
    /// Where each series starts in it, and then its length.
    pub(crate) starts: Vec<usize>,
}

impl Collection {
    /// Copies the series. A NaN is a gap.
    ///
    /// # Errors
    /// [`Error::TooLong`] if the values and the series together are too many, and
    /// [`Error::OutOfMemory`].
    pub fn new<T: Value>(series: &[impl AsRef<[T]>]) -> Result<Self> {
        let series =
            memory::tabulate(series.len(), Meter::UNWATCHED, |index| series[index].as_ref())?;
        let (joined, starts) = Sequence::join(&series, &|_, _, _| {}, Backend::best())?;
        Ok(Self { joined, starts })
    }

    /// Cuts a sequence into the series `offsets[i]..offsets[i + 1]`. The offsets must begin with 0,
    /// never fall, and end with the sequence's length.
    ///
    /// ```
    /// use opsquares::{Collection, Query, Sequence};
    ///
    /// let reads = Collection::split(&Sequence::from_dna("ACGTAAA")?, &[0, 4, 7])?;
    /// assert_eq!(reads.counts(&Query::new())?, [4, 0]);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Offsets`], and those of [`new`](Self::new).
    pub fn split(values: &Sequence, offsets: &[usize]) -> Result<Self> {
        let fall = offsets.windows(2).position(|pair| pair[0] > pair[1]).map(|index| index + 1);
        match (offsets.first(), fall) {
            (Some(0), None) if offsets.last() == Some(&values.len()) => {}
            (Some(0), _) => {
                return Err(Error::Offsets { index: fall.unwrap_or(offsets.len() - 1) });
            }
            _ => return Err(Error::Offsets { index: 0 }),
        }
        let mark_gaps = |index: usize, range: Range<usize>, gaps: &mut [u8]| {
            let from = offsets[index] + range.start;
            gaps.fill(1);
            for segment in values.segments_in(from..from + range.len()) {
                gaps[segment.start - from..segment.end - from].fill(0);
            }
        };
        let (mut joined, starts) = with_keys!(values.keys(), |keys| {
            let nth = |index: usize| &keys[offsets[index]..offsets[index + 1]];
            let series = memory::tabulate(offsets.len() - 1, Meter::UNWATCHED, nth)?;
            Sequence::join(&series, &mark_gaps, values.backend)
        })?;
        joined.is_text = values.is_text;
        Ok(Self { joined, starts })
    }

    /// The number of series.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Whether there is no series.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl fmt::Debug for Collection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Collection").field("len", &self.len()).finish_non_exhaustive()
    }
}
