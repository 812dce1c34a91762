//! The tests of `src/search`.

mod collection;
#[path = "../common/mod.rs"]
mod common;
mod cursor;
mod runs;
