//! Finds one shape in a sequence: a vector filter on the planes, then Morris-Pratt on the keys.

use crate::model::{Error, Meter, Result};
use crate::sequence::planes::{DISTANCES, set_bits};
use crate::sequence::{Key, Sequence, with_keys};
use crate::simd::{MAX_BYTES, Simd, Vector, dispatch};
use crate::sys::{memory, sort};

/// The filter looks at the pairs that begin among this many of the pattern's values.
const FILTERED: usize = 64;
/// The filter's tests come in rounds, after each of which a vector with no start left is dropped.
const ROUND: usize = 12;
const MAX_TESTS: usize = 4 * ROUND;
/// The starts that the filter takes between two looks at the monitor.
const PIECE: usize = 4096;
const NONE: u32 = u32::MAX;

/// The values next below and above one of the pattern's, among those before it.
#[derive(Clone, Copy)]
struct Neighbours {
    below: u32,
    above: u32,
    /// Whether the one below is equal.
    tied: bool,
}

/// One bit that a plane must have, `offset` after a start.
#[derive(Clone, Copy)]
struct Test<'a, V> {
    bytes: &'a [u8],
    shift: usize,
    /// All ones if the bit must be set.
    wanted: V,
}

pub struct Pattern<'a> {
    values: &'a Sequence,
    neighbours: Vec<Neighbours>,
    /// For each length, the longest border of that prefix.
    borders: Vec<u32>,
    /// The pairs that the filter compares, as the first position and the distance.
    pairs: Vec<(usize, usize)>,
    /// Whether the pairs imply the whole shape.
    is_decided_by_pairs: bool,
}

/// How far the text is known to match: the `length` values before `end`.
#[derive(Default)]
struct Progress {
    end: usize,
    length: usize,
}

impl<'a> Pattern<'a> {
    pub fn new(values: &'a Sequence, meter: Meter) -> Result<Self> {
        match values.next_gap(0) {
            _ if values.is_empty() => Err(Error::EmptyPattern),
            position if position < values.len() => Err(Error::Gap { position }),
            _ => with_keys!(values.keys(), |keys| Self::of(values, &keys[..values.len()], meter)),
        }
    }

    fn of<K: Key>(values: &'a Sequence, keys: &[K], meter: Meter) -> Result<Self> {
        let (len, meter) = (keys.len(), meter.silent());
        let mut sorted = memory::tabulate(len, meter, |at| at as u32)?;
        sort::stably(&mut sorted, meter, |&at| keys[at as usize].unsigned())?;
        let (pairs, is_decided_by_pairs) = choose_pairs(keys, &sorted)?;

        // A list of all values in order, from which the last one is taken again and again.
        let unlinked = Neighbours { below: NONE, above: NONE, tied: false };
        let mut neighbours = memory::filled(len, unlinked, meter)?;
        for (done, pair) in sorted.windows(2).enumerate() {
            meter.tick(done, 0)?;
            neighbours[pair[0] as usize].above = pair[1];
            neighbours[pair[1] as usize].below = pair[0];
        }
        for at in (0..len).rev() {
            meter.tick(at, 0)?;
            let Neighbours { below, above, .. } = neighbours[at];
            if below != NONE {
                neighbours[at].tied = keys[below as usize] == keys[at];
                neighbours[below as usize].above = above;
            }
            if above != NONE {
                neighbours[above as usize].below = below;
            }
        }

        let borders = memory::filled(len + 1, 0, meter)?;
        let mut pattern = Self { values, neighbours, borders, pairs, is_decided_by_pairs };
        let mut border = 0;
        for end in 1..len {
            meter.tick(end, 0)?;
            while !pattern.extends(&keys[end - border..], border) {
                border = pattern.borders[border] as usize;
            }
            border += 1;
            pattern.borders[end + 1] = border as u32;
        }
        Ok(pattern)
    }

    /// Whether a window that matches for `length` values matches for one more.
    #[inline(always)]
    fn extends<K: Key>(&self, window: &[K], length: usize) -> bool {
        let (Neighbours { below, above, tied }, key) = (self.neighbours[length], window[length]);
        if tied {
            return window[below as usize] == key;
        }
        (below == NONE || window[below as usize] < key)
            && (above == NONE || key < window[above as usize])
    }

    /// Calls `visit` with the start of each match, ascending, in O(n) for any pattern.
    pub fn find(
        &self,
        text: &Sequence,
        meter: Meter,
        visit: &mut dyn FnMut(&[usize]) -> Result<()>,
    ) -> Result<()> {
        let len = self.values.len();
        let starts = (text.len() + 1).saturating_sub(len);
        let (mut progress, mut next_gap) = (Progress::default(), text.next_gap(0));
        dispatch!(text.backend, |simd| {
            let (tests, count) = self.tests(simd, text);
            let (mut words, mut found) = ([0; PIECE / 64], [0; 64]);
            for from in (0..starts).step_by(PIECE) {
                meter.report(from, starts)?;
                let vectors = (starts - from).min(PIECE).div_ceil(MAX_BYTES * 8);
                let words = &mut words[..vectors * MAX_BYTES / 8];
                for word in set_bits(filter(simd, &tests[..count], from / 8, words)) {
                    let mut matches = 0;
                    for start in set_bits(words[word]).map(|bit| from + 64 * word + bit) {
                        if next_gap < start && start < starts {
                            next_gap = text.next_gap(start);
                        }
                        found[matches] = start;
                        matches += usize::from(
                            start + len <= next_gap
                                && (self.is_decided_by_pairs
                                    || self.matches_at(text, start, &mut progress, meter)?),
                        );
                    }
                    visit(&found[..matches])?;
                }
            }
            Ok(())
        })
    }

