//! Keeps one fit for each repeat. Several seeds, tiles or levels may have found it, with one period
//! or with multiples. The fits are taken in order of rank, and each gives way to those before it.

pub mod exact;
pub mod order;
mod rhythm;

pub use rhythm::Rhythm;

use crate::model::{Meter, Result};
use crate::sys::memory::{self, TryGrow};
use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::ops::Range;

fn overlap(one: &Range<usize>, other: &Range<usize>) -> Range<usize> {
    one.start.max(other.start)..one.end.min(other.end)
}

/// What `taken` leaves of `range`.
fn uncovered(range: &Range<usize>, taken: &mut Vec<Range<usize>>) -> Result<Vec<Range<usize>>> {
    taken.sort_unstable_by_key(|taken| taken.start);
    let (mut parts, mut start) = (Vec::new(), range.start);
    for taken in taken.drain(..).chain(std::iter::once(range.end..range.end)) {
        if start < taken.start.min(range.end) {
            parts.try_push(start..taken.start.min(range.end))?;
        }
        start = start.max(taken.end);
    }
    Ok(parts)
}

/// Fits that wait their turn. Of two with one rank, the one that came first goes first.
struct Queue<T> {
    heap: BinaryHeap<Waiting<T>>,
    arrivals: usize,
}

struct Waiting<T> {
    turn: (i64, Reverse<usize>),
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

impl<T> Queue<T> {
    fn new() -> Self {
        Self { heap: BinaryHeap::new(), arrivals: 0 }
    }

    fn push(&mut self, rank: f32, item: T) -> Result<()> {
        self.heap.try_reserve(1)?;
        self.heap
            .push(Waiting { turn: ((f64::from(rank) * 1e9) as i64, Reverse(self.arrivals)), item });
        self.arrivals += 1;
        Ok(())
    }

    fn pop(&mut self) -> Option<T> {
        self.heap.pop().map(|waiting| waiting.item)
    }
}

/// The fits that have been kept, and a grid that finds those which overlap a range.
struct Kept<T> {
    items: Vec<(Range<usize>, T)>,
    origin: usize,
    /// For each square of the grid, its latest link.
    latest: Vec<u32>,
    /// An item in a square, and the link before it there.
    links: Vec<[u32; 2]>,
}

impl<T> Kept<T> {
    const SQUARE: usize = 512;
    const NO_LINK: u32 = u32::MAX;

    fn new(within: &Range<usize>, meter: Meter) -> Result<Self> {
        let latest = memory::filled(within.len() / Self::SQUARE + 1, Self::NO_LINK, meter)?;
        Ok(Self { items: Vec::new(), origin: within.start, latest, links: Vec::new() })
    }

    fn square_of(&self, position: usize) -> usize {
        (position - self.origin) / Self::SQUARE
    }

    fn insert(&mut self, range: Range<usize>, item: T) -> Result<()> {
        for square in self.square_of(range.start)..=self.square_of(range.end - 1) {
            self.links.try_push([self.items.len() as u32, self.latest[square]])?;
            self.latest[square] = self.links.len() as u32 - 1;
        }
        self.items.try_push((range, item))
    }

    /// The numbers of the items that overlap `range`, each once.
    fn overlapping(&self, range: &Range<usize>) -> Result<Vec<usize>> {
        let mut numbers = Vec::new();
        for square in self.square_of(range.start)..=self.square_of(range.end - 1) {
            let mut link = self.latest[square];
            while link != Self::NO_LINK {
                let [number, before] = self.links[link as usize];
                let shared = overlap(range, &self.items[number as usize].0);
                if !shared.is_empty() && self.square_of(shared.start) == square {
                    numbers.try_push(number as usize)?;
                }
                link = before;
            }
        }
        Ok(numbers)
    }
}
