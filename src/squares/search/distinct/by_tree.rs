//! Cuts the duplicates out of spans, without visiting their squares one by one.
//!
//! A square is the leftmost of its class exactly when it is longer than every match that its start
//! has further left. A copy of a square is a square of the same arm and kind, so the tree needs
//! only the stretches that the spans cover.

use crate::model::{Meter, Result};
use crate::sequence::Sequence;
use crate::squares::spans::{self, PackedSpan};
use crate::suffix_tree::{self, Matching, Minima, Text};
use crate::sys::memory::{self, TryGrow};
use std::ops::Range;

/// `spans` must hold the leftmost of the class of each of their squares.
pub fn keep_leftmost(
    sequence: &Sequence,
    mut spans: Vec<PackedSpan>,
    matching: Matching,
    meter: Meter,
) -> Result<Vec<PackedSpan>> {
    spans::sort_by_start(&mut spans, meter.part(0.0, 0.1))?;
    let mut pieces: Vec<Range<usize>> = Vec::new();
    for (done, span) in spans.iter().enumerate() {
        meter.silent().tick(done, spans.len())?;
        match pieces.last_mut() {
            Some(piece) if span.extent().start <= piece.end => {
                piece.end = piece.end.max(span.extent().end)
            }
            _ => pieces.try_push(span.extent())?,
        }
    }
    let mut text = Text::new(sequence, &pieces, meter.part(0.1, 0.2))?;
    let matches = suffix_tree::earlier_matches(&mut text, matching, meter.part(0.2, 0.8))?;
    drop(text);
    // The complements turn "the first long match" into a question about minima.
    let complements = Minima::new(memory::tabulate(matches.len(), meter, |i| !matches[i])?, meter)?;
    let matches = Minima::new(matches, meter)?;

    let mut kept = Vec::new();
    // How far left the current piece has moved in the text.
    let (mut piece, mut shift) = (0, pieces[0].start);
    for (done, span) in spans.iter().enumerate() {
        meter.part(0.8, 1.0).tick(done, spans.len())?;
        if span.starts().start >= pieces[piece].end {
            shift += pieces[piece + 1].start - pieces[piece].end - 1;
            piece += 1;
        }
        let (mut from, end) = (span.starts().start - shift, span.starts().end - shift);
        while from < end {
            meter.check()?;
            let first = matches.first_below(from..end, 2 * span.arm);
            from = complements.first_below(first..end, !(2 * span.arm - 1));
            if first < from {
                kept.try_push(PackedSpan::new(
                    first + shift..from + shift,
                    span.arm as usize,
                    span.kind,
                ))?;
            }
        }
    }
    Ok(kept)
}
