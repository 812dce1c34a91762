//! Drives the stages for `ORDER`: reads every level, fits each tile of each, takes the fits that
//! cross tiles further, and then chooses among the fits of all levels.

use super::choose;
use super::choose::{Rhythm, order::APART};
use super::fit::order::{Fit, Fitter, Fitters, LEAST_WIDTH, MOST_WIDTH};
use super::fit::{Grower, Open, Outcome, Workspace, nearly_reaches, pin};
use super::goal::{Goal, KEPT_SCORE};
use super::read::{Level, MOST_LAG, Series};
use super::report::{self, Rows};
use super::seed::{Scope, Seed};
use super::tiles::{self, Crew, Tile};
use crate::model::{Arms, Meter, Result};
use crate::sys::memory::{self, TryGrow};
use crate::sys::parallel::lock;
use crate::sys::sort;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The cells that a thread reads at a time.
const PIECE: usize = 1 << 15;

/// No more fits of one rhythm are taken through the same place, which keeps the time linear.
const MOST_RIVALS: usize = 6;

/// A fit, its tile's start and its number there, and where that tile's window may have stopped it.
type Pending = (Fit, [usize; 2], Open);

pub fn find(series: &Series, mut crew: Crew, rows: &Rows, meter: Meter) -> Result<()> {
    let levels = read_levels(series, &rows.goal, &mut crew, meter.part(0.0, 0.2))?;
    let task = Task { series, goal: &rows.goal, levels: &levels };
    let cells = levels.iter().map(|level| level.len).sum();

    let pending = Mutex::new(Vec::new());
    let tiles = levels.iter().flat_map(|level| {
        tiles::of(level.len, MOST_LAG).map(move |tile| (tile.core.len(), level, tile))
    });
    let tiles = tiles.map(|(size, level, tile)| ((level, tile), size));
    crew.share(tiles, cells, meter.part(0.2, 0.8), |(level, tile), workspace, meter| {
        let fits = task.search_tile(level, &tile, workspace, meter)?;
        let mut pending = lock(&pending);
        fits.into_iter().enumerate().try_for_each(|(number, fit)| {
            let open = Open::of(&fit.course.range(), &tile.window, level.len);
            pending.try_push((fit, [tile.core.start, number], open))
        })
    })?;
    let mut pending = std::mem::take(&mut *lock(&pending));
    sort::by_comparison(&mut pending, meter.silent(), &|one: &Pending, other| {
        (place(&one.0), one.1).cmp(&(place(&other.0), other.1))
    })?;

    let mut by_level = memory::tabulate(levels.len(), meter.silent(), |_| Vec::new())?;
    pending.into_iter().try_for_each(|fit| by_level[fit.0.scale.ilog2() as usize].try_push(fit))?;
    let tasks = by_level.iter_mut().zip(levels.iter().map(|level| level.len));
    crew.share(tasks, cells, meter.part(0.8, 0.95), |pending, workspace, meter| {
        task.finish_level(pending, workspace, meter)
    })?;

    let mut fits = Vec::new();
    by_level.into_iter().flatten().try_for_each(|(fit, ..)| fits.try_push(fit))?;
    let mut fitters = task.fitters(crew.workspace, meter.silent());
    let mut rhythms = Vec::new();
    for mut rhythm in choose::order::choose(fits, series.len(), &mut fitters)? {
        // On a finer level, a slower rhythm would only take in more of the faster ones.
        if !rhythm.holds_another {
            let fit = fitters.steady_if_possible(rhythm.fit)?;
            rhythm.fit = fitters.sharpen(fit)?;
        }
        rhythms.try_push(rhythm)?;
    }
    close_up(&mut rhythms, &mut fitters)?;
    for mut rhythm in rhythms {
        let mut fitter = fitters.of(rhythm.fit.scale);
        pin::period(series, &mut rhythm.fit, &mut fitter)?;
        report::order::add(rows, series, rhythm, &mut fitter)?;
    }
    meter.finish()
}

