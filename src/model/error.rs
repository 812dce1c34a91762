//! What can go wrong.

use crate::model::{MAX_LEN, MAX_STREAM_ARM, MAX_TREE_LEN};
use std::collections::TryReserveError;
use std::fmt;

/// The result of a fallible call.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call failed.
///
/// ```
/// use opsquares::{Error, Sequence};
///
/// let error = Sequence::from_dna("AC!").unwrap_err();
/// assert_eq!(error, Error::InvalidDna { position: 2, byte: b'!' });
/// assert_eq!(error.to_string(), "'!' at position 2 is not an IUPAC nucleotide letter");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Error {
    /// An allocation failed.
    OutOfMemory,
    /// The call's [`Monitor`](crate::Monitor) was cancelled.
    Cancelled,
    /// The input has more than [`MAX_LEN`] values.
    TooLong {
        /// The input's length.
        len: usize,
    },
    /// The call needs a suffix tree of more than [`MAX_TREE_LEN`] values.
    TreeTooLong {
        /// The length that the tree would have.
        len: usize,
    },
    /// The gap mask and the values differ in length.
    MaskLength {
        /// The number of values.
        values: usize,
        /// The length of the mask.
        mask: usize,
    },
    /// DNA text holds a byte that is no IUPAC nucleotide letter.
    InvalidDna {
        /// Where the first such byte is.
        position: usize,
        /// The byte.
        byte: u8,
    },
    /// The query's arm range holds no arm of 1 or more.
    EmptyArms,
    /// The paper's engine was asked for exact squares.
    PaperNeedsOrder,
    /// A position or window lies outside the sequence.
    OutOfRange {
        /// Where the window starts.
        start: usize,
        /// The window's length.
        len: usize,
    },
    /// A gap stands where a shape is needed.
    Gap {
        /// Where the first gap is.
        position: usize,
    },
    /// The pattern has no values.
    EmptyPattern,
    /// Runs were asked for with a [`Distinct`](crate::Distinct) mode.
    DistinctRuns,
    /// A stream's query has no greatest arm, or one above [`MAX_STREAM_ARM`].
    StreamMaxArm {
        /// The query's greatest arm, which is `usize::MAX` if it has none.
        max: usize,
    },
    /// A stream's query has a distinct mode, or another engine than the automatic one.
    StreamQuery,
    /// Motifs were asked for with a least count below 2.
    MinCount {
        /// That count.
        min_count: usize,
    },
    /// The offsets of a collection do not rise from 0 to the number of values.
    Offsets {
        /// The first offset that is wrong or missing.
        index: usize,
    },
    /// The least score is not a finite number of 10 bits or more.
    MinScore,
    /// A sequence's values were asked for as another type than it was made from.
    ValueType,
    /// Repeats were asked for with both kinds at once.
    RepeatKinds,
    /// Repeats were asked for with another engine than the automatic one.
    RepeatEngine,
    /// Repeats were asked for with a [`Distinct`](crate::Distinct) mode.
    RepeatDistinct,
    /// Repeats of `ORDER` were asked for with a greatest period of 1.
    RepeatPeriods,
    /// There is no row of this number.
    NoSuchRow {
        /// The number that was asked for, from 0.
        row: usize,
        /// The number of rows.
        rows: usize,
    },
    /// The runs would take quadratic time, as those of a season whose swing grows do. A query with
    /// any greatest period is never refused.
    TooManyRuns,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::OutOfMemory => write!(f, "out of memory"),
            Self::Cancelled => write!(f, "cancelled through the monitor"),
            Self::TooLong { len } => write!(f, "{len} values exceed the limit of {MAX_LEN}"),
            Self::TreeTooLong { len } => {
                write!(f, "{len} values exceed the suffix tree's limit of {MAX_TREE_LEN}")
            }
            Self::MaskLength { values, mask } => {
                write!(f, "the gap mask has {mask} entries for {values} values")
            }
            Self::InvalidDna { position, byte } => write!(
                f,
                "'{}' at position {position} is not an IUPAC nucleotide letter",
                byte.escape_ascii()
            ),
            Self::EmptyArms => write!(f, "the arm range holds no arm of 1 or more"),
            Self::PaperNeedsOrder => write!(f, "the paper's engine finds only ORDER squares"),
            Self::OutOfRange { start, len } => {
                write!(f, "the window of length {len} at {start} lies outside the sequence")
            }
            Self::Gap { position } => write!(f, "the gap at position {position} has no order"),
            Self::EmptyPattern => write!(f, "the pattern is empty"),
            Self::DistinctRuns => write!(f, "distinct modes apply to squares, not to runs"),
            Self::StreamMaxArm { max: usize::MAX } => {
                write!(f, "a stream needs a greatest arm, of at most {MAX_STREAM_ARM}")
            }
            Self::StreamMaxArm { max } => {
                write!(f, "the greatest arm {max} exceeds a stream's limit of {MAX_STREAM_ARM}")
            }
            Self::StreamQuery => {
                write!(f, "a stream has no distinct modes and no choice of engine")
            }
            Self::MinCount { min_count } => {
                write!(
                    f,
                    "a motif occurs at least 2 times, so the least count cannot be {min_count}"
                )
            }
            Self::MinScore => write!(f, "the least score must be finite, and 10 bits or more"),
            Self::ValueType => write!(f, "the sequence was made from values of another type"),
            Self::RepeatKinds => write!(f, "repeats are of one kind, ORDER or EXACT, not both"),
            Self::RepeatEngine => write!(f, "repeats have no choice of engine"),
            Self::RepeatDistinct => write!(f, "distinct modes apply to squares, not to repeats"),
            Self::RepeatPeriods => write!(f, "ORDER repeats have periods from 2"),
            Self::TooManyRuns => {
                write!(f, "the runs would take quadratic time; set a greatest period, such as 100")
            }
            Self::NoSuchRow { row, rows } => write!(f, "there is no row {row} among {rows} rows"),
            Self::Offsets { index } => {
                write!(
                    f,
                    "the offsets must rise from 0 to the number of values; see offset {index}"
                )
            }
        }
    }
}

impl std::error::Error for Error {}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}
