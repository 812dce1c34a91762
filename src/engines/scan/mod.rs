//! The scan: comparisons only, on the vector back ends.
//!
//! Short arms are decided for a whole block of starts at once and streamed. Long arms are rare, so
//! they are sampled, verified and kept as rows. See `docs/engines.md`.

pub mod block;
mod block_planes;
mod far;
pub mod listing;
mod long;
mod near;
mod one_by_one;
mod regions;
mod verify;

pub use long::long_rows;

/// The longest short arm. Two such arms from 32 starts fit in one 64-bit lane.
pub const SHORT_ARMS: usize = 16;
