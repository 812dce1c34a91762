//! The three ways from a sequence to its squares. See `docs/engines.md`.

pub mod budget;
pub mod chains;
pub mod family;
pub mod paper;
pub mod rows;
pub mod scan;
pub mod tree;
