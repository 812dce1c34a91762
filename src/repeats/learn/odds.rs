//! The unit of `ORDER`: how far each column tilts each [question](crate::repeats::read::sign_chance) from chance.
//!
//! An answer weighs as much as chance spoke against it, so one that was certain anyway teaches
//! nothing. A column's *lean* is the share of that weight which says yes, after a prior has added as
//! much to both sides. It multiplies the odds of a yes by `lean / (1 - lean)`.
//!
//! Each lean is paid for, with about half a bit for each doubling of the weight behind it. A strong
//! prior makes faint leans cheap, and a weak one lets clear leans count in full. The best counts.
//! One column is free, since chance has been fitted to the same stretch for nothing.

use crate::model::{Meter, Result};
use crate::repeats::align::{Cell, Earnings, Steady, fixed, go_round};
use crate::repeats::bits::log2;
use crate::repeats::read::sign_chance::{Answer, Chance, QUESTIONS};
use crate::repeats::read::{Level, PATTERNS, Pattern};
use crate::sequence::planes::set_bits;
use crate::simd::{Backend, SCORE_LANES, Simd, dispatch};
use crate::sys::memory;
use std::array::from_fn;
use std::f32::consts::LOG2_E;
use std::ops::Range;

/// The answers that a prior is worth on each side, for clear leans and for faint ones.
const CLEAR: f32 = 0.5;
const FAINT: f32 = 2.5;

/// With many copies, still fainter leans can show. Their prior is this share of the copies.
const FAINTEST: f32 = 1.0 / 12.0;

/// Aligning wants a unit that leaves room for what it has not yet seen.
const ALIGNING_PRIOR: f32 = 1.0;

/// What a pattern costs that the stretch hardly has. Otherwise a fit would run on for nothing through
/// values of quite another sort, such as a sensor that is stuck.
const STRANGE: f32 = 0.5;

/// The cells of a steady fit that are taken at a time, and those whose earnings are added up.
pub const BATCH: usize = 256;
pub const GRAIN: usize = 16;

/// Columns are worked on in groups that the compiler makes vectors of.
const GROUP: usize = 16;
type Group = [f32; GROUP];

pub struct Odds {
    width: usize,
    saved: f32,
    /// For each pattern, how often it falls in each column. A row is a whole number of groups.
    counts: Vec<u32>,
    totals: [u32; PATTERNS],
    /// A bit for each pattern that occurs.
    present: u64,
    chance: Chance,
    /// For each group of columns and each question, the weight of no and of yes.
    weights: Vec<[[Group; 2]; QUESTIONS]>,
    earnings: Vec<i16>,
}

impl Default for Odds {
    fn default() -> Self {
        let (counts, weights, earnings) = Default::default();
        Self {
            width: 0,
            saved: 0.0,
            counts,
            totals: [0; PATTERNS],
            present: 0,
            chance: Chance::default(),
            weights,
            earnings,
        }
    }
}

impl Odds {
    /// Learns from the cells that `cells` hands over.
    #[inline(always)]
    pub fn learn(
        &mut self,
        backend: Backend,
        level: &Level,
        width: usize,
        cells: impl FnOnce(&mut Tally) -> Result<()>,
    ) -> Result<()> {
        let row = width.next_multiple_of(GROUP);
        memory::grow(&mut self.counts, PATTERNS * row, 0)?;
        set_bits(level.patterns).for_each(|pattern| self.counts[pattern * row..][..row].fill(0));
        cells(&mut Tally { level, counts: &mut self.counts, row })?;
        (self.width, self.present) = (width, level.patterns);
        self.rate(backend)
    }

    /// The bits that the unit saves, after paying for itself.
    pub fn saved(&self) -> f32 {
        self.saved
    }

    fn rate(&mut self, backend: Backend) -> Result<()> {
        let groups = self.width.div_ceil(GROUP);
        memory::refill(&mut self.weights, groups, Meter::UNWATCHED, |_| {
            [[[0.0; GROUP]; 2]; QUESTIONS]
        })?;
        self.saved = dispatch!(backend, |_| self.weigh_and_rate());
        Ok(())
    }

    fn row(&self, pattern: usize) -> &[[u32; GROUP]] {
        let groups = self.width.div_ceil(GROUP);
        &self.counts.as_chunks().0[pattern * groups..][..groups]
    }

