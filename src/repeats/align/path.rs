//! An alignment with slips, as the pieces between them.
//!
//! ```text
//! position   0 1 2 3 4 5 6 7 8        three pieces: 0..4 from column 0,
//! letter     C A G C T A G A G        5..7 from column 1, and 7..9 from column 1
//! column     0 1 2 0 - 1 2 1 2        position 4 is inserted, and a column is skipped before 7
//! ```

use crate::model::{Meter, Result};
use crate::repeats::bits::{log2, naming};
use crate::repeats::series::PIECE;
use crate::sys::memory::{self, TryGrow};
use std::iter::successors;
use std::ops::Range;

/// A position, and the column of the unit that it is aligned to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    pub position: usize,
    pub column: usize,
}

impl Cell {
    #[inline(always)]
    pub fn after(self, width: usize) -> Self {
        let column = if self.column + 1 == width { 0 } else { self.column + 1 };
        Self { position: self.position + 1, column }
    }

    #[inline(always)]
    pub fn before(self, width: usize) -> Self {
        let column = if self.column == 0 { width } else { self.column } - 1;
        Self { position: self.position.wrapping_sub(1), column }
    }
}

/// Neighbouring positions in neighbouring columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Piece {
    start: u32,
    len: u32,
    column: u32,
}

impl Piece {
    pub fn new(first: Cell, len: usize) -> Self {
        Self { start: first.position as u32, len: len as u32, column: first.column as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }

    /// The cell of a position in the piece, or just after it.
    pub fn cell(self, position: usize, width: usize) -> Cell {
        let column = u64::from(self.column) + (position - self.start as usize) as u64;
        Cell { position, column: (column % width as u64) as usize }
    }

    fn slip_to(self, next: Self, width: usize) -> Slip {
        let at = self.cell(self.range().end, width);
        let skipped = next.column as usize
            + if (next.column as usize) < at.column { width } else { 0 }
            - at.column;
        Slip { at, inserted: next.start as usize - at.position, skipped }
    }
}

/// What lies between two pieces: positions that have no column, and columns that have no position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slip {
    /// The first of each.
    pub at: Cell,
    pub inserted: usize,
    pub skipped: usize,
}

impl Slip {
    /// The bits that say which way it goes, and how far.
    pub fn size_bits(self, width: usize) -> f32 {
        // Most slips are of one or two, but a long one is not much rarer than one of half its size.
        let bits = |size: usize| match size {
            0 => 0.0,
            1 => 1.0,
            _ => (1.2 * size as f32).min(4.0 + 2.0 * log2(size as f32) + size as f32 / 4.0),
        };
        bits(self.inserted) + bits(self.skipped).min(2.0 + log2(width as f32))
    }
}

/// It has at least one piece.
#[derive(Debug, PartialEq)]
pub struct Path {
    pub width: usize,
    pieces: Vec<Piece>,
}

impl Path {
    /// The path without a slip, from column 0.
    pub fn straight(range: Range<usize>, width: usize) -> Result<Self> {
        Self::of_pieces(
            width,
            &[Piece::new(Cell { position: range.start, column: 0 }, range.len())],
        )
    }

    /// Joins those of `pieces` that have no slip between them.
    pub fn of_pieces(width: usize, pieces: &[Piece]) -> Result<Self> {
        let mut path = Self { width, pieces: memory::with_capacity(pieces.len())? };
        pieces.iter().try_for_each(|&piece| path.push(piece)).map(|()| path)
    }

    fn push(&mut self, piece: Piece) -> Result<()> {
        match self.pieces.last_mut() {
            Some(last)
                if last.range().end == piece.range().start
                    && last.slip_to(piece, self.width).skipped == 0 =>
            {
                last.len += piece.len;
                Ok(())
            }
            _ => self.pieces.try_push(piece),
        }
    }

    pub fn append(&mut self, later: &Self) -> Result<()> {
        later.pieces.iter().try_for_each(|&piece| self.push(piece))
    }

    /// The slip from this path to a later one. If that starts a few columns too early, it first
    /// gives up those positions, which are then inserted: otherwise it would skip nearly a copy.
    pub fn meet(&self, later: &mut Self) -> Result<Slip> {
        let last = self.pieces[self.pieces.len() - 1];
        for _ in 0..later.pieces.len() {
            let early = self.width - last.slip_to(later.pieces[0], self.width).skipped;
            let start = later.range().start + early.min(later.pieces[0].len as usize);
            match later.within(start..usize::MAX)? {
                Some(rest) if 2 * early < self.width => *later = rest,
                _ => break,
            }
        }
        Ok(last.slip_to(later.pieces[0], self.width))
    }

    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    pub fn range(&self) -> Range<usize> {
        self.pieces[0].range().start..self.pieces[self.pieces.len() - 1].range().end
    }

