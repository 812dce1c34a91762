//! What every reading of `ORDER` is scored on: the normal scores of the ranks, less the kept rows.
//!
//! A gap is bridged by a straight line. Whatever is compared with the signal is bridged alike, and
//! only known values earn bits, so gaps with a rhythm of their own add none.

use crate::model::{Meter, Result};
use crate::repeats::bits::log2;
use crate::repeats::ranks;
use crate::repeats::series::{PIECE, Series, overlap};
use crate::simd::dispatch;
use crate::sys::memory::{self, TryGrow};
use std::f32::consts::LN_2;
use std::ops::Range;

/// Rounding leaves this much noise in a signal, and nothing fainter can be told from it.
pub const ROUNDING: f32 = 1e-6;

pub struct Signal {
    pub values: Vec<f32>,
    pub known: Vec<bool>,
    pub gaps: Gaps,
    /// From the first known value to the last.
    pub span: Range<usize>,
}

impl Signal {
    pub fn read(series: &Series, meter: Meter) -> Result<Self> {
        let (mut gaps, mut span, mut known) = (Gaps(Vec::new()), 0..0, 0);
        for segment in series.segments_in(0..series.len()) {
            if known == 0 {
                span.start = segment.start;
            } else {
                meter.tick(gaps.0.len(), 0)?;
                gaps.0.try_push(span.end as u32..segment.start as u32)?;
            }
            (span.end, known) = (segment.end, known + segment.len() as u32);
        }
        let ranks = ranks::of(series, meter)?;
        let mut values = memory::filled(ranks.len(), 0.0, meter)?;
        for (values, ranks) in values.chunks_mut(PIECE).zip(ranks.chunks(PIECE)) {
            meter.check()?;
            dispatch!(series.sequence.backend, |_| for (value, &rank) in
                values.iter_mut().zip(ranks)
            {
                *value = normal_score(rank, known);
            });
        }
        gaps.bridge(0, &mut values);
        let mut known = memory::filled(values.len(), true, meter)?;
        gaps.within(&span).for_each(|gap| known[gap].fill(false));
        Ok(Self { values, known, gaps, span })
    }

    /// About the most variance that a rhythm of this period can have over `range`, from a sample.
    pub fn swing(&self, range: &Range<usize>, period: f64) -> f32 {
        // No low harmonic comes back to itself at the golden section.
        let (values, lag) =
            (&self.values[range.clone()], ((0.38 * period) as usize).max(1).min(range.len()));
        let starts = (0..values.len() - lag).step_by((values.len() / 4096).max(1) * 257);
        let (mut squares, mut count) = (0.0, 0);
        for start in starts {
            let later = &values[start + lag..values.len().min(start + lag + 256)];
            (squares, count) = (
                squares + sum(later, &values[start..], |one, other| (one - other) * (one - other)),
                count + later.len(),
            );
        }
        squares / (2 * count).max(1) as f32
    }
}

/// About the value that has this rank among `count` from a normal distribution.
#[inline(always)]
fn normal_score(rank: u32, count: u32) -> f32 {
    // The logit is 1.6 times the score near the middle, and half its square far out.
    let logit = LN_2 * log2((rank as f32 + 1.0) / ((count - rank).max(1) as f32));
    logit / (6.5536 + logit * logit / 2.6).sqrt().sqrt()
}

/// The stretches without a value that lie between known ones, in order.
pub struct Gaps(Vec<Range<u32>>);

impl Gaps {
    /// The gaps that meet `range`, cut to it.
    pub fn within(&self, range: &Range<usize>) -> impl Iterator<Item = Range<usize>> + use<'_> {
        let (first, range) =
            (self.0.partition_point(|gap| gap.end as usize <= range.start), range.clone());
        let gaps = self.0[first..].iter().map(|gap| gap.start as usize..gap.end as usize);
        gaps.map(move |gap| overlap(&gap, &range)).take_while(|gap| !gap.is_empty())
    }

    pub fn known_in(&self, range: &Range<usize>) -> usize {
        range.len() - self.within(range).map(|gap| gap.len()).sum::<usize>()
    }

    /// `range` without a gap at either end.
    pub fn trimmed(&self, range: Range<usize>) -> Range<usize> {
        self.within(&range).fold(range.clone(), |kept, gap| {
            let start = if gap.start == range.start { gap.end } else { kept.start };
            start..if gap.end == range.end { gap.start.max(start) } else { kept.end }
        })
    }

    /// Draws a line across each gap in `values`, which begin at `first`. It goes through the mean of
    /// a few values on each side, since the noise of one would be drawn out over a long gap.
    pub fn bridge(&self, first: usize, values: &mut [f32]) {
        let (mut gaps, mut known) = (self.within(&(first..first + values.len())).peekable(), 0);
        while let Some(gap) = gaps.next() {
            let gap = gap.start - first..gap.end - first;
            let most = gap.len() / 4 + 1;
            let next = gaps.peek().map_or(values.len(), |next| next.start - first);
            let sides = [
                known.max(gap.start.saturating_sub(most))..gap.start,
                gap.end..next.min(gap.end + most),
            ];
            let [before, after] = sides.map(|side| {
                let (centre, values) =
                    ((side.start + side.end) as f64 / 2.0 - gap.start as f64 + 0.5, &values[side]);
                (!values.is_empty()).then(|| {
                    (centre as f32, sum(values, values, |value, _| value) / values.len() as f32)
                })
            });
            let ((start, from), (end, to)) =
                (before.or(after).unwrap_or_default(), after.or(before).unwrap_or_default());
            let slope = (to - from) / (end - start).max(1.0);
            let from = from - slope * start;
            known = gap.end;
            for (steps, value) in (1u32..).zip(&mut values[gap]) {
                *value = from + slope * steps as f32;
            }
        }
    }
}

/// How far the middle one of three values is from their median.
#[inline(always)]
pub fn spike(three: &[f32]) -> f32 {
    three[1] - three[1].max(three[0].min(three[2])).min(three[0].max(three[2]))
}

/// The sum of `term` over the pairs of two slices, in an order that no back end changes.
#[inline(always)]
pub fn sum(one: &[f32], other: &[f32], term: impl Fn(f32, f32) -> f32) -> f32 {
    let len = one.len().min(other.len());
    let ((ones, one_rest), (others, other_rest)) =
        (one[..len].as_chunks::<8>(), other[..len].as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (one, other) in ones.iter().zip(others) {
        for lane in 0..8 {
            sums[lane] += term(one[lane], other[lane]);
        }
    }
    let rest =
        one_rest.iter().zip(other_rest).fold(0.0, |sum, (&one, &other)| sum + term(one, other));
    // If the compiler saw how the lanes are added up, it would take the vectors apart.
    let sums = std::hint::black_box(sums);
    let [a, b, c, d] = std::array::from_fn(|lane| sums[lane] + sums[lane + 4]);
    (a + c) + (b + d) + rest
}
