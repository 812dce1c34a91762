//! The library's own copy of the input.

mod dna;
pub(crate) mod keys;
pub(crate) mod planes;
mod value;

pub(crate) use keys::{Key, Keys, with_keys};
pub use value::Value;

use crate::simd::{Simd, dispatch};
use crate::{Backend, Error, MAX_LEN, Result, memory};
use planes::{Planes, bits_at, first_set};
use std::fmt;
use std::ops::Range;
use value::Sealed;

/// An immutable series of values and gaps, ready to be searched from any number of threads.
///
/// It holds a copy of the values at their own width, and 10 bits more for each.
pub struct Sequence {
    len: usize,
    has_gaps: bool,
    pub(crate) keys: Keys,
    pub(crate) planes: Planes,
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
        const PIECE: usize = 1024;
        let len = input.len();
        check_len(len)?;
        if let Some(mask) = mask.filter(|mask| mask.len() != len) {
            return Err(Error::MaskLength { values: len, mask: mask.len() });
        }
        let mut keys = memory::with_capacity(len + keys::PADDING)?;
        let mut planes = Planes::new(len)?;
        let mut has_gaps = false;
        dispatch!(backend, |simd| {
            let mut recorded = 0;
            for (index, piece) in input.chunks(PIECE).enumerate() {
                let from = index * PIECE;
                keys.extend(piece.iter().map(|&item| value(item).key()));
                has_gaps |= mark_gaps(simd, &mut planes, from, piece, |item| value(item).is_gap());
                if let Some(mask) = mask {
                    let marks = &mask[from..keys.len()];
                    has_gaps |= mark_gaps(simd, &mut planes, from, marks, |m| m != Mark::default());
                }
                let ready = if keys.len() == len {
                    keys.resize(len + keys::PADDING, V::Key::default());
                    len.div_ceil(64)
                } else {
                    keys.len() / 64 - 1
                };
                planes.record(simd, &keys, recorded..ready);
                recorded = ready;
            }
        });
        Ok(Self { len, has_gaps, keys: Key::wrap(keys), planes, backend })
    }

    pub(crate) fn is_gap(&self, position: usize) -> bool {
        self.planes.gaps()[position / 8] >> (position % 8) & 1 == 1
    }

    /// The first gap from `position` on, or the length.
    pub(crate) fn next_gap(&self, position: usize) -> usize {
        let from = if self.has_gaps { position } else { self.len };
        first_set(from..self.len, |at| bits_at(self.planes.gaps(), at))
    }

    /// The maximal stretches without a gap.
    pub(crate) fn segments(&self) -> impl Iterator<Item = Range<usize>> + Clone {
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = first_set(end..self.len, |at| !bits_at(self.planes.gaps(), at));
            end = self.next_gap(start);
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
    planes: &mut Planes,
    from: usize,
    items: &[T],
    is_gap: impl Fn(T) -> bool,
) -> bool {
    let any = items.iter().fold(false, |any, &item| any | is_gap(item));
    if any {
        for (index, group) in items.chunks(64).enumerate() {
            let mut flags = [0; 64];
            for (flag, &item) in flags.iter_mut().zip(group) {
                *flag = i8::from(is_gap(item));
            }
            planes.add_gaps(from / 64 + index, simd.greater(&flags, &[0; 64]));
        }
    }
    any
}
