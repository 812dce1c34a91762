//! A row is kept before the weaker ones in its place are known. Once they are, it gives way to its
//! neighbours, and is scored beyond the repeats inside its unit.

use super::tandem::{Reading, Tandem, are_neighbours};
use super::tandems::Tandems;
use crate::model::Result;
use crate::repeats::align::{Cell, Path, Piece};
use crate::repeats::kept::Kept;
use crate::repeats::model::Fit;
use crate::repeats::tuning::KEPT_SCORE;
use crate::sys::memory::{self, TryGrow};
use crate::sys::sort;
use std::iter::successors;
use std::ops::Range;

impl Tandems<'_> {
    pub fn review(&mut self) -> Result<()> {
        let mut rows = Vec::new();
        for number in 0..self.kept.len() {
            self.meter.check()?;
            let Some(row) = self.kept.take_back(number) else { continue };
            self.give_way(row, number, &mut rows)?;
        }
        let place = |row: &Tandem| {
            (row.width(), row.range().start, !row.range().end, row.unit.score.to_bits())
        };
        sort::by_comparison(&mut rows, self.meter, &|one, other| place(one).cmp(&place(other)))?;
        self.kept = Kept::new(&self.region, self.meter)?;
        for mut row in rows {
            let is_guest = |other: &Tandem| other.is_guest_of(row.width());
            if self.kept.meeting(&row.range(), 0).any(|(_, other, _)| is_guest(other)) {
                self.focus(row.range())?;
                row.bits -= self.explained(&row, is_guest)?.max(0.0);
            }
            // A row that gave way may have gone on through its neighbour, where their letters agree.
            let holds = |(_, other, shared): (_, &Tandem, _)| {
                other.width() == row.width() && shared == row.range()
            };
            if row.bits >= KEPT_SCORE && !self.kept.meeting(&row.range(), 0).any(holds) {
                self.kept.insert(row.range(), Tandem { bits: row.share * row.bits, ..row })?;
            }
        }
        Ok(())
    }

    /// Adds to `rows` the parts of `row` in which no later neighbour lies.
    fn give_way(&mut self, row: Tandem, number: usize, rows: &mut Vec<Tandem>) -> Result<()> {
        let (range, mut left) = (row.range(), Vec::new());
        let takes = |other: &Tandem, shared: &Range<usize>| {
            // A shorter unit that does better over whole copies of a longer one does not lie in it.
            let is_better = shared.len() >= 2 * row.width()
                && other.width() < row.width()
                && 3 * other.misses_in(shared).len() < 2 * row.misses_in(shared).len();
            // The same unit may gain where the flaws are of another kind, but it is no other repeat.
            let is_part = *shared == other.range() && other.unit.is_like(&row.unit);
            is_better || are_neighbours(row.width(), other.width()) && !is_part
        };
        self.kept.left_by(&range, number + 1, takes, &mut left)?;
        if left.first() == Some(&range)
            && self.flush_ends(&row, &row.reading.path)?.as_ref() == Some(&row.reading.path)
        {
            return rows.try_push(Tandem { bits: row.unit.score, ..row });
        }
        for part in left {
            if let Some(part) = row.reading.path.within(part)?
                && let Some(path) = self.flush_ends(&row, &part)?
            {
                let mut part =
                    self.rate(Reading { path, seed: (0..0, 0), trial: None, limits: 0..0 })?;
                part.note_misses(self.letters, self.meter)?;
                rows.try_push(Tandem { share: row.share, ..part })?;
            }
        }
        Ok(())
    }

    /// `path` from a letter that agrees with the unit of `row` to another, with all such letters that
    /// follow on either side. So the last letters of one repeat can be the first of the next.
    fn flush_ends(&self, row: &Tandem, path: &Path) -> Result<Option<Path>> {
        let width = path.width;
        let agrees =
            |cell: &Cell| self.region.contains(&cell.position) && row.agrees(self.letters, *cell);
        let backward = path
            .pieces()
            .iter()
            .rev()
            .flat_map(|piece| piece.range().rev().map(|at| piece.cell(at, width)));
        let ends = path.cells().find(agrees).zip({ backward }.find(agrees));
        let Some((first, last)) = ends else { return Ok(None) };
        let before = successors(Some(first), |cell| Some(cell.before(width)))
            .take_while(agrees)
            .last()
            .unwrap_or(first);
        let after = successors(Some(last), |cell| Some(cell.after(width)))
            .skip(1)
            .take_while(agrees)
            .count();
        let Some(inner) = path.within(first.position..last.position + 1)? else { return Ok(None) };
        let mut pieces = memory::with_capacity(inner.pieces().len() + 2)?;
        pieces.push(Piece::new(before, first.position - before.position));
        pieces.extend(inner.pieces());
        pieces.push(Piece::new(last.after(width), after));
        Path::of_pieces(width, &pieces).map(Some)
    }
}
