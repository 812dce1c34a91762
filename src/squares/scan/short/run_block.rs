//! Decides the runs with *small* periods, up to 6, for one block of starts. Those are nearly all the
//! runs of an ordinary series: about one for each value.
//!
//! Take each value with the one a period later as a *point*. A run is a maximal *chain*: a range of
//! points whose first values rank as their second do. The stored planes compare points up to 6 apart,
//! which gives lines of bits. Line d is set where the points from a start to d further on are no
//! chain. For the period 2:
//!
//! ```text
//! value      1 5 2 6 3 7 8 9
//! line 1     0 0 0 1 0           6 > 3, but two places on, 7 < 8
//! line 2     0 0 1 1
//! line 3     0 1 1
//! line 4     1 1                 so the chain from start 0 has 4 points, and 6 values
//! ```
//!
//! A chain is maximal if the one from the start before ends sooner. Its length is written in binary,
//! with a line for each digit, and a transposition makes those a byte for each start.
//!
//! A chain that no line ends is *unsettled*, and so is one that begins inside such a chain of a
//! smaller period. The caller settles those few on the values.

use super::block::any_of_next;
use super::block_planes::{self, BlockPlanes, GAPS};
use super::listing::{Entry, entry, transpose_within_bytes, unpack_one};
use super::starts::{STARTS, Starts, WORDS};
use crate::model::{Kinds, Meter, Query, Result, Run, Square};
use crate::sequence::Sequence;
use crate::sequence::planes::DISTANCES;
use crate::simd::{Simd, Vector, dispatch};
use crate::sys::memory;

/// The longest small period.
pub const SMALL_PERIODS: usize = DISTANCES;

/// The binary digits of a settled run's length.
const DIGITS: usize = 4;
const LONGEST_SETTLED: usize = (1 << DIGITS) - 1;

/// Steps that all go one way are a chain however many they are, so period 1 can have more lines.
const fn last_line(period: usize) -> usize {
    if period == 1 { LONGEST_SETTLED - 1 } else { DISTANCES }
}

/// As in a [`Block`](super::block::Block), each lane answers for 32 starts. Here it is loaded from a
/// byte earlier, to see the start before them too. What is left of it holds windows this long.
const LONGEST_WINDOW: usize = 64 - 8 - 31;

/// The line that says whether a vector of starts can hold a long run, and is worth the other lines.
/// For exact runs the first line says it all.
const FIRST_LOOK: usize = 2;

pub struct RunBlock<'a> {
    sequence: &'a Sequence,
    query: Query<'a>,
    planes: BlockPlanes,
    /// The periods and starts of the query's runs, and of the unsettled chains.
    pub firsts: Starts,
    /// At the [`place`] of each of those: twice its length, or 0 if unsettled, and 1 more if exact.
    bytes: Vec<u8>,
}

/// A transposition within bytes leaves every eighth start in one row: starts 0, 8, 16 and so on, then
/// 1, 9, 17. Each period's rows begin at its entry's eighth, which wastes room but spares an operation.
#[inline(always)]
fn place(entry: Entry) -> usize {
    let from_first = entry - self::entry(Square { start: 0, arm: 1 });
    from_first as usize / 8 + entry as usize % 8 * (STARTS / 8)
}

/// What the smaller periods say about a vector of starts.
struct Smaller<V> {
    /// For each period: where that many steps all go one way. A chain that begins so goes on so, and
    /// lies in a run of period 1.
    is_monotone: [V; SMALL_PERIODS + 1],
    /// For each length: where that many values are known to have a shift from 2 on.
    has_shift: [V; LONGEST_SETTLED + 1],
    /// Where the chain of such a shift is unsettled.
    is_unsettled: V,
}

impl<'a> RunBlock<'a> {
    pub fn new(sequence: &'a Sequence, query: &Query<'a>) -> Result<Self> {
        let last = entry(Square { start: STARTS - 1, arm: query.arms.max.min(SMALL_PERIODS) });
        Ok(Self {
            sequence,
            query: *query,
            planes: BlockPlanes::new()?,
            firsts: Starts::new(sequence.len())?,
            bytes: memory::filled(place(last) + 1, 0, Meter::UNWATCHED)?,
        })
    }

