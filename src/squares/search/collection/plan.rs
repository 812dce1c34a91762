//! Plans one search for the squares of all the series.
//!
//! No square crosses the gap after a series, so only distinctness needs care. The filter of short
//! squares begins anew with each series. The few series that have long squares are searched again,
//! each by itself, for those alone.

use super::Collection;
use crate::model::{Distinct, Engine, Meter, Query, Result};
use crate::squares::family::Found;
use crate::squares::scan::SHORT_ARMS;
use crate::squares::search::plan::{Plan, Rest};

/// From this mean length, the shortcuts that a whole series allows pay for a search of its own.
const LONG_ENOUGH: usize = 4096;

impl Collection {
    /// There is none if each series is better searched by itself.
    pub(super) fn plan<'a>(
        &'a self,
        query: &Query<'a>,
        meter: Meter<'a>,
    ) -> Result<Option<Plan<'a>>> {
        if query.distinct == Distinct::None {
            return Plan::new(&self.joined, query, meter).map(Some);
        } else if query.engine != Engine::Auto || self.joined.len() / LONG_ENOUGH >= self.len() {
            return Ok(None);
        }
        let mut plan = Plan::new(&self.joined, &query.distinct(Distinct::None), meter)?;
        plan.found = self.distinct_among(&plan.found, query, plan.meter.part(0.0, 0.3))?;
        plan.meter = plan.meter.part(0.3, 1.0);
        if let Rest::Short(short) = &mut plan.rest {
            (short.query.distinct, short.series) = (query.distinct, Some(&self.starts[..]));
        }
        Ok(Some(plan))
    }

    /// Those of the `long` squares that are distinct within their series.
    fn distinct_among(&self, long: &Found, query: &Query, meter: Meter) -> Result<Found> {
        let query = Query { arms: query.arms.at_least(SHORT_ARMS + 1), ..*query };
        let (mut kept, mut from) = (Found::default(), 0);
        while let Some(start) = long.first_start_from(from) {
            let index = self.starts.partition_point(|&origin| origin <= start) - 1;
            let (series, meter) = self.alone(index, meter)?;
            kept.append_moved(&Plan::new(&series, &query, meter)?.found, self.starts[index])?;
            from = self.starts[index + 1];
        }
        Ok(kept)
    }
}
