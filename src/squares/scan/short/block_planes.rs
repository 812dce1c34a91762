//! One block's planes, at fixed offsets so that reading them needs no bounds checks.
//!
//! They begin as a copy of the stored ones. Greater distances are added when a block needs them.

use super::starts::WORDS;
use crate::model::{Meter, Result};
use crate::sequence::planes::DISTANCES;
use crate::sequence::{Key, Sequence, with_keys};
use crate::simd::{Simd, dispatch, prefetch_far};
use crate::sys::memory;

/// The bytes of a plane that a full block reads, from its first start on.
const PLANE_BYTES: usize = 8 * (WORDS + 1);

/// Each stored plane also has the byte before that, in a word of its own.
const STRIDE: usize = 8 + PLANE_BYTES;

/// The offset of the gap plane.
pub const GAPS: usize = 8;

/// The offset of the plane that says where a value is below the one `distance` on.
pub const fn below(distance: usize) -> usize {
    GAPS + (2 * distance - 1) * STRIDE
}

/// Likewise for above.
pub const fn above(distance: usize) -> usize {
    below(distance) + STRIDE
}

pub struct BlockPlanes {
    bytes: Vec<u8>,
    /// The greatest distance that has planes.
    pub distances: usize,
    pub has_gaps: bool,
}

impl BlockPlanes {
    pub fn new() -> Result<Self> {
        let bytes = memory::filled(below(DISTANCES + 1), 0, Meter::UNWATCHED)?;
        Ok(Self { bytes, distances: DISTANCES, has_gaps: false })
    }

    /// The gap plane, and the planes of the distances up to `distance`.
    #[inline(always)]
    pub fn up_to(&self, distance: usize) -> &[u8] {
        &self.bytes[..below(distance + 1)]
    }

    /// Copies the stored planes for `words` words of starts from `base`.
    pub fn load(&mut self, sequence: &Sequence, base: usize, words: usize) {
        let (stored, len) = (sequence.planes(), 8 * (words + 1));
        let lead = usize::from(base > 0);
        let mut copy = |plane: &[u8], at: usize| {
            self.bytes[at - lead..at + len]
                .copy_from_slice(&plane[base / 8 - lead..base / 8 + len]);
            // Planes this long are not in the nearer caches, and too many for the processor to follow.
            if sequence.len() >= 1 << 19 {
                (0..WORDS / 8).for_each(|line| prefetch_far(plane, base / 8 + len + 64 * line));
            }
        };
        copy(stored.gaps(), GAPS);
        for distance in 1..=DISTANCES {
            copy(stored.comparisons(distance)[0], below(distance));
            copy(stored.comparisons(distance)[1], above(distance));
        }
        self.distances = DISTANCES;
        // A vector may reach past the last word, and must find nothing there.
        self.bytes[GAPS..][len..PLANE_BYTES].fill(u8::MAX);
        if base == 0 {
            self.bytes[GAPS - 1] = u8::MAX;
        }
        self.has_gaps = self.bytes[GAPS - 1..GAPS + PLANE_BYTES] != [0; 1 + PLANE_BYTES];
    }

    /// Makes the planes of the block at `base` for all distances up to `distances`.
    #[inline(never)]
    pub fn extend(
        &mut self,
        sequence: &Sequence,
        base: usize,
        words: usize,
        distances: usize,
    ) -> Result<()> {
        memory::grow(&mut self.bytes, below(distances + 1), 0)?;
        let words = (sequence.len() - base).div_ceil(64).min(words + 1);
        for distance in self.distances + 1..=distances {
            let (below, above) = self.bytes[below(distance)..].split_at_mut(STRIDE);
            let planes = [&mut below[..8 * words], above];
            dispatch!(sequence.backend, |simd| with_keys!(sequence.keys(), |keys| {
                compare_all(simd, &keys[base..], distance, planes)
            }));
            self.distances = distance;
        }
        Ok(())
    }
}

#[inline(always)]
fn compare_all<K: Key>(
    simd: impl Simd,
    keys: &[K],
    distance: usize,
    [below, above]: [&mut [u8]; 2],
) {
    let pairs = keys.as_chunks().0.iter().zip(keys[distance..].as_chunks().0);
    let words = below.as_chunks_mut().0.iter_mut().zip(above.as_chunks_mut().0);
    for ((here, there), (below, above)) in pairs.zip(words) {
        // A store between the two would make the second load its keys again.
        (*below, *above) =
            (simd.greater(there, here).to_le_bytes(), simd.greater(here, there).to_le_bytes());
    }
}
