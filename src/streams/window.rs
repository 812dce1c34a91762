//! The latest values of a stream, and what is known about each.

use crate::model::{MAX_STREAM_ARM, Meter, Result};
use crate::sys::memory;

/// The values that can wait to be searched.
pub const ROOM: usize = 4096;
/// Entries before the oldest value that is needed and after the newest, for whole vectors.
const PADDING: usize = 64;
const _: () = assert!(2 * MAX_STREAM_ARM + ROOM + 2 * PADDING <= 1 << 16);

pub struct Window {
    pub keys: Vec<i64>,
    /// How many values, up to and with this one, have come since a gap. It saturates.
    pub since_gap: Vec<u16>,
    /// Two bits for each of the 8 values before this one: whether it is less, and whether greater.
    pub codes: Vec<u16>,
    /// A hash of the shape of the last 9 values.
    pub hashes: Vec<i16>,
    /// The offset after the newest value.
    pub end: usize,
    /// The position of offset 0, which wraps below 0 at first.
    pub origin: u64,
    /// The entries that are kept before the first value that has not been searched.
    history: usize,
}

impl Window {
    pub fn new(max_arm: usize) -> Result<Self> {
        let history = 2 * max_arm + PADDING;
        let (len, meter) = (history + ROOM + PADDING, Meter::UNWATCHED);
        Ok(Self {
            keys: memory::filled(len, 0, meter)?,
            since_gap: memory::filled(len, 0, meter)?,
            codes: memory::filled(len, 0, meter)?,
            hashes: memory::filled(len, 0, meter)?,
            end: history,
            origin: (history as u64).wrapping_neg(),
            history,
        })
    }

    pub fn room(&self) -> usize {
        self.history + ROOM - self.end
    }

    /// There must be room. The key of a gap may be any.
    #[inline(always)]
    pub fn extend(
        &mut self,
        keys: impl ExactSizeIterator<Item = i64>,
        is_gap: Option<impl Fn(usize) -> bool>,
    ) {
        let (new, mut count) = (self.end..self.end + keys.len(), self.since_gap[self.end - 1]);
        self.end = new.end;
        self.keys[new.clone()].iter_mut().zip(keys).for_each(|(slot, key)| *slot = key);
        let slots = self.since_gap[new].iter_mut().enumerate();
        match is_gap {
            None => slots.for_each(|(at, slot)| *slot = count.saturating_add(at as u16 + 1)),
            Some(is_gap) => slots.for_each(|(at, slot)| {
                count = if is_gap(at) { 0 } else { count.saturating_add(1) };
                *slot = count;
            }),
        }
    }

    /// Drops what the values from offset `needed` on do not need, and returns its new offset.
    pub fn slide(&mut self, needed: usize) -> usize {
        let dropped = needed - self.history;
        self.keys.copy_within(dropped..self.end, 0);
        self.since_gap.copy_within(dropped..self.end, 0);
        self.codes.copy_within(dropped..self.end, 0);
        self.hashes.copy_within(dropped..self.end, 0);
        self.end -= dropped;
        self.origin = self.origin.wrapping_add(dropped as u64);
        self.history
    }
}
