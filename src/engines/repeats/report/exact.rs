//! The row of an `EXACT` fit. Its first copy begins at its start, and its unit is spelt from there.

use super::Rows;
use crate::engines::repeats::fit::exact::{Fit, Fitter};
use crate::engines::repeats::read::GAP;
use crate::model::{Repeat, Result};
use crate::sys::memory::{self, TryGrow};

pub fn add(
    rows: &Rows,
    series: usize,
    Fit { path, score }: Fit,
    fitter: &mut Fitter,
) -> Result<()> {
    let (range, first) = (path.range(), path.first_cell().column);
    let mut row = Repeat {
        start: range.start,
        length: range.len(),
        period: path.width as f64,
        copies: path.copies(),
        identity: 0.0,
        score: score.into(),
    };
    if !rows.goal.keeps(&row) {
        return Ok(());
    }
    let unit = fitter.consensus.learn(fitter.letters, &path, fitter.meter)?.letters;
    let (mut spelt, mut agreeing, mut gaps) =
        (memory::filled(path.width, u32::MAX, fitter.meter)?, 0, 0);
    path.visit(fitter.meter, |cell| {
        let letter = fitter.letters.at(cell.position);
        gaps += usize::from(letter == GAP);
        if letter == unit[cell.column] {
            agreeing += usize::from(letter != GAP);
            spelt[cell.column] = spelt[cell.column].min(cell.position as u32);
        }
    })?;
    // An inserted letter and a skipped column each count as one that disagrees.
    let skipped: usize = path.slips().map(|slip| slip.skipped).sum();
    row.identity = agreeing as f64 / (range.len() - gaps + skipped) as f64;
    let mut bounds = path.passes(first, 1, fitter.meter)?;
    bounds.try_push(range.end as u32)?;
    spelt.rotate_left(first);
    rows.add(series, row, &bounds, spelt.iter().map(|&position| position as usize))
}
