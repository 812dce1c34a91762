//! The row of an `EXACT` fit. Its first copy begins at its start, and its unit is spelt from there.

use super::letters::{GAP, Letters};
use super::tandem::Tandem;
use crate::model::{Lane, Meter, Repeat, Result, Row};
use crate::repeats::model::Fit;
use crate::sys::memory::{self, TryGrow};

const UNSEEN: u32 = u32::MAX;

pub fn repeat(fit: &Tandem, score: f32) -> Repeat {
    let (path, range) = (&fit.reading.path, fit.range());
    // An inserted letter and a skipped column each count as one that disagrees.
    let skipped: usize = path.slips().map(|slip| slip.skipped).sum();
    Repeat {
        start: range.start,
        length: range.len(),
        period: path.width as f64,
        copies: path.copies(),
        identity: fit.unit.agreeing as f64 / (range.len() - fit.unit.gaps + skipped) as f64,
        score: score.into(),
    }
}

pub fn row(repeat: Repeat, fit: &Tandem, letters: &Letters, meter: Meter) -> Result<Row> {
    let path = &fit.reading.path;
    let (width, first) = (path.width, path.first_cell().column);
    let mut bounds = path.passes(first, meter)?;
    bounds.try_push(fit.range().end as u32)?;

    // For each column the first position that has its letter, and for each copy the places that count.
    let mut unit = memory::filled(width, UNSEEN, meter)?;
    let mut places =
        memory::tabulate(bounds.len() - 1, meter, |copy| bounds[copy + 1] - bounds[copy])?;
    let (mut identities, mut copy) = (memory::filled(places.len(), 0.0, meter)?, 0);
    let (mut agreeing, mut end) = (0u32, bounds[1] as usize);
    path.visit(meter, |cell| {
        while cell.position >= end {
            (identities[copy], agreeing) = (agreeing.into(), 0);
            (copy, end) = (copy + 1, bounds[copy + 2] as usize);
        }
        let letter = letters.at(cell.position);
        let is_same = letter == fit.unit.columns[cell.column].letter;
        unit[cell.column] =
            unit[cell.column].min(if is_same { cell.position as u32 } else { UNSEEN });
        if letter == GAP { places[copy] -= 1 } else { agreeing += u32::from(is_same) }
    })?;
    identities[copy] = agreeing.into();
    unit.rotate_left(first);
    let turned = |column: usize| (column + width - first) % width;
    for slip in path.slips().filter(|slip| slip.skipped > 0) {
        // The columns after the end of the unit are the next copy's.
        let (at, next) = (slip.at.position as u32, (slip.at.position + slip.inserted) as u32);
        let copy_of = |position: u32| bounds.partition_point(|&bound| bound <= position) - 1;
        let own = slip.skipped.min((width - turned(slip.at.column)) % width);
        places[copy_of(at - 1)] += own as u32;
        places[copy_of(next)] += (slip.skipped - own) as u32;
    }
    for (copy, (identity, places)) in identities.iter_mut().zip(places).enumerate() {
        meter.silent().tick(copy, 0)?;
        *identity = if places == 0 { 1.0 } else { *identity / f64::from(places) };
    }
    let lanes = memory::tabulate(path.pieces().len(), meter, |number| {
        let (piece, range) = (path.pieces()[number], path.pieces()[number].range());
        let column = turned(piece.cell(range.start, width).column) as f64;
        Lane { start: range.start as u32, len: range.len() as u32, column, pace: 1.0 }
    })?;
    Ok(Row { repeat, bounds, unit, identities, lanes })
}
