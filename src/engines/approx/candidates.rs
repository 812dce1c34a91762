//! Follows every period of a band exactly, in lanes of 16 bits.
//!
//! A lane holds one stretch: its sum, its best sum, its start, and the end that gave the best. The
//! stretch *dies* when the sum falls to 0, or too far below the best, and the next begins there.
//!
//! A range may begin or end inside a stretch. What is left of that one is still good, so if it
//! passed as a candidate, the filter would have put all of the stretch in the range.

use super::band::Band;
use super::symbols::{BLOCK, Weights, Words};
use super::weights::{MAX_DROP, MAX_GAIN};
use crate::model::{Meter, Result};
use crate::sequence::planes::set_bits;
use crate::simd::{MAX_BYTES, Simd, Vector, dispatch};
use crate::sys::memory::{self, TryGrow};
use crate::sys::parallel::lock;
use std::ops::Range;
use std::sync::Mutex;

/// Once a lane's best sum or the clock passes this, the excess moves to wider numbers.
const NARROW: i16 = 1 << 14;

/// What is left of a best sum then. It must still tell a drop from a fall to 0.
const KEPT: i16 = 1 << 10;

const _: () = assert!(
    NARROW as usize + BLOCK * 2 * MAX_GAIN as usize <= i16::MAX as usize && KEPT > MAX_DROP
);

/// A good stretch, by the values that it covers.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub start: u32,
    pub period: u32,
    pub length: u32,
    /// Counted only for those that are reported.
    pub mismatches: u32,
    /// In eighths of a bit.
    pub score: u64,
}

/// Half of a band's lanes: the even ones or the odd. Positions count from the search's base, and
/// are negative if they lie before it.
#[derive(Clone, Copy, Default)]
struct Lanes<V> {
    sum: V,
    best: V,
    start: V,
    end: V,
}

/// Stretches that died with a high best, as their lanes were just before.
#[derive(Clone, Copy, Default)]
struct Deaths {
    lanes: Lanes<Words>,
    half: usize,
    /// Bit `2 * i + 1` stands for lane `i`.
    which: u64,
    position: usize,
}

/// A stretch in full.
#[derive(Clone, Copy, Default)]
struct Stretch {
    start: usize,
    end: usize,
    score: u64,
}

/// One thread's working memory and results.
#[derive(Default)]
pub struct Tracker {
    base: usize,
    /// For each lane, what its stretch had before the base, beyond what the lane still holds.
    carried: Vec<Stretch>,
    deaths: Vec<Deaths>,
    found: Vec<Candidate>,
}

impl Tracker {
    /// Finds the candidates among `positions`, which the filter gave. They reach `all` in batches.
    pub fn run(
        &mut self,
        band: &Band,
        positions: Range<usize>,
        all: &Mutex<Vec<Candidate>>,
        meter: Meter,
    ) -> Result<()> {
        memory::grow(&mut self.carried, MAX_BYTES, Stretch::default())?;
        memory::grow(&mut self.deaths, 2 * BLOCK.min(positions.len()), Deaths::default())?;
        dispatch!(band.symbols.series.sequence.backend, |simd| self.follow(
            simd.bytewise(),
            band,
            positions,
            all,
            meter
        ))
    }

    pub fn hand_in(&mut self, all: &Mutex<Vec<Candidate>>) -> Result<()> {
        let mut all = lock(all);
        // Doubling could leave as much unused as there is.
        if all.capacity() - all.len() < self.found.len() {
            let more = self.found.len().max(all.len() / 4);
            all.try_reserve_exact(more)?;
        }
        all.append(&mut self.found);
        Ok(())
    }

