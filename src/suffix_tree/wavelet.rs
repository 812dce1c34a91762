//! A wavelet matrix: counts the smaller and the equal values in any window in O(log σ).

use super::bits::RankedBits;
use crate::model::{Meter, Result};
use crate::sys::memory;
use std::ops::Range;

struct Level {
    bits: RankedBits,
    zeros: usize,
}

/// One level for each bit of a value, highest first.
pub struct Wavelet(Vec<Level>);

impl Wavelet {
    /// Only the bits that numbers below `alphabet` can have are looked at.
    pub fn new(values: &[u32], alphabet: usize, meter: Meter) -> Result<Self> {
        let (len, depth) = (values.len(), alphabet.next_power_of_two().ilog2());
        let mut levels = memory::with_capacity(depth as usize)?;
        let mut current = memory::tabulate(len, meter, |i| values[i])?;
        let mut next = memory::filled(len, 0, meter)?;
        for shift in (0..depth).rev() {
            let bits = RankedBits::new(&current, meter, |value| value >> shift & 1 == 1)?;
            let zeros = len - bits.ones_before(len);
            let (mut zero_slot, mut one_slot) = (0, zeros);
            for piece in current.chunks(1 << 16) {
                meter.report(levels.len(), depth as usize)?;
                for &value in piece {
                    let bit = (value >> shift & 1) as usize;
                    next[std::hint::select_unpredictable(bit == 1, one_slot, zero_slot)] = value;
                    one_slot += bit;
                    zero_slot += 1 - bit;
                }
            }
            levels.push(Level { bits, zeros });
            std::mem::swap(&mut current, &mut next);
        }
        Ok(Self(levels))
    }

    pub fn levels(&self) -> usize {
        self.0.len()
    }

    /// How many values in `window` are less than `value`, and how many equal it.
    #[inline(always)]
    pub fn count(&self, window: Range<usize>, value: u32) -> (usize, usize) {
        let (mut from, mut to, mut less) = (window.start, window.end, 0);
        for (shift, Level { bits, zeros }) in (0..self.0.len()).rev().zip(&self.0) {
            let (ones_from, ones_to) = (bits.ones_before(from), bits.ones_before(to));
            let (zeros_from, zeros_to) = (from - ones_from, to - ones_to);
            (from, to, less) = std::hint::select_unpredictable(
                value >> shift & 1 == 1,
                (zeros + ones_from, zeros + ones_to, less + zeros_to - zeros_from),
                (zeros_from, zeros_to, less),
            );
            if from == to {
                break;
            }
        }
        (less, to - from)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;
    use std::cmp::Ordering;

    #[test]
    fn counts_are_those_of_the_window() {
        let mut random = Random(1);
        for alphabet in [1, 2, 3, 64, 65, 5000] {
            let values: Vec<u32> = (0..2000).map(|_| random.below(alphabet) as u32).collect();
            let wavelet = Wavelet::new(&values, alphabet, Meter::UNWATCHED).unwrap();
            for (end, &value) in values.iter().enumerate() {
                let start = random.below(end + 1);
                let count =
                    |order| values[start..end].iter().filter(|v| v.cmp(&&value) == order).count();
                let expected = (count(Ordering::Less), count(Ordering::Equal));
                assert_eq!(wavelet.count(start..end, value), expected);
            }
        }
    }
}
