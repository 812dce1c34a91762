//! The string that a tree is built on, and its character oracle.

use super::ranking;
use super::wavelet::Wavelet;
use crate::model::{Distinct, Error, MAX_TREE_LEN, Meter, Result};
use crate::sequence::{Sequence, with_keys};
use crate::simd::{Backend, Simd, dispatch};
use crate::sys::memory;
use std::ops::Range;

/// Stands at each gap and after the last value. It matches nothing, itself included.
pub const END: u32 = u32::MAX;

/// Windows up to this long are counted directly, which beats the wavelet matrix.
pub const SHORT_WINDOW: usize = 128;

/// When two windows count as the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Matching {
    /// They are order-isomorphic.
    Shape,
    /// They are equal. This gives the ordinary suffix tree.
    Word,
}

impl Matching {
    /// When two squares count as the same, if ever.
    pub fn of(distinct: Distinct) -> Option<Self> {
        match distinct {
            Distinct::None => None,
            Distinct::Words => Some(Self::Word),
            Distinct::Shapes => Some(Self::Shape),
        }
    }
}

/// Values replaced by their ranks.
pub struct Text {
    ranks: Vec<u32>,
    alphabet: usize,
    wavelet: Option<Wavelet>,
    pub backend: Backend,
}

impl Text {
    /// The `pieces` of a sequence, with a gap between each and the next.
    pub fn new(sequence: &Sequence, pieces: &[Range<usize>], meter: Meter) -> Result<Self> {
        let len = pieces.iter().map(|piece| piece.len() + 1).sum::<usize>().saturating_sub(1);
        if len > MAX_TREE_LEN {
            return Err(Error::TreeTooLong { len });
        }
        let mut ranks = memory::filled(len + 1, END, meter)?;
        let alphabet = with_keys!(sequence.keys(), |keys| {
            let mut at = 0;
            let stretches = pieces.iter().flat_map(move |piece| {
                let origin = at;
                at = origin + piece.len() + 1;
                let segments = sequence.segments_in(piece.clone());
                segments.map(move |segment| (origin + segment.start - piece.start, &keys[segment]))
            });
            ranking::rank(stretches, &mut ranks, meter)
        })?;
        Ok(Self { ranks, alphabet, wavelet: None, backend: sequence.backend })
    }

    pub fn whole(sequence: &Sequence, meter: Meter) -> Result<Self> {
        Self::new(sequence, std::slice::from_ref(&(0..sequence.len())), meter)
    }

    /// A whole sequence whose shape is asked about, ready for windows of any length.
    pub fn without_gaps(sequence: &Sequence, meter: Meter) -> Result<Self> {
        let position = sequence.next_gap(0);
        if position < sequence.len() {
            return Err(Error::Gap { position });
        }
        let mut text = Self::whole(sequence, meter.part(0.0, 0.5))?;
        if text.len() > SHORT_WINDOW {
            text.speed_up_long_windows(meter.part(0.5, 1.0))?;
        }
        Ok(text)
    }

    pub fn len(&self) -> usize {
        self.ranks.len() - 1
    }

    /// The number of different values: σ.
    pub fn alphabet(&self) -> usize {
        self.alphabet
    }

    #[inline]
    pub fn rank(&self, position: usize) -> u32 {
        self.ranks[position]
    }

    /// Every rank, and one `END` more.
    pub fn ranks(&self) -> &[u32] {
        &self.ranks
    }

    /// Makes the oracle take O(log σ) for any window. Trees of ordinary series never need it.
    pub fn speed_up_long_windows(&mut self, meter: Meter) -> Result<()> {
        if self.wavelet.is_none() {
            self.wavelet = Some(Wavelet::new(&self.ranks, self.alphabet, meter)?);
        }
        Ok(())
    }

    /// Of the `depth` values from `start`: how many are less than the next value, and how many
    /// equal it.
    #[inline(always)]
    pub fn count(&self, start: usize, depth: usize) -> (usize, usize) {
        let (window, value) = (start..start + depth, self.ranks[start + depth]);
        match &self.wavelet {
            Some(wavelet) if depth > SHORT_WINDOW => dispatch!(self.backend, |simd| {
                if depth > direct_limit(simd, wavelet) {
                    wavelet.count(window, value)
                } else {
                    count_directly(&self.ranks[window], value)
                }
            }),
            _ => count_directly(&self.ranks[window], value),
        }
    }

    /// Character `depth` of the order code of the suffix at `start`, or `END`. Among isomorphic
    /// windows it says where the next value falls, and rises with it.
    #[inline(always)]
    pub fn symbol(&self, start: usize, depth: usize) -> u32 {
        if self.ranks[start + depth] == END {
            return END;
        }
        let (less, equal) = self.count(start, depth);
        2 * less as u32 + u32::from(equal > 0)
    }

    /// Lengthens a match of `matched` values between the suffixes at `start` here and `other_start`
    /// in `other`.
    pub fn extend_match(
        &self,
        start: usize,
        other: &Self,
        other_start: usize,
        mut matched: usize,
        meter: Meter,
    ) -> Result<usize> {
        loop {
            let symbol = self.symbol(start, matched);
            if symbol == END || symbol != other.symbol(other_start, matched) {
                return Ok(matched);
            }
            matched += 1;
            meter.silent().tick(matched, self.len())?;
        }
    }
}

/// One level of the matrix costs about as much as four vectors of ranks.
#[inline(always)]
fn direct_limit<S: Simd>(_: S, wavelet: &Wavelet) -> usize {
    wavelet.levels() * S::BYTES
}

#[inline(always)]
fn count_directly(ranks: &[u32], value: u32) -> (usize, usize) {
    let (mut less, mut equal) = (0u32, 0u32);
    for &earlier in ranks {
        // Ranks are below 2^31, and every vector unit has signed comparisons.
        less += u32::from((earlier as i32) < value as i32);
        equal += u32::from(earlier == value);
    }
    (less as usize, equal as usize)
}