    /// For the block at `base`, a function from each entry of `firsts` to its run. An unsettled one
    /// has the length 0.
    #[inline(always)]
    pub fn reader(&self, base: usize) -> impl Fn(Entry) -> Run + Copy {
        let bytes = &self.bytes[..];
        #[inline(always)]
        move |entry| {
            let (Square { start, arm: period }, byte) =
                (unpack_one(base, entry), bytes[place(entry)]);
            Run { start, period, length: usize::from(byte) / 2, kind: Kinds::of(byte % 2 == 1) }
        }
    }

    /// Moves to the block at `base`, a multiple of 64.
    pub fn search(&mut self, base: usize) {
        dispatch!(self.sequence.backend, |simd| self.search_with(simd, base))
    }

    #[inline(always)]
    pub(super) fn search_with<S: Simd>(&mut self, simd: S, base: usize) {
        self.firsts.reset((self.sequence.len() - base).div_ceil(64).min(WORDS));
        self.planes.load(self.sequence, base, self.firsts.words);
        if self.query.kinds == Kinds::EXACT {
            self.search_periods::<S, true>(simd);
        } else {
            self.search_periods::<S, false>(simd);
        }
    }

    #[inline(always)]
    fn search_periods<S: Simd, const ONLY_EXACT: bool>(&mut self, simd: S) {
        let Self { query, planes, firsts, bytes, .. } = self;
        let planes = planes.up_to(DISTANCES);
        for word in (0..firsts.words).step_by(S::BYTES / 8) {
            // The remainder changes nothing, but spares the bounds checks.
            let vector = StartVector::<S, ONLY_EXACT> { simd, planes, at: 8 * (word % WORDS) };
            let mut smaller = vector.slopes();
            macro_rules! search {
                ($($period:literal)*) => {$(
                    if $period <= query.arms.max
                        && let Some((wanted, rows)) = vector.runs::<$period>(query, &mut smaller)
                    {
                        wanted.store(&mut firsts.edit($period, S::BYTES / 8)[word..]);
                        let first = place(entry(Square { start: 64 * word, arm: $period }));
                        let room = &mut bytes[first..][..7 * STARTS / 8 + S::BYTES];
                        for (index, row) in rows.into_iter().enumerate() {
                            row.store_bytes(&mut room[index * STARTS / 8..]);
                        }
                    }
                )*};
            }
            search!(1 2 3 4 5 6);
        }
    }
}

/// The starts from the planes' byte `at`, as many as a vector has bits.
#[derive(Clone, Copy)]
struct StartVector<'a, S, const ONLY_EXACT: bool> {
    simd: S,
    planes: &'a [u8],
    at: usize,
}

