//! Fits of `EXACT`.

use super::{Open, Outcome, middle, rank, widened};
use crate::model::{Meter, Result};
use crate::repeats::align::{Aligner, Cell, Path, Rules, Scratch, slip_cost};
use crate::repeats::goal::{Goal, KEPT_SCORE};
use crate::repeats::learn::{Consensus, Spelling, Unit};
use crate::repeats::read::{GAP, Letter, Letters};
use crate::repeats::seed::{LagOdds, Seed};
use crate::simd::{Backend, dispatch};
use crate::sys::memory::{self, TryGrow};
use std::hint::select_unpredictable;
use std::ops::Range;

const MOST_ROUNDS: usize = 10;

/// What a slip costs before any has been counted, and in a unit of one letter, which needs none.
const FIRST_SLIP: f32 = 6.0;
const NO_SLIP: f32 = 100.0;

/// From this lag, a faint seed is first aligned to the copy before it, which needs no unit.
const LONG_LAG: usize = 20;
const FAINT: f32 = 32.0;
const CONFIRMED: f32 = 20.0;

/// A fit with this score goes on through worse stretches than others do.
const STRONG: f32 = 400.0;

/// Among more copies than this, one odd copy cannot shape the unit.
const FEW_COPIES: f64 = 32.0;

pub struct Fit {
    pub path: Path,
    /// Its letters are numbered for the window in which it was learnt.
    pub unit: Unit,
}

impl Fit {
    pub fn rank(&self) -> f32 {
        rank(self.unit.score, self.path.width as f64, 0.2)
    }
}

pub struct Fitter<'a> {
    pub backend: Backend,
    pub goal: &'a Goal,
    /// The length of the whole series.
    pub len: usize,
    pub letters: &'a Letters,
    pub consensus: &'a mut Consensus,
    pub scratch: &'a mut Scratch,
    pub meter: Meter<'a>,
}