    #[inline(always)]
    fn weigh_and_rate(&mut self) -> f32 {
        self.totals = [0; PATTERNS];
        for pattern in set_bits(self.present) {
            self.totals[pattern] = self.row(pattern).as_flattened().iter().sum();
            self.present &= !(u64::from(self.totals[pattern] == 0) << pattern);
        }
        self.chance = Chance::of(&self.totals);
        let mut answers = [([Answer::default(); QUESTIONS], 0); PATTERNS];
        for pattern in set_bits(self.present) {
            answers[pattern] = self.chance.answers(Pattern(pattern));
        }
        let faintest = FAINTEST * self.totals.iter().sum::<u32>() as f32 / self.width as f32;
        let priors = &[CLEAR, FAINT, faintest][..2 + usize::from(faintest > 2.0 * FAINT)];
        let (mut saved, paying) = ([[0.0; GROUP]; 3], 1.0 - 1.0 / self.width as f32);
        for group in 0..self.weights.len() {
            let mut weights = [[[0.0; GROUP]; 2]; QUESTIONS];
            for pattern in set_bits(self.present) {
                let (counts, (answers, len)) =
                    (as_floats(&self.row(pattern)[group]), &answers[pattern]);
                for answer in &answers[..*len] {
                    let weights =
                        &mut weights[usize::from(answer.question)][usize::from(answer.is_yes)];
                    *weights =
                        from_fn(|lane| weights[lane] + 2.0 * (1.0 - answer.chance) * counts[lane]);
                }
            }
            self.weights[group] = weights;
            for (saved, &prior) in saved.iter_mut().zip(priors) {
                let leans = self.leans(group, prior);
                for question in (0..QUESTIONS).filter(|&question| self.chance.asks(question)) {
                    let price = price(&weights[question], &leans[question], prior);
                    *saved = from_fn(|lane| saved[lane] - paying * price[lane]);
                }
                for pattern in set_bits(self.present) {
                    let (counts, (answers, len)) =
                        (as_floats(&self.row(pattern)[group]), &answers[pattern]);
                    let gains = gains(&answers[..*len], &leans);
                    *saved = from_fn(|lane| saved[lane] + counts[lane] * gains[lane]);
                }
            }
        }
        let saved = saved[..priors.len()].iter().map(|lanes| lanes.iter().sum::<f32>());
        saved.fold(f32::MIN, f32::max) - self.pooled_gain(&answers)
    }

    /// What a unit of one column would gain, which is no evidence of a period.
    ///
    /// Chance never expects a turn for certain, so that a zigzag can score. But among sparse counts
    /// nearly every rise is followed by a fall, and every column would gain by leaning to falls.
    #[inline(always)]
    fn pooled_gain(&self, answers: &[([Answer; QUESTIONS], usize); PATTERNS]) -> f32 {
        if !self.chance.has_many_ties() {
            return 0.0;
        }
        let weight = |question: usize, is_yes: bool| {
            let groups = self.weights.iter().map(|weights| &weights[question][usize::from(is_yes)]);
            CLEAR + groups.flatten().sum::<f32>()
        };
        let leans = from_fn(|question| {
            let (no, yes) = (weight(question, false), weight(question, true));
            [yes / (no + yes); GROUP]
        });
        let gain = |pattern: usize| {
            let (answers, len) = &answers[pattern];
            self.totals[pattern] as f32 * gains(&answers[..*len], &leans)[0]
        };
        set_bits(self.present).map(gain).sum::<f32>().max(0.0)
    }

    #[inline(always)]
    fn leans(&self, group: usize, prior: f32) -> [Group; QUESTIONS] {
        let mut leans = [[0.5; GROUP]; QUESTIONS];
        for question in (0..QUESTIONS).filter(|&question| self.chance.asks(question)) {
            let [no, yes] = &self.weights[group][question];
            leans[question] = from_fn(|lane| {
                ((yes[lane] + prior) / (yes[lane] + no[lane] + 2.0 * prior)).clamp(1e-4, 1.0 - 1e-4)
            });
        }
        leans
    }

