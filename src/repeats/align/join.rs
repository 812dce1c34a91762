//! Makes one path of two that overlap, so that a long repeat need not be aligned again.
//!
//! Each has its own unit, and so its own column 0. Where they take the same steps for a whole copy,
//! their columns differ by one *turn* throughout, and one can go on as the other does.
//!
//! ```text
//! letter     C A G C A G C G C A G C A G
//! earlier    0 1 2 0 1 2 0 2 0 1
//! later              0 1 2 1 2 0 1 2 0 1      a turn of 1
//! joined     0 1 2 0 1 2 0 2 0 1 2 0 1 2
//! ```

use super::{Cell, Path, Piece};
use crate::model::Result;

/// The steps that must be the same besides one copy, since a short one says little.
pub(super) const MARGIN: usize = 32;

impl Path {
    /// Goes on as `later` does, if that ends later and they fall into step. Says whether it did.
    pub fn join(&mut self, later: &Self) -> Result<bool> {
        if later.width != self.width || later.range().end <= self.range().end {
            return Ok(false);
        }
        let Some(shared) = self.within(later.range())? else { return Ok(false) };
        let Some((seam, turn)) = seam(&shared, later) else { return Ok(false) };
        let Some(rest) = later.within(seam..usize::MAX)? else { return Ok(false) };
        self.end_at(seam);
        for piece in rest.pieces() {
            let first = piece.cell(piece.range().start, self.width);
            let turned = Cell { column: (first.column + turn) % self.width, ..first };
            self.push(Piece::new(turned, piece.range().len()))?;
        }
        Ok(true)
    }
}

/// The first position by which the paths have been in step for long enough, and the turn there.
fn seam(earlier: &Path, later: &Path) -> Option<(usize, usize)> {
    let (width, mut others) = (earlier.width, later.cells().peekable());
    let (mut last_turn, mut in_step) = (None, 0);
    for cell in earlier.cells() {
        while others.next_if(|other| other.position < cell.position).is_some() {}
        let other = others.next_if(|other| other.position == cell.position);
        let turn = other.map(|other| (cell.column + width - other.column) % width);
        in_step = if turn == last_turn { in_step + 1 } else { 1 };
        last_turn = turn;
        if let Some(turn) = turn.filter(|_| in_step > width + MARGIN) {
            return Some((cell.position, turn));
        }
    }
    None
}