    /// Starts must ascend, and then no value of the text is matched twice.
    #[inline(never)]
    fn matches_at(
        &self,
        text: &Sequence,
        start: usize,
        progress: &mut Progress,
        meter: Meter,
    ) -> Result<bool> {
        let (len, Progress { end, length }) = (self.values.len(), progress);
        if *end <= start {
            (*end, *length) = (start + 1, 1);
        }
        while *end - *length < start {
            *length = self.borders[*length] as usize;
        }
        if *end - *length > start {
            return Ok(false);
        }
        with_keys!(text.keys(), |keys| {
            while *length < len && self.extends(&keys[start..], *length) {
                *length += 1;
                meter.silent().tick(*length, 0)?;
            }
        });
        *end = start + *length;
        Ok(*length == len)
    }

    /// A strict pair takes one test, and a tie takes two.
    #[inline(always)]
    fn tests<'t, S: Simd>(
        &self,
        simd: S,
        text: &'t Sequence,
    ) -> ([Test<'t, S::Vector>; MAX_TESTS], usize) {
        let mut tests = [Test { bytes: &[], shift: 0, wanted: simd.splat(0) }; MAX_TESTS];
        let mut count = 0;
        for &(offset, distance) in &self.pairs {
            let bits = (self.values.planes().comparisons(distance))
                .map(|plane| plane[offset / 8] >> (offset % 8) & 1 == 1);
            for (plane, bit) in text.planes().comparisons(distance).into_iter().zip(bits) {
                if bit || bits == [false; 2] {
                    let wanted = simd.splat(if bit { u16::MAX } else { 0 });
                    tests[count] = Test { bytes: &plane[offset / 8..], shift: offset % 8, wanted };
                    count += 1;
                }
            }
        }
        (tests, count)
    }
}

/// The pairs for the filter, and whether they hold all that are neighbours in sorted order, which
/// fix the shape. Those come first: close values are the least likely to compare alike by chance.
fn choose_pairs<K: Key>(keys: &[K], sorted: &[u32]) -> Result<(Vec<(usize, usize)>, bool)> {
    let (mut pairs, mut tests) = (memory::with_capacity(MAX_TESTS)?, 0);
    let mut add = |first: usize, distance: usize| {
        if pairs.contains(&(first, distance)) {
            return true;
        }
        let cost = 1 + usize::from(keys[first] == keys[first + distance]);
        let fits = first < FILTERED && distance <= DISTANCES && tests + cost <= MAX_TESTS;
        if fits {
            pairs.push((first, distance));
            tests += cost;
        }
        fits
    };
    let mut is_decided = keys.len() <= FILTERED;
    for pair in sorted.windows(2).filter(|_| keys.len() <= FILTERED / 4) {
        is_decided &= add(pair[0].min(pair[1]) as usize, pair[0].abs_diff(pair[1]) as usize);
    }
    if !is_decided || keys.len() > FILTERED / 4 {
        is_decided = false;
        // Pairs that are far from each other say the most.
        for distance in 1..=DISTANCES {
            let firsts = 0..keys.len().saturating_sub(distance).min(FILTERED / 2);
            for first in firsts.clone().step_by(2).chain(firsts.skip(1).step_by(2)) {
                add(first, distance);
            }
        }
    }
    Ok((pairs, is_decided))
}

/// Sets the bit of each start that passes all tests, from byte `from` of the planes on. Returns a
/// bit for each word that may have one.
#[inline(always)]
fn filter<S: Simd>(simd: S, tests: &[Test<S::Vector>], from: usize, words: &mut [u64]) -> u64 {
    let (ones, lanes, mut busy) = (simd.splat(u16::MAX), S::BYTES / 8, 0);
    'vectors: for (index, words) in words.chunks_exact_mut(lanes).enumerate() {
        let (at, mut refuted) = (from + index * S::BYTES, simd.splat(0));
        for round in tests.chunks(ROUND) {
            for &Test { bytes, shift, wanted } in round {
                let bytes = &bytes[at..][..S::BYTES + 1];
                let bits = simd.load(bytes, 0).shr(shift).or(simd.load(bytes, 1).shl(8 - shift));
                refuted = refuted.or(bits.xor(wanted));
            }
            if refuted.equal::<8>(ones).byte_mask() == u64::MAX >> (64 - S::BYTES) {
                continue 'vectors;
            }
        }
        refuted.xor(ones).store(words);
        for (lane, &word) in words.iter().enumerate() {
            busy |= u64::from(word != 0) << (index * lanes + lane);
        }
    }
    busy
}
