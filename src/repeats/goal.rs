//! What a query asks of repeats.

use super::bits::nearest;
use super::tuning::DEFAULT_EXACT_SCORE;
use crate::model::{Arms, Distinct, Engine, Error, Kinds, LEAST_SCORE, Query, Repeat, Result};
use crate::sequence::Sequence;

#[derive(Clone, Copy)]
pub struct Goal {
    pub is_exact: bool,
    periods: Arms,
    least_score: f64,
    least_copies: f64,
    least_length: usize,
}

impl Goal {
    pub fn of(query: &Query, sequence: &Sequence) -> Result<Self> {
        let query = query.or_kinds(if sequence.is_text { Kinds::EXACT } else { Kinds::ORDER });
        let is_exact = query.kinds == Kinds::EXACT;
        let periods = if is_exact { query.arms } else { query.arms.at_least(2) };
        if query.arms.is_empty() {
            return Err(Error::EmptyArms);
        } else if query.kinds == Kinds::ORDER | Kinds::EXACT {
            return Err(Error::RepeatKinds);
        } else if query.distinct != Distinct::None {
            return Err(Error::RepeatDistinct);
        } else if query.engine != Engine::Auto {
            return Err(Error::RepeatEngine);
        } else if periods.is_empty() {
            return Err(Error::RepeatPeriods);
        }
        let default_score = if is_exact { DEFAULT_EXACT_SCORE.into() } else { LEAST_SCORE };
        Ok(Self {
            is_exact,
            periods,
            least_score: query.least_bits(default_score)?,
            // A query's least is never below 2, so 2 stands for the kind's own.
            least_copies: if query.min_copies > 2 { query.min_copies as f64 } else { 0.0 },
            least_length: query.min_length,
        })
    }

    /// Whether a finished row passes the query's filters.
    pub fn keeps(&self, row: &Repeat) -> bool {
        self.periods.contains(nearest(row.period))
            && row.score >= self.least_score
            && row.copies >= self.least_copies
            && row.length >= self.least_length
    }
}
