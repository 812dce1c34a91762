//! Repeats, with the bounds of their copies and their units.

use super::{Error, Meter, Result};
use std::ops::Range;

/// A stretch whose copies are all aligned to one unit that is learnt from them. A copy may be
/// flawed, hold gaps, or be longer or shorter than the next. [`Repeats`] has an example.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Repeat {
    /// The position of its first value.
    pub start: usize,
    /// The number of its positions, gaps included.
    pub length: usize,
    /// For `EXACT` the unit's length, and for `ORDER` the mean length of a copy, such as 365.25.
    pub period: f64,
    /// How many times the unit comes. The last copy may be a part.
    pub copies: f64,
    /// The share of it that agrees with the unit, from 0 to 1.
    pub identity: f64,
    /// The bits that the unit saves beyond chance and the better rows, after paying for the unit,
    /// the flaws and the slips.
    pub score: f64,
}

impl Repeat {
    /// The positions of its values.
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.length
    }
}

/// The repeats of a sequence or a collection, in ascending `(series, start, period)`.
///
/// ```
/// use opsquares::{Query, Sequence};
///
/// // The fourth copy has lost a T.
/// let bases = b"TTAGGGTTAGGGTTAGGGTAGGGTTAGGGTTAGGGTTAGGG";
/// let repeats = Sequence::from_dna(bases)?.repeats(&Query::new())?;
/// let [row] = repeats.rows() else { panic!("there is one repeat") };
/// assert_eq!((row.range(), row.period, row.copies), (0..41, 6.0, 7.0));
/// assert_eq!(repeats.bounds(0)?, [0, 6, 12, 18, 23, 29, 35, 41]);
/// assert!(repeats.unit(0)?.iter().map(|&position| &bases[position]).eq(b"TTAGGG"));
/// # Ok::<(), opsquares::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Repeats {
    rows: Vec<Repeat>,
    series: Vec<usize>,
    extents: Vec<Extent>,
    /// Each row's bounds, and then its unit.
    positions: Vec<usize>,
    identities: Vec<f64>,
    lanes: Vec<Lane>,
}

/// Where a row's parts begin, and where its unit and its lanes end.
#[derive(Clone, Debug)]
struct Extent {
    bounds: usize,
    unit: Range<usize>,
    identities: usize,
    lanes: Range<usize>,
}

/// Neighbouring positions that go round a unit at one pace.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lane {
    pub start: u32,
    pub len: u32,
    /// The column of the first, and the columns from each to the next.
    pub column: f64,
    pub pace: f64,
}

/// A repeat with all its parts.
pub(crate) struct Row {
    pub repeat: Repeat,
    pub bounds: Vec<u32>,
    pub unit: Vec<u32>,
    pub identities: Vec<f64>,
    pub lanes: Vec<Lane>,
}

impl Repeats {
    /// One row for each repeat.
    pub fn rows(&self) -> &[Repeat] {
        &self.rows
    }

    /// For each row, the number of its series in a collection, within which its positions count.
    /// The rows of a sequence all have 0.
    pub fn series(&self) -> &[usize] {
        &self.series
    }

    /// Where each copy of a row begins, and then the row's end.
    ///
    /// # Errors
    /// [`Error::NoSuchRow`].
    pub fn bounds(&self, row: usize) -> Result<&[usize]> {
        self.extent(row).map(|extent| &self.positions[extent.bounds..extent.unit.start])
    }

    /// Positions whose values are a row's unit. For `EXACT` they spell the consensus, and may lie in
    /// different copies. For `ORDER` they are those of the most typical whole copy.
    ///
    /// # Errors
    /// [`Error::NoSuchRow`].
    pub fn unit(&self, row: usize) -> Result<&[usize]> {
        self.extent(row).map(|extent| &self.positions[extent.unit.clone()])
    }

    /// For each copy of a row, the share of it that agrees with the unit, from 0 to 1.
    ///
    /// # Errors
    /// [`Error::NoSuchRow`].
    pub fn identities(&self, row: usize) -> Result<&[f64]> {
        let Extent { bounds, unit, identities, .. } = self.extent(row)?;
        Ok(&self.identities[*identities..][..unit.start - bounds - 1])
    }

    /// For each position of a row, its column: an index into the [`unit`](Self::unit). An inserted
    /// letter has none.
    ///
    /// # Errors
    /// [`Error::NoSuchRow`].
    pub fn columns(&self, row: usize) -> Result<impl ExactSizeIterator<Item = Option<usize>>> {
        let Extent { unit, lanes, .. } = self.extent(row)?;
        let mut lanes = &self.lanes[lanes.clone()];
        Ok(self.rows[row].range().map(move |position| {
            while let [_, next, ..] = lanes
                && next.start as usize <= position
            {
                lanes = &lanes[1..];
            }
            let Lane { start, len, column, pace } = lanes[0];
            let steps = position as u32 - start;
            (steps < len)
                .then(|| ((column + pace * f64::from(steps)) as u64 % unit.len() as u64) as usize)
        }))
    }

    fn extent(&self, row: usize) -> Result<&Extent> {
        self.extents.get(row).ok_or(Error::NoSuchRow { row, rows: self.rows.len() })
    }

    /// The lists that a long row fills.
    pub(crate) fn long_lists(&mut self) -> (&mut Vec<usize>, &mut Vec<f64>) {
        (&mut self.positions, &mut self.identities)
    }

    pub(crate) fn push(&mut self, series: usize, row: &Row, meter: Meter) -> Result<()> {
        let Row { repeat, bounds, unit, identities, lanes } = row;
        self.rows.try_reserve(1)?;
        self.series.try_reserve(1)?;
        self.extents.try_reserve(1)?;
        self.positions.try_reserve(bounds.len() + unit.len())?;
        self.identities.try_reserve(identities.len())?;
        self.lanes.try_reserve(lanes.len())?;
        let first = self.positions.len() + bounds.len();
        self.extents.push(Extent {
            bounds: self.positions.len(),
            unit: first..first + unit.len(),
            identities: self.identities.len(),
            lanes: self.lanes.len()..self.lanes.len() + lanes.len(),
        });
        // A row may have a hundred million copies.
        for piece in bounds.chunks(1 << 16).chain(unit.chunks(1 << 16)) {
            meter.check()?;
            self.positions.extend(piece.iter().map(|&position| position as usize));
        }
        for piece in identities.chunks(1 << 16) {
            meter.check()?;
            self.identities.extend(piece);
        }
        self.lanes.extend(lanes);
        self.series.push(series);
        self.rows.push(*repeat);
        Ok(())
    }

    /// Moves row `order[i]` to place `i`, without a second copy of the rows.
    pub(crate) fn arrange(&mut self, order: &mut [usize], meter: Meter) -> Result<()> {
        let mut swaps = 0;
        for first in 0..order.len() {
            let mut place = first;
            loop {
                let source = std::mem::replace(&mut order[place], place);
                if source == first {
                    break;
                }
                self.rows.swap(place, source);
                self.series.swap(place, source);
                self.extents.swap(place, source);
                (place, swaps) = (source, swaps + 1);
                meter.tick(swaps, 0)?;
            }
        }
        Ok(())
    }
}
