//! Sorts the suffixes: by their packed prefixes, and then within the groups that those leave tied.

use super::prefixes::Packing;
use super::text::{END, Matching, Text};
use super::ties::{Group, NONE, Ties};
use crate::model::{Error, Meter, Result};
use crate::simd::dispatch;
use crate::sys::memory::{self, TryGrow};
use crate::sys::sort;

pub struct Order {
    /// A suffix ends at the next gap. Those that begin at one come last.
    pub suffixes: Vec<u32>,
    /// For each place, the length of the match with the place before.
    pub lcp: Vec<u32>,
}

impl Order {
    pub fn new(text: &mut Text, matching: Matching, meter: Meter) -> Result<Self> {
        let packing = Packing::new(text, matching);
        let mut order = Self::by_prefixes(text, &packing, meter.part(0.0, 0.5))?;
        order.settle_ties(text, matching, packing.depth as u32, meter.part(0.5, 1.0))?;
        Ok(order)
    }

    fn by_prefixes(text: &Text, packing: &Packing, meter: Meter) -> Result<Self> {
        let mut prefixes = packing.pack(text, meter.part(0.0, 0.2))?;
        sort::by_every_bit(&mut prefixes, meter.part(0.2, 1.0), |prefix| prefix.symbols)?;
        let lcp = memory::tabulate(text.len(), meter, |place| match prefixes.get(place) {
            Some(prefix) if place > 0 => {
                packing.common(prefixes[place - 1].symbols, prefix.symbols)
            }
            _ => 0,
        })?;
        let mut suffixes = memory::tabulate(text.len(), meter, |place| {
            prefixes.get(place).map_or(0, |prefix| prefix.start)
        })?;
        let gaps = (0..).zip(text.ranks()).filter(|&(_, &rank)| rank == END);
        for (suffix, (position, _)) in suffixes[prefixes.len()..].iter_mut().zip(gaps) {
            meter.check()?;
            *suffix = position;
        }
        Ok(Self { suffixes, lcp })
    }

    fn settle_ties(
        &mut self,
        text: &mut Text,
        matching: Matching,
        depth: u32,
        meter: Meter,
    ) -> Result<()> {
        let (len, backend) = (text.len(), text.backend);
        let (mut groups, mut group_of) = (Vec::new(), memory::filled(len, NONE, meter)?);
        let mut count = 0;
        for place in 1..len {
            meter.silent().tick(place, 0)?;
            if self.lcp[place] == depth {
                if self.lcp[place - 1] != depth {
                    group_of[self.suffixes[place - 1] as usize] = groups.len() as u32;
                    groups.try_push(Group { place: place as u32 - 1, root: NONE })?;
                }
                group_of[self.suffixes[place] as usize] = groups.len() as u32 - 1;
                count += 1;
            }
        }
        let mut ties = Ties::new(text, matching, depth, count + groups.len(), meter)?;
        dispatch!(backend, |_| {
            for (start, &group) in group_of.iter().enumerate() {
                meter.tick(start, len)?;
                if group != NONE {
                    ties.insert(start as u32, &mut groups[group as usize])?;
                }
            }
            Ok::<_, Error>(())
        })?;
        groups.iter().try_for_each(|group| {
            meter.check().and_then(|()| ties.write(group, &mut self.suffixes, &mut self.lcp))
        })
    }
}

/// For each position, the longest window there that matches a window further left.
pub fn earlier_matches(suffixes: &[u32], lcp: &[u32], meter: Meter) -> Result<Vec<u32>> {
    let mut matches = memory::filled(suffixes.len(), 0, meter)?;
    // Suffixes with ascending starts, each with its match with the one below it.
    let mut waiting: Vec<(u32, u32)> = Vec::new();
    for (place, (&start, &common)) in suffixes.iter().zip(lcp).enumerate() {
        meter.tick(place, suffixes.len())?;
        let mut common = common;
        while let Some((later, below)) = waiting.pop_if(|top| top.0 > start) {
            matches[later as usize] = below.max(common);
            common = common.min(below);
        }
        matches[start as usize] = common;
        waiting.try_push((start, common))?;
    }
    Ok(matches)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sequence::Sequence;
    use crate::testing::{REPETITIVE, Random, repetitive, series};

    #[test]
    fn the_order_is_that_of_the_suffixes_spelled_out() {
        let patchworks = (0..120).map(|seed| series(&mut Random(seed), 350));
        for values in patchworks.chain(REPETITIVE.map(|name| repetitive(name, 350))) {
            for matching in [Matching::Shape, Matching::Word] {
                let sequence = Sequence::new(&values).unwrap();
                let mut text = Text::whole(&sequence, Meter::UNWATCHED).unwrap();
                let Order { suffixes, lcp } =
                    Order::new(&mut text, matching, Meter::UNWATCHED).unwrap();
                let spell = |start: usize| -> Vec<u32> {
                    let symbols = (0..).map(|depth| match matching {
                        Matching::Shape => text.symbol(start, depth),
                        Matching::Word => text.rank(start + depth),
                    });
                    symbols.take_while(|&symbol| symbol != END).chain([END]).collect()
                };
                let spelled: Vec<_> = (0..values.len()).map(spell).collect();
                let common = |a: usize, b: usize| {
                    let pairs = spelled[a].iter().zip(&spelled[b]);
                    pairs.take_while(|(a, b)| a == b && **a != END).count() as u32
                };
                let mut sorted = suffixes.clone();
                sorted.sort();
                assert!(sorted.into_iter().eq(0..values.len() as u32), "{values:?}");
                for place in 1..values.len() {
                    let (a, b) = (suffixes[place - 1] as usize, suffixes[place] as usize);
                    assert!(spelled[a] <= spelled[b] && lcp[place] == common(a, b), "{values:?}");
                }
                let longest = |a: usize| (0..a).map(|b| common(a, b)).max().unwrap_or(0);
                let expected = (0..values.len()).map(longest).collect();
                assert_eq!(earlier_matches(&suffixes, &lcp, Meter::UNWATCHED), Ok(expected));
            }
        }
    }
}
