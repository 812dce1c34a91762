//! The windows of one length that hold one position, grouped by shape.
//!
//! These are the paper's lists `R[x][k]`, kept only while `x` is first or last in its group.

use super::{NOWHERE, Tables};
use crate::model::{Meter, Result};
use crate::sys::memory;

#[derive(Clone, Copy)]
struct Class {
    fingerprint: u32,
    /// The first member's index among the windows.
    first: u32,
}

const VACANT: Class = Class { fingerprint: 0, first: NOWHERE };

#[derive(Clone, Default)]
pub struct Classes {
    /// The start of the first window.
    from: Option<usize>,
    /// Open addressing by fingerprint, half full at most.
    classes: Vec<Class>,
    /// For each window, the next of its class.
    next: Vec<u32>,
}

impl Classes {
    /// Groups the windows of `2^level` values that hold `position`. The level never changes.
    pub fn cover(
        &mut self,
        tables: &Tables,
        position: usize,
        level: usize,
        meter: Meter,
    ) -> Result<()> {
        let (len, meter) = (1 << level, meter.silent());
        let from = position + 1 - len;
        if self.from.replace(from) == Some(from) {
            return Ok(());
        }
        if self.next.is_empty() {
            self.classes = memory::filled(2 * len, VACANT, meter)?;
            self.next = memory::filled(len, NOWHERE, meter)?;
        }
        self.classes.fill(VACANT);
        for index in (0..len).rev() {
            meter.tick(index + 1, len)?;
            let fingerprint = tables.fingerprints.get(&tables.shapes, from + index, level);
            let slot = self.slot(fingerprint);
            self.next[index] = self.classes[slot].first;
            self.classes[slot] = Class { fingerprint, first: index as u32 };
        }
        Ok(())
    }

    /// The starts of the windows with this fingerprint.
    pub fn members(&self, fingerprint: u32) -> impl Iterator<Item = usize> {
        let member = |index: u32| (index != NOWHERE).then_some(index as usize);
        let first = member(self.classes[self.slot(fingerprint)].first);
        std::iter::successors(first, move |&index| member(self.next[index]))
            .map(|index| self.from.unwrap_or(0) + index)
    }

    fn slot(&self, fingerprint: u32) -> usize {
        let hash = fingerprint.wrapping_mul(0x9e37_79b9);
        let mut slot = ((u64::from(hash) * self.classes.len() as u64) >> 32) as usize;
        while self.classes[slot].first != NOWHERE && self.classes[slot].fingerprint != fingerprint {
            slot = (slot + 1) & (self.classes.len() - 1);
        }
        slot
    }
}
