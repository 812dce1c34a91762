//! Finds the squares that end at each new value, in memory that is fixed at the start.

use super::long::LongArms;
use super::short::{self, SHORT_ARMS};
use super::window::{self, Window};
use crate::model::{Arms, Kinds, Meter, Result, Square};
use crate::sequence::planes::{arms_of_bytes, bit_range, set_bits};
use crate::sequence::{Key, Value};
use crate::simd::{Backend, Simd, dispatch};
use crate::sys::{Output, memory};
use std::ops::Range;

/// A square, as its arm above the offset of its last value in the window.
type Entry = u32;

/// For each byte, the arms that its set bits stand for.
static ARMS: [[Entry; SHORT_ARMS]; 256] = arms_of_bytes();

/// The values that are searched before any of their squares is handed out.
const ROUND: usize = 256;

pub struct Live {
    backend: Backend,
    arms: Arms,
    kinds: Kinds,
    window: Window,
    long: LongArms,
    /// The first value of the window that has not been searched.
    searched: usize,
    /// For each value of a round, a bit for each short arm.
    short: Vec<u16>,
    entries: Vec<Entry>,
    unread: Range<usize>,
    /// The position after that of the entries' offset 0.
    entry_origin: u64,
}

impl Live {
    /// No push takes more values.
    pub const MOST_TAKEN: usize = window::ROOM;

    pub fn new(arms: Arms, kinds: Kinds, backend: Backend) -> Result<Self> {
        let window = Window::new(arms.max)?;
        Ok(Self {
            backend,
            arms,
            kinds,
            searched: window.end,
            window,
            long: LongArms::new(arms.at_least(SHORT_ARMS + 1), kinds)?,
            short: memory::filled(ROUND, 0, Meter::UNWATCHED)?,
            entries: memory::filled(2 * ROUND * SHORT_ARMS + arms.max, 0, Meter::UNWATCHED)?,
            unread: 0..0,
            entry_origin: 0,
        })
    }

    /// Takes as many values as there is room for, and returns their number. An entry of `mask`
    /// other than the default is a gap.
    pub fn push<T: Value, Mark: Copy + Default + PartialEq>(
        &mut self,
        values: &[T],
        mask: Option<&[Mark]>,
    ) -> usize {
        if self.window.room() < values.len() {
            self.search_until_a_square();
            self.searched = self.window.slide(self.searched);
        }
        let values = &values[..values.len().min(self.window.room())];
        let is_masked = |index: usize| mask.is_some_and(|mask| mask[index] != Mark::default());
        dispatch!(self.backend, |_| {
            let has_gaps = values.iter().fold(mask.is_some(), |any, value| any | value.is_gap());
            let keys = values.iter().map(|value| (value.key().unsigned() ^ 1 << 63).cast_signed());
            self.window
                .extend(keys, has_gaps.then_some(|at: usize| values[at].is_gap() || is_masked(at)));
        });
        values.len()
    }

    /// Leaves room in `out` only if no more squares are ready.
    pub fn fill(&mut self, out: &mut Output<Square>) {
        while !out.is_full() && self.search_until_a_square() {
            let (entries, origin) =
                (&self.entries[self.unread.clone()], self.entry_origin as usize);
            self.unread.start += dispatch!(self.backend, |_| out.write_some(entries, |&entry| {
                let (last, arm) = ((entry & 0xffff) as usize, (entry >> 16) as usize);
                Square { start: origin.wrapping_add(last).wrapping_sub(2 * arm), arm }
            }));
        }
    }

    /// Says whether there is an unread one.
    fn search_until_a_square(&mut self) -> bool {
        while self.unread.is_empty() && self.searched < self.window.end {
            self.entry_origin = self.window.origin.wrapping_add(1);
            self.unread = 0..dispatch!(self.backend, |simd| self.search_round(simd));
        }
        !self.unread.is_empty()
    }

    /// Returns the number of entries. It stops early if long arms bring many.
    #[inline(always)]
    fn search_round<S: Simd>(&mut self, simd: S) -> usize {
        let round = self.searched..self.window.end.min(self.searched + ROUND);
        let (short, entries) = (&mut self.short[..round.len()], &mut self.entries[..]);
        short::describe(&mut self.window, round.clone());
        short::search(&self.window, round.start, self.arms, self.kinds, short);
        let (mut listed, mut len) = (round.start, 0);
        for from in round.clone().step_by(S::BYTES / 2) {
            let hits = self.long.hits(simd, &self.window, from) & 0x5555_5555_5555_5555;
            for last in
                set_bits(hits & bit_range(0..2 * (round.end - from))).map(|bit| from + bit / 2)
            {
                len += list(
                    &short[listed - round.start..=last - round.start],
                    listed,
                    &mut entries[len..],
                );
                listed = last + 1;
                self.long.search(simd, &self.window, last, |arm| {
                    entries[len] = (arm << 16 | last) as Entry;
                    len += 1;
                });
                if len > ROUND * SHORT_ARMS {
                    self.searched = listed;
                    return len;
                }
            }
        }
        self.searched = round.end;
        len + list(&short[listed - round.start..], listed, &mut entries[len..])
    }
}

/// Writes the entries of the short squares of each value from `first` on, and returns their number.
#[inline(always)]
fn list(squares: &[u16], first: usize, entries: &mut [Entry]) -> usize {
    let mut len = 0;
    for (&arms, last) in squares.iter().zip(first as Entry..) {
        let mut batch = ARMS[usize::from(arms as u8)];
        batch.iter_mut().for_each(|entry| *entry |= last);
        entries[len..][..SHORT_ARMS].copy_from_slice(&batch);
        len += (arms as u8).count_ones() as usize;
    }
    len
}

#[cfg(all(test, target_pointer_width = "64"))]
mod tests {
    use super::*;

    #[test]
    fn positions_go_on_past_32_bits() {
        let (first, mut squares) = ((1 << 32) - 10_000, vec![Square::default(); 30_000]);
        let mut live = Live::new(Arms { min: 20, max: 20 }, Kinds::ORDER, Backend::best()).unwrap();
        live.window.origin = live.window.origin.wrapping_add(first as u64);
        let (mut out, mut done) = (Output::over(&mut squares), 0);
        let ramp: Vec<i32> = (0..20_000).collect();
        while done < 20_000 {
            done += live.push(&ramp[done..], None::<&[bool]>);
            live.fill(&mut out);
        }
        let expected = (first..=first + 20_000 - 40).map(|start| Square { start, arm: 20 });
        assert!(out.written().iter().copied().eq(expected));
    }
}
