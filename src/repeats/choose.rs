//! The loop that chooses. Seeds and fits wait in one queue, and whichever promises the most bits
//! goes next. A seed is grown into a fit. A fit is kept, unless a row has been kept in its place
//! since it was scored: then it is scored again, by what it adds, and waits once more.

use super::fit;
use super::model::{Fit, Model, Seed};
use super::tuning::KEPT_SCORE;
use crate::model::{Meter, Result};
use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

/// Keeps the best of what `seeds` grow into. Among equals, the earlier goes first.
pub fn choose<M: Model>(model: &mut M, seeds: &[Seed], meter: Meter) -> Result<()> {
    let (mut waiting, mut fits, mut more) =
        (Queue::new(), Queue::<(M::Fit, usize)>::new(), Vec::new());
    seeds.iter().try_for_each(|seed| waiting.push(seed.bits, seed.clone()))?;
    loop {
        meter.report(seeds.len().saturating_sub(waiting.heap.len()), seeds.len())?;
        let fit = if waiting.best() > fits.best()
            && let Some(seed) = waiting.pop()
        {
            fit::grow(model, &seed)?
        } else if let Some((fit, rows_before)) = fits.pop() {
            if model.kept().meeting(&fit.range(), rows_before).next().is_none() {
                model.keep(fit, &mut more)?;
                more.drain(..).try_for_each(|seed| waiting.push(seed.bits, seed))?;
                continue;
            }
            model.beyond_kept(fit)?
        } else {
            return Ok(());
        };
        if let Some(fit) = fit.filter(|fit| fit.bits() >= KEPT_SCORE) {
            fits.push(fit.merit(), (fit, model.kept().len()))?;
        }
    }
}

struct Queue<T> {
    heap: BinaryHeap<Waiting<T>>,
    arrivals: u32,
}

impl<T> Queue<T> {
    fn new() -> Self {
        Self { heap: BinaryHeap::new(), arrivals: 0 }
    }

    fn push(&mut self, merit: f32, item: T) -> Result<()> {
        self.heap.try_reserve(1)?;
        // Positive floats are in the order of their bits.
        self.heap.push(Waiting { turn: (merit.to_bits(), Reverse(self.arrivals)), item });
        self.arrivals = self.arrivals.wrapping_add(1);
        Ok(())
    }

    fn best(&self) -> Option<u32> {
        self.heap.peek().map(|waiting| waiting.turn.0)
    }

    fn pop(&mut self) -> Option<T> {
        self.heap.pop().map(|waiting| waiting.item)
    }
}

struct Waiting<T> {
    turn: (u32, Reverse<u32>),
    item: T,
}

impl<T> PartialEq for Waiting<T> {
    fn eq(&self, other: &Self) -> bool {
        self.turn == other.turn
    }
}

impl<T> Eq for Waiting<T> {}

impl<T> PartialOrd for Waiting<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Ord for Waiting<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.turn.cmp(&other.turn)
    }
}
