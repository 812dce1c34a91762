//! The words that every other layer uses: results, queries, errors and the monitor.

mod error;
mod monitor;
mod query;
mod repeats;
mod results;

pub use error::{Error, Result};
pub(crate) use monitor::Meter;
pub use monitor::Monitor;
pub(crate) use query::Arms;
pub use query::{Distinct, Engine, Query};
pub(crate) use repeats::{Lane, Row};
pub use repeats::{Repeat, Repeats};
pub use results::{Kinds, Run, SeriesRun, SeriesSquare, Span, Square};

/// The most values that a sequence can hold: 2^32 - 3.
pub const MAX_LEN: usize = u32::MAX as usize - 2;

/// The most values that one suffix tree can hold: 2^31 - 2.
pub const MAX_TREE_LEN: usize = i32::MAX as usize - 1;

/// The greatest arm that a [`Stream`](crate::Stream) can look for.
pub const MAX_STREAM_ARM: usize = 16_384;

/// The least score that a query may ask for, in bits.
pub(crate) const LEAST_SCORE: f64 = 10.0;
