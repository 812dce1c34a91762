//! Cuts the duplicates out of spans that hold few squares, arm by arm. A hash finds a square's earlier
//! copies, and the values decide.

use super::hash::{BASE, between, extend, stir, symbol};
use super::table::Table;
use crate::model::{Kinds, Meter, Result};
use crate::sequence::planes::{bits_at, first_set};
use crate::sequence::{Key, Sequence, with_keys};
use crate::simd::dispatch;
use crate::squares::budget::{Budget, Outcome, within_budget};
use crate::squares::chains::{self, Chains, Detail, Wanted};
use crate::squares::spans::{PackedSpan, pair_key};
use crate::suffix_tree::Matching;
use crate::sys::memory::{self, TryGrow};
use crate::sys::sort;
use std::ops::Range;

/// Rough cycles for each value of the sequence, and for each square.
const BUDGET_PER_VALUE: usize = 1024;
const SQUARE_COST: usize = 48;

/// As the tree's filter, for long arms. It declines where that one would be faster.
pub fn keep_leftmost(
    sequence: &Sequence,
    spans: &mut Vec<PackedSpan>,
    matching: Matching,
    meter: Meter,
) -> Result<Option<Vec<PackedSpan>>> {
    let squares =
        spans.iter().fold(0usize, |total, span| total.saturating_add(span.starts().len()));
    let cycles = sequence.len().saturating_mul(BUDGET_PER_VALUE);
    let Some(cycles) = cycles.checked_sub(squares.saturating_mul(SQUARE_COST)) else {
        return Ok(None);
    };
    // Longest first: what lies inside a copy needs no second look.
    sort::by_key(spans, meter, |span| pair_key(!span.arm, span.start))?;
    let mut filter = Filter {
        sequence,
        matching,
        hashes: prefix_hashes(sequence, matching, meter)?,
        copied_to: memory::filled(sequence.len(), 0, meter)?,
        chains: Chains::default(),
        budget: Budget::new(cycles, meter),
    };
    let (mut table, mut kept) = (Table::default(), Vec::new());
    let outcome = spans
        .chunk_by(|a, b| a.arm == b.arm)
        .try_for_each(|spans| filter.keep(spans, &mut table, &mut kept));
    Ok(within_budget(outcome)?.map(|()| kept))
}

/// A polynomial hash of each prefix: of the values, or of what the planes say of their shape.
fn prefix_hashes(sequence: &Sequence, matching: Matching, meter: Meter) -> Result<Vec<u64>> {
    fn of(len: usize, meter: Meter, symbol: impl Fn(usize) -> u64) -> Result<Vec<u64>> {
        let mut hash = 0u64;
        memory::tabulate(len + 1, meter, |at| {
            let next = extend(hash, symbol(at));
            std::mem::replace(&mut hash, next)
        })
    }
    let (len, planes) = (sequence.len(), sequence.planes());
    let [below, above] = planes.comparisons(1);
    let bit = |plane: &[u8], at: usize| u64::from(plane[at / 8] >> (at % 8) & 1);
    match matching {
        Matching::Word => with_keys!(sequence.keys(), |keys| of(len, meter, |at| symbol(keys[at]))),
        Matching::Shape => of(len, meter, |at| {
            bit(below, at) | bit(above, at) << 1 | bit(planes.digest(), at) << 2
        }),
    }
}

/// How far one arm climbs or falls until it meets the other's first value. The planes cannot tell
/// apart slopes that differ only in that. Any outcome of comparisons is the same for a whole shape.
fn lift<K: Key>(keys: &[K], start: usize, arm: usize) -> u64 {
    let (left, right) = keys[start..][..2 * arm].split_at(arm);
    let approach = |arm: &[K], goal: K| {
        let way = arm[0].cmp(&goal);
        let is_on_the_way = |at: usize| arm[0].cmp(&arm[at]) == way && arm[at].cmp(&goal) == way;
        if way.is_eq() { 0 } else { 1 + sort::gallop(arm.len() - 1, is_on_the_way) as u64 }
    };
    approach(left, right[0]) << 32 | approach(right, left[0])
}

struct Filter<'a> {
    sequence: &'a Sequence,
    matching: Matching,
    hashes: Vec<u64>,
    /// For each position, the end of the longest window there that is known to be a copy.
    copied_to: Vec<u32>,
    chains: Chains,
    budget: Budget<'a>,
}

