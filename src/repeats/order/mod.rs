//! The repeats of `ORDER`. Each round finds seeds in what the kept rows leave, and chooses among them.

mod blocks;
mod clock;
mod compare;
mod events;
mod follow;
mod fourier;
mod judge;
mod levels;
mod marks;
mod report;
mod season;
mod seasons;
mod shape;
mod signal;
mod spectrum;
mod symbols;

use super::bits::log2;
use super::choose::choose;
use super::crew::Crew;
use super::kept::Kept;
use super::model::{Fit, Seed, sort_by_place};
use super::race::{Race, Scope};
use super::rows::Rows;
use super::series::{Series, overlap, parts};
use super::tuning::*;
use crate::model::{Meter, Result};
use crate::simd::dispatch;
use crate::sys::memory::TryGrow;
use crate::sys::parallel::lock;
use levels::Levels;
use seasons::{Buffers, Seasons};
use signal::Signal;
use spectrum::{LEVELS_APART, Spectrum, WINDOW};
use std::ops::Range;
use std::sync::Mutex;
use symbols::{MOST_LAG, Symbols};

/// The most rows that are found under each other.
const MOST_NESTED: usize = 6;

/// The buffers of one thread, which serve series after series.
#[derive(Default)]
pub struct Workspace {
    seeder: Seeder,
    buffers: Buffers,
}

#[derive(Default)]
struct Seeder {
    fourier: fourier::Fourier,
    spectrum: Spectrum,
    symbols: Symbols,
    race: Race,
    seeds: Vec<Seed>,
}

pub fn find(
    series: &Series,
    threads: usize,
    workspace: &mut Workspace,
    rows: &Rows,
    meter: Meter,
) -> Result<()> {
    let (backend, silent) = (series.sequence.backend, meter.silent());
    let signal = Signal::read(series, silent)?;
    if signal.span.len() < 4 {
        return meter.finish();
    }
    let mut levels = Levels::blank(series.len(), silent)?;
    levels.refresh(backend, &signal.values, 0..series.len(), silent)?;
    let (kept, buffers) = (Kept::new(&signal.span, silent)?, &mut workspace.buffers);
    let refused = Kept::new(&signal.span, silent)?;
    let mut seasons =
        Seasons { backend, signal, levels, kept, refused, first_new: 0, buffers, meter: silent };
    let (mut crew, mut left) =
        (Crew { threads, workspace: &mut workspace.seeder }, meter.part(0.2, 0.95));
    for round in 0..MOST_NESTED {
        let seeds = seeds(&seasons, round, &mut crew, left.part(0.0, 0.4))?;
        seasons.first_new = seasons.kept.len();
        choose(&mut seasons, &seeds, left.part(0.4, 0.7))?;
        left = left.part(0.7, 1.0);
        if seasons.kept.len() == seasons.first_new {
            break;
        }
    }
    let Seasons { signal, kept, buffers, .. } = seasons;
    for mut season in kept.into_fits() {
        season.clock.reach = season.range();
        let drawn = &mut buffers.comparison.drawn;
        let row = dispatch!(backend, |_| {
            season.draw(&signal, drawn, silent)?;
            report::row(&season, &signal, drawn, &mut buffers.blocks, silent)
        })?;
        rows.add(series.number, &row, silent)?;
    }
    meter.finish()
}

/// The seeds of every window of every level, or after the first round of those under a new row.
fn seeds(
    seasons: &Seasons,
    round: usize,
    crew: &mut Crew<Seeder>,
    meter: Meter,
) -> Result<Vec<Seed>> {
    let Seasons { backend, signal, levels, kept, first_new, .. } = seasons;
    let values = |level: usize, cells: &Range<usize>| {
        overlap(&(cells.start << level..cells.end << level), &signal.span)
    };
    let is_changed = |range: &Range<usize>, period: f64| {
        round == 0 || kept.meeting(range, *first_new).any(|(_, row, _)| row.bears_on(period))
    };
    let has_changed = |level: usize, cells: &Range<usize>| {
        is_changed(&values(level, cells), (2u64 << level) as f64)
    };
    let windows = (0..levels.len()).flat_map(|level| {
        let all = signal.span.start >> level..signal.span.end >> level;
        parts(all.clone(), WINDOW).map(move |window| (level, window, all.clone()))
    });
    let tasks = windows.filter(|(level, window, _)| has_changed(*level, window));
    // The longer the series, the more seeds come by chance, and the dearer each is to try.
    let places = log2(signal.span.len() as f32 / 256.0).max(0.0);
    let found = Mutex::new(Vec::new());
    let tasks = tasks.map(|task| (task.1.len(), task)).map(|(size, task)| (task, size));
    crew.share(tasks, 2 * signal.span.len(), meter, |(level, window, all), seeder, meter| {
        let Seeder { fourier, spectrum, symbols, race, seeds } = seeder;
        let cells = levels.cells(&signal.values, level);
        seeds.clear();
        let has_room = level == 0 || all.len() >= 6 * LEAST_WANDERING;
        for tile in
            parts(window.clone(), WINDOW / 4).filter(|tile| has_room && has_changed(level, tile))
        {
            dispatch!(backend, |simd| symbols.read(
                simd,
                cells,
                tile.start.saturating_sub(MOST_LAG).max(all.start)..tile.end
            ))?;
            let scope =
                Scope { backend: *backend, range: tile, most_lag: MOST_LAG, meter: meter.silent() };
            race.run(&dispatch!(backend, |_| symbols.echoes()), &scope, seeds)?;
        }
        // Lag 1 runs only to win where the signal is flat, and a finer level sees a short lag better.
        seeds.retain(|seed| seed.period >= if level == 0 { 2.0 } else { LEAST_WANDERING as f64 });
        for seed in seeds.iter_mut() {
            (seed.range, seed.period) =
                (values(level, &seed.range), seed.period * (1 << level) as f64);
            seed.streak = seed.streak.as_ref().map(|streak| values(level, streak));
        }
        seeds.retain(|seed| seed.bits >= places - 4.0);
        if level % LEVELS_APART == 0 && all.len() >= 4 {
            // The last window reaches back, so that it is as long as the others.
            let window = window.end.saturating_sub(WINDOW).max(all.start)..window.end;
            let range = if window == all { signal.span.clone() } else { values(level, &window) };
            spectrum.search(
                *backend,
                fourier,
                &cells[window],
                1 << level,
                (&range, LEAST_LINE + places / 2.0),
                seeds,
            )?;
        }
        seeds.retain(|seed| is_changed(&seed.range, seed.period));
        lock(&found).try_extend(seeds)
    })?;
    let mut seeds = std::mem::take(&mut *lock(&found));
    sort_by_place(&mut seeds, meter.silent())?;
    // Two levels may see the very same line.
    seeds.dedup_by(|later, first| {
        let drift = first.range.len() as f64 * (1.0 / first.period - 1.0 / later.period);
        let is_same =
            (&later.range, &later.streak) == (&first.range, &first.streak) && drift < 0.01;
        first.bits = if is_same { first.bits.max(later.bits) } else { first.bits };
        is_same
    });
    Ok(seeds)
}

#[cfg(test)]
mod tests;
