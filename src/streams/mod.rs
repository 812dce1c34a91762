//! Searching values as they arrive.

mod live;
mod long;
mod short;
mod window;

pub use live::Live;

use crate::model::{Distinct, Engine, Error, MAX_STREAM_ARM, Query, Result, Square};
use crate::sequence::Value;
use crate::simd::Backend;
use crate::sys::Output;
use std::fmt;
use std::marker::PhantomData;

/// Takes values as they arrive, and reports each square as soon as its last value is in.
///
/// Positions count from the first value. Squares come in ascending `(start + 2 * arm, arm)`,
/// however the values are cut into pieces. Only making and dropping a stream allocates, and no
/// other call locks or asks the system for anything, so an audio thread may use one.
///
/// ```
/// use opsquares::{Query, Square, Stream};
///
/// let mut stream = Stream::new(&Query::new().arms(3..=64))?;
/// for pitch in [67u8, 67, 67, 63, 65, 65, 65] {
///     assert_eq!((stream.push(&[pitch]), stream.ready().next()), (1, None));
/// }
/// assert_eq!(stream.push(&[62]), 1);
/// assert!(stream.ready().eq([Square { start: 0, arm: 4 }]));
/// # Ok::<(), opsquares::Error>(())
/// ```
pub struct Stream<T> {
    live: Live,
    values: PhantomData<fn(T)>,
}

impl<T: Value> Stream<T> {
    /// The query needs a greatest arm of at most [`MAX_STREAM_ARM`], and can have no distinct mode
    /// and no other engine than [`Engine::Auto`]. Its threads and monitor are not used.
    ///
    /// # Errors
    /// [`Error::StreamMaxArm`], [`Error::StreamQuery`], [`Error::EmptyArms`] and
    /// [`Error::OutOfMemory`].
    pub fn new(query: &Query) -> Result<Self> {
        Self::with_backend(query, Backend::best())
    }

    /// The same on one chosen back end, to test or measure it.
    pub fn with_backend(query: &Query, backend: Backend) -> Result<Self> {
        Ok(Self { live: open(query, backend)?, values: PhantomData })
    }

    /// Takes as many values as there is room for, and returns their number. That is at least one
    /// if all squares have been read. A NaN is a gap.
    #[must_use = "the values that were not taken must be pushed again"]
    pub fn push(&mut self, values: &[T]) -> usize {
        self.live.push(values, None::<&[bool]>)
    }

    /// The same, with a gap wherever `gaps` is true.
    pub fn push_with_gaps(&mut self, values: &[T], gaps: &[bool]) -> Result<usize> {
        if gaps.len() != values.len() {
            return Err(Error::MaskLength { values: values.len(), mask: gaps.len() });
        }
        Ok(self.live.push(values, Some(gaps)))
    }

    /// Writes the next squares to `out`. Returns their number, which is less than `out.len()` only
    /// when no more are ready.
    pub fn fill(&mut self, out: &mut [Square]) -> usize {
        let mut out = Output::over(out);
        self.live.fill(&mut out);
        out.written().len()
    }

    /// The squares that are ready, one by one. Those that are not taken stay.
    pub fn ready(&mut self) -> impl Iterator<Item = Square> {
        std::iter::from_fn(|| {
            let mut next = [Square::default()];
            (self.fill(&mut next) == 1).then_some(next[0])
        })
    }
}

impl<T> fmt::Debug for Stream<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").finish_non_exhaustive()
    }
}

pub fn open(query: &Query, backend: Backend) -> Result<Live> {
    if query.distinct != Distinct::None || query.engine != Engine::Auto {
        return Err(Error::StreamQuery);
    }
    query.validate()?;
    if query.arms.max > MAX_STREAM_ARM {
        return Err(Error::StreamMaxArm { max: query.arms.max });
    }
    Live::new(query.arms, query.kinds, backend)
}
