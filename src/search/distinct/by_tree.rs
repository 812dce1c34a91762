//! Cuts the duplicates out of rows, without visiting their squares one by one.
//!
//! A square is the leftmost of its class exactly when it is longer than every match that its start
//! has further left. A copy of a square is a square of the same arm and kind, so the tree needs
//! only the stretches that the rows cover.

use crate::engines::rows::{self, Row};
use crate::index::{self, Matching, Minima, Text};
use crate::model::{Meter, Result};
use crate::sequence::Sequence;
use crate::sys::memory::{self, TryGrow};
use std::ops::Range;

/// `rows` must hold the leftmost of the class of each of their squares.
pub fn keep_leftmost(
    sequence: &Sequence,
    mut rows: Vec<Row>,
    matching: Matching,
    meter: Meter,
) -> Result<Vec<Row>> {
    rows::sort_by_start(&mut rows, meter.part(0.0, 0.1))?;
    let mut pieces: Vec<Range<usize>> = Vec::new();
    for (done, row) in rows.iter().enumerate() {
        meter.silent().tick(done, rows.len())?;
        match pieces.last_mut() {
            Some(piece) if row.extent().start <= piece.end => {
                piece.end = piece.end.max(row.extent().end)
            }
            _ => pieces.try_push(row.extent())?,
        }
    }
    let mut text = Text::new(sequence, &pieces, meter.part(0.1, 0.2))?;
    let matches = index::earlier_matches(&mut text, matching, meter.part(0.2, 0.8))?;
    drop(text);
    // The complements turn "the first long match" into a question about minima.
    let complements = Minima::new(memory::tabulate(matches.len(), meter, |i| !matches[i])?, meter)?;
    let matches = Minima::new(matches, meter)?;

    let mut kept = Vec::new();
    // How far left the current piece has moved in the text.
    let (mut piece, mut shift) = (0, pieces[0].start);
    for (done, row) in rows.iter().enumerate() {
        meter.part(0.8, 1.0).tick(done, rows.len())?;
        if row.starts().start >= pieces[piece].end {
            shift += pieces[piece + 1].start - pieces[piece].end - 1;
            piece += 1;
        }
        let (mut from, end) = (row.starts().start - shift, row.starts().end - shift);
        while from < end {
            meter.check()?;
            let first = matches.first_below(from..end, 2 * row.arm);
            from = complements.first_below(first..end, !(2 * row.arm - 1));
            if first < from {
                kept.try_push(Row::new(first + shift..from + shift, row.arm as usize, row.kind))?;
            }
        }
    }
    Ok(kept)
}
