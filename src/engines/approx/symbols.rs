//! A series as one byte for each position, and the weights that follow from those.

use super::series::{PADDING, Series};
use super::weights::{MISS, tracks_of};
use crate::sequence::{Key, with_keys};
use crate::simd::{MAX_BYTES, Simd, Vector};
use std::ops::Range;

/// The weights of this many positions are made at a time.
pub const BLOCK: usize = 32;
const _: () = assert!(BLOCK <= PADDING);

/// A vector's bytes, as little-endian words.
pub type Words = [u64; MAX_BYTES / 8];

/// A vector of weights for each position of a block.
#[repr(align(64))]
pub struct Weights(pub [Words; BLOCK]);

pub struct Symbols<'a> {
    pub series: Series<'a>,
    pub codes: Vec<u8>,
    pub scoring: Scoring,
    /// How many values before its first position a stretch covers.
    pub lead: usize,
}

#[expect(clippy::large_enum_variant, reason = "there is one for each search, and boxing can abort")]
pub enum Scoring {
    /// The low four bits of a code are its symbol. For each later code, this has its weight
    /// against each earlier symbol.
    Tables([[i8; 16]; 256]),
    /// Equal codes earn the later position's gain. Those from `shared` on stand for several values.
    Equality { gains: Vec<u8>, shared: usize },
}

impl Symbols<'_> {
    /// For each position of the block at `from`: at least its weights against a vector of positions,
    /// the last of which is `period` earlier. Outside the series they are anything.
    #[inline(always)]
    pub fn bounds<S: Simd>(
        &self,
        simd: S,
        from: usize,
        period: usize,
        mut visit: impl FnMut(usize, S::Vector),
    ) {
        let at = self.series.index(from);
        let earlier = &self.codes[at + 1 - period - S::BYTES..][..BLOCK + S::BYTES];
        let later: &[u8; BLOCK] = &self.codes[at..][..BLOCK].as_chunks().0[0];
        match &self.scoring {
            Scoring::Tables(tables) => each_step(
                #[inline(always)]
                |step| {
                    let table = &tables[usize::from(later[step])];
                    visit(step, simd.look_up(table, simd.load(earlier, step)));
                },
            ),
            Scoring::Equality { gains, .. } => {
                let gains = &gains[at..][..BLOCK];
                each_step(
                    #[inline(always)]
                    |step| {
                        let agree = simd.load(earlier, step).equal::<8>(simd.splat_8(later[step]));
                        visit(
                            step,
                            agree.select(simd.splat_8(gains[step]), simd.splat_8(MISS as u8)),
                        );
                    },
                )
            }
        }
    }

    /// The same exactly.
    #[inline(always)]
    pub fn weights<S: Simd>(
        &self,
        simd: S,
        from: usize,
        period: usize,
        Weights(lines): &mut Weights,
    ) {
        self.bounds(
            simd,
            from,
            period,
            #[inline(always)]
            |step, weights| weights.store(&mut lines[step]),
        );
        let Scoring::Equality { shared: shared @ ..256, .. } = self.scoring else { return };
        for (line, later) in lines.iter_mut().zip(from..self.series.range.end) {
            if usize::from(self.codes[self.series.index(later)]) < shared {
                continue;
            }
            let (bounds, miss) = (simd.load_words(line), simd.splat_8(MISS as u8));
            if bounds.xor(simd.splat_8(0x80)).byte_mask() != 0 {
                let equal = with_keys!(self.series.sequence.keys(), |keys| {
                    equal_lanes::<S, _>(&keys[..(later + 1).saturating_sub(period)], keys[later])
                });
                simd.load(&equal, 0).select(bounds, miss).store(line);
            }
        }
    }

    #[inline(always)]
    fn are_equal(&self, one: usize, other: usize) -> bool {
        with_keys!(self.series.sequence.keys(), |keys| keys[one] == keys[other])
    }

    /// One weight, of `later` against the position `period` before it.
    pub fn weight(&self, later: usize, period: usize) -> i8 {
        let at = self.series.index(later);
        match &self.scoring {
            Scoring::Tables(tables) => {
                tables[usize::from(self.codes[at])][usize::from(self.codes[at - period] % 16)]
            }
            Scoring::Equality { gains, .. } if self.are_equal(later - period, later) => {
                gains[at] as i8
            }
            Scoring::Equality { .. } => MISS,
        }
    }

    /// How many of `later` differ from the position `period` before, in a track that both have.
    pub fn mismatches(&self, later: Range<usize>, period: usize) -> usize {
        let sequence = self.series.sequence;
        if self.lead == 0 {
            return with_keys!(sequence.keys(), |keys| {
                let pairs = keys[later.start - period..].iter().zip(&keys[later]);
                pairs.filter(|(earlier, key)| earlier != key).count()
            });
        }
        let first = self.series.index(later.start);
        let pairs = self.codes[first - period..].iter().zip(&self.codes[first..][..later.len()]);
        pairs.filter(|&(&earlier, &code)| (earlier ^ code) & tracks_of(earlier) != 0).count()
    }
}

/// A byte of ones for each of a vector's worth of last `earlier` keys that equals `key`.
#[inline(always)]
fn equal_lanes<S: Simd, K: Key>(earlier: &[K], key: K) -> [u8; MAX_BYTES] {
    let mut lanes = [0; MAX_BYTES];
    let mut compare = |lanes_from: usize, keys: &[K]| {
        for (lane, &other) in lanes[lanes_from..].iter_mut().zip(keys) {
            *lane = u8::from(other == key).wrapping_neg();
        }
    };
    // A constant length makes vector code of it.
    match earlier.len().checked_sub(S::BYTES) {
        Some(first) => compare(0, &earlier[first..][..S::BYTES]),
        None => compare(S::BYTES - earlier.len(), earlier),
    }
    lanes
}

/// The compiler unrolls a loop of eight steps, but not one of a whole block.
#[inline(always)]
fn each_step(mut work: impl FnMut(usize)) {
    for group in 0..BLOCK / 8 {
        for step in 0..8 {
            work(8 * group + step);
        }
    }
}
