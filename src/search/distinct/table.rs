//! A hash table of positions, by open addressing.

use crate::model::{Meter, Result};
use crate::simd;
use crate::sys::memory;

#[derive(Clone, Copy)]
struct Entry {
    hash: u32,
    start: u32,
}

const VACANT: Entry = Entry { hash: 0, start: u32::MAX };

#[derive(Default)]
pub struct Table {
    slots: Vec<Entry>,
    len: usize,
}

impl Table {
    /// Makes room for `more` entries. If it has to grow, it allows for up to `growth` times as many
    /// in the end, since moving entries costs more than adding them. After an error it is spoilt.
    pub fn reserve(&mut self, more: usize, growth: usize, meter: Meter) -> Result<()> {
        let slots_for = |entries: usize| entries.saturating_add(entries / 2);
        if slots_for(self.len + more) < self.slots.len() || more == 0 {
            return Ok(());
        }
        let expected = self.len.saturating_mul(growth.clamp(2, 8)).saturating_add(2 * more);
        let larger = memory::filled(slots_for(expected), VACANT, meter)?;
        for (done, entry) in std::mem::replace(&mut self.slots, larger).into_iter().enumerate() {
            meter.silent().tick(done, 0)?;
            if entry.start != VACANT.start {
                let slot = self.slot(entry.hash, |_| false);
                self.slots[slot] = entry;
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub fn prefetch(&self, hash: u32) {
        simd::prefetch(&self.slots, self.home(hash));
    }

    /// The start of the entry that is the `same` as the one for `start`, which is added if new.
    #[inline(always)]
    pub fn first(&mut self, hash: u32, start: usize, same: impl Fn(usize) -> bool) -> usize {
        let slot = self.slot(hash, |entry| entry.hash == hash && same(entry.start as usize));
        if self.slots[slot].start == VACANT.start {
            self.slots[slot] = Entry { hash, start: start as u32 };
            self.len += 1;
        }
        self.slots[slot].start as usize
    }

    #[inline(always)]
    fn home(&self, hash: u32) -> usize {
        ((u128::from(hash) * self.slots.len() as u128) >> 32) as usize
    }

    #[inline(always)]
    fn slot(&self, hash: u32, wanted: impl Fn(Entry) -> bool) -> usize {
        let mut slot = self.home(hash);
        while self.slots[slot].start != VACANT.start && !wanted(self.slots[slot]) {
            slot = if slot + 1 == self.slots.len() { 0 } else { slot + 1 };
        }
        slot
    }
}