    /// What each of the level's cells earns against the unit that was learnt last.
    pub fn profile<'a>(&'a mut self, backend: Backend, level: &'a Level) -> Result<Profile<'a>> {
        let (width, row) = (self.width, self.width.next_multiple_of(GROUP) + SCORE_LANES);
        memory::grow(&mut self.earnings, PATTERNS * row, 0)?;
        dispatch!(backend, |_| self.write_earnings(level.patterns, row));
        set_bits(level.patterns)
            .for_each(|pattern| go_round(&mut self.earnings[pattern * row..], width));
        Ok(Profile { level, width, row, earnings: &self.earnings })
    }

    #[inline(always)]
    fn write_earnings(&mut self, patterns: u64, row: usize) {
        let cells: u32 = self.totals.iter().sum();
        for group in 0..self.weights.len() {
            let leans = self.leans(group, ALIGNING_PRIOR);
            for pattern in set_bits(patterns) {
                let (answers, len) = self.chance.answers(Pattern(pattern));
                let is_strange = self.totals[pattern] <= cells / 256 && Pattern(pattern).has_tie();
                let (gains, toll) =
                    (gains(&answers[..len], &leans), if is_strange { STRANGE } else { 0.0 });
                let earnings: [i16; GROUP] =
                    from_fn(|lane| fixed((gains[lane] - toll).clamp(-8.0, 8.0)));
                self.earnings[pattern * row + SCORE_LANES / 2 + group * GROUP..][..GROUP]
                    .copy_from_slice(&earnings);
            }
        }
    }

    /// The share of the comparisons that agree with their column's commonest.
    pub fn identity(&self) -> f64 {
        let (agreeing, all) = (0..self.width).fold((0, 0), |sum, column| {
            let (agreeing, all) =
                self.commonest(|pattern| self.row(pattern).as_flattened()[column]);
            (sum.0 + agreeing, sum.1 + all)
        });
        agreeing as f64 / all.max(1) as f64
    }

    /// How much more that is than with all the columns pooled.
    pub fn added_identity(&self) -> f64 {
        self.identity() - self.pooled_identity()
    }

    fn pooled_identity(&self) -> f64 {
        let (agreeing, all) = self.commonest(|pattern| self.totals[pattern]);
        agreeing as f64 / all.max(1) as f64
    }

    /// Whether the stretch is nearly all alike, and most of its rare events fall in columns where
    /// they are still the exception. A spike every 1,000 values is like that at a period of 200.
    pub fn misses_rare_events(&self) -> bool {
        let pooled = self.pooled_identity();
        pooled > 0.85 && self.identity() - pooled < 0.25 * (1.0 - pooled)
    }

    /// How often the unit turns from mostly rising to mostly falling.
    pub fn peaks(&self) -> usize {
        let height = |pattern: usize| [0, 1, -1, 0][Pattern(pattern).step()];
        let rise = |column: usize| {
            set_bits(self.present)
                .map(|pattern| {
                    height(pattern) * i64::from(self.row(pattern).as_flattened()[column])
                })
                .sum::<i64>()
        };
        let mut rises = (0..self.width).map(rise).filter(|&rise| rise != 0);
        let Some(first) = rises.next() else { return 0 };
        rises
            .chain([first])
            .fold((0, first), |(peaks, last), rise| {
                (peaks + usize::from(last > 0 && rise < 0), rise)
            })
            .0
    }

    /// The steps and strides that have their commonest sign, and all of them.
    fn commonest(&self, count_of: impl Fn(usize) -> u32) -> (u64, u64) {
        let mut signs = [[0u64; 4]; 2];
        for pattern in set_bits(self.present) {
            signs[0][Pattern(pattern).step()] += u64::from(count_of(pattern));
            signs[1][Pattern(pattern).stride()] += u64::from(count_of(pattern));
        }
        signs.iter().fold((0, 0), |sum, &[ties, rises, falls, _]| {
            (sum.0 + ties.max(rises).max(falls), sum.1 + ties + rises + falls)
        })
    }
}

#[inline(always)]
fn as_floats(counts: &[u32; GROUP]) -> Group {
    from_fn(|lane| counts[lane] as f32)
}