    #[inline(always)]
    fn follow<S: Simd>(
        &mut self,
        simd: S,
        band: &Band,
        positions: Range<usize>,
        all: &Mutex<Vec<Candidate>>,
        meter: Meter,
    ) -> Result<()> {
        let (mut halves, mut weights) = ([Lanes::default(); 2], Weights([Words::default(); BLOCK]));
        self.base = positions.start;
        for from in positions.clone().step_by(BLOCK) {
            let block = from..positions.end.min(from + BLOCK);
            if (from - positions.start).is_multiple_of(128 * BLOCK) {
                meter.report(from - positions.start, positions.len())?;
            }
            band.symbols.weights(simd, from, band.periods.start, &mut weights);
            // The longer periods begin later, and have no weight until then.
            for (line, begun) in
                weights.0.iter_mut().zip(from + 1 - band.positions().start..S::BYTES)
            {
                const RAMP: [[u8; MAX_BYTES]; 2] = [[0; MAX_BYTES], [u8::MAX; MAX_BYTES]];
                let mask = simd.load(RAMP.as_flattened(), MAX_BYTES - S::BYTES + begun);
                simd.load_words(line).and(mask).store(line);
            }
            let deaths = self.step(simd, band, &mut halves, from, &weights.0[..block.len()]);
            for index in 0..deaths {
                self.bury(band, self.deaths[index], S::BYTES, meter)?;
            }
            let best = simd.load_words(&halves[0].best).max::<16>(simd.load_words(&halves[1].best));
            if block.end - self.base > NARROW as usize
                || best.greater_16(simd.splat(NARROW as u16)).byte_mask() != 0
            {
                self.carry(&mut halves, block.end, S::BYTES);
            }
            if self.found.len() >= 1024 {
                self.hand_in(all)?;
            }
        }
        for (half, lanes) in halves.into_iter().enumerate() {
            let which = High::new(simd, band).lanes(simd.load_words(&lanes.best));
            self.bury(
                band,
                Deaths { lanes, half, which, position: positions.end },
                S::BYTES,
                meter,
            )?;
        }
        Ok(())
    }

    /// Takes the lanes through the weights of the positions from `from`. Returns the number of deaths.
    #[inline(always)]
    fn step<S: Simd>(
        &mut self,
        simd: S,
        band: &Band,
        halves: &mut [Lanes<Words>; 2],
        from: usize,
        weights: &[Words],
    ) -> usize {
        let (zero, high, drop) =
            (simd.splat(0), High::new(simd, band), simd.splat(!MAX_DROP as u16));
        let mut vectors = [halves[0].load(simd), halves[1].load(simd)];
        let (mut next, mut deaths) = (simd.splat((from - self.base) as u16), 0);
        for (position, line) in (from..).zip(weights) {
            next = next.wrapping_add_16(simd.splat(1));
            let weights = simd.load_words(line).widen();
            let (before, mut ended) = (vectors, [zero; 2]);
            for half in 0..2 {
                let Lanes { sum, best, start, end } = before[half];
                let sum = sum.wrapping_add_16(weights[half]);
                let alive = sum.greater_16(best.wrapping_add_16(drop).max::<16>(zero));
                ended[half] = alive.select(zero, best);
                vectors[half] = Lanes {
                    sum: sum.and(alive),
                    best: best.max::<16>(sum).and(alive),
                    start: alive.select(start, next),
                    end: sum.greater_16(best).select(next, end),
                };
            }
            if high.lanes(ended[0].max::<16>(ended[1])) != 0 {
                for half in 0..2 {
                    let (lanes, which) = (before[half].store(), high.lanes(ended[half]));
                    self.deaths[deaths] = Deaths { lanes, half, which, position };
                    deaths += usize::from(which != 0);
                }
            }
        }
        *halves = [vectors[0].store(), vectors[1].store()];
        deaths
    }

    fn stretch(&self, lanes: &Lanes<Words>, half: usize, index: usize) -> Stretch {
        let carried = self.carried[2 * index + half];
        let position = |words| usize::try_from(lane(words, index)).ok().map(|at| self.base + at);
        let start = position(&lanes.start);
        Stretch {
            start: start.unwrap_or(carried.start),
            end: position(&lanes.end).unwrap_or(carried.end),
            score: lane(&lanes.best, index) as u64
                + if start.is_some() { 0 } else { carried.score },
        }
    }

