//! Squares, spans and runs. `docs/engines.md` has what each engine costs.
//!
//! | Part | Is |
//! | --- | --- |
//! | [`paper`] | The engine `PAPER`: the algorithm of Gawrychowski, Ghazawi and Landau |
//! | [`tree`] | The engine `TREE`: every square from the suffix tree |
//! | [`scan`] | The engine `AUTO`: a vector scan, which hands hard regions to the tree |
//! | [`search`] | The driver, which runs an engine and turns what it finds into each kind of result |
//! | [`chains`] | Where a stretch ranks like a later one, for the scan and for runs |
//! | [`spans`], [`family`] | The forms in which the engines pass on long squares |
//! | [`budget`], [`cost`] | When a quick method gives up |

mod budget;
mod chains;
mod cost;
mod family;
mod paper;
mod scan;
pub mod search;
mod spans;
mod tree;
