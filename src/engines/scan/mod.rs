//! The scan: comparisons only, on the vector back ends.
//!
//! Short arms are decided for a whole block of starts at once and streamed. Long arms are sampled,
//! verified and kept as rows, or in closed form where a series repeats. See `docs/engines.md`.

pub mod block;
mod block_planes;
mod breaks;
mod far;
mod far_planes;
mod follow;
mod handover;
mod hinges;
pub mod listing;
mod long;
mod multiples;
mod near;
mod one_by_one;
mod repeats;
mod seams;
mod short_repeats;
mod slopes;
pub mod starts;
mod surroundings;
mod verify;

pub use long::long_squares;

/// The longest short arm. Two such arms from 32 starts fit in one 64-bit lane.
pub const SHORT_ARMS: usize = 16;
