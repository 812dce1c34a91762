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
//! Start at [`Sequence`]. [`Index`] answers questions about any two windows. Every allocation is
//! fallible: running out of memory is [`Error::OutOfMemory`], never an abort.

mod distinct;
mod error;
#[allow(unsafe_code)]
mod ffi;
mod index;
mod memory;
mod monitor;
mod paper;
mod parallel;
mod query;
mod rows;
mod scan;
mod search;
mod sequence;
mod shape;
#[allow(unsafe_code)]
mod simd;
mod sort;
mod square;
mod tree;

pub use error::{Error, Result};
pub use index::Index;
pub use monitor::Monitor;
pub use query::{Distinct, Engine, Query};
pub use search::{Cursor, Iter, SpanCursor};
pub use sequence::{Sequence, Value};
pub use shape::Code;
pub use simd::Backend;
pub use square::{Kinds, Span, Square};

/// The most values that a sequence can hold: 2^32 - 3.
pub const MAX_LEN: usize = u32::MAX as usize - 2;

/// The most values that one suffix tree can hold: 2^31 - 2.
pub const MAX_TREE_LEN: usize = i32::MAX as usize - 1;

#[cfg(test)]
#[path = "../tests/common/series.rs"]
#[allow(dead_code)]
mod testing;
