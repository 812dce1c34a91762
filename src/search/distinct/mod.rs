//! Keeps the leftmost square of each word or shape.

mod rows;
mod seen;
mod table;

pub use rows::keep_leftmost;
pub use seen::Seen;

use crate::index::Matching;
use crate::model::Distinct;

impl Distinct {
    /// When two squares count as the same, if ever.
    pub(crate) fn matching(self) -> Option<Matching> {
        match self {
            Self::None => None,
            Self::Words => Some(Matching::Word),
            Self::Shapes => Some(Matching::Shape),
        }
    }
}
