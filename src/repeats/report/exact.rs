//! The row of an `EXACT` fit. Its first copy begins at its start, and its unit is spelt from there.

use super::Rows;
use crate::model::{Meter, Repeat, Result};
use crate::repeats::fit::exact::Fit;
use crate::repeats::read::Letters;
use crate::sys::memory::{self, TryGrow};

pub fn add(rows: &Rows, series: usize, fit: &Fit, letters: &Letters, meter: Meter) -> Result<()> {
    let Fit { path, unit } = fit;
    let (range, first) = (path.range(), path.first_cell().column);
    // An inserted letter and a skipped column each count as one that disagrees.
    let skipped: usize = path.slips().map(|slip| slip.skipped).sum();
    let row = Repeat {
        start: range.start,
        length: range.len(),
        period: path.width as f64,
        copies: path.copies(),
        identity: unit.agreeing as f64 / (range.len() - unit.gaps + skipped) as f64,
        score: unit.score.into(),
    };
    if !rows.goal.keeps(&row) {
        return Ok(());
    }
    let mut bounds = path.passes(first, 1, meter)?;
    bounds.try_push(range.end as u32)?;
    let mut spelt = spelt(fit, letters, meter)?;
    spelt.rotate_left(first);
    rows.add(series, row, &bounds, spelt.iter().map(|&position| position as usize))
}

/// For each column, the first position that has its letter.
fn spelt(Fit { path, unit }: &Fit, letters: &Letters, meter: Meter) -> Result<Vec<u32>> {
    const UNSEEN: u32 = u32::MAX;
    let (mut spelt, mut unseen) = (memory::filled(path.width, UNSEEN, meter)?, path.width);
    for (done, cell) in (1..).zip(path.cells()) {
        meter.tick(done, 0)?;
        if spelt[cell.column] == UNSEEN && letters.at(cell.position) == unit.letters[cell.column] {
            (spelt[cell.column], unseen) = (cell.position as u32, unseen - 1);
            if unseen == 0 {
                break;
            }
        }
    }
    Ok(spelt)
}
