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

use super::chance::pair_bits;
use super::letters::{GAP, Letters};
use super::runs;
use super::tandem::tolled;
use crate::model::{Meter, Result};
use crate::repeats::model::Seed;
use crate::repeats::race::{BLOCK, Course, Race, Scope};
use crate::simd::{Backend, BitWeights, MAX_BYTES, Simd, Vector, dispatch};
use crate::sys::memory;
use std::ops::Range;

/// The lags of the race. Longer ones are left to [`words`](super::words).
pub const MOST_LAG: usize = 512;

/// The positions of one race. Their planes fit the second cache.
pub const TILE: usize = 1 << 15;

/// The chance that two codes agree.
fn chance_of(codes: &[u8]) -> f32 {
    let mut counts = [1u32; 16];
    let sample = codes.iter().step_by(1 + codes.len() / 2048);
    sample.for_each(|&code| counts[usize::from(code % 16)] += 16);
    let total = counts.iter().sum::<u32>() as f32;
    let chance: f32 =
        counts.iter().map(|&count| count as f32 / total * (count as f32 / total)).sum();
    // A short series says little, and may be one repeat from end to end.
    let trust = codes.len() as f32 / (codes.len() as f32 + 256.0);
    chance.min(0.25 + trust * (chance - 0.25)).min(0.75)
}

#[derive(Default)]
pub struct Echoes {
    codes: Vec<u8>,
    planes: [Vec<u8>; 4],
    race: Race,
}

impl Echoes {
    /// Adds the seeds of `range` with lags up to `most`.
    pub fn race(
        &mut self,
        backend: Backend,
        letters: &Letters,
        range: Range<usize>,
        (most, with_runs): (usize, bool),
        seeds: &mut Vec<Seed>,
        meter: Meter,
    ) -> Result<()> {
        // A repeat that begins just before has its first copies here.
        let range = range.start.saturating_sub(4 * BLOCK)..range.end;
        let (lead, first_seed) = (most + MAX_BYTES, seeds.len());
        let known = range.start.saturating_sub(lead)..range.end;
        let len = (lead + range.len() + BLOCK).next_multiple_of(MAX_BYTES);
        let first_known = lead - (range.start - known.start);
        self.write_codes(letters, known.clone(), first_known, len + runs::LOOK)?;
        let bits = pair_bits(chance_of(&self.codes[first_known..][..known.len()]));
        let count = if letters.alphabet <= 4 { 2 } else { 4 };
        for (bit, plane) in self.planes[..count].iter_mut().enumerate() {
            memory::grow(plane, len, 0)?;
            dispatch!(backend, |simd| write_plane(simd, &self.codes, bit, &mut plane[..len]));
        }
        let shift = lead.wrapping_sub(range.start);
        let scope = Scope { backend, range, most_lag: most, meter };
        if count == 2 {
            self.race.run(&Blocks::<2>::new(&self.planes, shift, bits), &scope, seeds)?;
        } else {
            self.race.run(&Blocks::<4>::new(&self.planes, shift, bits), &scope, seeds)?;
        }
        seeds[first_seed..]
            .iter_mut()
            .for_each(|seed| seed.bits = 1.0 + tolled(seed.bits, seed.period as usize));
        if !with_runs {
            return Ok(());
        }
        let within = lead..lead + scope.range.len();
        dispatch!(backend, |simd| runs::search(
            simd.bytewise(),
            &self.codes,
            within,
            shift.wrapping_neg(),
            if count == 2 { 12 } else { 8 },
            seeds
        ))
    }

    /// A gap, or a position outside, gets a code at random. It then agrees only by chance.
    fn write_codes(
        &mut self,
        letters: &Letters,
        known: Range<usize>,
        first: usize,
        len: usize,
    ) -> Result<()> {
        let at_random = |number: usize| {
            ((number as u32 + 1).wrapping_mul(0x9e37_79b9).wrapping_pow(3) >> 24) as u8
        };
        let mask = if letters.alphabet <= 4 { 3 } else { 15 };
        memory::grow(&mut self.codes, len, 0)?;
        for index in (0..first).chain(first + known.len()..len) {
            self.codes[index] = at_random(index) & mask;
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
    fn new(planes: &'a [Vec<u8>; 4], shift: usize, (agreeing, differing): (f32, f32)) -> Self {
        let each = ((agreeing - differing) * Self::BIT + 0.5) as u8;
        Self {
            planes: std::array::from_fn(|bit| &planes[bit][..]),
            shift,
            none_agree: (BLOCK as f32 * differing * Self::BIT) as i8 as u8,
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
        lanes: usize,
    ) -> impl Fn(usize) -> S::Vector {
        let (at, agreements) = (position.wrapping_add(self.shift), self.agreements);
        let (mut earlier, mut unlike) = (self.planes, [simd.splat_8(0); PLANES]);
        for (plane, unlike) in earlier.iter_mut().zip(&mut unlike) {
            (*plane, *unlike) = (&plane[at - lanes..][..lanes], simd.splat_8(!plane[at]));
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
