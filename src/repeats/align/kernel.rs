//! One walk of a banded alignment, and the way back.
//!
//! Each step takes one position. Lane `k` holds the best score of an alignment that has then got to
//! column `centre + k - 8`. The centre moves on one column with each step, so a copy without slips
//! stays in one lane. Walking forward:
//!
//! ```text
//! lane           k-1     k     k+1       next     the position takes the next column
//! before          a      b      c        skip     it takes the column after that one
//!                   \    |    /          insert   it takes none, and earns nothing
//!               skip  \  |  /  insert
//! after                  d               d = max(b + earned, a + earned - slip, c - slip)
//! ```
//!
//! No lane waits for another of its own step, so a step is a few vector instructions. Walking back
//! is the mirror image. After each block of steps, the band is centred on its best lane again. A
//! *diagonal* names a lane whatever the centre: the columns skipped less the positions inserted.

use super::path::{Cell, Piece};
use crate::model::Result;
use crate::simd::{Backend, SCORE_LANES, Scores, Simd, dispatch};
use crate::sys::memory::{self, TryGrow};

/// One bit, in the kernel's whole numbers.
pub const BIT: i16 = 64;

pub const CENTRE: usize = SCORE_LANES / 2;
pub const BLOCK: usize = 8;

/// The band stays where it is while its best lane is this near the centre.
pub const SLACK: usize = 2;

/// Scores are lowered once they pass this, which leaves room for a block that earns 32 bits a step.
const HIGH: i16 = 128 * BIT;

/// How a lane was reached, as the comparisons of a step leave it. Anything lower is an insertion.
const NEXT: i16 = 0;
const SKIP: i16 = -1;

/// Saturates at the limits of an `i16`.
#[inline(always)]
pub fn fixed(bits: f32) -> i16 {
    // Adding a half and cutting off rounds only a positive number.
    const OFFSET: i32 = 1 << 15;
    let scaled = (bits * f32::from(BIT)).clamp(-32767.0, 32767.0);
    ((scaled + (OFFSET as f32 + 0.5)) as i32 - OFFSET) as i16
}

/// What each position earns in each column of a unit.
pub trait Earnings {
    fn width(&self) -> usize;

    /// Lane `k` is for the column `centre + k - 8`, round the unit.
    fn at<S: Simd>(&self, simd: S, position: usize, centre: usize) -> S::Scores;
}

