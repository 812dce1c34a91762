//! The part of a search that the scan's blocks answer.

use super::distinct::Seen;
use crate::model::{Query, Result};
use crate::sequence::Sequence;
use std::ops::Range;

pub struct Short<'a> {
    pub sequence: &'a Sequence,
    /// It has short arms only.
    pub query: Query<'a>,
    /// What the long squares showed to be copies, if the query is for distinct ones.
    pub copies: Vec<Range<usize>>,
}

impl<'a> Short<'a> {
    /// A fresh filter, if the query needs one.
    pub fn seen(&self) -> Result<Option<Seen<'a>>> {
        Seen::new(self.sequence, &self.query, &self.copies)
    }
}
