//! What a search reports.

use std::ops::BitOr;

/// Two adjacent order-isomorphic windows. Squares sort by `(start, arm)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(C)]
pub struct Square {
    /// The position of the left arm's first value, from 0.
    pub start: usize,
    /// The length of each arm.
    pub arm: usize,
}

/// A maximal row of reported squares of one arm and kind at consecutive starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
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

/// A repeat that goes on through flaws. See [`Sequence::approx_runs`](crate::Sequence::approx_runs).
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
#[repr(C)]
pub struct ApproxRun {
    /// The position of its first value, from 0.
    pub start: usize,
    /// The length of the unit that repeats.
    pub period: usize,
    /// The number of its values, which is at least two periods.
    pub length: usize,
    /// The number of its positions that disagree with the one a period later.
    pub mismatches: usize,
    /// The evidence for it, in bits.
    pub score: f64,
}

/// A [`Square`] in one series of a [`Collection`](crate::Collection).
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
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

/// An [`ApproxRun`] in one series of a [`Collection`](crate::Collection).
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
#[repr(C)]
pub struct SeriesApproxRun {
    /// The number of the series, from 0.
    pub series: usize,
    /// The position within that series.
    pub start: usize,
    /// The length of the unit that repeats.
    pub period: usize,
    /// The number of its values.
    pub length: usize,
    /// The number of its positions that disagree with the one a period later.
    pub mismatches: usize,
    /// The evidence for it, in bits.
    pub score: f64,
}

/// A non-empty set of kinds of square. Combine them with `|`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Kinds(u32);

impl Kinds {
    /// The arms rank alike and differ in value. This is the default.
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
