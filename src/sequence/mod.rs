//! The library's own copy of the input.

mod build;
mod collection;
mod dna;
mod join;
pub(crate) mod keys;
mod piece;
pub(crate) mod planes;
pub mod trial;
mod value;

pub use collection::Collection;
pub(crate) use keys::{Key, Keys, with_keys};
pub use value::Value;

use crate::model::{Error, MAX_LEN, Query, Result};
use crate::simd::{Backend, as_lanes, flags_as_bytes};
use crate::sys::memory;
use planes::{Planes, bits_at, first_set};
use std::fmt;
use std::ops::Range;
use trial::Trial;

/// An immutable series of values and gaps, ready to be searched from any number of threads.
///
/// It holds a copy of the values at their own width, and 14 bits more for each.
///
/// ```
/// use opsquares::{Query, Sequence};
///
/// let melody = Sequence::new(&[67, 67, 67, 63, 65, 65, 65, 62])?;
/// assert_eq!((melody.len(), melody.count(&Query::new())?), (8, 4));
/// # Ok::<(), opsquares::Error>(())
/// ```
pub struct Sequence {
    len: usize,
    has_gaps: bool,
    /// The planes and then the keys. An allocator recycles one block more readily than two.
    storage: Vec<u8>,
    plane_stride: usize,
    keys_at: usize,
    key_width: usize,
    value_type: value::Type,
    /// Whether its values are letters, whose repeats are copies and no shapes.
    pub(crate) is_text: bool,
    pub(crate) backend: Backend,
    trial: Option<&'static dyn Trial>,
}

impl Sequence {
    /// Copies `values`. A NaN is a gap.
    ///
    /// ```
    /// use opsquares::{Query, Sequence};
    ///
    /// assert_eq!(Sequence::new(&[1.0, 2.0, f64::NAN, 3.0])?.count(&Query::new())?, 1);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::TooLong`] and [`Error::OutOfMemory`].
    pub fn new<T: Value>(values: &[T]) -> Result<Self> {
        Self::with_backend(values, None, Backend::best())
    }

    /// Copies `values`, with a gap wherever `gaps` is true or the value is a NaN.
    ///
    /// ```
    /// use opsquares::{Query, Sequence};
    ///
    /// let readings = Sequence::with_gaps(&[1, 2, 0, 3], &[false, false, true, false])?;
    /// assert_eq!(readings.count(&Query::new())?, 1);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::MaskLength`], and those of [`new`](Self::new).
    pub fn with_gaps<T: Value>(values: &[T], gaps: &[bool]) -> Result<Self> {
        Self::with_backend(values, Some(gaps), Backend::best())
    }

    /// Copies `values` on the query's threads, unless its monitor is cancelled. Its other options
    /// play no part, and the sequence serves any query.
    ///
    /// ```
    /// use opsquares::{Query, Sequence};
    ///
    /// let query = Query::new().threads(2);
    /// assert_eq!(Sequence::with_query(&[1, 2, 3, 4], None, &query)?.count(&query)?, 4);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Cancelled`], and those of [`with_gaps`](Self::with_gaps).
    pub fn with_query<T: Value>(
        values: &[T],
        gaps: Option<&[bool]>,
        query: &Query,
    ) -> Result<Self> {
        Self::copy(values, gaps.map(flags_as_bytes), query, Backend::best())
    }

    /// Copies `values` for searches on one chosen back end, to test or measure it.
    pub fn with_backend<T: Value>(
        values: &[T],
        gaps: Option<&[bool]>,
        backend: Backend,
    ) -> Result<Self> {
        Self::copy(values, gaps.map(flags_as_bytes), &Query::new(), backend)
    }

    /// Any byte but 0 is a gap.
    pub(crate) fn copy<T: Value>(
        values: &[T],
        gaps: Option<&[u8]>,
        query: &Query,
        backend: Backend,
    ) -> Result<Self> {
        Self::build(values, std::convert::identity, gaps, query, backend)
    }

