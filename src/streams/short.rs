//! Decides the short arms for each last value. The loops are shaped so that compilers vectorise them.

use super::window::Window;
use crate::model::{Arms, Kinds};
use crate::sequence::planes::bit_range;
use std::ops::Range;

pub const SHORT_ARMS: usize = 8;

/// The bits of a code that speak of the nearest `values` before it.
#[inline(always)]
pub const fn nearest(values: usize) -> u16 {
    ((1u32 << (2 * values)) - 1) as u16
}

/// Works out the codes and hashes of the values at these offsets.
#[inline(always)]
pub fn describe(window: &mut Window, offsets: Range<usize>) {
    const WEIGHTS: [u16; SHORT_ARMS] =
        [0x9e37, 0x85eb, 0xc2b3, 0x27d5, 0x1657, 0x7feb, 0x846d, 0x58f3];
    let with_earlier = offsets.start - SHORT_ARMS..offsets.end;
    let keys = window.keys[with_earlier.clone()].windows(SHORT_ARMS + 1);
    for (code, keys) in window.codes[offsets.clone()].iter_mut().zip(keys) {
        let mut bits = 0i64;
        for back in 0..SHORT_ARMS {
            let (earlier, newest) = (keys[SHORT_ARMS - 1 - back], keys[SHORT_ARMS]);
            bits |= -i64::from(earlier < newest) & 1 << (2 * back);
            bits |= -i64::from(earlier > newest) & 2 << (2 * back);
        }
        *code = bits as u16;
    }
    let codes = window.codes[with_earlier].windows(SHORT_ARMS + 1);
    for (hash, codes) in window.hashes[offsets].iter_mut().zip(codes) {
        let mut sum = 0u16;
        for (index, weight) in WEIGHTS.into_iter().enumerate() {
            sum = sum.wrapping_add((codes[index + 1] & nearest(index + 1)).wrapping_mul(weight));
        }
        *hash = sum as i16;
    }
}

/// For each value from `from` on, sets bit `arm - 1` for each wanted square that ends with it.
#[inline(always)]
pub fn search(window: &Window, from: usize, arms: Arms, kinds: Kinds, squares: &mut [u16]) {
    const REACH: usize = 2 * SHORT_ARMS;
    let wanted = bit_range(arms.min - 1..arms.max.min(SHORT_ARMS)) as u16;
    let [exact, order] =
        [Kinds::EXACT, Kinds::ORDER].map(|kind| if kinds.contains(kind) { wanted } else { 0 });
    let codes = window.codes[from + 1 - REACH..from + squares.len()].windows(REACH);
    for ((squares, codes), &since_gap) in
        squares.iter_mut().zip(codes).zip(&window.since_gap[from..])
    {
        let (mut alike, mut equal, mut moved) = (0, 0, 0);
        macro_rules! test_arms {
            ($($arm:literal)*) => {$(
                let mut unlike = 0;
                for before in (0..$arm).skip(1) {
                    let right = REACH - $arm + before;
                    unlike |= (codes[right] ^ codes[right - $arm]) & nearest(before);
                }
                moved |= codes[REACH - $arm];
                alike |= u16::from((unlike == 0) & (since_gap >= 2 * $arm)) << ($arm - 1);
                equal |= u16::from(moved & 3 << (2 * $arm - 2) == 0) << ($arm - 1);
            )*};
        }
        test_arms!(1 2 3 4 5 6 7 8);
        *squares = alike & (equal & exact | !equal & order);
    }
}
