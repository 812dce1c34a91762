//! The library's own copy of the input.

mod dna;
pub(crate) mod keys;
pub(crate) mod planes;
mod value;

pub(crate) use keys::{Key, Keys, with_keys};
pub use value::Value;

use crate::model::{Error, MAX_LEN, Result};
use crate::simd::{Backend, MAX_BYTES, Simd, as_lanes, as_lanes_mut, dispatch, prefetch};
use crate::sys::memory;
use planes::{Planes, bits_at, first_set};
use std::fmt;
use std::ops::Range;
use value::Sealed;

/// An immutable series of values and gaps, ready to be searched from any number of threads.
///
/// It holds a copy of the values at their own width, and 14 bits more for each.
pub struct Sequence {
    len: usize,
    has_gaps: bool,
    /// The planes and then the keys. An allocator recycles one block more readily than two.
    storage: Vec<u8>,
    plane_stride: usize,
    keys_at: usize,
    key_width: usize,
    pub(crate) backend: Backend,
}

impl Sequence {
    /// Copies `values`. A NaN is a gap.
    pub fn new<T: Value>(values: &[T]) -> Result<Self> {
        Self::with_backend(values, None, Backend::best())
    }

    /// Copies `values`, with a gap wherever `gaps` is true or the value is a NaN.
    pub fn with_gaps<T: Value>(values: &[T], gaps: &[bool]) -> Result<Self> {
        Self::with_backend(values, Some(gaps), Backend::best())
    }

    /// Copies `values` for searches on one chosen back end, to test or measure it.
    pub fn with_backend<T: Value>(
        values: &[T],
        gaps: Option<&[bool]>,
        backend: Backend,
    ) -> Result<Self> {
        Self::build(values, |value| value, gaps, backend)
    }

    /// Reads DNA, where A < C < G < T. Case is folded, U is T, and the other IUPAC nucleotide
    /// letters are gaps. Any other byte is [`Error::InvalidDna`].
    pub fn from_dna(text: impl AsRef<[u8]>) -> Result<Self> {
        let text = text.as_ref();
        check_len(text.len())?;
        dna::validate(text)?;
        Self::build(text, dna::Letter, None::<&[bool]>, Backend::best())
    }

    /// The number of positions, gaps included.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no positions.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Takes any mask whose default entry means "no gap", so that C's bytes need no conversion.
    pub(crate) fn build<T: Copy, V: Sealed, Mark: Copy + Default + PartialEq>(
        input: &[T],
        value: impl Fn(T) -> V + Copy,
        mask: Option<&[Mark]>,
        backend: Backend,
    ) -> Result<Self> {
        // Small enough that the keys are still in the first-level cache when they are compared.
        const PIECE: usize = 512;
        let len = input.len();
        check_len(len)?;
        if let Some(mask) = mask.filter(|mask| mask.len() != len) {
            return Err(Error::MaskLength { values: len, mask: mask.len() });
        }
        let (key_width, (stride, plane_bytes)) = (size_of::<V::Key>(), planes::size(len));
        let key_bytes = (len + keys::PADDING).saturating_mul(key_width);
        let mut storage =
            memory::with_capacity::<u8>(key_bytes.saturating_add(plane_bytes + MAX_BYTES))?;
        let keys_at =
            plane_bytes + (storage.as_ptr().addr() + plane_bytes).wrapping_neg() % MAX_BYTES;
        let mut has_gaps = false;
        dispatch!(backend, |simd| {
            let mut recorded = 0;
            for from in (0..len.max(1)).step_by(PIECE) {
                let piece = &input[from..len.min(from + PIECE)];
                let end = from + piece.len();
                storage.resize(keys_at + (end + keys::PADDING) * key_width, 0);
                let (bytes, keys) = storage.split_at_mut(keys_at);
                let (mut planes, keys) = (Planes { bytes, stride }, as_lanes_mut(keys));
                for (key, &item) in keys[from..].iter_mut().zip(piece) {
                    *key = value(item).key();
                }
                has_gaps |= mark_gaps(simd, &mut planes, from, piece, |item| value(item).is_gap());
                if let Some(mask) = mask {
                    has_gaps |= mark_gaps(simd, &mut planes, from, &mask[from..end], |m| {
                        m != Mark::default()
                    });
                }
                // A word's comparisons reach into the next word.
                let ready = if end == len { len.div_ceil(64) } else { end / 64 - 1 };
                for word in recorded..ready {
                    // Fetches the next piece, and its place, while this one is compared.
                    let ahead = 64 * word + PIECE + 64;
                    for line in (0..64).step_by(64 / key_width) {
                        prefetch(input, ahead + line);
                        prefetch(keys, ahead + keys::PADDING + line);
                    }
                    planes.record(simd, keys, word);
                }
                recorded = ready;
            }
        });
        Planes { bytes: &mut storage[..], stride }.end_at(len);
        Ok(Self { len, has_gaps, storage, plane_stride: stride, keys_at, key_width, backend })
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
    pub(crate) fn planes(&self) -> Planes<&[u8]> {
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

    /// The maximal stretches without a gap.
    pub(crate) fn segments(&self) -> impl Iterator<Item = Range<usize>> + Clone {
        self.segments_in(0..self.len)
    }

    /// Those within `range`, cut to it.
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

/// Records the gaps among `items`, which start at position `from`. Says whether there are any.
#[inline(always)]
fn mark_gaps<T: Copy>(
    simd: impl Simd,
    planes: &mut Planes<&mut [u8]>,
    from: usize,
    items: &[T],
    is_gap: impl Fn(T) -> bool,
) -> bool {
    let any = items.iter().fold(false, |any, &item| any | is_gap(item));
    if any {
        for (index, group) in items.chunks(64).enumerate() {
            planes.add_gaps(from / 64 + index, simd.test_each(group, &is_gap));
        }
    }
    any
}
