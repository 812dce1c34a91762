//! Remembers where each short word or shape first stood. A hash finds it; the values decide.

use super::table::Table;
use crate::engines::scan::SHORT_ARMS;
use crate::engines::scan::block::{Block, WORDS};
use crate::index::Matching;
use crate::model::{Distinct, Meter, Result, Square};
use crate::sequence::planes::set_bits;
use crate::sequence::{Key, Sequence, keys, with_keys};

pub struct Seen<'a> {
    sequence: &'a Sequence,
    matching: Matching,
    tables: [Table; SHORT_ARMS],
}

impl<'a> Seen<'a> {
    pub fn new(sequence: &'a Sequence, distinct: Distinct) -> Option<Self> {
        Some(Self { sequence, matching: Matching::of(distinct)?, tables: Default::default() })
    }

    /// Drops the squares of the block at `base` that repeat an earlier word or shape.
    pub fn drop_repeats(&mut self, block: &mut Block, base: usize, meter: Meter) -> Result<()> {
        // Longest first: if a square is a repeat, then so is every shorter one at its start.
        let mut repeats = [0; WORDS];
        for arm in (1..=block.arms().last().unwrap_or(0)).rev() {
            let starts = block.starts_mut(arm);
            self.mark_repeats(arm, base, starts, &mut repeats, meter)?;
            starts.iter_mut().zip(repeats).for_each(|(starts, repeats)| *starts &= !repeats);
        }
        Ok(())
    }

    /// Sets the bit in `repeats` of each of `starts` whose square stood before. Both are bits from
    /// `base` on, and bits that are set already are passed over. Each class's leftmost square must
    /// come before its repeats, but may come twice.
    fn mark_repeats(
        &mut self,
        arm: usize,
        base: usize,
        starts: &[u64],
        repeats: &mut [u64],
        meter: Meter,
    ) -> Result<()> {
        let (table, matching) = (&mut self.tables[arm - 1], self.matching);
        let more =
            starts.iter().zip(&*repeats).map(|(starts, repeats)| (starts & !repeats).count_ones());
        table.reserve(
            more.sum::<u32>() as usize,
            self.sequence.len() / (base + 64 * starts.len()) + 1,
            meter,
        )?;
        with_keys!(self.sequence.keys(), |keys| match arm {
            // Most squares are this short, and a known length unrolls every loop.
            1 => look_up(table, matching, keys, 2, base, starts, repeats),
            2 => look_up(table, matching, keys, 4, base, starts, repeats),
            3 => look_up(table, matching, keys, 6, base, starts, repeats),
            4 => look_up(table, matching, keys, 8, base, starts, repeats),
            _ => look_up(table, matching, keys, 2 * arm, base, starts, repeats),
        });
        Ok(())
    }

    /// The same for one square.
    pub fn is_leftmost(&mut self, square: Square, meter: Meter) -> Result<bool> {
        let mut repeat = [0];
        self.mark_repeats(square.arm, square.start, &[1], &mut repeat, meter)?;
        Ok(repeat == [0])
    }
}

#[inline(always)]
fn look_up<K: Key>(
    table: &mut Table,
    matching: Matching,
    keys: &[K],
    len: usize,
    base: usize,
    starts: &[u64],
    repeats: &mut [u64],
) {
    let window = |start: usize| &keys[start..][..len];
    let mut hashes = [0; 64];
    for (word, (starts, repeats)) in starts.iter().zip(repeats).enumerate() {
        let (first, unknown) = (base + 64 * word, starts & !*repeats);
        // Hashing a word ahead lets its cache misses overlap.
        for bit in set_bits(unknown) {
            hashes[bit] = hash(matching, window(first + bit));
            table.prefetch(hashes[bit]);
        }
        for bit in set_bits(unknown) {
            let start = first + bit;
            let leftmost = table.first(hashes[bit], start, |other| match matching {
                _ if digit_bits::<K>(matching, len) * len <= 32 => true,
                Matching::Word => keys::equal(window(start), window(other)),
                Matching::Shape => keys::agree_from(window(start), window(other), 1),
            });
            *repeats |= u64::from(leftmost != start) << bit;
        }
    }
}

/// The bits that each of `len` values adds to a word or a shape.
#[inline(always)]
fn digit_bits<K>(matching: Matching, len: usize) -> usize {
    match matching {
        Matching::Word => 8 * size_of::<K>(),
        Matching::Shape => len.next_power_of_two().ilog2() as usize,
    }
}

/// One to one where the word or shape fits in 32 bits.
#[inline(always)]
fn hash<K: Key>(matching: Matching, window: &[K]) -> u32 {
    let digits = window.iter().map(|key| match matching {
        Matching::Word => key.unsigned(),
        Matching::Shape => {
            window.iter().fold(0u8, |smaller, other| smaller + u8::from(other < key)).into()
        }
    });
    let bits = digit_bits::<K>(matching, window.len());
    if bits * window.len() <= 32 {
        (digits.fold(0, |packed, digit| packed << bits | digit) as u32).wrapping_mul(0x9e37_79b9)
    } else {
        let mix = |hash: u64, digit: u64| {
            (hash.rotate_left(29) ^ digit).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        (mix(digits.fold(0, mix), 0) >> 32) as u32
    }
}