/// Where a few copies lie between two rows with near periods, the one that scores less takes them.
fn close_up(rhythms: &mut [Rhythm], fitters: &mut Fitters) -> Result<()> {
    const NEIGHBOURS: usize = 8;
    let by_start = |rhythm: &Rhythm| (rhythm.fit.range().start, rhythm.fit.period.to_bits());
    sort::by_comparison(rhythms, fitters.meter, &|one, other| by_start(one).cmp(&by_start(other)))?;
    for first in 0..rhythms.len() {
        let (period, earlier) = (rhythms[first].fit.period, rhythms[first].fit.range());
        let ratio = |other: usize| {
            (rhythms[other].fit.period / period).max(period / rhythms[other].fit.period)
        };
        let Some(second) =
            (first + 1..rhythms.len()).take(NEIGHBOURS).find(|&other| ratio(other) < APART)
        else {
            continue;
        };
        let later = rhythms[second].fit.range();
        let between = later.start.saturating_sub(earlier.end) as f64 / period;
        if ratio(second) > 1.5 || !(0.75..6.0).contains(&between) {
            continue;
        }
        let (weaker, limits) = if rhythms[first].score() < rhythms[second].score() {
            (&mut rhythms[first], earlier.start..later.start)
        } else {
            (&mut rhythms[second], earlier.end..later.end)
        };
        if !weaker.holds_another
            && let Some(longer) = fitters.stretch(&weaker.fit, limits)?
        {
            weaker.fit = longer;
        }
    }
    Ok(())
}

/// With the tile and the number, this orders fits without showing which thread was first.
fn place(fit: &Fit) -> impl Ord + use<> {
    let range = fit.course.range();
    (fit.scale, range.start, fit.period.to_bits())
}

/// The lags that a level of this scale looks at. A period that is not whole lies between two. Level 0
/// looks further, for units that are all detail, of which coarser levels see little.
fn lags_of(goal: &Goal, scale: usize) -> Arms {
    let lags = Arms {
        min: (goal.periods.min - 1) / scale,
        max: (goal.periods.max / scale).saturating_add(1),
    };
    lags.at_least(if scale == 1 { 2 } else { LEAST_WIDTH }).at_most(if scale == 1 {
        MOST_LAG
    } else {
        MOST_WIDTH
    })
}

fn read_levels(series: &Series, goal: &Goal, crew: &mut Crew, meter: Meter) -> Result<Vec<Level>> {
    let (mut levels, mut scale) = (Vec::new(), 1);
    while series.len() / scale >= 2 * LEAST_WIDTH
        && (scale == 1 || goal.periods.max / scale + 1 >= LEAST_WIDTH)
    {
        levels.try_push(Level::blank(series, scale, meter)?)?;
        scale *= 2;
    }
    let patterns = memory::tabulate(levels.len(), meter, |_| AtomicU64::new(0))?;
    let cells = levels.iter().map(|level| level.len).sum();
    let pieces = levels.iter_mut().zip(&patterns).flat_map(|(level, patterns)| {
        let scale = level.scale;
        level.codes_mut().chunks_mut(PIECE).enumerate().map(move |(number, codes)| {
            let size = codes.len();
            ((scale, number * PIECE, codes, patterns), size)
        })
    });
    crew.share(pieces, cells, meter, |(scale, first, codes, patterns), _, meter| {
        patterns.fetch_or(Level::write(series, scale, first, codes, meter)?, Relaxed);
        Ok(())
    })?;
    levels
        .iter_mut()
        .zip(patterns)
        .for_each(|(level, patterns)| level.patterns = patterns.into_inner());
    Ok(levels)
}

struct Task<'a> {
    series: &'a Series<'a>,
    goal: &'a Goal,
    levels: &'a [Level],
}

