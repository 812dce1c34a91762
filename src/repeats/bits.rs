//! Logarithms that are the same on every system, which those of the system's library are not.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E, TAU};

/// For a positive, normal `x`. It has no branch, so loops over it become vector code.
#[inline(always)]
pub fn log2(x: f32) -> f32 {
    let exponent = (x.to_bits() as i32).wrapping_sub(FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let near_one = f32::from_bits((x.to_bits() as i32).wrapping_sub(exponent << 23) as u32);
    // ln(m) = 2 atanh((m - 1) / (m + 1)), whose series needs four terms this close to 1.
    let ratio = (near_one - 1.0) / (near_one + 1.0);
    let square = ratio * ratio;
    let series = 1.0 + square * (1.0 / 3.0 + square * (1.0 / 5.0 + square * (1.0 / 7.0)));
    exponent as f32 + 2.0 * LOG2_E * ratio * series
}

/// The bits that say which `events` of `trials` happened, at an unknown rate that is likely low.
pub fn naming(events: usize, trials: usize) -> f32 {
    // Stirling's formula for -log2 of Euler's beta function.
    let beta = |yes: f32, no: f32| {
        let all = yes + no;
        let correction = LOG2_E / 12.0 * (1.0 / all - 1.0 / yes - 1.0 / no);
        (yes - 0.5) * log2(all / yes)
            + (no - 0.5) * log2(all / no)
            + 0.5 * log2(all / TAU)
            + correction
    };
    // The prior has seen half an event in six trials.
    beta(events as f32 + 0.5, trials.saturating_sub(events) as f32 + 5.5) - beta(0.5, 5.5)
}

/// The nearest whole number to `x`, with no call to the system's library.
#[inline(always)]
pub fn nearest(x: f64) -> usize {
    (x + 0.5) as usize
}

/// The greatest whole number that is not above `x`, likewise.
#[inline(always)]
pub fn floor(x: f64) -> f64 {
    let toward_zero = x as i64 as f64;
    if toward_zero > x { toward_zero - 1.0 } else { toward_zero }
}

#[inline(always)]
pub fn ceil(x: f64) -> f64 {
    -floor(-x)
}

/// 2 to the power of `x`, which is between -126 and 126, to five digits.
#[inline(always)]
pub fn exp2(x: f32) -> f32 {
    let whole = (x + 127.5) as u32;
    let rest = (x + 127.0 - whole as f32) * LN_2;
    let series = [5.0, 4.0, 3.0, 2.0, 1.0]
        .into_iter()
        .fold(1.0, |sum, term: f32| 1.0 + sum * rest * (1.0 / term));
    f32::from_bits(whole << 23) * series
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithms_are_close_to_the_standard_ones() {
        assert_eq!((log2(1.0), log2(0.25), log2(1024.0)), (0.0, -2.0, 10.0));
        for step in -3000..3000 {
            let x = (step as f32 / 97.0).exp2();
            assert!((log2(x) - x.log2()).abs() < 4e-6, "{x}");
        }
    }

    #[test]
    fn naming_costs_what_predicting_each_trial_in_turn_does() {
        for (events, trials) in [(0, 0), (0, 50), (1, 1), (3, 40), (200, 1000), (10, 100_000)] {
            let chance = |trial: usize| {
                let seen =
                    if trial < events { trial as f64 + 0.5 } else { (trial - events) as f64 + 5.5 };
                seen / (trial as f64 + 6.0)
            };
            let expected: f64 = (0..trials).map(|trial| -chance(trial).log2()).sum();
            assert!(
                (f64::from(naming(events, trials)) - expected).abs() < 0.05,
                "{events} of {trials}"
            );
        }
    }
}
