//! Sorting that can be cancelled, and searching outward from a known point.

use crate::monitor::Meter;
use crate::{Result, memory};

const DIGIT_BITS: u32 = 11;
const DIGITS: usize = 1 << DIGIT_BITS;

/// Sorts in linear time by radix. Items with equal keys end in no particular order.
pub fn by_key<T: Copy>(items: &mut Vec<T>, meter: Meter, key: impl Fn(&T) -> u64) -> Result<()> {
    if items.len() <= 2 * DIGITS {
        items.sort_unstable_by_key(key);
        return meter.check();
    }
    let (len, first) = (items.len(), key(&items[0]));
    let mut varying = 0;
    for (i, item) in items.iter().enumerate() {
        meter.silent().tick(i, len)?;
        varying |= key(item) ^ first;
    }
    let mut sorted = memory::filled(len, items[0], meter)?;
    let mut offsets = memory::filled(DIGITS, 0, meter)?;
    while varying != 0 {
        let shift = varying.trailing_zeros();
        varying &= !((DIGITS as u64 - 1) << shift);
        let pass = meter.steps(shift as usize, 0, 64);
        let digit = |item: &T| (key(item) >> shift) as usize % DIGITS;
        offsets.fill(0);
        for (i, item) in items.iter().enumerate() {
            pass.tick(i, len)?;
            offsets[digit(item)] += 1;
        }
        let mut total = 0;
        for offset in &mut offsets {
            total += std::mem::replace(offset, total);
        }
        for (i, item) in items.iter().enumerate() {
            pass.tick(i, len)?;
            let offset = &mut offsets[digit(item)];
            sorted[*offset] = *item;
            *offset += 1;
        }
        std::mem::swap(items, &mut sorted);
    }
    Ok(())
}

/// The greatest `steps <= limit` such that `holds(1..=steps)`, in O(log steps) tests.
/// Once `holds` is false it must stay false.
pub fn gallop(limit: usize, mut holds: impl FnMut(usize) -> bool) -> usize {
    let (mut good, mut leap) = (0, 1);
    while leap <= limit - good && holds(good + leap) {
        good += leap;
        leap *= 2;
    }
    while leap > 1 {
        leap /= 2;
        if leap <= limit - good && holds(good + leap) {
            good += leap;
        }
    }
    good
}