impl<'a> Task<'a> {
    fn fitters<'w>(&'w self, workspace: &'w mut Workspace, meter: Meter<'w>) -> Fitters<'w> {
        let Workspace { odds, scratch, .. } = workspace;
        Fitters {
            backend: self.series.sequence.backend,
            goal: self.goal,
            levels: self.levels,
            odds,
            scratch,
            meter,
        }
    }

    fn search_tile(
        &self,
        level: &Level,
        tile: &Tile,
        workspace: &mut Workspace,
        meter: Meter,
    ) -> Result<Vec<Fit>> {
        let lags = lags_of(self.goal, level.scale).at_most(level.len / 2);
        if lags.is_empty() {
            return Ok(Vec::new());
        }
        let Workspace { seeder, agenda, odds, scratch, .. } = workspace;
        let backend = self.series.sequence.backend;
        seeder.search_signs(level, &Scope { backend, range: tile.core.clone(), lags, meter })?;
        let mut fitters =
            Fitters { backend, goal: self.goal, levels: self.levels, odds, scratch, meter };
        let fitter = fitters.of(level.scale);
        let mut search = Search { fitter, window: &tile.window, fits: Vec::new() };
        agenda.work_through(&seeder.seeds, &tile.window, meter, &mut search)?;
        Ok(search.fits)
    }

    /// Takes each open fit further, unless one that began earlier stands for it.
    fn finish_level(
        &self,
        pending: &mut Vec<Pending>,
        workspace: &mut Workspace,
        meter: Meter,
    ) -> Result<()> {
        // The numbers in `pending` of the fits that have been taken further, and are not yet passed.
        let (mut fitters, mut grown) = (self.fitters(workspace, meter), Vec::<usize>::new());
        for (mut fit, tile, open) in std::mem::take(pending) {
            let (own, mut fitter) = (fit.course.range(), fitters.of(fit.scale));
            grown.retain(|&number| pending[number].0.course.range().end > own.start);
            if is_stood_for(&fit, grown.iter().map(|&number| &pending[number].0), &mut fitter)? {
                continue;
            } else if open.either() {
                let limits = open.earliest(own.start)..fitter.level.len;
                fit = fitter.take_further(fit, &limits)?;
            }
            if fit.score >= KEPT_SCORE {
                if open.either() {
                    grown.try_push(pending.len())?;
                }
                pending.try_push((fit, tile, open))?;
            }
        }
        Ok(())
    }
}

/// Whether one of `grown` covers `fit`, and does nearly as well there with its period or a part of it.
fn is_stood_for<'a>(
    fit: &Fit,
    grown: impl Iterator<Item = &'a Fit>,
    fitter: &mut Fitter,
) -> Result<bool> {
    let own = fit.course.range();
    let density = |fit: &Fit| fit.score / fit.course.range().len() as f32;
    let rivals = grown.filter(|grown| {
        nearly_reaches(&grown.course.range(), &own)
            && (0.91..APART).contains(&(fit.period / grown.period))
    });
    for (tried, rival) in (1..).zip(rivals) {
        let is_alike = fit.period < 1.1 * rival.period && density(rival) >= 0.85 * density(fit);
        if is_alike
            || tried == MOST_RIVALS
            || fitter
                .rate_within(&rival.course, own.clone())?
                .is_some_and(|part| !fit.outdoes(&part))
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The fits of one tile.
struct Search<'a> {
    fitter: Fitter<'a>,
    window: &'a Range<usize>,
    fits: Vec<Fit>,
}

impl Grower for Search<'_> {
    fn grow(&mut self, seed: &Seed) -> Result<Outcome> {
        self.fitter.grow(seed, self.window, &mut self.fits)
    }

    fn saved_within(&mut self, range: &Range<usize>) -> Result<f32> {
        self.fits.iter().try_fold(0.0, |saved, fit| {
            let part = self.fitter.rate_within(&fit.course, range.clone())?;
            Ok(saved + part.map_or(0.0, |part| part.score.max(0.0)))
        })
    }
}
