//! Samples long arms for hits: places where a window of a plane stands again an arm later.
//!
//! There are n²/4 pairs of a start and an arm, and to try each would take hours on a genome. But
//! the left arms of many neighbouring starts hold one window in common. If that window does not
//! stand an arm later, none of them is a square. An arm of a values so needs one look for about
//! every a starts, which sums to O(n log n) looks, a vector of them at a time.
//!
//! ```text
//! window                   [==]                       [==]    the same bits?
//! first start   [------------ ][------------ ]
//! last start               [------------ ][------------ ]
//! ```
//!
//! `near` takes arms up to 264, and looks at one arm in many places with each vector. `far` takes
//! the rest, and looks at one place for many arms. Both pass their hits to the verifier.

pub mod far;
pub mod near;

#[cfg(test)]
mod tests;
