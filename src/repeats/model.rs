//! What the two kinds of repeat have in common. [`fit`](super::fit) and [`choose`](super::choose)
//! know no more of them than this.

use super::kept::Kept;
use crate::model::{Meter, Result};
use crate::sys::sort;
use std::ops::Range;

/// A guess at a repeat. It only proposes: no row has its period or its ends from here.
#[derive(Clone, Debug)]
pub struct Seed {
    /// The positions that it covers, the first copy among them.
    pub range: Range<usize>,
    pub period: f64,
    /// The part of `range` in which each copy is most like the one before, if that is known.
    pub streak: Option<Range<usize>>,
    /// The merit that it promises.
    pub bits: f32,
}

/// The order is total, so it does not show which thread found a seed.
pub fn sort_by_place(seeds: &mut [Seed], meter: Meter) -> Result<()> {
    let place = |Seed { range, period, streak, bits }: &Seed| {
        let streak = streak.as_ref().map(|streak| (streak.start, streak.end));
        (range.start, range.end, period.to_bits(), streak, bits.to_bits())
    };
    sort::by_comparison(seeds, meter, &|one: &Seed, other: &Seed| place(one).cmp(&place(other)))
}

/// An alignment of a stretch, with the unit that it gives.
pub trait Fit {
    fn range(&self) -> Range<usize>;

    /// What it saves beyond the kept rows, after paying for its unit, its flaws and its slips.
    fn bits(&self) -> f32;

    /// What it is compared by: its bits, less a toll on a reading that can learn more accidents.
    fn merit(&self) -> f32 {
        self.bits()
    }
}

pub trait Model {
    /// Says for each position of a stretch where in the unit it is.
    type Alignment;
    type Fit: Fit;

    /// The alignment to start from. There is none if the kept rows explain the seed.
    fn propose(&mut self, seed: &Seed) -> Result<Option<Self::Alignment>>;

    /// Learns the unit of an alignment, and counts the bits that it saves.
    fn learn(&mut self, alignment: Self::Alignment) -> Result<Option<Self::Fit>>;

    /// Aligns the values to the unit that was learnt last, unless that would change nothing.
    fn align(&mut self, fit: &Self::Fit) -> Result<Option<Self::Alignment>>;

    /// Another reading of the same stretch, which small steps would not get to.
    fn rival(&mut self, fit: &Self::Fit) -> Result<Option<Self::Alignment>>;

    /// What is left of a fit, now that more rows are kept.
    fn beyond_kept(&mut self, fit: Self::Fit) -> Result<Option<Self::Fit>>;

    /// Makes a row of a fit, so that what it explains saves no bits a second time. Adds to `seeds`
    /// any that the row brings to light.
    fn keep(&mut self, fit: Self::Fit, seeds: &mut Vec<Seed>) -> Result<()>;

    fn kept(&self) -> &Kept<Self::Fit>;
}
