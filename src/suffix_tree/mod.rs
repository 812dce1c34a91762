//! The order-preserving suffix tree, kept as its leaves in order with their common depths.

mod bits;
mod fingerprints;
mod minima;
mod order;
mod prefixes;
mod ranking;
mod text;
mod ties;
mod wavelet;

pub use fingerprints::Fingerprints;
pub use minima::Minima;
pub use text::{END, Matching, Text};

use crate::model::{Meter, Result};
use crate::sys::memory;
use order::Order;

/// For each position, the longest window there that matches a window further left.
pub fn earlier_matches(text: &mut Text, matching: Matching, meter: Meter) -> Result<Vec<u32>> {
    let Order { suffixes, lcp } = Order::new(text, matching, meter.part(0.0, 0.9))?;
    order::earlier_matches(&suffixes, &lcp, meter.part(0.9, 1.0))
}

pub struct Tree {
    /// The leaves, left to right. A suffix ends at the next gap.
    pub suffixes: Vec<u32>,
    /// Each suffix's place in `suffixes`.
    pub places: Vec<u32>,
    /// For each place, the length of the match with the place before.
    pub lcp: Minima,
}

impl Tree {
    pub fn new(text: &mut Text, matching: Matching, meter: Meter) -> Result<Self> {
        let Order { suffixes, lcp } = Order::new(text, matching, meter.part(0.0, 0.9))?;
        let mut places = memory::filled(text.len(), 0, meter)?;
        for (place, &suffix) in suffixes.iter().enumerate() {
            meter.part(0.9, 1.0).tick(place, text.len())?;
            places[suffix as usize] = place as u32;
        }
        Ok(Self { suffixes, places, lcp: Minima::new(lcp, meter)? })
    }

    /// As [`earlier_matches`] returns.
    pub fn earlier_matches(&self, meter: Meter) -> Result<Vec<u32>> {
        order::earlier_matches(&self.suffixes, self.lcp.values(), meter)
    }

    /// The length of the longest matching windows at two different positions.
    #[inline]
    pub fn lce(&self, first: usize, second: usize) -> usize {
        self.lce_of_places(self.places[first] as usize, self.places[second] as usize)
    }

    #[inline]
    pub fn lce_of_places(&self, first: usize, second: usize) -> usize {
        self.lcp.min(first.min(second) + 1..first.max(second) + 1) as usize
    }

    /// The longest match that the suffix at `position` has with any other.
    pub fn longest_match(&self, position: usize) -> usize {
        let neighbours = self.lcp.values()[self.places[position] as usize..].iter().take(2);
        neighbours.fold(0, |longest, &len| longest.max(len as usize))
    }
}