/// The bits by which each column makes these answers likelier than chance does.
#[inline(always)]
fn gains(answers: &[Answer], leans: &[Group; QUESTIONS]) -> Group {
    let (mut tilted, mut whole) = ([1.0; GROUP], [1.0; GROUP]);
    for answer in answers {
        let (base, sign) = if answer.is_yes { (0.0, 1.0) } else { (1.0, -1.0) };
        for lane in 0..GROUP {
            let lean = base + sign * leans[usize::from(answer.question)][lane];
            tilted[lane] *= lean;
            whole[lane] *= answer.chance * lean + (1.0 - answer.chance) * (1.0 - lean);
        }
    }
    from_fn(|lane| log2(tilted[lane] / whole[lane]))
}

/// The bits that it takes to learn each lean: what a beta prior loses against knowing it.
#[inline(always)]
fn price([no, yes]: &[Group; 2], leans: &Group, prior: f32) -> Group {
    from_fn(|lane| {
        let (no, yes) = (no[lane] + prior, yes[lane] + prior);
        let precision = 0.5 * log2((no + yes) / (2.0 * prior));
        // Stirling's formula is too kind to a column of two or three copies without this term.
        let few = LOG2_E / 12.0 * (1.5 / prior - (no + yes) / (no * yes) + 1.0 / (no + yes));
        precision + few - (prior - 0.5) * log2(4.0 * leans[lane] * (1.0 - leans[lane]))
    })
}

/// Counts the patterns of aligned cells.
pub struct Tally<'a> {
    level: &'a Level,
    counts: &'a mut [u32],
    row: usize,
}

impl Tally<'_> {
    #[inline(always)]
    pub fn add(&mut self, cell: Cell) {
        let Pattern(pattern) = self.level.pattern(cell.position);
        self.counts[pattern * self.row + cell.column] += 1;
    }

    /// Adds all the cells of `steady`.
    #[inline(always)]
    pub fn add_steady(&mut self, steady: &Steady, meter: Meter) -> Result<()> {
        let mut buffer = [0; BATCH];
        for (batch, from) in steady.range.clone().step_by(BATCH).enumerate() {
            meter.tick(batch, 0)?;
            let range = from..steady.range.end.min(from.saturating_add(BATCH));
            for &place in places(self.level, steady, range, self.row, &mut buffer) {
                self.counts[place as usize] += 1;
            }
        }
        Ok(())
    }
}

/// Where each cell of `range` lies in a table with a row for each pattern. Tuning a steady fit visits
/// its cells again and again, so they are worked out a vector at a time.
#[inline(always)]
fn places<'a>(
    level: &Level,
    steady: &Steady,
    range: Range<usize>,
    row: usize,
    buffer: &'a mut [u32; BATCH],
) -> &'a [u32] {
    let (places, codes) = (&mut buffer[..range.len()], level.codes(range.clone()));
    for ((place, &code), cell) in places.iter_mut().zip(codes).zip(steady.cells(range)) {
        *place = u32::from(code) % PATTERNS as u32 * row as u32 + cell.column as u32;
    }
    places
}

/// The earnings of a level's cells against a unit.
pub struct Profile<'a> {
    level: &'a Level,
    width: usize,
    row: usize,
    earnings: &'a [i16],
}

impl Profile<'_> {
    /// What each [`GRAIN`] of the cells in `range` earns. The range is at most a [`BATCH`].
    #[inline(always)]
    pub fn grains(&self, steady: &Steady, range: Range<usize>) -> [i32; BATCH / GRAIN] {
        let (mut buffer, mut sums) = ([0; BATCH], [0; BATCH / GRAIN]);
        let earnings = &self.earnings[SCORE_LANES / 2..];
        let places = places(self.level, steady, range, self.row, &mut buffer);
        for (sum, places) in sums.iter_mut().zip(places.chunks(GRAIN)) {
            *sum = places.iter().map(|&place| i32::from(earnings[place as usize])).sum();
        }
        sums
    }

    #[inline(always)]
    pub fn earned(&self, cell: Cell) -> i16 {
        self.earnings
            [self.level.pattern(cell.position).0 * self.row + SCORE_LANES / 2 + cell.column]
    }
}

impl Earnings for Profile<'_> {
    #[inline(always)]
    fn width(&self) -> usize {
        self.width
    }

    #[inline(always)]
    fn at<S: Simd>(&self, simd: S, position: usize, centre: usize) -> S::Scores {
        simd.scores_at(self.earnings, self.level.pattern(position).0 * self.row + centre)
    }
}