    /// Moves the base to `base`, and most of each high sum out of its lane.
    #[inline(never)]
    fn carry(&mut self, halves: &mut [Lanes<Words>; 2], base: usize, width: usize) {
        for (half, lanes) in halves.iter_mut().enumerate() {
            for index in 0..width / 2 {
                let (stretch, best) = (self.stretch(lanes, half, index), lane(&lanes.best, index));
                let kept = best.min(KEPT);
                self.carried[2 * index + half] =
                    Stretch { score: stretch.score - kept as u64, ..stretch };
                for sums in [&mut lanes.sum, &mut lanes.best] {
                    sums[index / 4] -= ((best - kept) as u64) << (16 * (index % 4));
                }
            }
            (lanes.start, lanes.end) = ([u64::MAX; MAX_BYTES / 8], [u64::MAX; MAX_BYTES / 8]);
        }
        self.base = base;
    }

    #[inline(always)]
    fn bury(&mut self, band: &Band, deaths: Deaths, width: usize, meter: Meter) -> Result<()> {
        for index in set_bits(deaths.which).map(|bit| bit / 2) {
            let period = band.period_of(2 * index + deaths.half, width);
            if period < band.periods.end {
                let stretch = self.stretch(&deaths.lanes, deaths.half, index);
                self.offer(band, period, stretch)?;
                if band.least_score <= MAX_DROP as u64 {
                    self.search_decline(band, period, stretch.end..deaths.position, meter)?;
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn offer(&mut self, band: &Band, period: usize, stretch: Stretch) -> Result<()> {
        let Stretch { start, end, score } = stretch;
        if score < band.least_score || end - start < band.least_positions(period) {
            return Ok(());
        }
        let first = start - period - band.symbols.lead;
        let (start, period, length) = (first as u32, period as u32, (end - first) as u32);
        self.found.try_push(Candidate { start, period, length, mismatches: 0, score })
    }

    /// Between a stretch's end and its death the sum can rise again, by no more than it had dropped.
    /// The lanes miss those small stretches.
    #[inline(never)]
    fn search_decline(
        &mut self,
        band: &Band,
        period: usize,
        positions: Range<usize>,
        meter: Meter,
    ) -> Result<()> {
        let mut start = positions.start;
        while start + band.least_positions(period).max(1) <= positions.end {
            let (mut sum, mut stretch, mut at) =
                (0, Stretch { start, end: start, score: 0 }, start);
            while at < positions.end && (sum > 0 || at == start) {
                meter.silent().tick(at, 0)?;
                sum += i64::from(band.symbols.weight(at, period));
                at += 1;
                if sum > stretch.score as i64 {
                    (stretch.score, stretch.end) = (sum as u64, at);
                }
            }
            self.offer(band, period, stretch)?;
            start = if stretch.score < band.least_score { at } else { stretch.end };
        }
        Ok(())
    }
}

/// Tells the best sums that may be a candidate's: adding it to those sets their top bits.
struct High<V>(V);

impl<V: Vector> High<V> {
    #[inline(always)]
    fn new(simd: impl Simd<Vector = V>, band: &Band) -> Self {
        Self(simd.splat(0x8000 - band.least_score.min(KEPT as u64) as u16))
    }

    #[inline(always)]
    fn lanes(&self, best: V) -> u64 {
        best.wrapping_add_16(self.0).byte_mask() & 0xaaaa_aaaa_aaaa_aaaa
    }
}

#[inline(always)]
fn lane(words: &Words, index: usize) -> i16 {
    (words[index / 4] >> (16 * (index % 4))) as i16
}

impl Lanes<Words> {
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S) -> Lanes<S::Vector> {
        let (sum, best) = (simd.load_words(&self.sum), simd.load_words(&self.best));
        Lanes { sum, best, start: simd.load_words(&self.start), end: simd.load_words(&self.end) }
    }
}

impl<V: Vector> Lanes<V> {
    #[inline(always)]
    fn store(self) -> Lanes<Words> {
        let mut words = Lanes::<Words>::default();
        self.sum.store(&mut words.sum);
        self.best.store(&mut words.best);
        self.start.store(&mut words.start);
        self.end.store(&mut words.end);
        words
    }
}