    pub fn first_cell(&self) -> Cell {
        self.pieces[0].cell(self.range().start, self.width)
    }

    pub fn last_cell(&self) -> Cell {
        self.pieces[self.pieces.len() - 1].cell(self.range().end - 1, self.width)
    }

    /// The cell that is least likely to be wrong: the middle of the longest piece.
    pub fn anchor(&self) -> Cell {
        let longest = self
            .pieces
            .iter()
            .fold(self.pieces[0], |best, &piece| if piece.len > best.len { piece } else { best });
        longest.cell(longest.start as usize + longest.len as usize / 2, self.width)
    }

    pub fn slips(&self) -> impl Iterator<Item = Slip> {
        self.pieces.windows(2).map(|pair| pair[0].slip_to(pair[1], self.width))
    }

    /// How many times it goes round the unit.
    pub fn copies(&self) -> f64 {
        let taken: u64 = self.pieces.iter().map(|piece| u64::from(piece.len)).sum();
        (taken + self.slips().map(|slip| slip.skipped as u64).sum::<u64>()) as f64
            / self.width as f64
    }

    /// The bits that name its slips, each of which may come at any of `places`.
    pub fn slip_bits(&self, places: usize) -> f32 {
        let sizes: f64 = self.slips().map(|slip| f64::from(slip.size_bits(self.width))).sum();
        naming(self.pieces.len() - 1, places) + sizes as f32
    }

    /// The part in `range`, if there is one.
    pub fn within(&self, range: Range<usize>) -> Result<Option<Self>> {
        let first = self.pieces.partition_point(|piece| piece.range().end <= range.start);
        let mut part = Self { width: self.width, pieces: Vec::new() };
        for piece in &self.pieces[first..] {
            let (start, end) =
                (range.start.max(piece.range().start), range.end.min(piece.range().end));
            if start >= end {
                break;
            }
            part.push(Piece::new(piece.cell(start, self.width), end - start))?;
        }
        Ok((!part.pieces.is_empty()).then_some(part))
    }

    /// The same positions against a unit whose width divides this one's.
    pub fn folded(&self, width: usize) -> Result<Self> {
        let mut path = Self { width, pieces: Vec::new() };
        for &piece in &self.pieces {
            path.push(Piece { column: piece.column % width as u32, ..piece })?;
        }
        Ok(path)
    }

    /// The aligned cells, in order. [`visit`](Self::visit) is faster, but cannot stop early.
    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        self.pieces.iter().flat_map(|piece| {
            let first = Cell { position: piece.start as usize, column: piece.column as usize };
            successors(Some(first), |cell| Some(cell.after(self.width))).take(piece.len as usize)
        })
    }

    /// Calls `visit` with each aligned cell, in order.
    #[inline(always)]
    pub fn visit(&self, meter: Meter, mut visit: impl FnMut(Cell)) -> Result<()> {
        let mut next_look = self.range().start;
        for piece in &self.pieces {
            let mut cell = Cell { position: piece.start as usize, column: piece.column as usize };
            while cell.position < piece.range().end {
                if cell.position >= next_look {
                    meter.check()?;
                    next_look = cell.position.saturating_add(PIECE);
                }
                for _ in cell.position..piece.range().end.min(next_look) {
                    visit(cell);
                    cell = cell.after(self.width);
                }
            }
        }
        Ok(())
    }

    /// The positions at which the path gets to `column`, or skips it.
    pub fn passes(&self, column: usize, meter: Meter) -> Result<Vec<u32>> {
        let mut passes = memory::with_capacity(self.copies() as usize + 2)?;
        let mut visit = |position: usize| {
            meter.tick(passes.len() + 1, 0)?;
            passes.try_push(position as u32)
        };
        let mut skips = self.slips().map(|slip| slip.skipped);
        // The columns from the start of a piece to the next pass.
        let mut ahead = (column + self.width - self.first_cell().column) % self.width;
        let mut has_skipped_it = false;
        for piece in &self.pieces {
            let range = piece.range();
            if has_skipped_it && ahead > 0 {
                visit(range.start)?;
            }
            while ahead < range.len() {
                visit(range.start + ahead)?;
                ahead += self.width;
            }
            let passed = range.len() + skips.next().unwrap_or(0);
            has_skipped_it = ahead < passed;
            ahead = ahead + if has_skipped_it { self.width } else { 0 } - passed;
        }
        Ok(passes)
    }
}
