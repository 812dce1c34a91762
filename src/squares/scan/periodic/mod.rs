//! Finds the squares inside and between *grooves*: stretches whose planes have a period, as in a
//! season, a tone or a satellite.
//!
//! Every multiple of the period is a hit there, at every start. To verify each would take O(m²) in
//! a groove of m values. So sampling passes over a groove, and it is searched once as a whole. What
//! is learnt about one period's shift decides all its multiples, mostly in O(m log m).
//!
//! ```text
//! value     0 9 2 11 4 13 6 15 8 17 10 19 ...      the planes have period 2
//! ```
//!
//! Here each value is 2 above the one a period before. So shift 2 keeps every order, and so does
//! any number of such shifts: each even arm is a square at each start, without a look.
//! `docs/scan.md` traces the same season with a flaw.
//!
//! | File | Job |
//! | --- | --- |
//! | `multiples` | The squares inside one groove |
//! | `groove_planes` | Its planes at the far distances that tell one period from the next |
//! | `seams` | The places where the period's shift fails, and what they mean for a multiple |
//! | `hinges` | The squares with an arm in each of two grooves |
//! | `short_grooves` | The far arms that hold the edge of a groove with a short period |

mod groove_planes;
pub mod hinges;
pub mod multiples;
mod seams;
pub mod short_grooves;

#[cfg(test)]
mod tests;
