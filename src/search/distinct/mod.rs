//! Keeps the leftmost square of each word or shape.

mod rows;
mod seen;
mod table;

pub use rows::keep_leftmost;
pub use seen::Seen;
