//! Short arms, up to 16: nearly all the squares of an ordinary series.
//!
//! To test each start and arm on the values would take some 700 comparisons a value. But a pair of
//! near neighbours is compared by many windows, so the sequence keeps each answer as a bit of a
//! plane. An arm is then a few shifts and exclusive ors of whole planes, for 512 starts at a time.
//! That is O(n), at about one cycle a value for all 16 arms.
//!
//! ```text
//! value              3 5 1 4 2 2 6
//! 1 apart            < > < > = <
//! the same, 2 on     < > = <
//! square of arm 2    1 1 0 0            3 5|1 4 and 5 1|4 2
//! ```
//!
//! | File | Step |
//! | --- | --- |
//! | `block_planes` | Copies the planes of one block of starts, and makes more where they pay |
//! | `block` | Sweeps them for each arm |
//! | `one_by_one` | Tests on the values the few candidates that a sweep leaves open |
//! | `starts` | Holds the answers, a bit for each arm and start |
//! | `listing` | Puts those in the order of results |
//! | `run_block` | Sweeps the same planes for runs, in place of squares |

pub mod block;
mod block_planes;
pub mod listing;
mod one_by_one;
pub mod run_block;
pub mod starts;

#[cfg(test)]
mod tests;