/// `lanes` holds the `width` columns of a unit after half a band. This fills that half, and the one
/// after the columns, by going round the unit, so that any band is one load.
pub fn go_round(lanes: &mut [i16], width: usize) {
    for lane in 0..CENTRE {
        lanes[CENTRE + width + lane] = lanes[CENTRE + lane];
    }
    for lane in (0..CENTRE).rev() {
        lanes[lane] = lanes[lane + width];
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    /// In the first cell's own column.
    Anchored,
    /// In any column of the band about it.
    Anywhere,
}

#[derive(Clone, Copy)]
pub struct Walk {
    /// The cell before the first step.
    pub from: Cell,
    pub is_back: bool,
    pub steps: usize,
    pub start: Start,
    pub slip: i16,
    pub drop: i16,
}

/// Where a walk did best. With no steps, it did best to stay.
#[derive(Debug, Default, PartialEq)]
pub struct Peak {
    pub steps: usize,
    pub diagonal: isize,
    pub gain: i32,
    pub has_dropped: bool,
}

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Step {
    scores: [i16; SCORE_LANES],
    moves: [i16; SCORE_LANES],
}

#[derive(Default)]
pub struct Table {
    steps: Vec<Step>,
    /// For each block, the diagonal of its centre.
    centres: Vec<isize>,
}

impl Walk {
    pub fn run(
        &self,
        backend: Backend,
        earnings: &impl Earnings,
        table: &mut Table,
    ) -> Result<Peak> {
        memory::grow(&mut table.steps, self.steps, Step::default())?;
        memory::grow(&mut table.centres, self.steps.div_ceil(BLOCK), 0)?;
        Ok(if self.is_back {
            dispatch!(backend, |simd| self.walk::<_, true>(simd, earnings, table))
        } else {
            dispatch!(backend, |simd| self.walk::<_, false>(simd, earnings, table))
        })
    }

    #[inline(always)]
    fn walk<S: Simd, const BACK: bool>(
        &self,
        simd: S,
        earnings: &impl Earnings,
        table: &mut Table,
    ) -> Peak {
        let mut first = [if self.start == Start::Anywhere { 0 } else { i16::MIN }; SCORE_LANES];
        first[CENTRE] = 0;
        let (mut scores, slip) = (simd.load_scores(&first), simd.splat_scores(-self.slip));
        let (width, mut at) = (earnings.width(), self.from);
        let (mut centre, mut lowered, mut has_dropped) = (0, 0, false);
        // The best block so far: its number, and its best score as stored and in all.
        let (mut best_block, mut best_stored, mut best) = (None, 0, 0);
        for (number, block) in table.steps[..self.steps].chunks_mut(BLOCK).enumerate() {
            table.centres[number] = centre;
            let mut peaks = simd.splat_scores(i16::MIN);
            for step in block.iter_mut() {
                at = if BACK { at.before(width) } else { at.after(width) };
                let earned = earnings.at(simd, at.position, at.column);
                let (up, down) = (scores.moved_up(), scores.moved_down());
                let (skipping, inserting) = if BACK { (down, up) } else { (up, down) };
                let (next, skip) = (scores.add(earned), skipping.add(earned.add(slip)));
                let (aligned, insert) = (next.max(skip), inserting.add(slip));
                scores = aligned.max(insert);
                let (skipped, inserted) =
                    (wins::<S, BACK>(simd, skip, next), wins::<S, BACK>(simd, insert, aligned));
                step.moves = skipped.add(inserted).add(inserted).lanes();
                step.scores = scores.lanes();
                peaks = peaks.max(scores);
            }
            let (peak, (top, lane)) = (peaks.greatest().0, scores.greatest());
            if lowered + i32::from(peak) > best {
                (best_block, best_stored, best) = (Some(number), peak, lowered + i32::from(peak));
            }
            let (gain, off_centre) = (lowered + i32::from(top), lane as isize - CENTRE as isize);
            has_dropped = gain < best - i32::from(self.drop);
            if has_dropped {
                break;
            }
            if top > HIGH {
                (scores, lowered) = (scores.add(simd.splat_scores(-top)), gain);
            }
            if off_centre.unsigned_abs() > SLACK {
                for _ in 0..off_centre.unsigned_abs() {
                    if off_centre > 0 {
                        (scores, at.column) = (scores.moved_down(), at.after(width).column);
                    } else {
                        (scores, at.column) = (scores.moved_up(), at.before(width).column);
                    }
                }
                centre += off_centre;
            }
        }
        let mut peak = Peak { has_dropped, ..Peak::default() };
        let Some(block) = best_block else { return peak };
        for step in block * BLOCK..self.steps {
            let (top, lane) = simd.load_scores(&table.steps[step].scores).greatest();
            if top == best_stored {
                (peak.steps, peak.gain) = (step + 1, best);
                peak.diagonal = table.centres[block] + lane as isize - CENTRE as isize;
                break;
            }
        }
        peak
    }

    /// The cell on a diagonal after this many steps.
    pub fn cell(&self, steps: usize, diagonal: isize, width: usize) -> Cell {
        let moved = if self.is_back { -(steps as isize) } else { steps as isize };
        let column = (self.from.column as i64 + (moved + diagonal) as i64).rem_euclid(width as i64);
        Cell { position: self.from.position.wrapping_add_signed(moved), column: column as usize }
    }

    /// Adds the pieces of the way to `peak`, in the order in which the walk took them.
    pub fn trace(
        &self,
        peak: &Peak,
        table: &Table,
        width: usize,
        pieces: &mut Vec<Piece>,
    ) -> Result<()> {
        let (known, skip) = (pieces.len(), if self.is_back { -1 } else { 1 });
        let (mut step, mut diagonal) = (peak.steps, peak.diagonal);
        let move_of = |step: usize, diagonal: isize| {
            let lane = diagonal - table.centres[(step - 1) / BLOCK] + CENTRE as isize;
            table.steps[step - 1].moves[lane as usize]
        };
        while step > 0 {
            let last = step;
            while step > 0 && move_of(step, diagonal) == NEXT {
                step -= 1;
            }
            // A step that skips is the first of its piece, and one that inserts is in none.
            let has_skipped = step > 0 && move_of(step, diagonal) == SKIP;
            let first = step + usize::from(!has_skipped);
            if first <= last {
                let start = self.cell(if self.is_back { last } else { first }, diagonal, width);
                pieces.try_push(Piece::new(start, last + 1 - first))?;
            }
            diagonal += if has_skipped { -skip } else { skip };
            step = step.saturating_sub(1);
        }
        pieces[known..].reverse();
        Ok(())
    }
}

/// -1 in each lane where a slip wins. A slip that could lie in several places, as in a row of equal
/// letters, must take the same in every copy. It takes the first, so it wins a tie when walking back.
#[inline(always)]
fn wins<S: Simd, const BACK: bool>(simd: S, slip: S::Scores, other: S::Scores) -> S::Scores {
    if BACK { slip.add(simd.splat_scores(1)).greater(other) } else { slip.greater(other) }
}
