//! Ticks off words that are few enough to have a bit each, such as the pairs of an ECG's samples or
//! the words of four bases. Most squares are that short, and a bit costs less than a hash table.

use crate::model::{Meter, Result};
use crate::sequence::planes::set_bits;
use crate::sequence::{Key, Sequence, with_keys};
use crate::simd::dispatch;
use crate::sys::memory;

/// A list may have this many bits for each value of the sequence, and this many in all.
const BITS_PER_VALUE: u64 = 32;
const MOST_BITS: u64 = 1 << 25;

/// The keys of a sequence, as the digits of a number.
#[derive(Clone, Copy)]
struct Digits {
    least: u64,
    radix: u64,
}

impl Digits {
    /// There are none for keys of 64 bits, which are seldom close together.
    fn of(sequence: &Sequence, meter: Meter) -> Result<Option<Self>> {
        if sequence.key_width() > 4 || sequence.is_empty() {
            return Ok(None);
        }
        with_keys!(sequence.keys(), |keys| {
            let (mut least, mut greatest) = (keys[0], keys[0]);
            for chunk in keys[..sequence.len()].chunks(1 << 16) {
                meter.check()?;
                (least, greatest) = dispatch!(sequence.backend, |_| {
                    chunk
                        .iter()
                        .fold((least, greatest), |(low, high), &key| (low.min(key), high.max(key)))
                });
            }
            let least = least.unsigned();
            Ok(Some(Self { least, radix: greatest.unsigned() - least + 1 }))
        })
    }
}

pub struct Checklist {
    digits: Digits,
    /// A bit for each word that has stood.
    ticked: Vec<u64>,
    /// A bit for each start at which one stood first, since a start may be asked about again.
    firsts: Vec<u64>,
}

impl Checklist {
    /// For each arm from 1, a list unless its words are too many.
    pub fn for_each_arm<const ARMS: usize>(
        sequence: &Sequence,
        meter: Meter,
    ) -> Result<[Option<Self>; ARMS]> {
        let mut lists = [const { None }; ARMS];
        if let Some(digits) = Digits::of(sequence, meter)? {
            for (arm, list) in (1..).zip(&mut lists) {
                *list = Self::new(sequence, digits, 2 * arm, meter)?;
            }
        }
        Ok(lists)
    }

    fn new(sequence: &Sequence, digits: Digits, len: usize, meter: Meter) -> Result<Option<Self>> {
        let most = MOST_BITS.min(BITS_PER_VALUE * sequence.len() as u64);
        let Some(words) = digits.radix.checked_pow(len as u32).filter(|&words| words <= most)
        else {
            return Ok(None);
        };
        let ticked = memory::filled(words.div_ceil(64) as usize, 0, meter)?;
        Ok(Some(Self {
            digits,
            ticked,
            firsts: memory::filled(sequence.len().div_ceil(64), 0, meter)?,
        }))
    }

    /// Ticks off the words of `len` values at `starts`, which are bits from `64 * group` on. Returns
    /// those that stood further left.
    #[inline(always)]
    pub fn duplicates<K: Key>(&mut self, keys: &[K], len: usize, group: usize, starts: u64) -> u64 {
        let (Digits { least, radix }, ticked) = (self.digits, &mut self.ticked[..]);
        let (keys, mut known) = (&keys[64 * group..][..63 + len], 0);
        for bit in set_bits(starts) {
            let digits = keys[bit % 64..][..len].iter().map(|key| key.unsigned() - least);
            let word = digits.fold(0, |word, digit| word * radix + digit) as usize;
            let ticks = &mut ticked[word / 64];
            known |= (*ticks >> (word % 64) & 1) << bit;
            *ticks |= 1 << (word % 64);
        }
        self.firsts[group] |= starts & !known;
        starts & !self.firsts[group]
    }
}
