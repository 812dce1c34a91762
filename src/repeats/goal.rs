//! What a query asks of repeats.

use super::bits::nearest;
use crate::model::{
    Arms, DEFAULT_MAX_PERIOD, Distinct, Engine, Error, Kinds, LEAST_SCORE, Query, Repeat, Result,
};
use crate::sequence::Sequence;

/// The search keeps every fit from this score, whatever the query's least. That is why raising the
/// least score only removes rows.
pub const KEPT_SCORE: f32 = LEAST_SCORE as f32;

/// Few enough rows come by chance at these. A fit of `ORDER` has paid for its place in the series.
const DEFAULT_EXACT_SCORE: f64 = 22.0;
const DEFAULT_ORDER_SCORE: f64 = LEAST_SCORE;

#[derive(Clone, Copy)]
pub struct Goal {
    pub is_exact: bool,
    pub periods: Arms,
    least_score: f64,
    least_copies: f64,
    least_length: usize,
}

impl Goal {
    pub fn of(query: &Query, sequence: &Sequence) -> Result<Self> {
        let query = query.or_kinds(if sequence.is_text { Kinds::EXACT } else { Kinds::ORDER });
        let is_exact = query.kinds == Kinds::EXACT;
        let periods = match query.arms {
            arms if !is_exact => arms.at_least(2),
            arms if arms.max == usize::MAX => arms.at_most(DEFAULT_MAX_PERIOD),
            arms => arms,
        };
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
        let default_score = if is_exact { DEFAULT_EXACT_SCORE } else { DEFAULT_ORDER_SCORE };
        Ok(Self {
            is_exact,
            periods,
            least_score: query.least_bits(default_score)?,
            // A query's least is never below 2, so 2 stands for the kind's own.
            least_copies: if query.min_copies > 2 { query.min_copies as f64 } else { 0.0 },
            least_length: query.min_length,
        })
    }

    /// Whether a fit of this shape can be a repeat at all.
    pub fn admits(&self, period: f64, copies: f64) -> bool {
        self.periods.contains(nearest(period)) && copies >= if self.is_exact { 1.8 } else { 2.0 }
    }

    /// Whether a finished row passes the query's filters.
    pub fn keeps(&self, row: &Repeat) -> bool {
        self.admits(row.period, row.copies)
            && row.score >= self.least_score
            && row.copies >= self.least_copies
            && row.length >= self.least_length
    }
}
