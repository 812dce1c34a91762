//! Follows the longer arms, each only while its two windows match for more than a short arm.
//!
//! A new value keeps a match if it falls between the same two earlier values in both windows. One
//! sweep back from the value finds those two for every length, and serves all arms.

use super::short::{SHORT_ARMS, nearest};
use super::window::Window;
use crate::model::{Arms, Kinds, Meter, Result};
use crate::sequence::planes::bit_range;
use crate::simd::{Simd, Vector, as_bytes};
use crate::sys::memory;

/// The length of the windows that the hashes speak of.
const HASHED: usize = SHORT_ARMS + 1;

/// How the values up to some last one stand to those an arm earlier.
#[derive(Clone, Copy, Default)]
struct Match {
    /// The position after that last value.
    end: u64,
    /// How many are order-isomorphic, up to the arm.
    alike: u16,
    /// How many are equal, up to the arm.
    equal: u16,
}

/// How far back the next smaller and next greater values are; 0 for none. An equal one is both.
#[derive(Clone, Copy, Default)]
struct Neighbours {
    below: u16,
    above: u16,
}

pub struct LongArms {
    arms: Arms,
    kinds: Kinds,
    /// For each arm.
    matches: Vec<Match>,
    /// For each number of values before the current one.
    neighbours: Vec<Neighbours>,
    /// The greatest such number that is up to date.
    swept: usize,
}

impl LongArms {
    pub fn new(arms: Arms, kinds: Kinds) -> Result<Self> {
        let matches = memory::filled(arms.max + 1, Match::default(), Meter::UNWATCHED)?;
        let neighbours = memory::filled(arms.max, Neighbours::default(), Meter::UNWATCHED)?;
        Ok(Self { arms, kinds, matches, neighbours, swept: 0 })
    }

    /// For one vector of values from `from` on, two bits that say whether a value's hash stands an
    /// arm earlier too.
    #[inline(always)]
    pub fn hits<S: Simd>(&self, simd: S, window: &Window, from: usize) -> u64 {
        if self.arms.is_empty() {
            return 0;
        }
        let hashes = as_bytes(&window.hashes[from - self.arms.max..]);
        let (newest, mut hits) = (simd.load(hashes, 2 * self.arms.max), simd.splat(0));
        let (count, mut done) = (self.arms.max + 1 - self.arms.min, 0);
        while done + 8 <= count {
            let hashes = &hashes[2 * done..][..S::BYTES + 16];
            for index in 0..8 {
                hits = hits.or(simd.load(hashes, 2 * index).equal::<16>(newest));
            }
            done += 8;
        }
        for index in done..count {
            hits = hits.or(simd.load(hashes, 2 * index).equal::<16>(newest));
        }
        hits.byte_mask()
    }

    /// Calls `found` with the arms of the squares that end with the value at `last`, ascending.
    #[inline(always)]
    pub fn search(
        &mut self,
        simd: impl Simd,
        window: &Window,
        last: usize,
        mut found: impl FnMut(usize),
    ) {
        // A longer arm has a gap in its earlier hashed window, and no use for it.
        let since_gap = usize::from(window.since_gap[last]);
        let arms = self.arms.at_most(since_gap.saturating_sub(HASHED));
        let newest = [window.hashes[last]; 64];
        self.swept = 0;
        for first in (arms.min..arms.max + 1).step_by(64) {
            let earlier = &window.hashes[last - first - 63..][..64].as_chunks().0[0];
            let equal = !(simd.greater(earlier, &newest) | simd.greater(&newest, earlier));
            let mut hits = equal.reverse_bits() & bit_range(0..arms.max + 1 - first);
            while hits != 0 {
                let arm = first + hits.trailing_zeros() as usize;
                hits &= hits - 1;
                let Match { alike, equal, .. } = self.advance(window, last, arm);
                let is_wanted = self.kinds.contains(Kinds::of(usize::from(equal) == arm));
                if usize::from(alike) == arm && is_wanted && 2 * arm <= since_gap {
                    found(arm);
                }
            }
        }
    }

    #[inline(always)]
    fn advance(&mut self, window: &Window, last: usize, arm: usize) -> Match {
        let (keys, position) = (&window.keys[..=last], window.origin.wrapping_add(last as u64));
        let Match { end, alike, equal } = self.matches[arm];
        let is_equal = |back: usize| keys[last - back] == keys[last - arm - back];
        let (alike, equal) = if end == position && usize::from(alike) >= HASHED {
            let alike = self.lengthen(keys, arm, usize::from(alike).min(arm - 1));
            (alike, if is_equal(0) { arm.min(usize::from(equal) + 1) } else { 0 })
        } else if (0..SHORT_ARMS).all(|back| {
            let differences = window.codes[last - back] ^ window.codes[last - arm - back];
            differences & nearest(SHORT_ARMS - back) == 0
        }) {
            // The match was shorter than this a value ago, or it would have been followed.
            (HASHED, (0..HASHED).take_while(|&back| is_equal(back)).count())
        } else {
            (0, 0)
        };
        self.matches[arm] =
            Match { end: position.wrapping_add(1), alike: alike as u16, equal: equal as u16 };
        self.matches[arm]
    }

    /// The length of the match that ends with the last key, given one of `before` just before it.
    #[inline(always)]
    fn lengthen(&mut self, keys: &[i64], arm: usize, before: usize) -> usize {
        self.sweep(keys, before);
        let partner = keys.len() - 1 - arm;
        let keeps = |&Neighbours { below, above }: &Neighbours| {
            let [low, high] = [below, above].map(|back| keys[partner - usize::from(back)]);
            match keys[partner] {
                key if below == above => low == key,
                key => (below == 0 || low < key) && (above == 0 || key < high),
            }
        };
        let neighbours = &self.neighbours[..=before];
        if keeps(&neighbours[before]) { before + 1 } else { neighbours.partition_point(keeps) }
    }

    #[inline(always)]
    fn sweep(&mut self, keys: &[i64], count: usize) {
        let last = keys.len() - 1;
        let back = |distance: u16| keys[last - usize::from(distance)];
        while self.swept < count {
            let Neighbours { mut below, mut above } = self.neighbours[self.swept];
            self.swept += 1;
            let distance = self.swept as u16;
            let (key, newest) = (back(distance), back(0));
            if key <= newest && (below == 0 || key > back(below)) {
                below = distance;
            }
            if key >= newest && (above == 0 || key < back(above)) {
                above = distance;
            }
            self.neighbours[self.swept] = Neighbours { below, above };
        }
    }
}