    /// Reads DNA, where A < C < G < T. Case is folded, U is T, and the other IUPAC nucleotide
    /// letters are gaps.
    ///
    /// ```
    /// use opsquares::{Query, Sequence};
    ///
    /// assert_eq!(Sequence::from_dna("acgUNA")?.longest(&Query::new())?.map(|square| square.arm), Some(2));
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::InvalidDna`] for any other byte, and those of [`new`](Self::new).
    pub fn from_dna(text: impl AsRef<[u8]>) -> Result<Self> {
        let text = text.as_ref();
        check_len(text.len())?;
        dna::validate(text)?;
        let bases = Self::build(text, dna::Letter, None, &Query::new(), Backend::best())?;
        Ok(Self { is_text: true, ..bases })
    }

    /// Reads a protein, or any other text. Each byte is a letter as it stands, and none is a gap.
    ///
    /// ```
    /// use opsquares::{Query, Sequence};
    ///
    /// let repeats = Sequence::from_text("MSKGPPGAPGPPGPPGEPGPPGPPGAPGPPGPPGEPGPPWL")?.repeats(&Query::new())?;
    /// assert_eq!(repeats.rows()[0].period, 3.0);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`new`](Self::new).
    pub fn from_text(text: impl AsRef<[u8]>) -> Result<Self> {
        Ok(Self { is_text: true, ..Self::new(text.as_ref())? })
    }

    /// The number of positions, gaps included.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no positions.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The values in `range` again, with `None` for each gap. DNA comes as the `u8` letters ACGT,
    /// and -0.0 as 0.0.
    ///
    /// ```
    /// use opsquares::Sequence;
    ///
    /// assert_eq!(Sequence::from_dna("acNu")?.values(1..4)?, [Some(b'C'), None, Some(b'T')]);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::ValueType`] unless `T` is the type that the sequence was made from,
    /// [`Error::OutOfRange`] and [`Error::OutOfMemory`].
    pub fn values<T: Value>(&self, range: Range<usize>) -> Result<Vec<Option<T>>> {
        let value_at = self.reader(range.start, range.len())?;
        let mut values = memory::room_for_results(range.len() as u64)?;
        values.extend(range.map(value_at));
        Ok(values)
    }

    /// A function from the `len` positions from `start` to their values.
    pub(crate) fn reader<T: Value>(
        &self,
        start: usize,
        len: usize,
    ) -> Result<impl Fn(usize) -> Option<T>> {
        if (T::TYPE, size_of::<T::Key>()) != (self.value_type, self.key_width) {
            return Err(Error::ValueType);
        } else if start.checked_add(len).is_none_or(|end| end > self.len) {
            return Err(Error::OutOfRange { start, len });
        }
        let keys = as_lanes(&self.storage[self.keys_at..]);
        Ok(move |at| (!self.is_gap(at)).then(|| T::of_key(keys[at])))
    }

    /// The keys, and [`keys::PADDING`] more.
    #[inline(always)]
    pub(crate) fn keys(&self) -> Keys<'_> {
        let bytes = &self.storage[self.keys_at..];
        match self.key_width {
            1 => Keys::I8(as_lanes(bytes)),
            2 => Keys::I16(as_lanes(bytes)),
            4 => Keys::I32(as_lanes(bytes)),
            _ => Keys::I64(as_lanes(bytes)),
        }
    }

    pub(crate) fn key_width(&self) -> usize {
        self.key_width
    }

    #[inline(always)]
    pub(crate) fn planes(&self) -> Planes<'_> {
        Planes { bytes: &self.storage, stride: self.plane_stride }
    }

    pub(crate) fn is_gap(&self, position: usize) -> bool {
        self.planes().gaps()[position / 8] >> (position % 8) & 1 == 1
    }

    /// The first gap from `position` on, or the length.
    pub(crate) fn next_gap(&self, position: usize) -> usize {
        let from = if self.has_gaps { position } else { self.len };
        first_set(from..self.len, |at| bits_at(self.planes().gaps(), at))
    }

    /// The segments that begin in `starts`. A segment is a maximal stretch without a gap.
    pub(crate) fn segments_from(
        &self,
        starts: Range<usize>,
    ) -> impl Iterator<Item = Range<usize>> + Clone {
        let Range { start, end } = starts;
        self.segments_in(starts)
            .filter(move |part| part.start > start || start == 0 || self.is_gap(start - 1))
            .map(move |part| if part.end == end { part.start..self.next_gap(end) } else { part })
    }

    /// The segments that meet `range`, cut to it.
    pub(crate) fn segments_in(
        &self,
        range: Range<usize>,
    ) -> impl Iterator<Item = Range<usize>> + Clone {
        let (gaps, mut end) = (self.planes().gaps(), range.start);
        std::iter::from_fn(move || {
            let start = first_set(end..range.end, |at| !bits_at(gaps, at));
            let from = if self.has_gaps { start } else { range.end };
            end = first_set(from..range.end, |at| bits_at(gaps, at));
            (start < end).then_some(start..end)
        })
    }
}

impl fmt::Debug for Sequence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sequence").field("len", &self.len).finish_non_exhaustive()
    }
}

pub(crate) fn check_len(len: usize) -> Result<()> {
    if len > MAX_LEN { Err(Error::TooLong { len }) } else { Ok(()) }
}
