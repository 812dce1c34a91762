//! The repeats of `EXACT`. Threads share the tiles that seeds are found in, and then the *regions*:
//! stretches that no seed joins, so that rows can be chosen in each without regard to any other.

mod chance;
mod consensus;
mod echoes;
mod ledger;
mod letters;
mod report;
mod review;
mod runs;
mod spelling;
mod start;
mod tandem;
mod tandems;
mod words;

use super::choose::choose;
use super::crew::Crew;
use super::kept::Kept;
use super::model::{Seed, sort_by_place};
use super::rows::Rows;
use super::series::{Series, parts, widened};
use crate::model::{Meter, Result};
use crate::sys::memory::TryGrow;
use crate::sys::parallel::lock;
use echoes::{MOST_LAG, TILE};
use letters::Letters;
use std::ops::Range;
use std::sync::Mutex;
use tandems::{Buffers, Tandems};

/// The buffers of one thread, which serve series after series.
#[derive(Default)]
pub struct Workspace {
    letters: Letters,
    buffers: Buffers,
}

pub fn find(
    series: &Series,
    threads: usize,
    workspace: &mut Workspace,
    rows: &Rows,
    meter: Meter,
) -> Result<()> {
    let (backend, len, Workspace { letters, buffers }) =
        (series.sequence.backend, series.len(), workspace);
    letters.read(series, meter.part(0.0, 0.1))?;
    if letters.alphabet == 0 || len < 2 {
        return meter.finish();
    }
    let (letters, mut crew, found) =
        (&*letters, Crew { threads, workspace: buffers }, Mutex::new(Vec::new()));
    // One thread goes through the words, which have no tile, while the others begin to race.
    let words = (len > 3 * MOST_LAG / 2).then_some((None, len / 4));
    let tasks = words.into_iter().chain(
        parts(0..len, TILE)
            .filter(|tile| series.segments_in(tile.clone()).next().is_some())
            .map(|tile| (Some(tile.clone()), tile.len())),
    );
    crew.share(tasks, len + len / 4, meter.part(0.1, 0.5), |tile, buffers, meter| {
        let mut seeds = Vec::new();
        match tile {
            Some(tile) => buffers.echoes.race(
                backend,
                letters,
                tile,
                (MOST_LAG.min(len - len / 3), true),
                &mut seeds,
                meter,
            )?,
            None => words::search(letters, MOST_LAG, &mut seeds, meter)?,
        }
        lock(&found).try_extend(&seeds)
    })?;
    let mut seeds = std::mem::take(&mut *lock(&found));
    sort_by_place(&mut seeds, meter.silent())?;
    let regions =
        regions(&seeds, len).map(|(region, seeds)| ((region.clone(), seeds), region.len()));
    crew.share(regions, len, meter.part(0.5, 1.0), |(region, seeds), buffers, meter| {
        buffers.chance.reset(letters, meter.silent())?;
        let kept = Kept::new(&region, meter.silent())?;
        let mut tandems =
            Tandems { backend, letters, region, kept, buffers, meter: meter.silent() };
        choose(&mut tandems, seeds, meter.part(0.0, 0.8))?;
        tandems.review()?;
        for fit in tandems.kept.fits() {
            // The row that it lay in may be gone by now.
            let share = if fit.share < 1.0 { tandems.novel_share(fit) / fit.share } else { 1.0 };
            let repeat = report::repeat(fit, share * fit.bits);
            if rows.goal.keeps(&repeat) {
                let row = report::row(repeat, fit, letters, meter.silent())?;
                rows.add(series.number, &row, meter)?;
            }
        }
        Ok(())
    })?;
    meter.finish()
}

/// Cuts a series about once in a tile, half way between two seeds that are well apart.
fn regions(mut seeds: &[Seed], len: usize) -> impl Iterator<Item = (Range<usize>, &[Seed])> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let (mut reach, mut end, mut count) = (start, len, seeds.len());
        for (number, seed) in seeds.iter().enumerate() {
            let own = widened(&seed.range, seed.period as usize + MOST_LAG / 4, &(0..len));
            if number > 0 && own.start >= reach.max(start + TILE) {
                (end, count) = (reach.midpoint(own.start), number);
                break;
            }
            reach = reach.max(own.end);
        }
        let own = seeds.split_off(..count).filter(|own| !own.is_empty())?;
        Some((std::mem::replace(&mut start, end)..end, own))
    })
}

#[cfg(test)]
mod tests;
