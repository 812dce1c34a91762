//! The loop that fits. A unit is needed to align, and an alignment to learn a unit, so it starts
//! from a seed's few copies and does both in turn until no more bits are gained.

use super::model::{Fit, Model, Seed};
use super::tuning::LEAST_PROGRESS;
use crate::model::Result;

/// Enough for a fit to grow from a few values to any length.
const MOST_ROUNDS: usize = 16;

/// The best fit that `seed` grows into.
pub fn grow<M: Model>(model: &mut M, seed: &Seed) -> Result<Option<M::Fit>> {
    let Some(alignment) = model.propose(seed)? else { return Ok(None) };
    let Some(fit) = settle(model, alignment)? else { return Ok(None) };
    let Some(rival) = model.rival(&fit)? else { return Ok(Some(fit)) };
    Ok(better(Some(fit), settle(model, rival)?))
}

pub fn settle<M: Model>(model: &mut M, mut alignment: M::Alignment) -> Result<Option<M::Fit>> {
    let mut best = None::<M::Fit>;
    for _ in 0..MOST_ROUNDS {
        let Some(fit) = model.learn(alignment)? else { break };
        let has_gained = best
            .as_ref()
            .is_none_or(|best| fit.bits() > best.bits() + (LEAST_PROGRESS * best.bits()).max(1.0));
        let next = if has_gained { model.align(&fit)? } else { None };
        // Bits hardly tell two near readings apart, and the later is the more refined.
        best = best
            .filter(|best| best.merit() > fit.merit() + LEAST_PROGRESS / 3.0 * best.merit().abs())
            .or(Some(fit));
        let Some(next) = next else { break };
        alignment = next;
    }
    Ok(best)
}

/// A tie goes to the first.
pub fn better<F: Fit>(one: Option<F>, other: Option<F>) -> Option<F> {
    match (one, other) {
        (Some(one), Some(other)) => Some(if other.merit() > one.merit() { other } else { one }),
        (one, other) => one.or(other),
    }
}
