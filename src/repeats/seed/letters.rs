//! The weights of `EXACT` in the race: 8 comparisons of letters in each byte lane.
//!
//! Each letter gets a code of 2 bits if there are up to four letters, and else a hash of 4. A *plane*
//! has a byte for each position, which holds one bit of the codes of the 8 positions from there.
//!
//! ```text
//!             letters    high bits   low bits
//! later       CAGCAGCA   00100100    10010010
//! earlier     CAGCTGCA   00101100    10011010
//! agree                  11110111  & 11110111    7 bits set, so 7 letters agree
//! ```
//!
//! One load from a plane so gets a block for each of a vector of lags.

use super::race::{BLOCK, Course, Race};
use super::{Scope, Seed};
use crate::model::Result;
use crate::repeats::bits::log2;
use crate::repeats::read::key_map::mix;
use crate::repeats::read::{GAP, Letters};
use crate::simd::{BitWeights, MAX_BYTES, Simd, Vector, dispatch};
use crate::sys::memory;

/// The bits for two letters that agree and for two that differ, if half of all letters are copies.
#[derive(Clone, Copy)]
pub struct Odds {
    /// The chance that two letters agree.
    pub chance: f32,
    pub agree: f32,
    pub differ: f32,
}

impl Odds {
    /// From a sample of the codes.
    fn of(codes: &[u8]) -> Self {
        let mut counts = [1u32; 16];
        codes
            .iter()
            .step_by(1 + codes.len() / 2048)
            .for_each(|&code| counts[usize::from(code % 16)] += 16);
        let total = counts.iter().sum::<u32>() as f32;
        let chance: f32 =
            counts.iter().map(|&count| count as f32 / total * (count as f32 / total)).sum();
        // A short series says little, and may be one repeat from end to end.
        let trust = codes.len() as f32 / (codes.len() as f32 + 256.0);
        let chance = chance.min(0.25 + trust * (chance - 0.25)).min(0.75);
        Self { chance, agree: log2((1.0 + 1.0 / chance) / 2.0), differ: -1.0 }
    }
}

#[derive(Default)]
pub struct Planes {
    codes: Vec<u8>,
    planes: [Vec<u8>; 4],
}

impl Planes {
    pub fn race(
        &mut self,
        letters: &Letters,
        scope: &Scope,
        race: &mut Race,
        seeds: &mut Vec<Seed>,
    ) -> Result<Odds> {
        let lead = scope.lags.max + MAX_BYTES;
        let known =
            scope.range.start.saturating_sub(lead).max(letters.window.start)..scope.range.end;
        let len = (lead + scope.range.len() + BLOCK).next_multiple_of(MAX_BYTES);
        let first_known = lead - (scope.range.start - known.start);
        self.write_codes(letters, known.clone(), first_known, len + BLOCK)?;
        let odds = Odds::of(&self.codes[first_known..][..known.len()]);
        let count = if letters.alphabet <= 4 { 2 } else { 4 };
        for (bit, plane) in self.planes[..count].iter_mut().enumerate() {
            memory::grow(plane, len, 0)?;
            dispatch!(scope.backend, |simd| write_plane(simd, &self.codes, bit, &mut plane[..len]));
        }
        let shift = lead.wrapping_sub(scope.range.start);
        if count == 2 {
            race.run(&Blocks::<2>::new(self, shift, odds), scope, seeds)?;
        } else {
            race.run(&Blocks::<4>::new(self, shift, odds), scope, seeds)?;
        }
        Ok(odds)
    }

    /// A gap, or a position outside, gets a code at random. It then agrees only by chance.
    fn write_codes(
        &mut self,
        letters: &Letters,
        known: std::ops::Range<usize>,
        first: usize,
        len: usize,
    ) -> Result<()> {
        let at_random = |number: usize| (mix(mix(number as u64 + 1)) >> 32) as u8;
        let mask = if letters.alphabet <= 4 { 3 } else { 15 };
        memory::grow(&mut self.codes, len, 0)?;
        for index in (0..first).chain(first + known.len()..len) {
            self.codes[index] = at_random(index);
        }
        let pieces = self.codes[first..].chunks_mut(64).zip(letters.within(known).chunks(64));
        for (number, (codes, letters)) in pieces.enumerate() {
            codes.iter_mut().zip(letters).for_each(|(code, &letter)| *code = letter as u8);
            if letters.iter().fold(0, |all, letter| all | letter) & !15 == 0 {
                continue;
            }
            for (index, (code, &letter)) in
                (first + 64 * number..).zip(codes.iter_mut().zip(letters))
            {
                if letter & !15 != 0 {
                    *code = at_random(if letter == GAP { index } else { letter as usize }) & mask;
                }
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn write_plane<S: Simd>(simd: S, codes: &[u8], bit: usize, plane: &mut [u8]) {
    for at in (0..plane.len()).step_by(S::BYTES) {
        let mut bytes = simd.splat_8(0);
        for offset in 0..BLOCK {
            bytes =
                bytes.or(simd.load(codes, at + offset).shr(bit).and(simd.splat_8(1)).shl(offset));
        }
        bytes.store_bytes(&mut plane[at..]);
    }
}

struct Blocks<'a, const PLANES: usize> {
    planes: [&'a [u8]; PLANES],
    /// From a position to its byte, wrapping.
    shift: usize,
    /// The weight of a block in which nothing agrees, and what each agreement adds to that.
    none_agree: u8,
    agreements: BitWeights,
}

impl<'a, const PLANES: usize> Blocks<'a, PLANES> {
    fn new(planes: &'a Planes, shift: usize, odds: Odds) -> Self {
        let each = ((odds.agree - odds.differ) * Self::BIT + 0.5) as u8;
        Self {
            planes: std::array::from_fn(|bit| &planes.planes[bit][..]),
            shift,
            none_agree: (BLOCK as f32 * odds.differ * Self::BIT) as i8 as u8,
            agreements: BitWeights::new(each.min(BitWeights::MAX)),
        }
    }
}

impl<const PLANES: usize> Course for Blocks<'_, PLANES> {
    const BIT: f32 = 4.0;
    const OPENING: f32 = 11.0;
    const STEP: f32 = 3.0;

    #[inline(always)]
    fn weights<S: Simd>(
        &self,
        simd: S,
        position: usize,
        lag: usize,
        lanes: usize,
    ) -> impl Fn(usize) -> S::Vector {
        let (at, agreements) = (position.wrapping_add(self.shift), self.agreements);
        let (mut earlier, mut unlike) = (self.planes, [simd.splat_8(0); PLANES]);
        for (plane, unlike) in earlier.iter_mut().zip(&mut unlike) {
            (*plane, *unlike) = (&plane[at - lag..][..lanes], simd.splat_8(!plane[at]));
        }
        let none_agree = simd.splat_8(self.none_agree);
        #[inline(always)]
        move |lane| {
            let mut agree = simd.splat_8(u8::MAX);
            for (plane, unlike) in earlier.into_iter().zip(unlike) {
                agree = agree.and(simd.load(plane, lane).xor(unlike));
            }
            simd.weigh_bits(&agreements, agree).saturating_add_8(none_agree)
        }
    }
}
