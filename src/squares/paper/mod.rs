//! Section 5 of the paper, with its candidate rule repaired: O(σ) constant-time tests a suffix.

mod candidates;
mod classes;

use crate::model::{Arms, Kinds, Meter, Query, Result, Span, Square};
use crate::sequence::{Sequence, with_keys};
use crate::suffix_tree::{self, END, Fingerprints, Matching, Text, Tree};
use crate::sys::Output;
use crate::sys::memory::{self, TryGrow};
use crate::sys::sort;
use candidates::Candidates;

/// No position.
const NOWHERE: u32 = u32::MAX;

/// What the algorithm computes before it looks at any suffix.
struct Tables {
    shapes: Tree,
    fingerprints: Fingerprints,
    /// For each position, the next one with its value before the next gap; for a gap, itself.
    next_equal: Vec<u32>,
    /// Whether a position's value is new since the last gap.
    is_new: Vec<bool>,
    /// For each start, squares up to this long are duplicates. Empty if duplicates are wanted.
    duplicates: Vec<u32>,
    arms: Arms,
}

impl Tables {
    fn new(sequence: &Sequence, query: &Query, meter: Meter) -> Result<Self> {
        let mut text = Text::whole(sequence, meter.part(0.0, 0.1))?;
        let shapes = Tree::new(&mut text, Matching::Shape, meter.part(0.1, 0.7))?;
        let duplicates = match Matching::of(query.distinct) {
            None => Vec::new(),
            Some(Matching::Shape) => shapes.earlier_matches(meter.part(0.7, 1.0))?,
            Some(Matching::Word) => {
                suffix_tree::earlier_matches(&mut text, Matching::Word, meter.part(0.7, 1.0))?
            }
        };
        let fingerprints = Fingerprints::new(&shapes, meter)?;

        let mut next_equal = memory::filled(text.len(), NOWHERE, meter)?;
        let mut is_new = memory::filled(text.len(), true, meter)?;
        let mut last_seen = memory::filled(text.alphabet(), NOWHERE, meter)?;
        let mut segment_start = 0;
        for position in 0..text.len() {
            meter.silent().tick(position, text.len())?;
            if text.rank(position) == END {
                next_equal[position] = position as u32;
                segment_start = position as u32 + 1;
                continue;
            }
            let last =
                std::mem::replace(&mut last_seen[text.rank(position) as usize], position as u32);
            if last != NOWHERE && last >= segment_start {
                next_equal[last as usize] = position as u32;
                is_new[position] = false;
            }
        }
        Ok(Self { shapes, fingerprints, next_equal, is_new, duplicates, arms: query.arms })
    }

    fn len(&self) -> usize {
        self.next_equal.len()
    }

    fn is_gap(&self, position: usize) -> bool {
        self.next_equal[position] as usize == position
    }

    /// Whether the arms are order-isomorphic, and the square is no unwanted duplicate.
    #[inline]
    fn accepts(&self, start: usize, arm: usize) -> bool {
        start + 2 * arm <= self.len()
            && self.duplicates.get(start).is_none_or(|&longest| 2 * arm > longest as usize)
            && self.shapes.lce(start, start + arm) >= arm
    }
}

/// A pass over the suffixes, left to right.
#[derive(Default)]
struct Pass {
    candidates: Candidates,
    /// The suffix after the one that `arms` belongs to.
    next_start: usize,
    arms: Vec<u32>,
}

impl Pass {
    /// Moves to the next suffix, and puts the arms of its squares in `arms`, ascending.
    fn advance(&mut self, tables: &Tables, meter: Meter) -> Result<()> {
        let (start, arms) = (self.next_start, &mut self.arms);
        meter.tick(start, tables.len())?;
        self.next_start += 1;
        arms.clear();
        self.candidates.visit(tables, start, meter, |arm| {
            if tables.arms.contains(arm) && tables.accepts(start, arm) {
                arms.try_push(arm as u32)
            } else {
                Ok(())
            }
        })?;
        sort::by_key(arms, meter.silent(), |&arm| arm.into())?;
        arms.dedup();
        Ok(())
    }
}

pub struct Paper<'a> {
    sequence: &'a Sequence,
    tables: Tables,
    pass: Pass,
    /// How many of the pass's arms have been handed out.
    taken: usize,
    /// For each arm, where its latest span ends.
    span_ends: Vec<u32>,
}

