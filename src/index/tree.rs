//! The order-preserving suffix tree, kept as its leaves in order with their common depths.

use super::minima::Minima;
use super::text::Text;
use super::{build, flatten};
use crate::model::{Distinct, Meter, Result};
use crate::sys::memory;

/// When two windows count as the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Matching {
    /// They are order-isomorphic.
    Shape,
    /// They are equal. This gives the ordinary suffix tree.
    Word,
}

impl Matching {
    /// When two squares count as the same, if ever.
    pub fn of(distinct: Distinct) -> Option<Self> {
        match distinct {
            Distinct::None => None,
            Distinct::Words => Some(Self::Word),
            Distinct::Shapes => Some(Self::Shape),
        }
    }
}

/// For each position, the longest window there that matches a window further left.
pub fn earlier_matches(text: &mut Text, matching: Matching, meter: Meter) -> Result<Vec<u32>> {
    Ok(build::build(text, matching, build::WALK_ALLOWANCE, meter)?.1)
}

pub struct Tree {
    /// The leaves, left to right. A suffix ends at the next gap.
    pub suffixes: Vec<u32>,
    /// Each suffix's place in `suffixes`.
    pub places: Vec<u32>,
    /// For each place, the length of the match with the place before.
    pub lcp: Minima,
    /// As [`earlier_matches`] returns.
    pub earlier_matches: Vec<u32>,
}

impl Tree {
    pub fn new(text: &mut Text, matching: Matching, meter: Meter) -> Result<Self> {
        Self::with_allowance(text, matching, build::WALK_ALLOWANCE, meter)
    }

    fn with_allowance(
        text: &mut Text,
        matching: Matching,
        allowance: usize,
        meter: Meter,
    ) -> Result<Self> {
        let len = text.len();
        let (nodes, earlier_matches) =
            build::build(text, matching, allowance, meter.part(0.0, 0.7))?;
        let (suffixes, lcp) = flatten::flatten(nodes, len, meter.part(0.7, 0.95))?;
        let mut places = memory::filled(len, 0, meter)?;
        for (place, &suffix) in suffixes.iter().enumerate() {
            meter.part(0.95, 1.0).tick(place, len)?;
            places[suffix as usize] = place as u32;
        }
        Ok(Self { suffixes, places, lcp: Minima::new(lcp, meter)?, earlier_matches })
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sequence::Sequence;
    use crate::testing::{Random, series};

    #[test]
    fn the_link_cut_tree_builds_the_same_tree_as_the_links() {
        for seed in 0..400 {
            let values = series(&mut Random(seed), 600);
            let mut text = Text::whole(&Sequence::new(&values).unwrap(), Meter::UNWATCHED).unwrap();
            for matching in [Matching::Shape, Matching::Word] {
                let [by_links, by_ancestors] = [usize::MAX, 0].map(|allowance| {
                    Tree::with_allowance(&mut text, matching, allowance, Meter::UNWATCHED).unwrap()
                });
                assert_eq!(by_links.suffixes, by_ancestors.suffixes, "seed {seed}");
                assert_eq!(by_links.lcp.values(), by_ancestors.lcp.values(), "seed {seed}");
            }
        }
    }
}
