//! What a search reports. Results sort in the order in which they come.

use std::ops::{BitOr, Range};

/// Two adjacent order-isomorphic windows. Squares sort by `(start, arm)`.
///
/// ```
/// use opsquares::{Query, Sequence, Square};
///
/// let square = Sequence::new(&[67, 67, 67, 63, 65, 65, 65, 62])?.longest(&Query::new())?;
/// assert_eq!(square, Some(Square { start: 0, arm: 4 }));
/// # Ok::<(), opsquares::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(C)]
pub struct Square {
    /// The position of the left arm's first value, from 0.
    pub start: usize,
    /// The length of each arm.
    pub arm: usize,
}

/// As many reported squares of one arm and kind as stand at consecutive starts.
///
/// ```
/// use opsquares::{Kinds, Query, Sequence, Span};
///
/// let spans = Sequence::new(&[1, 2, 3, 4])?.spans(&Query::new())?;
/// assert_eq!(spans[0], Span { start: 0, arm: 1, count: 3, kind: Kinds::ORDER });
/// assert!(spans.is_sorted());
/// # Ok::<(), opsquares::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(C)]
pub struct Span {
    /// The start of the first square.
    pub start: usize,
    /// The arm of every square.
    pub arm: usize,
    /// The number of squares.
    pub count: usize,
    /// Either [`Kinds::ORDER`] or [`Kinds::EXACT`].
    pub kind: Kinds,
}

/// A maximal stretch of at least two periods in which one increasing map takes each value to the
/// value a period later, and which has no smaller such period.
///
/// ```
/// use opsquares::{Kinds, Query, Sequence};
///
/// let text = "TTCAGCAGCAGTT";
/// let run = Sequence::from_dna(text)?.runs(&Query::new().kinds(Kinds::EXACT).periods(3..))?[0];
/// assert_eq!((&text[run.range()], &text[run.unit()], run.copies()), ("CAGCAGCAG", "CAG", 3.0));
/// # Ok::<(), opsquares::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(C)]
pub struct Run {
    /// The position of its first value, from 0.
    pub start: usize,
    /// The length of the unit that repeats.
    pub period: usize,
    /// The number of its values. The last copy of the unit may be partial.
    pub length: usize,
    /// [`Kinds::EXACT`] if the copies are equal, and else [`Kinds::ORDER`].
    pub kind: Kinds,
}

/// A [`Square`] in one series of a [`Collection`](crate::Collection).
///
/// ```
/// use opsquares::{Collection, Query, SeriesSquare};
///
/// let voices = Collection::new(&[&[5, 5, 5][..], &[1, 2, 3, 4]])?;
/// assert_eq!(voices.find(&Query::new().arms(2..))?, [SeriesSquare { series: 1, start: 0, arm: 2 }]);
/// # Ok::<(), opsquares::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(C)]
pub struct SeriesSquare {
    /// The number of the series, from 0.
    pub series: usize,
    /// The position within that series.
    pub start: usize,
    /// The length of each arm.
    pub arm: usize,
}

/// A [`Run`] in one series of a [`Collection`](crate::Collection).
///
/// ```
/// use opsquares::{Collection, Query};
///
/// let run = Collection::new(&[&[5, 5, 5][..], &[1, 2, 3, 4]])?.runs(&Query::new())?[1];
/// assert_eq!((run.series, run.range(), run.copies()), (1, 0..4, 4.0));
/// # Ok::<(), opsquares::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(C)]
pub struct SeriesRun {
    /// The number of the series, from 0.
    pub series: usize,
    /// The position within that series.
    pub start: usize,
    /// The length of the unit that repeats.
    pub period: usize,
    /// The number of its values.
    pub length: usize,
    /// [`Kinds::EXACT`] if the copies are equal, and else [`Kinds::ORDER`].
    pub kind: Kinds,
}

macro_rules! run_geometry {
    ($($run:ty),*) => {$(
        impl $run {
            /// The positions of its values.
            pub fn range(&self) -> Range<usize> {
                self.start..self.start + self.length
            }

            /// The positions of its first period.
            pub fn unit(&self) -> Range<usize> {
                self.start..self.start + self.period
            }

            /// How many periods it lasts. The last may be partial.
            pub fn copies(&self) -> f64 {
                self.length as f64 / self.period as f64
            }
        }
    )*};
}
run_geometry!(Run, SeriesRun);

/// A non-empty set of kinds of square. Combine them with `|`.
///
/// ```
/// use opsquares::{Kinds, Query, Sequence};
///
/// let steps = Sequence::new(&[1, 1, 2])?;
/// assert_eq!(steps.count(&Query::new().kinds(Kinds::EXACT))?, 1);
/// assert_eq!(steps.count(&Query::new().kinds(Kinds::ORDER | Kinds::EXACT))?, 2);
/// # Ok::<(), opsquares::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Kinds(u32);

impl Kinds {
    /// The arms rank alike and differ in value.
    pub const ORDER: Self = Self(1);
    /// The arms are equal: a tandem repeat.
    pub const EXACT: Self = Self(2);

    /// Whether every kind in `other` is in this set.
    pub const fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    pub(crate) const fn bits(self) -> u32 {
        self.0
    }

    /// The kind of a square whose arms are, or are not, equal.
    pub(crate) fn of(equal_arms: bool) -> Self {
        if equal_arms { Self::EXACT } else { Self::ORDER }
    }
}

impl Default for Kinds {
    fn default() -> Self {
        Self::ORDER
    }
}

impl BitOr for Kinds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
