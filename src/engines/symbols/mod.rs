//! What approximate runs and repeats share, to read values as symbols.

pub mod key_map;
pub mod signs;
