//! Names for the shapes of windows whose length is a power of two.

use super::Tree;
use super::bits::RankedBits;
use crate::model::{Meter, Result};
use crate::sys::memory::TryGrow;

/// Level `k` marks each leaf that parts from the one before above depth `2^k`. Leaves between two
/// marks share that ancestor, so counting marks names it: n bits a level, O(n) words in all.
pub struct Fingerprints(Vec<RankedBits>);

impl Fingerprints {
    pub fn new(tree: &Tree, meter: Meter) -> Result<Self> {
        let (lcp, mut levels) = (tree.lcp.values(), Vec::new());
        loop {
            let len = 1 << levels.len();
            let marks = RankedBits::new(lcp, meter, |common| common < len)?;
            if marks.ones_before(lcp.len()) == lcp.len() {
                return Ok(Self(levels));
            }
            levels.try_push(marks)?;
        }
    }

    /// Equal for two positions exactly when their windows of `2^level` values match.
    #[inline]
    pub fn get(&self, tree: &Tree, position: usize, level: usize) -> u32 {
        let leaves = tree.places[position] as usize + 1;
        self.0.get(level).map_or(leaves, |marks| marks.ones_before(leaves)) as u32
    }
}
