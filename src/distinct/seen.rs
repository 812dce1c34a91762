//! Remembers where each short word or shape first stood. A hash finds it; the values decide.

use crate::monitor::Meter;
use crate::scan::SHORT_ARMS;
use crate::sequence::{Key, keys, with_keys};
use crate::tree::Matching;
use crate::{Distinct, Result, Sequence, Square, memory};

pub struct Seen<'a> {
    sequence: &'a Sequence,
    matching: Matching,
    tables: [Table; SHORT_ARMS],
}

impl<'a> Seen<'a> {
    pub fn new(sequence: &'a Sequence, distinct: Distinct) -> Option<Self> {
        Some(Self { sequence, matching: distinct.matching()?, tables: Default::default() })
    }

    /// Each class's leftmost square must be asked about before its repeats. Asking twice is fine.
    #[inline]
    pub fn is_leftmost(&mut self, square: Square, meter: Meter) -> Result<bool> {
        let table = &mut self.tables[square.arm - 1];
        let first = with_keys!(self.sequence.keys(), |keys| {
            let window = |start: usize| &keys[start..][..2 * square.arm];
            let here = window(square.start);
            match self.matching {
                Matching::Word => {
                    let hash = hash(here.iter().map(|key| key.unsigned()));
                    table.first(hash, square.start, meter, |other| keys::equal(here, window(other)))
                }
                Matching::Shape => {
                    let smaller = |key| here.iter().filter(|&other| other < key).count() as u64;
                    let hash = hash(here.iter().map(smaller));
                    table.first(hash, square.start, meter, |other| {
                        keys::agree_from(here, window(other), 1)
                    })
                }
            }
        });
        Ok(first? == square.start)
    }
}

#[inline]
fn hash(words: impl Iterator<Item = u64>) -> u32 {
    let mix =
        |hash: u64, word: u64| (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mix(words.fold(0, mix), 0) >> 32) as u32
}

#[derive(Clone, Copy)]
struct Entry {
    hash: u32,
    start: u32,
}

const VACANT: Entry = Entry { hash: 0, start: u32::MAX };

/// Open addressing over a power of two of slots.
#[derive(Default)]
struct Table {
    slots: Vec<Entry>,
    len: usize,
}

impl Table {
    /// The start of the square that is the `same` as the one at `start`, which is added if new.
    #[inline]
    fn first(
        &mut self,
        hash: u32,
        start: usize,
        meter: Meter,
        same: impl Fn(usize) -> bool,
    ) -> Result<usize> {
        if self.len >= self.slots.len() / 2 {
            self.grow(meter)?;
        }
        let slot = self.slot(hash, |entry| entry.hash == hash && same(entry.start as usize));
        if self.slots[slot].start == VACANT.start {
            self.slots[slot] = Entry { hash, start: start as u32 };
            self.len += 1;
        }
        Ok(self.slots[slot].start as usize)
    }

    #[inline]
    fn slot(&self, hash: u32, wanted: impl Fn(Entry) -> bool) -> usize {
        let mut slot = ((u128::from(hash) * self.slots.len() as u128) >> 32) as usize;
        while self.slots[slot].start != VACANT.start && !wanted(self.slots[slot]) {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    #[cold]
    fn grow(&mut self, meter: Meter) -> Result<()> {
        let larger = memory::filled((2 * self.slots.len()).max(64), VACANT, meter)?;
        for (done, entry) in std::mem::replace(&mut self.slots, larger).into_iter().enumerate() {
            meter.silent().tick(done, 0)?;
            if entry.start != VACANT.start {
                let slot = self.slot(entry.hash, |_| false);
                self.slots[slot] = entry;
            }
        }
        Ok(())
    }
}
