//! The first symbols of each suffix, packed into one number that sorts as they do.

use super::text::{END, Matching, Text};
use crate::model::{Error, Meter, Result};
use crate::simd::dispatch;
use crate::sys::memory;

/// Twelve bytes, since sorting them is mostly moving them.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub struct Prefix {
    pub symbols: u64,
    pub start: u32,
}

/// Symbol `k` of an order code is at most `2k`. With an end mark, these many fill 64 bits.
const SHAPE_DEPTH: usize = 16;
const MAX_DEPTH: usize = 64;
/// The starts that are packed together, a vector lane for each.
const BLOCK: usize = 256;

/// Where each symbol lies, from the top bit down. From a suffix's end on, all bits are ones.
pub struct Packing {
    matching: Matching,
    /// The number of symbols that are packed.
    pub depth: usize,
    /// For each number of symbols, the bits that they take.
    bits: [u32; MAX_DEPTH + 1],
    /// For each number of leading bits, the symbols that lie within them.
    symbols: [u8; 65],
}

impl Packing {
    pub fn new(text: &Text, matching: Matching) -> Self {
        let width_for = |greatest: usize| usize::BITS - greatest.leading_zeros();
        let width = |depth: usize| match matching {
            Matching::Shape => width_for(2 * depth),
            Matching::Word => width_for(text.alphabet().max(1)),
        };
        let (mut depth, mut bits, mut symbols) = (0, [0; MAX_DEPTH + 1], [0; 65]);
        while bits[depth] + width(depth) <= 64 {
            bits[depth + 1] = bits[depth] + width(depth);
            depth += 1;
            symbols[bits[depth] as usize..].fill(depth as u8);
        }
        Self { matching, depth, bits, symbols }
    }

    /// The length of the match of two suffixes, if it is below `depth`, and else `depth`.
    #[inline]
    pub fn common(&self, first: u64, second: u64) -> u32 {
        let agreeing = (first ^ second).leading_zeros();
        // No symbol is all ones, so the last zero belongs to the last symbol before an end.
        let length = match first.trailing_ones() {
            64 => self.symbols[0],
            ones => self.symbols[63 - ones as usize] + 1,
        };
        self.symbols[agreeing as usize].min(length).into()
    }

    /// The prefix of every suffix that does not begin at a gap.
    pub fn pack(&self, text: &Text, meter: Meter) -> Result<Vec<Prefix>> {
        let mut prefixes = memory::with_capacity(text.len())?;
        dispatch!(text.backend, |_| {
            for from in (0..text.len()).step_by(BLOCK) {
                meter.report(from, text.len())?;
                let known = &text.ranks()[from..text.len().min(from + BLOCK + MAX_DEPTH)];
                let mut ranks = [END; BLOCK + MAX_DEPTH];
                ranks[..known.len()].copy_from_slice(known);
                let mut packed = match self.matching {
                    Matching::Shape => self.pack_shapes(&ranks),
                    Matching::Word => self.pack_words(&ranks),
                };
                let prefix = |(&symbols, start): (&u64, u32)| Prefix { symbols, start };
                if ranks.iter().fold(false, |any, &rank| any | (rank == END)) {
                    self.mark_ends(&ranks, &mut packed);
                    let all = packed.iter().zip(from as u32..).zip(&ranks);
                    prefixes.extend(all.filter(|item| *item.1 != END).map(|item| prefix(item.0)));
                } else {
                    prefixes.extend(packed.iter().zip(from as u32..).map(prefix));
                }
            }
            Ok::<_, Error>(())
        })?;
        Ok(prefixes)
    }

    #[inline(always)]
    fn pack_shapes(&self, ranks: &[u32; BLOCK + MAX_DEPTH]) -> [u64; BLOCK] {
        // For each position, its symbol among the `depth` values before it.
        let (mut symbols, mut packed) = ([0u32; BLOCK + 2 * SHAPE_DEPTH], [0; BLOCK]);
        for depth in 1..SHAPE_DEPTH {
            let symbols = &mut symbols[depth..][..BLOCK + SHAPE_DEPTH];
            for (symbol, (&earlier, &rank)) in
                symbols.iter_mut().zip(ranks.iter().zip(&ranks[depth..]))
            {
                *symbol += 2 * u32::from((earlier as i32) < rank as i32);
                *symbol |= u32::from(earlier == rank);
            }
            for (packed, &symbol) in packed.iter_mut().zip(&*symbols) {
                *packed |= u64::from(symbol) << (64 - self.bits[depth + 1]);
            }
        }
        packed
    }

    #[inline(always)]
    fn pack_words(&self, ranks: &[u32; BLOCK + MAX_DEPTH]) -> [u64; BLOCK] {
        let (width, spare) = (self.bits[1], 64 - self.bits[self.depth]);
        let (mut window, mut packed) = (0, [0; BLOCK]);
        for (at, &rank) in ranks[..BLOCK + self.depth - 1].iter().enumerate() {
            window = window << width | u64::from(rank & END >> (32 - width));
            packed[(at + 1).saturating_sub(self.depth)] = !(!window << spare);
        }
        packed
    }

    fn mark_ends(&self, ranks: &[u32; BLOCK + MAX_DEPTH], packed: &mut [u64; BLOCK]) {
        let mut end = usize::MAX;
        for at in (0..ranks.len()).rev() {
            if ranks[at] == END {
                end = at;
            }
            if at < BLOCK && end - at < self.depth {
                packed[at] |= u64::MAX >> self.bits[end - at];
            }
        }
    }
}
