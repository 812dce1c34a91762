//! Squares, spans and runs, through the public interface. `engines` holds the scan, the tree and the
//! paper's engine to one brute force.

mod collection;
#[path = "../common/mod.rs"]
mod common;
mod cursor;
mod engines;
mod runs;
mod scan_paths;
mod scan_slopes;