impl Filter<'_> {
    /// Adds to `kept` the leftmost squares among all the spans of one arm.
    fn keep(
        &mut self,
        spans: &[PackedSpan],
        table: &mut Table,
        kept: &mut Vec<PackedSpan>,
    ) -> Outcome {
        let (arm, squares) =
            (spans[0].arm as usize, spans.iter().map(|span| span.starts().len()).sum());
        if squares == 1
            && (self.copied_to[spans[0].starts().start] as usize) < spans[0].extent().end
        {
            return Ok(kept.try_push(spans[0])?);
        }
        table.reset(squares, self.budget.meter)?;
        // The planes of a square's left arm reach into its right arm, and all but repeat there.
        let len = if self.matching == Matching::Word { 2 * arm } else { arm };
        let power = BASE.wrapping_pow(len as u32);
        // The squares of a computed tone differ only in how values an arm apart were rounded.
        let looks_across = self.matching == Matching::Shape && spans.len() <= 4 * squares / arm;
        let sequence = self.sequence;
        let across = |hash: u64, at: usize| {
            let order = with_keys!(sequence.keys(), |keys| keys[at].cmp(&keys[at + arm]));
            extend(hash, (order as i8 + 1) as u64)
        };
        for span in spans {
            let (mut behind, mut ahead) = (0, 0);
            for at in
                span.starts().start..span.starts().start + usize::from(looks_across) * (arm - 1)
            {
                self.budget.meter.tick(at, 0)?;
                ahead = across(ahead, at);
            }
            for start in span.starts() {
                self.budget.meter.tick(start, 0)?;
                let mut hash = 0;
                if looks_across {
                    ahead = across(ahead, start + arm - 1);
                    hash = stir(between(behind, ahead, power));
                    behind = across(behind, start);
                }
                if self.copied_to[start] as usize >= start + 2 * arm {
                    continue;
                }
                hash ^= between(self.hashes[start], self.hashes[start + len], power);
                if self.matching == Matching::Shape {
                    hash ^= with_keys!(self.sequence.keys(), |keys| lift(keys, start, arm));
                }
                let (hash, mut outcome) = ((stir(hash) >> 32) as u32, Ok(false));
                dispatch!(self.sequence.backend, |simd| table.first(
                    simd,
                    hash,
                    start,
                    |earlier| {
                        outcome = self.mark_copy(earlier, start..span.extent().end, 2 * arm);
                        !matches!(outcome, Ok(false))
                    }
                ));
                match kept.last_mut() {
                    _ if outcome? => {}
                    Some(last)
                        if last.arm == span.arm
                            && last.starts().end == start
                            && start != span.starts().start =>
                    {
                        last.end += 1
                    }
                    _ => kept.try_push(PackedSpan::new(start..start + 1, arm, span.kind))?,
                }
            }
        }
        Ok(self.budget.meter.check()?)
    }

    /// Whether at least `least` values at the front of `later` match those at `earlier`. If so, it
    /// notes how many do.
    fn mark_copy(&mut self, earlier: usize, later: Range<usize>, least: usize) -> Outcome<bool> {
        let (sequence, planes, shift) =
            (self.sequence, self.sequence.planes(), later.start - earlier);
        let gaps = |at: usize| bits_at(planes.gaps(), at);
        // Shapes are compared by sorting, and most copies are not much longer than the square.
        let most =
            if self.matching == Matching::Word { usize::MAX } else { least.saturating_mul(8) };
        let limit = earlier + later.len().min(most);
        let mut end = match self.matching {
            Matching::Word => {
                first_set(earlier..limit, |at| gaps(at) | chains::unequal(sequence, at, shift))
            }
            Matching::Shape => {
                1 + first_set(earlier..limit - 1, |at| {
                    gaps(at + 1) | planes.differences(1, shift, at)
                })
            }
        };
        self.budget.spend(64 + (end - earlier) / 2)?;
        if self.matching == Matching::Shape && end >= earlier + least {
            let wanted = Wanted { shift, least, kinds: Kinds::ORDER, detail: Detail::Whole };
            self.chains.find(sequence, wanted, earlier..end, &mut self.budget)?;
            end = self
                .chains
                .found
                .first()
                .filter(|chain| chain.points.start == earlier)
                .map_or(0, |chain| chain.points.end);
        }
        if end < earlier + least {
            return Ok(false);
        }
        self.copied_to[later.start..end + shift]
            .iter_mut()
            .for_each(|to| *to = (*to).max((end + shift) as u32));
        Ok(true)
    }
}
