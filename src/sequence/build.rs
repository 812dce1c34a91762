//! Copies values into keys and planes, a part for each thread at a time.

use super::piece::{PIECE, Piece};
use super::planes::{self, GAPS, PLANES};
use super::value::{Sealed, Type};
use super::{Sequence, check_len, keys};
use crate::model::{Error, Meter, Query, Result};
use crate::simd::{Backend, MAX_BYTES, Simd, as_bytes, dispatch, prefetch_far};
use crate::sys::blank::{self, Blank};
use crate::sys::{memory, parallel};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const PIECE_WORDS: usize = PIECE / 64;

/// Where the keys and bits of some whole pieces go.
pub(super) struct Places<'a> {
    keys: Blank<'a>,
    planes: [Blank<'a>; PLANES],
}

/// Fills the places of a part's positions, and says whether it has a gap.
type WritePart<'a> = &'a (dyn Fn(Range<usize>, &mut Places) -> Result<bool> + Sync);

impl Sequence {
    pub(super) fn build<T: Copy + Sync, V: Sealed>(
        input: &[T],
        value: impl Fn(T) -> V + Copy + Sync,
        mask: Option<&[u8]>,
        query: &Query,
        backend: Backend,
    ) -> Result<Self> {
        let len = input.len();
        check_len(len)?;
        if let Some(mask) = mask.filter(|mask| mask.len() != len) {
            return Err(Error::MaskLength { values: len, mask: mask.len() });
        }
        let meter = Meter::start(query.monitor);
        Self::assemble(
            len,
            (V::TYPE, size_of::<V::Key>()),
            query.threads,
            meter,
            backend,
            &|positions, places| write_part(backend, positions, places, input, value, mask, meter),
        )
    }

    pub(super) fn assemble(
        len: usize,
        (value_type, key_width): (Type, usize),
        threads: usize,
        meter: Meter,
        backend: Backend,
        write: WritePart,
    ) -> Result<Self> {
        let threads = parallel::useful_threads(threads, len);
        let stride = 8 * len.div_ceil(64) + planes::PADDING;
        let plane_bytes = PLANES * stride;
        let key_bytes = len.saturating_add(keys::PADDING).saturating_mul(key_width);
        let mut storage =
            memory::with_capacity::<u8>(key_bytes.saturating_add(plane_bytes + MAX_BYTES))?;
        let keys_at =
            plane_bytes + (storage.as_ptr().addr() + plane_bytes).wrapping_neg() % MAX_BYTES;
        let has_gaps = AtomicBool::new(false);
        blank::append(&mut storage, keys_at + key_bytes, |mut keys| {
            let mut planes: [Blank; PLANES] = std::array::from_fn(|_| keys.split_off(stride));
            keys.split_off(keys_at - plane_bytes).fill(0);
            // Threads that touch one huge page each clear it, so the parts are few.
            let size = len.div_ceil(threads * threads.min(2)).max(1).next_multiple_of(PIECE);
            let parts = (0..len).step_by(size).map(|from| {
                let positions = from..len.min(from.saturating_add(size));
                let places = Places {
                    keys: keys.split_off(positions.len() * key_width),
                    planes: planes
                        .each_mut()
                        .map(|plane| plane.split_off(8 * positions.len().div_ceil(64))),
                };
                (positions, places)
            });
            parallel::share(threads, parts, meter, |parts| {
                for (positions, mut places) in parts {
                    has_gaps.fetch_or(write(positions, &mut places)?, Relaxed);
                }
                Ok(())
            })?;
            keys.fill(0);
            for (index, plane) in planes.into_iter().enumerate() {
                plane.fill(if index == GAPS { u8::MAX } else { 0 });
            }
            Ok(())
        })?;
        let has_gaps = has_gaps.into_inner();
        Ok(Self {
            len,
            has_gaps,
            storage,
            plane_stride: stride,
            keys_at,
            key_width,
            value_type,
            is_text: false,
            backend,
            trial: None,
        })
    }
}

/// Says whether the part has a gap. `input` and `mask` go on past its end, as far as there is any.
pub(super) fn write_part<T: Copy, V: Sealed>(
    backend: Backend,
    positions: Range<usize>,
    places: &mut Places,
    input: &[T],
    value: impl Fn(T) -> V + Copy,
    mask: Option<&[u8]>,
    meter: Meter,
) -> Result<bool> {
    dispatch!(backend, |simd| write_pieces(simd, positions, places, input, value, mask, meter))
}

#[inline(always)]
fn write_pieces<T: Copy, V: Sealed>(
    simd: impl Simd,
    positions: Range<usize>,
    places: &mut Places,
    input: &[T],
    value: impl Fn(T) -> V + Copy,
    mask: Option<&[u8]>,
    meter: Meter,
) -> Result<bool> {
    let mut piece = Piece::new();
    let (mut bits, mut has_gaps) = ([[[0; 8]; PIECE_WORDS]; PLANES], false);
    for from in positions.clone().step_by(PIECE) {
        if (from - positions.start).is_multiple_of(64 * PIECE) {
            meter.check()?;
        }
        let (items, len) = (&input[from..], PIECE.min(input.len() - from));
        let extremes = piece.load(items, |item| value(item).key());
        let mut gaps = [0; PIECE_WORDS];
        if let Some(last) = gaps.get_mut(len / 64) {
            *last = u64::MAX << (len % 64);
        }
        if !V::rule_out_gaps(extremes) {
            has_gaps |= mark_gaps(simd, &mut gaps, &items[..len], |item| value(item).is_gap());
        }
        if let Some(mask) = mask {
            has_gaps |= mark_gaps(simd, &mut gaps, &mask[from..][..len], |flag| flag != 0);
        }
        for (word, gaps) in gaps.into_iter().enumerate().take(len.div_ceil(64)) {
            // Memory works on what comes later while this is compared.
            for line in (0..64).step_by(64 / size_of::<V::Key>()) {
                prefetch_far(items, 64 * word + 2 * PIECE + line);
                prefetch_far(places.keys.unwritten(), (PIECE + line) * size_of::<V::Key>());
            }
            if word < len / 64 {
                places.keys.write(as_bytes(&piece.keys[64 * word..][..64]));
            }
            for (plane, found) in bits.iter_mut().zip(piece.record(simd, word, gaps)) {
                plane[word] = found.to_le_bytes();
            }
        }
        if len < PIECE {
            places.keys.write(as_bytes(&piece.keys[len / 64 * 64..len]));
            for (plane, bits) in places.planes.iter_mut().zip(&bits) {
                plane.write(bits[..len.div_ceil(64)].as_flattened());
            }
            break;
        }
        for (plane, bits) in places.planes.iter_mut().zip(&bits) {
            plane.write(bits.as_flattened());
            prefetch_far(plane.unwritten(), 128);
        }
    }
    Ok(has_gaps)
}

/// Sets the bits of the gaps among `items`. Says whether there are any.
#[inline(always)]
fn mark_gaps<T: Copy>(
    simd: impl Simd,
    gaps: &mut [u64],
    items: &[T],
    is_gap: impl Fn(T) -> bool,
) -> bool {
    let any = items.iter().fold(false, |any, &item| any | is_gap(item));
    if any {
        for (gaps, group) in gaps.iter_mut().zip(items.chunks(64)) {
            *gaps |= simd.test_each(group, &is_gap);
        }
    }
    any
}
