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
    /// The share of its values, or for `ORDER` of its comparisons, that agree with the unit.
    pub identity: f64,
    /// The bits that the unit saves over chance, after paying for the unit, the flaws and the slips.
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
    /// For each row, where in `positions` its bounds begin, its unit begins, and its unit ends.
    extents: Vec<[usize; 3]>,
    positions: Vec<usize>,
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
        self.extent(row).map(|[bounds, unit, _]| &self.positions[bounds..unit])
    }

    /// Positions whose values are a row's unit. For `EXACT` they spell the consensus, and may lie in
    /// different copies. For `ORDER` they are those of the most typical whole copy.
    ///
    /// # Errors
    /// [`Error::NoSuchRow`].
    pub fn unit(&self, row: usize) -> Result<&[usize]> {
        self.extent(row).map(|[_, unit, end]| &self.positions[unit..end])
    }

    fn extent(&self, row: usize) -> Result<[usize; 3]> {
        self.extents.get(row).copied().ok_or(Error::NoSuchRow { row, rows: self.rows.len() })
    }

    pub(crate) fn push(
        &mut self,
        series: usize,
        row: Repeat,
        bounds: &[u32],
        unit: impl ExactSizeIterator<Item = usize>,
    ) -> Result<()> {
        self.rows.try_reserve(1)?;
        self.series.try_reserve(1)?;
        self.extents.try_reserve(1)?;
        self.positions.try_reserve(bounds.len() + unit.len())?;
        let first = self.positions.len();
        self.positions.extend(bounds.iter().map(|&bound| bound as usize).chain(unit));
        self.extents.push([first, first + bounds.len(), self.positions.len()]);
        self.series.push(series);
        self.rows.push(row);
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