impl<S: Simd, const ONLY_EXACT: bool> StartVector<'_, S, ONLY_EXACT> {
    /// What is known before any period is searched.
    #[inline(always)]
    fn slopes(self) -> Smaller<S::Vector> {
        let (none, low, high) = (self.simd.splat(0), self.lines(1, 0), self.lines(1, 1));
        let mut is_monotone = [none; SMALL_PERIODS + 1];
        for steps in 2..SMALL_PERIODS + 1 {
            is_monotone[steps] = self.not(self.join(low[steps - 1], high[steps - 1]));
        }
        Smaller { is_monotone, has_shift: [none; LONGEST_SETTLED + 1], is_unsettled: none }
    }

    /// The starts of the wanted runs of one period, if there may be any, and the rows of their bytes.
    #[inline(always)]
    fn runs<const PERIOD: usize>(
        self,
        query: &Query,
        smaller: &mut Smaller<S::Vector>,
    ) -> Option<(S::Vector, [S::Vector; 8])> {
        let (none, mut unwanted) = (self.simd.splat(0), smaller.is_monotone[PERIOD]);
        let least_points = query.least_run(PERIOD).min(LONGEST_WINDOW) - PERIOD;
        // A run that is long enough has one line clear all along it.
        let look = if ONLY_EXACT { 0 } else { FIRST_LOOK };
        if ONLY_EXACT || least_points > PERIOD.max(look) {
            let low = any_of_next(self.lines(PERIOD, 0)[look], least_points - look);
            let high = any_of_next(self.lines(PERIOD, 1)[look], least_points - look);
            unwanted = unwanted.or(self.join(low, high));
        }
        if self.simd.is_zero(self.not(unwanted)) {
            return None;
        }

        let (low, high) = (self.lines(PERIOD, 0), self.lines(PERIOD, 1));
        let (mut is_maximal, mut rows) = ([none; 2], [none; 8]);
        // Each round begins with the chains that have `points` points or more, and takes out those
        // that have no more. Row 0 is for the kind, and the next rows are the digits of the length.
        let mut goes_on = self.not(self.join(low[PERIOD - 1], high[PERIOD - 1]));
        for points in PERIOD..last_line(PERIOD) + 1 {
            // This many points are a chain, and with the point before them they are not.
            is_maximal[0] = is_maximal[0].or(low[points].shl(1).and(self.not(low[points - 1])));
            is_maximal[1] = is_maximal[1].or(high[points].shl(1).and(self.not(high[points - 1])));
            let (length, ends) =
                (points + PERIOD, goes_on.and(self.join(low[points], high[points])));
            for digit in 0..DIGITS {
                if length >> digit & 1 == 1 {
                    rows[1 + digit] = rows[1 + digit].or(ends.and(self.not(smaller.is_unsettled)));
                }
            }
            // A chain whose values have a smaller shift too is no run.
            let is_short = points < least_points;
            unwanted =
                unwanted.or(if is_short { ends } else { ends.and(smaller.has_shift[length]) });
            if PERIOD > 1 {
                smaller.has_shift[length] = smaller.has_shift[length].or(goes_on);
            }
            goes_on = goes_on.xor(ends);
        }
        // What still goes on is unsettled, and has no digit.
        if PERIOD > 1 {
            smaller.is_unsettled = smaller.is_unsettled.or(goes_on);
        }
        if PERIOD < query.arms.min {
            // An unsettled chain is still needed, to hide those inside it.
            unwanted = unwanted.or(self.not(goes_on));
        }
        let [low, high] = [self.unequal(PERIOD, 0), self.unequal(PERIOD, 1)];
        rows[0] = self.not(self.join(any_of_next(low, PERIOD), any_of_next(high, PERIOD)));
        if query.kinds == Kinds::ORDER {
            unwanted = unwanted.or(rows[0]);
        }
        transpose_within_bytes(self.simd, &mut rows);
        Some((self.join(is_maximal[0], is_maximal[1]).and(self.not(unwanted)), rows))
    }

    /// The lines for the first or second half of each lane's starts.
    #[inline(always)]
    fn lines(self, period: usize, half: usize) -> [S::Vector; last_line(1) + 1] {
        let mut lines = [any_of_next(self.load(GAPS, half), period + 1); last_line(1) + 1];
        if ONLY_EXACT {
            lines[0] = lines[0].or(self.unequal(period, half));
        }
        for distance in 1..last_line(period) + 1 {
            lines[distance] = any_of_next(lines[distance - 1], 2);
            // Equal values are a chain whatever their order.
            if !ONLY_EXACT && (distance == 1 || period > 1) {
                let below = self.load(block_planes::below(distance), half);
                let above = self.load(block_planes::above(distance), half);
                let differ = below.xor(below.shr(period)).or(above.xor(above.shr(period)));
                lines[distance] = lines[distance].or(differ);
            }
        }
        lines
    }

    /// Where a value differs from the one a period later.
    #[inline(always)]
    fn unequal(self, period: usize, half: usize) -> S::Vector {
        self.load(block_planes::below(period), half)
            .or(self.load(block_planes::above(period), half))
    }

    #[inline(always)]
    fn load(self, plane: usize, half: usize) -> S::Vector {
        self.simd.load(self.planes, plane + self.at + 4 * half - 1)
    }

    /// The 64 starts of each lane, from its two halves.
    #[inline(always)]
    fn join(self, low: S::Vector, high: S::Vector) -> S::Vector {
        self.simd.splat(u16::MAX).shr(32).select(low.shr(8), high.shl(24))
    }

    #[inline(always)]
    fn not(self, bits: S::Vector) -> S::Vector {
        bits.xor(self.simd.splat(u16::MAX))
    }
}
