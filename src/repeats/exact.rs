//! Drives the stages for `EXACT`.
//!
//! Fits that overlap, directly or through others, form a *cluster*, and can be chosen among without
//! regard to any other. A tile reports the clusters that no other tile can touch. The few that remain
//! are joined across the tiles, and each then gets a window of its own.

use super::choose;
use super::fit::exact::{Fit, Fitter};
use super::fit::{Grower, Open, Outcome, Pending, Workspace, widened};
use super::learn::AROUND;
use super::read::Series;
use super::report::{self, Rows};
use super::seed::{LagOdds, Scope, Seed};
use super::tiles::{self, Crew, Tile};
use crate::model::{Arms, Meter, Result};
use crate::sys::memory::TryGrow;
use crate::sys::parallel::lock;
use crate::sys::sort;
use std::ops::Range;
use std::sync::Mutex;

/// A repeat that begins just before a tile's core has its first copies here.
const RUN_UP: usize = 128;

pub fn find(series: &Series, mut crew: Crew, rows: &Rows, meter: Meter) -> Result<()> {
    // No repeat has fewer than 1.8 copies, and slips may shorten one.
    let lags = rows.goal.periods.at_most(series.len() - series.len() / 3);
    if lags.is_empty() {
        return Ok(());
    }
    let pending = Mutex::new(Vec::new());
    let tiles = tiles::of(series.len(), lags.max)
        .map(|tile| (tile.core.len(), tile))
        .map(|(size, tile)| (tile, size));
    crew.share(tiles, series.len(), meter.part(0.0, 0.95), |tile, workspace, meter| {
        search_tile(series, &tile, lags, workspace, rows, &pending, meter)
    })?;
    let mut pending = std::mem::take(&mut *lock(&pending));
    let total = pending.len();
    sort_by_place(&mut pending, meter.silent())?;
    let clusters = clusters(pending).map(|cluster| {
        let size = cluster.as_ref().map_or(0, |(_, fits)| fits.len());
        (cluster, size)
    });
    crew.share(clusters, total, meter.part(0.95, 1.0), |cluster, workspace, meter| {
        let (range, fits) = cluster?;
        finish_cluster(series, range, fits, workspace, rows, meter)
    })
}

fn search_tile(
    series: &Series,
    tile: &Tile,
    lags: Arms,
    workspace: &mut Workspace,
    rows: &Rows,
    pending: &Mutex<Vec<Pending>>,
    meter: Meter,
) -> Result<()> {
    let Workspace { letters, seeder, agenda, consensus, scratch, .. } = workspace;
    let (backend, len) = (series.sequence.backend, series.len());
    letters.read(series, tile.window.clone(), meter)?;
    if letters.alphabet == 0 {
        return Ok(());
    }
    consensus.reset(letters, meter)?;
    let range = tile.core.start.saturating_sub(RUN_UP)..tile.core.end;
    let odds = seeder.search_letters(letters, &Scope { backend, range, lags, meter })?;
    let fitter = Fitter { backend, goal: &rows.goal, len, letters, consensus, scratch, meter };
    let mut search = Search { fitter, odds, fits: Vec::new() };
    agenda.work_through(&seeder.seeds, &tile.window, meter, &mut search)?;

    let mut placed = Vec::new();
    for fit in search.fits {
        let open = Open::of(&fit.path.range(), &tile.window, len);
        placed.try_push((fit, open))?;
    }
    sort_by_place(&mut placed, meter)?;
    let mut own = Vec::new();
    for cluster in clusters(placed) {
        let (range, fits) = cluster?;
        if tile.own.start <= range.start && range.end <= tile.own.end {
            fits.into_iter().try_for_each(|(fit, _)| own.try_push(fit))?;
        } else {
            let mut pending = lock(pending);
            fits.into_iter().try_for_each(|fit| pending.try_push(fit))?;
        }
    }
    report_best(series, own, &mut search.fitter, rows)
}

/// The fits of one tile.
struct Search<'a> {
    fitter: Fitter<'a>,
    odds: LagOdds,
    fits: Vec<Fit>,
}

impl Grower for Search<'_> {
    fn grow(&mut self, seed: &Seed) -> Result<Outcome> {
        self.fitter.grow(seed, self.odds, &mut self.fits)
    }

    fn saved_within(&mut self, range: &Range<usize>) -> Result<f32> {
        self.fits.iter().try_fold(0.0, |saved, fit| {
            let part = self.fitter.rate_within(&fit.path, range.clone())?;
            Ok(saved + part.map_or(0.0, |part| part.unit.score.max(0.0)))
        })
    }
}

fn finish_cluster(
    series: &Series,
    range: Range<usize>,
    pending: Vec<Pending>,
    workspace: &mut Workspace,
    rows: &Rows,
    meter: Meter,
) -> Result<()> {
    let Workspace { letters, consensus, scratch, .. } = workspace;
    let (backend, len) = (series.sequence.backend, series.len());
    letters.read(series, widened(&range, AROUND, &(0..len)), meter)?;
    consensus.reset(letters, meter)?;
    let mut fitter = Fitter { backend, goal: &rows.goal, len, letters, consensus, scratch, meter };
    let fits = fitter.across_tiles(pending, &range)?;
    report_best(series, fits, &mut fitter, rows)
}

fn report_best(series: &Series, fits: Vec<Fit>, fitter: &mut Fitter, rows: &Rows) -> Result<()> {
    choose::exact::choose(fits, fitter)?.try_for_each(|fit| {
        report::exact::add(rows, series.number, &fit, fitter.letters, fitter.meter)
    })
}

/// The order is total, so it does not show which thread was first.
fn sort_by_place(fits: &mut [Pending], meter: Meter) -> Result<()> {
    sort::by_comparison(fits, meter, &|(one, open): &Pending, (other, other_open): &Pending| {
        let place = |fit: &Fit| (fit.path.range().start, fit.path.width);
        place(one)
            .cmp(&place(other))
            .then_with(|| (one.path.pieces(), open).cmp(&(other.path.pieces(), other_open)))
    })
}

/// The clusters of fits that are in order of their starts, each with the range that it covers.
fn clusters(fits: Vec<Pending>) -> impl Iterator<Item = Result<(Range<usize>, Vec<Pending>)>> {
    let mut fits = fits.into_iter().peekable();
    std::iter::from_fn(move || {
        let (mut range, mut cluster) = (fits.peek()?.0.path.range(), Vec::new());
        while let Some(next) = fits.next_if(|(fit, _)| fit.path.range().start < range.end) {
            range.end = range.end.max(next.0.path.range().end);
            if let Err(error) = cluster.try_push(next) {
                return Some(Err(error));
            }
        }
        Some(Ok((range, cluster)))
    })
}
