//! Compares cells of several values by a vote, which needs neither arithmetic on values nor a sort.
//!
//! Each value of the later cell meets two of the earlier: the one in its own place, and the one in
//! that place of the other half. The cell rises if more of those pairs rise than fall.
//!
//! ```text
//! earlier  3 9 4 1     straight   3<5  9>6  4<8  1<2     6 rise and 2 fall,
//! later    5 6 8 2     crossed    4<5  1<6  3<8  9>2     so the cell rises
//! ```
//!
//! An outlier is only one voter, and a gap casts no vote.

use super::{Pattern, Series};
use crate::model::{Meter, Result};
use crate::repeats::read::signs::NONE;
use crate::sequence::keys::compare;
use crate::sequence::planes::bits_at;
use crate::sequence::{Key, with_keys};
use crate::simd::{Simd, dispatch};

/// A longer cell votes with this many words of 64 values, evenly spread, which keeps the work on all
/// levels together linear.
const MOST_WORDS: usize = 16;

/// For 64 pairs: which rise, which fall, and which have no gap.
#[derive(Clone, Copy)]
struct Pairs([u64; 3]);

/// The pairs that rise less those that fall, and whether there were any.
#[derive(Clone, Copy, Default)]
struct Vote {
    lead: i32,
    was_held: bool,
}

impl Vote {
    #[inline(always)]
    fn add(&mut self, Pairs([rises, falls, present]): Pairs, among: u64) {
        self.lead += (rises & among).count_ones() as i32 - (falls & among).count_ones() as i32;
        self.was_held |= present & among != 0;
    }

    #[inline(always)]
    fn sign(self) -> u8 {
        let sign = u8::from(self.lead > 0) * Pattern::RISE as u8
            + u8::from(self.lead < 0) * Pattern::FALL as u8;
        if self.was_held { sign } else { NONE }
    }
}

struct Voters<'a, S, K> {
    simd: S,
    keys: &'a [K],
    gaps: &'a [u8],
    origin: usize,
    scale: usize,
}

impl<S: Simd, K: Key> Voters<'_, S, K> {
    /// The 64 values from `at`, against those `distance` before.
    #[inline(always)]
    fn pairs(&self, at: usize, distance: usize) -> Pairs {
        let missing = distance.saturating_sub(at);
        if missing >= 64 {
            return Pairs([0; 3]);
        }
        let earlier = self.origin + at + missing - distance;
        if earlier + distance + 64 > self.keys.len() {
            return Pairs([0; 3]);
        }
        let [rises, falls] = compare(self.simd, self.keys, earlier, distance);
        let present = !(bits_at(self.gaps, earlier) | bits_at(self.gaps, earlier + distance));
        Pairs([(rises & present) << missing, (falls & present) << missing, present << missing])
    }

    /// The straight and the crossed pairs of the word at `at`, with the cell `back` cells before.
    #[inline(always)]
    fn both_pairs(&self, at: usize, back: usize) -> [Pairs; 2] {
        let (distance, half) = (back * self.scale, self.scale / 2);
        let crossed = if half >= 64 {
            self.pairs(at, if at & half == 0 { distance - half } else { distance + half })
        } else {
            let first_halves = u64::MAX / ((1 << half) + 1);
            let (Pairs(near), Pairs(far)) =
                (self.pairs(at, distance - half), self.pairs(at, distance + half));
            let join = |plane: usize| near[plane] & first_halves | far[plane] & !first_halves;
            Pairs([join(0), join(1), join(2)])
        };
        [self.pairs(at, distance), crossed]
    }

    /// The symbols of cells that share words, from a cell that begins one.
    #[inline(always)]
    fn short_cells(&self, first: usize, symbols: &mut [u8]) {
        let cell = u64::MAX >> (64 - self.scale);
        for (word, symbols) in symbols.chunks_mut(64 / self.scale).enumerate() {
            let at = first * self.scale + 64 * word;
            let pairs = [self.both_pairs(at, 1), self.both_pairs(at, 2)];
            for (index, symbol) in symbols.iter_mut().enumerate() {
                let mut votes = [Vote::default(); 2];
                for (vote, [straight, crossed]) in votes.iter_mut().zip(pairs) {
                    vote.add(straight, cell << (index * self.scale));
                    vote.add(crossed, cell << (index * self.scale));
                }
                *symbol = symbol_of(votes);
            }
        }
    }

    #[inline(always)]
    fn long_cells(&self, first: usize, symbols: &mut [u8]) {
        let spacing = (self.scale / MOST_WORDS).max(64);
        for (cell, symbol) in (first..).zip(symbols) {
            let mut votes = [Vote::default(); 2];
            for at in (cell * self.scale..(cell + 1) * self.scale).step_by(spacing) {
                for (back, vote) in (1..).zip(&mut votes) {
                    let [straight, crossed] = self.both_pairs(at, back);
                    vote.add(straight, u64::MAX);
                    vote.add(crossed, u64::MAX);
                }
            }
            *symbol = symbol_of(votes);
        }
    }
}

/// As on level 0, a cell with no step has no stride either.
#[inline(always)]
fn symbol_of([step, stride]: [Vote; 2]) -> u8 {
    step.sign() | if step.was_held { stride.sign() } else { NONE } << 2
}

/// The cells between two looks at the monitor. It is a whole number of words at any scale.
const PIECE: usize = 512;

/// Writes the codes of the cells from `first` on, which must begin a word.
pub fn write_codes(
    series: &Series,
    scale: usize,
    first: usize,
    codes: &mut [u8],
    meter: Meter,
) -> Result<()> {
    // A code holds the symbol before it too.
    let mut before = [u8::MAX; 32];
    if first > 0 {
        write_symbols(series, scale, first - before.len(), &mut before);
    }
    let mut last = before[before.len() - 1];
    for (from, codes) in (first..).step_by(PIECE).zip(codes.chunks_mut(PIECE)) {
        meter.check()?;
        write_symbols(series, scale, from, codes);
        for code in codes {
            *code |= std::mem::replace(&mut last, *code) << 4;
        }
    }
    Ok(())
}

fn write_symbols(series: &Series, scale: usize, first: usize, symbols: &mut [u8]) {
    let (sequence, origin) = (series.sequence, series.range.start);
    let gaps = sequence.planes().gaps();
    with_keys!(sequence.keys(), |keys| dispatch!(sequence.backend, |simd| {
        let simd = simd.bytewise();
        let voters = Voters { simd, keys, gaps, origin, scale };
        if scale < 64 {
            voters.short_cells(first, symbols)
        } else {
            voters.long_cells(first, symbols)
        }
    }))
}
