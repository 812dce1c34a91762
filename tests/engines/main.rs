//! The tests of `src/engines`, through the public interface. `squares` holds the scan, the tree and
//! the paper's engine to one brute force.

#[path = "../common/mod.rs"]
mod common;
mod live;
mod pattern;
mod repeats;
mod repeats_accuracy;
mod scan_paths;
mod scan_slopes;
mod squares;
