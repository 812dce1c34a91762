//! Repeats, through the public interface.

mod accuracy;
#[path = "../common/mod.rs"]
mod common;
mod promises;
