//! The regions that the scan leaves to the tree.

use crate::model::Result;
use crate::sys::parallel::lock;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The tree finds every long square inside `extent` with an arm up to `max_arm`.
#[derive(Clone)]
pub struct Region {
    pub extent: Range<usize>,
    pub max_arm: usize,
}

impl Region {
    /// Overlapping pieces that hold every square between them. They start `least_step` or more apart.
    fn pieces(&self, least_step: usize) -> impl Iterator<Item = Self> + Clone {
        let Range { start, end } = self.extent;
        let (max_arm, overlap) = (self.max_arm, self.max_arm.saturating_mul(2));
        let step = overlap.saturating_mul(8).max(least_step);
        (start..end.saturating_sub(overlap).max(start + 1)).step_by(step).map(move |from| Self {
            extent: from..end.min(from.saturating_add(step).saturating_add(overlap)),
            max_arm,
        })
    }
}

/// The regions that all threads have given up.
#[derive(Default)]
pub struct Handover {
    regions: Mutex<Regions>,
    /// Spares the lock on ordinary input.
    any: AtomicBool,
}

impl Handover {
    #[inline]
    pub fn covers(&self, region: &Region) -> bool {
        self.any.load(Relaxed) && lock(&self.regions).covers(region)
    }

    pub fn add(&self, region: Region) -> Result<()> {
        self.any.store(true, Relaxed);
        lock(&self.regions).add(region)
    }

    pub fn take(&self) -> Regions {
        std::mem::take(&mut *lock(&self.regions))
    }
}

/// Disjoint regions, in order.
#[derive(Default)]
pub struct Regions(Vec<Region>);

impl Regions {
    fn covers(&self, wanted: &Region) -> bool {
        let index = self.0.partition_point(|region| region.extent.end < wanted.extent.end);
        self.0.get(index).is_some_and(|region| {
            region.extent.start <= wanted.extent.start && region.max_arm >= wanted.max_arm
        })
    }

    fn add(&mut self, mut new: Region) -> Result<()> {
        let from = self.0.partition_point(|region| region.extent.end <= new.extent.start);
        let to = self.0.partition_point(|region| region.extent.start < new.extent.end);
        for old in self.0.drain(from..to) {
            new.extent = new.extent.start.min(old.extent.start)..new.extent.end.max(old.extent.end);
            new.max_arm = new.max_arm.max(old.max_arm);
        }
        self.0.try_reserve(1)?;
        self.0.insert(from, new);
        Ok(())
    }

    pub fn pieces(&self, least_step: usize) -> impl Iterator<Item = Region> + Clone {
        self.0.iter().flat_map(move |region| region.pieces(least_step))
    }
}