impl<'a> Paper<'a> {
    pub fn new(sequence: &'a Sequence, query: &Query, meter: Meter) -> Result<Self> {
        Ok(Self {
            sequence,
            tables: Tables::new(sequence, query, meter)?,
            pass: Pass::default(),
            taken: 0,
            span_ends: Vec::new(),
        })
    }

    /// Fills `out` with the next squares.
    pub fn fill(&mut self, out: &mut Output<Square>, meter: Meter) -> Result<()> {
        loop {
            let start = self.pass.next_start.wrapping_sub(1);
            let arms = &self.pass.arms[self.taken..];
            self.taken += out.write_some(arms, |&arm| Square { start, arm: arm as usize });
            if out.is_full() || self.pass.next_start == self.tables.len() {
                return Ok(());
            }
            self.pass.advance(&self.tables, meter)?;
            self.taken = 0;
        }
    }

    /// The same for spans. Each is followed to its end at once, so none waits for a long one.
    pub fn fill_spans(&mut self, out: &mut Output<Span>, meter: Meter) -> Result<()> {
        while !out.is_full() {
            let mut next = [Square::default()];
            let mut next = Output::over(&mut next);
            self.fill(&mut next, meter)?;
            let &[Square { start, arm }] = next.written() else { break };
            memory::grow(&mut self.span_ends, arm + 1, 0)?;
            if start >= self.span_ends[arm] as usize {
                let end = self.span_end(Square { start, arm }, meter)?;
                self.span_ends[arm] = end as u32;
                out.push(Span { start, arm, count: end - start, kind: Kinds::ORDER });
            }
        }
        Ok(())
    }

    fn span_end(&self, first: Square, meter: Meter) -> Result<usize> {
        let Square { start, arm } = first;
        // The arms differ as long as the left one holds a value unlike its partner.
        let mut unlike = start;
        let mut end = start + 1;
        while self.tables.accepts(end, arm) {
            meter.silent().tick(end, 0)?;
            if unlike < end {
                let found = with_keys!(self.sequence.keys(), |keys| {
                    (end..end + arm).find(|&position| keys[position] != keys[position + arm])
                });
                let Some(position) = found else { break };
                unlike = position;
            }
            end += 1;
        }
        Ok(end)
    }

    /// Calls `visit` with each start and its arms, wherever the stream stands.
    pub fn for_each_start(&self, meter: Meter, mut visit: impl FnMut(usize, &[u32])) -> Result<()> {
        let mut pass = Pass::default();
        for start in 0..self.tables.len() {
            pass.advance(&self.tables, meter)?;
            visit(start, &pass.arms);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    /// The most candidates of any one suffix.
    fn most_candidates(values: &[usize]) -> usize {
        let sequence = Sequence::new(values).unwrap();
        let tables = Tables::new(&sequence, &Query::new(), Meter::UNWATCHED).unwrap();
        let mut candidates = Candidates::default();
        let counts = (0..values.len()).map(|start| {
            let mut count = 0;
            let tally = |_| {
                count += 1;
                Ok(())
            };
            candidates.visit(&tables, start, Meter::UNWATCHED, tally).unwrap();
            count
        });
        counts.max().unwrap()
    }

    #[test]
    fn a_suffix_has_a_few_candidates_for_each_letter_however_long_the_input() {
        for len in [1_000, 8_000, 64_000] {
            let late_newcomer: Vec<_> = (0..len).map(|i| usize::from(i + 1 == len)).collect();
            assert!((1..=4 * 2).contains(&most_candidates(&late_newcomer)), "1…1 2 of {len}");
            for sigma in [2, 5, 20, 100] {
                let mut random = Random(sigma as u64);
                let staircase: Vec<_> = (0..len).map(|i| i * sigma / len).collect();
                let noise: Vec<_> = (0..len).map(|_| random.below(sigma)).collect();
                // Each suffix of the staircase begins about σ/2 squares, so fewer cannot do.
                let most = most_candidates(&staircase);
                assert!(
                    (sigma / 2..=4 * sigma).contains(&most),
                    "{most} on {sigma} steps of {len}"
                );
                let most = most_candidates(&noise);
                assert!((1..=4 * sigma).contains(&most), "{most} on {sigma} letters of {len}");
            }
        }
    }
}
