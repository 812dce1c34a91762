//! Sorting that can be cancelled, and searching outward from a known point.

use crate::model::{Meter, Result};
use crate::sys::memory;
use std::cmp::Ordering;

const DIGIT_BITS: u32 = 11;
const DIGITS: usize = 1 << DIGIT_BITS;

/// The items between two looks at the monitor.
const PIECE: usize = 1 << 16;

/// Up to this many items are sorted by comparison.
const FEW: usize = 2 * DIGITS;

/// Sorts in linear time by radix. Items with equal keys end in no particular order.
pub fn by_key<T: Copy>(items: &mut Vec<T>, meter: Meter, key: impl Fn(&T) -> u64) -> Result<()> {
    if items.len() > FEW {
        let varying = varying_bits(items, meter, &key)?;
        // Floats vary in every bit, but the upper ones nearly always decide.
        if varying.count_ones() > 5 * DIGIT_BITS {
            let digits = if items.len() > 1 << 18 { 4 } else { 3 };
            let upper = upper_digits(varying, digits);
            by_bits(items, upper, meter, &key)?;
            if settle_ties(items, upper, meter, &key)? {
                return Ok(());
            }
        }
        return by_bits(items, varying, meter, &key);
    }
    by_every_bit(items, meter, key)
}

/// The same for keys whose upper bits often tie.
pub fn by_every_bit<T: Copy>(
    items: &mut Vec<T>,
    meter: Meter,
    key: impl Fn(&T) -> u64,
) -> Result<()> {
    if items.len() <= FEW {
        items.sort_unstable_by_key(key);
        return meter.check();
    }
    let varying = varying_bits(items, meter, &key)?;
    by_bits(items, varying, meter, &key)
}

/// Sorts words by their upper 32 bits. It keeps `spare` for the next time, which saves page faults.
pub fn by_upper_half(words: &mut Vec<u64>, spare: &mut Vec<u64>, meter: Meter) -> Result<()> {
    if words.len() <= DIGITS / 4 {
        words.sort_unstable();
        return meter.check();
    }
    let key = |word: &u64| word >> 32;
    let varying = varying_bits(words, meter, &key)?;
    if spare.len() < words.len() {
        memory::refill(spare, words.len(), meter, |_| 0)?;
    }
    spare.truncate(words.len());
    by_bits_through(words, spare, varying, meter, &key)
}

fn upper_digits(varying: u64, digits: u32) -> u64 {
    varying & !(u64::MAX.unbounded_shr(varying.leading_zeros() + digits * DIGIT_BITS))
}

/// Sorts ascending numbers by their keys, and keeps those with equal keys ascending.
pub fn stably(numbers: &mut Vec<u32>, meter: Meter, key: impl Fn(&u32) -> u64) -> Result<()> {
    if numbers.len() <= FEW {
        numbers.sort_unstable_by_key(|number| (key(number), *number));
        return meter.check();
    }
    by_every_bit(numbers, meter, key)
}

/// Sorts in place, for an order that no key of 64 bits can give.
pub fn by_comparison<T>(
    items: &mut [T],
    meter: Meter,
    compare: &impl Fn(&T, &T) -> Ordering,
) -> Result<()> {
    meter.check()?;
    if items.len() <= 4 * PIECE {
        items.sort_unstable_by(compare);
        return Ok(());
    }
    // Halving keeps the depth below 64, and the monitor is looked at in between.
    let (lower, _, upper) = items.select_nth_unstable_by(items.len() / 2, compare);
    by_comparison(lower, meter, compare)?;
    by_comparison(upper, meter, compare)
}

/// The bits in which some keys differ. There must be an item.
pub fn varying_bits<T>(items: &[T], meter: Meter, key: &impl Fn(&T) -> u64) -> Result<u64> {
    let (first, mut varying) = (key(&items[0]), 0);
    for piece in items.chunks(PIECE) {
        meter.check()?;
        varying = piece.iter().fold(varying, |varying, item| varying | (key(item) ^ first));
    }
    Ok(varying)
}

/// Sorts each run of items that agree in the bits `sorted_by`, unless one is too long for that.
fn settle_ties<T>(
    items: &mut [T],
    sorted_by: u64,
    meter: Meter,
    key: &impl Fn(&T) -> u64,
) -> Result<bool> {
    let (mut from, mut ascending) = (0, true);
    for end in 1..=items.len() {
        meter.silent().tick(end, 0)?;
        let last = key(&items[end - 1]);
        match items.get(end).map(key) {
            Some(next) if (last ^ next) & sorted_by == 0 => ascending &= last <= next,
            _ if ascending => from = end,
            _ if end - from > FEW => return Ok(false),
            _ => {
                items[from..end].sort_unstable_by_key(key);
                (from, ascending) = (end, true);
            }
        }
    }
    Ok(true)
}

/// Sorts stably by the bits `varying` of the keys. Above the lowest of those, no other bit may vary.
fn by_bits<T: Copy>(
    items: &mut Vec<T>,
    varying: u64,
    meter: Meter,
    key: &impl Fn(&T) -> u64,
) -> Result<()> {
    let mut spare = memory::filled(items.len(), items[0], meter)?;
    by_bits_through(items, &mut spare, varying, meter, key)
}

/// The same with room for as many items again.
fn by_bits_through<T: Copy>(
    items: &mut Vec<T>,
    sorted: &mut Vec<T>,
    mut varying: u64,
    meter: Meter,
    key: &impl Fn(&T) -> u64,
) -> Result<()> {
    let mut tables = memory::filled(2, [0usize; DIGITS], meter)?;
    let ([offsets], [counts]) = tables.split_at_mut(1) else { return Ok(()) };
    let digit = |item: &T, shift: u32| key(item).wrapping_shr(shift) as usize % DIGITS;
    for piece in items.chunks(PIECE) {
        meter.check()?;
        piece.iter().for_each(|item| counts[digit(item, varying.trailing_zeros())] += 1);
    }
    while varying != 0 {
        let shift = varying.trailing_zeros();
        varying &= !((DIGITS as u64 - 1) << shift);
        let (next_shift, mut total) = (varying.trailing_zeros(), 0);
        for (offset, count) in offsets.iter_mut().zip(counts.iter_mut()) {
            *offset = total;
            total += std::mem::take(count);
        }
        let places = &mut sorted[..];
        for piece in items.chunks(PIECE) {
            meter.report(shift as usize, 64)?;
            for item in piece {
                let offset = &mut offsets[digit(item, shift)];
                places[*offset] = *item;
                *offset += 1;
                counts[digit(item, next_shift)] += 1;
            }
        }
        std::mem::swap(items, sorted);
    }
    Ok(())
}

/// The greatest `steps <= limit` such that `holds(1..=steps)`, in O(log steps) tests.
/// That needs `holds` to stay false once it is. Otherwise the result is some place where it turns.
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn wide_keys_are_sorted_however_their_upper_bits_tie() {
        let mut random = Random(1);
        for len in [FEW + 1, 5 * FEW] {
            for (groups, lower_mask) in
                [(2, u32::MAX), (3, u32::MAX), (500, u32::MAX), (1 << 20, u32::MAX), (2, 0)]
            {
                let mut keys = vec![0, u64::MAX];
                keys.resize_with(len, || {
                    let upper = Random(random.bits() % groups).bits();
                    upper ^ random.bits() & u64::from(lower_mask >> 1)
                });
                let mut expected = keys.clone();
                expected.sort_unstable();
                by_key(&mut keys, Meter::UNWATCHED, |&key| key).unwrap();
                assert!(keys == expected, "{len} keys in {groups} groups");
            }
        }
    }
}
