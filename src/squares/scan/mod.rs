//! The scan: comparisons only, on the vector back ends.
//!
//! `docs/scan.md` traces two examples. Each room imports only those above it:
//!
//! | Room | Job |
//! | --- | --- |
//! | [`short`] | Decides arms up to 16, and runs with periods up to 6, for a whole block of starts at once |
//! | [`verify`] | Turns a hint of a long square into spans, within a budget |
//! | [`slopes`] | Finds long squares that hold a flat, rising or falling stretch |
//! | [`periodic`] | Finds long squares inside seasons and tones |
//! | [`sampling`] | Finds all other long squares |
//!
//! `long.rs` runs the last three, and gives the tree what they leave.
//!
//! # Words
//!
//! | Word | Meaning |
//! | --- | --- |
//! | segment | A maximal range of values with no gap |
//! | window | Any range of consecutive values, or of a plane's bits |
//! | slope | A maximal range of 9 values or more that is flat, strictly rising or strictly falling |
//! | groove | A maximal range whose stored planes have a period above 1. It holds 4 periods, or is *short*: 48 values or more with a period up to 16. |
//! | tract | A slope or a short groove |
//! | break | A tract's beginning or end. An arm *shows* it if it holds the value beyond, and the least length of such a tract. |
//! | anchor | A position or break that a search looks from, and that every left arm which it owns holds |
//! | hit | An arm and a position at which a search has seen both arms agree |
//! | point, conflict, chain | See [`chains`](super::chains) |
//! | seam | Where one chain of a groove ends and the next begins |
//! | hinge | Where two slopes, or two grooves of one period, touch |
//! | span, family | The squares of one arm and kind at consecutive starts, and the spans of many arms in closed form |
//!
//! A search *samples* to get hits. The verifier *follows* a hit along the planes to a range of
//! starts, and *verifies* those on the values.
//!
//! # Why no square is missed
//!
//! The first line that fits a long square names its owner. Any search may pass over a square that
//! an earlier line owns, and finding one twice is harmless unless both are families. Arms that rank
//! alike have the same slopes and grooves, so it is enough to speak of the left.
//!
//! | The square | Owner | Who passes over it, and when | Out of budget, the tree gets |
//! | --- | --- | --- | --- |
//! | Lies in one slope, or has an arm in each of two | `slopes`, in closed form | `near` and `far`, if a window or an anchor holds a slope's 9 values | No budget: O(1) for a slope, and one comparison of the arms for a hinge |
//! | Its left arm shows a break of a slope | `breaks`, called by `slopes` | The same | The starts and arms of that anchor |
//! | Lies in one groove | `multiples` | Every sampler, once it knows the groove: `Grooves::owns_until` and `arms_that_reach_out` | The groove |
//! | Has an arm in each of two grooves | `hinges` | The verifier, once it knows both: `Grooves::lies_across` | The starts about that hinge |
//! | Has a far arm that shows a break of a short groove | `breaks`, called by `short_grooves` | `far`, if an anchor has a hit and begins 48 values of such a groove. That has `short_grooves` search the segment. | The starts and arms of that anchor |
//! | Has any other near arm, up to 264 | `near` | Nobody | The tile's starts, for near arms |
//! | Has any other far arm | `far` | Nobody | The anchor's starts, for its level of arms |
//!
//! Three things hold this together:
//!
//! - A groove is passed over only once it is on a verifier's list, and every listed groove and
//!   touching pair is searched after the sampling. Until then its squares belong to a later line.
//! - An arm that holds 9 values of a slope lies inside it or shows a break, and so does one that
//!   holds 48 of a short groove. `short_grooves` lists each of those that can hold a far arm.
//! - The tree finds every long square in a region, whoever owns it. So a search may also pass over
//!   a region that the tree has already. A family stays, and the spans that it holds are dropped.
//!
//! Each room's `tests.rs` holds its part of this table against the definition.

mod long;
mod periodic;
mod sampling;
pub mod short;
mod slopes;
mod verify;

pub use long::long_squares;

/// The longest short arm. Two such arms from 32 starts fit in one 64-bit lane.
pub const SHORT_ARMS: usize = 16;

#[cfg(test)]
mod tests;
