//! What an agreement earns and a difference costs, in eighths of a bit.

use crate::engines::symbols::signs::NONE;

pub const MISS: i8 = -8;

/// No part of a good stretch loses more than this.
pub const MAX_DROP: i16 = 160;

/// What a symbol earns whose chance is 1 in 255, or less.
pub const MAX_GAIN: u8 = 56;

/// The bits of the tracks that a position inside a stretch has. Only the second can be missing.
#[inline(always)]
pub fn tracks_of(code: u8) -> u8 {
    if code >> 2 & 3 == NONE { 3 } else { 15 }
}

const FRACTION_BITS: u32 = 55;

/// For each gain from 1, the odds 1/q from which it is earned: 2 * 2^((gain - 1/2) / 8) - 1.
const LEAST_ODDS: [u64; MAX_GAIN as usize] = {
    const ROOT_16_OF_2: u128 = 0x85aa_c367_cc48_7b15; // With 63 bits of fraction.
    let (mut odds, mut power, mut index) = ([0; MAX_GAIN as usize], ROOT_16_OF_2, 0);
    while index < odds.len() {
        let doubled = (power << (1 + index / 8)) >> (63 - FRACTION_BITS);
        odds[index] = (doubled - (1 << FRACTION_BITS)) as u64;
        index += 1;
        power = if index % 8 == 0 {
            ROOT_16_OF_2
        } else {
            (((power * ROOT_16_OF_2) >> 63) * ROOT_16_OF_2) >> 63
        };
    }
    odds
};

/// `round(8 * log2((1 + 1/q) / 2))` for q = `count / total`. Whole numbers make it the same with
/// every mathematics library and rounding mode.
pub fn gain(count: u64, total: u64) -> u8 {
    let total = u128::from(total) << FRACTION_BITS;
    LEAST_ODDS.partition_point(|&odds| u128::from(odds) * u128::from(count) <= total) as u8
}

#[cfg(test)]
mod tests {
    #[test]
    fn gains_follow_the_formula() {
        for total in (3..700).chain([1 << 20, u64::from(u32::MAX)]) {
            for count in (1..=total).step_by(1 + total as usize / 200_000) {
                let odds = (total as f64 / count as f64).min(255.0);
                let expected = (8.0 * ((1.0 + odds) / 2.0).log2()).round();
                assert_eq!(f64::from(super::gain(count, total)), expected, "{count} of {total}");
            }
        }
    }
}
