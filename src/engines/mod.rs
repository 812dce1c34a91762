//! The ways from values to their squares and matches. See `docs/engines.md`.

pub mod budget;
pub mod chains;
mod cost;
pub mod family;
pub mod live;
pub mod paper;
pub mod pattern;
pub mod repeats;
pub mod scan;
pub mod spans;
pub mod symbols;
pub mod tree;
