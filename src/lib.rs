//! Finds order-preserving squares: two adjacent windows of a sequence whose values rank alike.
//!
//! Two windows are *order-isomorphic* when every pair of positions compares the same way (`<`, `=`
//! or `>`) in both. A [`Square`] is two such windows side by side, each `arm` values long.
//!
//! ```
//! use opsquares::{Query, Sequence, Square};
//!
//! let melody = Sequence::new(&[67, 67, 67, 63, 65, 65, 65, 62])?;
//! let squares = melody.find(&Query::new().arms(3..))?;
//! assert_eq!(squares, [Square { start: 0, arm: 4 }]);
//! # Ok::<(), opsquares::Error>(())
//! ```
//!
//! Start at [`Sequence`], and for noisy data or DNA at [`Sequence::repeats`].
//! A [`Collection`] holds many series, a [`Stream`] takes values as they
//! arrive, and an [`Index`] answers questions about any two windows. Every allocation is
//! fallible: running out of memory is [`Error::OutOfMemory`], never an abort.

// The layers, each of which imports only those before it.
mod model;

#[allow(unsafe_code)]
mod sys;

#[allow(unsafe_code)]
mod simd;

mod sequence;

mod suffix_tree;

// The jobs, none of which imports another.
mod index;
mod repeats;
mod squares;
mod streams;

#[allow(unsafe_code)]
mod ffi;

pub use index::{Code, Index, Motif, Motifs};
pub use model::{
    Distinct, Engine, Error, Kinds, MAX_LEN, MAX_STREAM_ARM, MAX_TREE_LEN, Monitor, Query, Repeat,
    Repeats, Result, Run, SeriesRun, SeriesSquare, Span, Square,
};
#[doc(hidden)]
pub use sequence::trial;
pub use sequence::{Collection, Sequence, Value};
pub use simd::Backend;
pub use squares::search::{Cursor, Iter, RunCursor, SeriesCursor, SeriesRunCursor, SpanCursor};
pub use streams::Stream;
pub use sys::resources::available_memory;

#[cfg(test)]
#[path = "../tests/common/series.rs"]
#[allow(dead_code)]
mod testing;

/// Runs the manual's example with the doc tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/api.md")]
struct Manual;