impl Fitter<'_> {
    /// Adds to `fits` what the best part of `seed` grows into.
    pub fn grow(&mut self, seed: &Seed, odds: LagOdds, fits: &mut Vec<Fit>) -> Result<Outcome> {
        let (window, size) = (self.letters.window.clone(), (4 * seed.lag).max(128));
        let streak = middle(seed.streak.as_ref().unwrap_or(&seed.range), size);
        let mut sample = widened(&streak, (size - streak.len()) / 2, &seed.range);
        let failed = Outcome { range: sample.clone(), period: None };
        if seed.lag >= LONG_LAG && seed.bits < FAINT {
            let Some(confirmed) = self.confirm(&streak, seed.lag, odds)? else { return Ok(failed) };
            sample = confirmed;
        }
        self.consensus.focus(self.letters, sample.clone(), self.meter)?;
        let (part, mut best) = (widened(&sample, size, &window), None::<Fit>);
        for width in self.widths(&sample, seed.lag, odds.chance).into_iter().flatten() {
            let first = self.first_copies(&sample, width)?;
            if let Some(fit) = self.polish(first, part.clone(), false)?
                && best.as_ref().is_none_or(|best| fit.rank() > best.rank())
            {
                best = Some(fit);
            }
        }
        let Some(mut best) = best.filter(|fit| fit.unit.score >= KEPT_SCORE) else {
            return Ok(failed);
        };
        if best.unit.score >= 48.0 || Open::of(&best.path.range(), &part, self.len).either() {
            let Some(grown) = self.take_further(best.path, window)? else { return Ok(failed) };
            best = grown;
        }
        let range = best.path.range();
        if range.end <= sample.start || sample.end <= range.start {
            self.split(best.path, fits)?;
            return Ok(failed);
        }
        let period = Some(best.path.width);
        self.split(best.path, fits)?;
        Ok(Outcome { range, period })
    }

    /// Polishes a path anew within `limits`, across long slips too.
    pub fn take_further(&mut self, path: Path, limits: Range<usize>) -> Result<Option<Fit>> {
        self.consensus.focus(self.letters, path.range(), self.meter)?;
        let Some(fit) = self.polish(path, limits.clone(), true)? else { return Ok(None) };
        let Some(copy) = self.typical_copy(&fit.path)? else { return Ok(Some(fit)) };
        let other = self.polish(copy, limits, true)?;
        Ok(Some(other.filter(|other| other.unit.score > fit.unit.score).unwrap_or(fit)))
    }

    /// A copy of the commonest length, if half of a few long copies have it and the unit does not.
    ///
    /// A unit that was first learnt from a copy with a long insertion keeps it, since the other
    /// copies each skip it in different columns.
    fn typical_copy(&self, path: &Path) -> Result<Option<Path>> {
        if path.width < LONG_LAG || !(3.0..FEW_COPIES).contains(&path.copies()) {
            return Ok(None);
        }
        let starts = path.passes(path.first_cell().column, 1, self.meter)?;
        let mut copies = memory::tabulate(starts.len() - 1, self.meter, |copy| {
            starts[copy] as usize..starts[copy + 1] as usize
        })?;
        copies.sort_unstable_by_key(|copy| (copy.len(), copy.start));
        let most = copies.chunk_by(|one, other| one.len() == other.len()).find(|alike| {
            let width = alike[0].len();
            2 * alike.len() >= copies.len()
                && width != path.width
                && self.goal.periods.contains(width)
        });
        most.map(|alike| Path::straight(alike[0].clone(), alike[0].len())).transpose()
    }

    /// The copies about `streak`, if they are like those before them for long enough.
    fn confirm(
        &mut self,
        streak: &Range<usize>,
        lag: usize,
        odds: LagOdds,
    ) -> Result<Option<Range<usize>>> {
        let window = &self.letters.window;
        let position = self.best_agreement(streak, lag).end - 1;
        if position < window.start + lag {
            return Ok(None);
        }
        let limits = widened(&(position..position + 1), 2 * lag, &(window.start + lag..window.end));
        let rules = Rules { limits, slip: 4.0, edges: [0.0; 2], bridges: false, is_long: false };
        let earnings = Spelling::of_window(self.letters, odds.agree, odds.differ);
        let mut aligner = Aligner {
            backend: self.backend,
            earnings: &earnings,
            rules,
            scratch: self.scratch,
            meter: self.meter,
        };
        let (path, gain) =
            aligner.through(Cell { position, column: position - lag - window.start })?;
        let range = path.range();
        Ok((gain >= CONFIRMED && 2 * range.len() >= lag).then(|| range.start - lag..range.end))
    }

    /// The seed's lag, its half and its third, and the two lags at which `sample` agrees best.
    fn widths(&self, sample: &Range<usize>, lag: usize, chance: f32) -> [Option<usize>; 5] {
        let (letters, periods) =
            (self.letters.within(middle(sample, 2048 + lag)), self.goal.periods);
        let lags = periods.min..=periods.max.min(lag + lag / 8).min(letters.len() * 3 / 5);
        let mut best = [(0.0, None); 2];
        dispatch!(self.backend, |_| for other in lags.take(4096) {
            let pairs = letters.iter().zip(&letters[other..]).take(2048);
            let excess = -(chance + 0.05) * pairs.len() as f32
                + f32::from(pairs.map(|(one, other)| u16::from(one == other)).sum::<u16>());
            let merit = (rank(excess, other as f64, 0.3) + 100.0, Some(other));
            if merit.0 > best[1].0 {
                best = if merit.0 > best[0].0 { [merit, best[0]] } else { [best[0], merit] };
            }
        });
        let part = |parts: usize| Some((lag + parts / 2) / parts).filter(|&width| width >= 7);
        let mut widths = [
            best[0].1,
            Some(lag),
            best[1].1.filter(|_| best[1].0 > best[0].0 - 0.5),
            part(2),
            part(3),
        ];
        for index in 0..widths.len() {
            let is_new = |width: &usize| !widths[..index].contains(&Some(*width));
            let agrees = |&width: &usize| {
                index < 3
                    || best
                        .iter()
                        .any(|best| best.1.is_some_and(|best| best.abs_diff(width) <= width / 8))
            };
            widths[index] = widths[index]
                .filter(is_new)
                .filter(agrees)
                .filter(|&width| periods.contains(width) && width <= sample.len());
        }
        widths
    }

    /// The later positions in `range` that agree best with those `lag` before, without a slip.
    fn best_agreement(&self, range: &Range<usize>, lag: usize) -> Range<usize> {
        // A short unit is taken from flawless copies, since one slip would spoil several columns.
        let differing = if lag < LONG_LAG { i32::MIN / 2 } else { -3 };
        let letters = self.letters.within(range.clone());
        let (mut sum, mut from, mut best) = (0, 0, (0, range.end - 1..range.end));
        for (index, (&earlier, &later)) in letters.iter().zip(letters.iter().skip(lag)).enumerate()
        {
            sum += select_unpredictable((earlier == later) & (later != GAP), 2, differing);
            (sum, from) = (sum.max(0), select_unpredictable(sum <= 0, index + 1, from));
            if sum > best.0 {
                best = (sum, range.start + lag + from..range.start + lag + index + 1);
            }
        }
        best.1
    }

    /// One copy, or a few short ones, from where `sample` agrees best with itself at this width.
    fn first_copies(&self, sample: &Range<usize>, width: usize) -> Result<Path> {
        let later = self.best_agreement(sample, width);
        let both = later.start.saturating_sub(width).max(sample.start)..later.end;
        let len = width * (both.len().min(12) / width).max(1);
        let start = middle(&both, len).start.min(sample.end - len);
        Path::straight(start..start + len, width)
    }

    /// Aligns and learns in turn, and returns the best fit that can be a repeat.
    fn polish(
        &mut self,
        mut path: Path,
        limits: Range<usize>,
        is_last: bool,
    ) -> Result<Option<Fit>> {
        let (mut best, mut last_score, mut used) = (None::<Fit>, f32::MIN, (Vec::new(), 0.0));
        for round in 0..MOST_ROUNDS {
            let unit = self.learn(&mut path)?;
            let (mut anchor, copies) = (path.anchor(), path.copies());
            let letters = self.consensus.mend(self.letters, &path, &unit.letters, &mut anchor)?;
            let slip = match letters.len() {
                1 => NO_SLIP,
                _ if round == 0 && !is_last => FIRST_SLIP,
                _ => slip_cost(&path),
            };
            let Unit { score, flaws, .. } = unit;
            if self.admits(&path) && best.as_ref().is_none_or(|best| score > best.unit.score) {
                best = Some(Fit { path, unit });
            }
            let is_settled = letters == used.0 && (flaws - used.1).abs() < 0.04;
            let is_hopeless =
                copies < if round < 3 { 1.3 } else { 1.7 } || score < 0.0 && round > 1;
            let has_stalled = score < last_score + 1.0 && (round > 1 || is_last);
            if round > 0 && (is_settled || is_hopeless || has_stalled) {
                break;
            }
            let earnings = self.consensus.spelling(self.letters, &letters, flaws)?;
            let rules = Rules {
                limits: limits.clone(),
                slip,
                edges: [0.0; 2],
                bridges: is_last,
                is_long: is_last && score > STRONG,
            };
            let mut aligner = Aligner {
                backend: self.backend,
                earnings: &earnings,
                rules,
                scratch: self.scratch,
                meter: self.meter,
            };
            path = aligner.through(anchor)?.0;
            (last_score, used) = (score, (letters, flaws));
        }
        Ok(best)
    }

    pub(super) fn admits(&self, path: &Path) -> bool {
        self.goal.admits(path.width as f64, path.copies())
    }

    /// The unit of `path`. If that is itself a repeat, the path is first folded onto one copy of it.
    pub(super) fn learn(&mut self, path: &mut Path) -> Result<Unit> {
        loop {
            let unit = self.consensus.learn(self.letters, path, self.meter)?;
            let Some(root) = root_of(&unit.letters) else { return Ok(unit) };
            *path = path.folded(root)?;
        }
    }

    /// The fit of `path` as it stands, with the chances of its own surroundings.
    pub fn rate(&mut self, mut path: Path) -> Result<Fit> {
        self.consensus.focus(self.letters, path.range(), self.meter)?;
        Ok(Fit { unit: self.learn(&mut path)?, path })
    }

    /// The same for the part of `path` in `range`, if there is one.
    pub fn rate_within(&mut self, path: &Path, range: Range<usize>) -> Result<Option<Fit>> {
        path.within(range)?.map(|part| self.rate(part)).transpose()
    }

    /// `fit` with its ends cut back to letters that agree with its unit, if it is worth keeping.
    pub fn trimmed(&mut self, mut fit: Fit) -> Result<Option<Fit>> {
        loop {
            let Fit { path, unit } = &fit;
            let agrees = |cell: Cell| {
                unit.letters[cell.column] != GAP
                    && unit.letters[cell.column] == self.letters.at(cell.position)
            };
            if agrees(path.first_cell()) && agrees(path.last_cell()) {
                let is_kept = unit.score >= KEPT_SCORE && self.admits(path);
                return Ok(is_kept.then_some(fit));
            }
            let (mut start, mut end) = (usize::MAX, 0);
            path.visit(self.meter, |cell| {
                if agrees(cell) {
                    (start, end) = (start.min(cell.position), cell.position + 1);
                }
            })?;
            let Some(cut) = self.rate_within(path, start..end)? else { return Ok(None) };
            fit = cut;
        }
    }

    /// Adds `fit` to `fits`, trimmed, if it is worth keeping.
    pub fn keep(&mut self, fit: Fit, fits: &mut Vec<Fit>) -> Result<()> {
        self.trimmed(fit)?.map_or(Ok(()), |fit| fits.try_push(fit))
    }
}

/// The length of the shortest part that `unit` is several copies of.
fn root_of(unit: &[Letter]) -> Option<usize> {
    (1..=unit.len() / 2).find(|&root| {
        unit[root] == unit[0]
            && unit.len().is_multiple_of(root)
            && unit[root..] == unit[..unit.len() - root]
    })
}
