//! Makes a unit from an alignment, and scores it.
//!
//! A score compares two ways to write a stretch down. One spells out each symbol at its chance. The
//! other first spells out the unit, and then needs fewer bits for the symbols that follow it. Since
//! the unit is paid for, a multiple of the true period scores less than the period itself.

mod consensus;
mod letter_chance;
mod odds;

pub use consensus::{Consensus, Spelling, Unit};
pub use letter_chance::AROUND;
pub use odds::{BATCH, GRAIN, Odds, Profile};

#[cfg(test)]
pub(super) mod tests;
