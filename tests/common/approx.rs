//! Approximate runs, straight from the definition in `docs/approx.md`. A NaN is a gap.

use super::{assert_same, every_width};
use opsquares::{ApproxRun, Backend, Kinds, Query};
use std::collections::HashMap;
use std::ops::{Range, RangeInclusive};

/// At each position that has a symbol: it, and what an agreement with it earns.
type Track = Vec<Option<(f64, i64)>>;

fn gain(count: usize, total: usize) -> i64 {
    (8.0 * ((1.0 + (total as f64 / count as f64).min(255.0)) / 2.0).log2()).round() as i64
}

fn value_track(values: &[f64]) -> Track {
    let (mut counts, name) = (HashMap::new(), |value: f64| (value + 0.0).to_bits());
    let present = values.iter().filter(|value| !value.is_nan());
    present.clone().for_each(|&value| *counts.entry(name(value)).or_insert(0) += 1);
    let total = present.count();
    let symbol = |value: f64| (value, gain(counts[&name(value)] + 64, total + 256));
    values.iter().map(|&value| (!value.is_nan()).then(|| symbol(value))).collect()
}

fn comparison_track(values: &[f64], distance: usize) -> Track {
    let symbol = |at: usize| {
        let near = &values[at.checked_sub(distance)?..=at];
        near.iter().all(|value| !value.is_nan()).then(|| near[distance].partial_cmp(&near[0]))?
    };
    let mut counts = HashMap::new();
    for at in (0..values.len()).filter(|&at| symbol(at).is_some()) {
        *counts.entry((symbol(at - 1), symbol(at))).or_insert(0) += 1;
        *counts.entry((symbol(at - 1), None)).or_insert(0) += 1;
    }
    let entry = |at: usize| {
        let (own, before) = (symbol(at)?, symbol(at - 1));
        Some((
            f64::from(own as i8),
            gain(counts[&(before, Some(own))] + 1, counts[&(before, None)] + 3),
        ))
    };
    (0..values.len()).map(entry).collect()
}

/// The good stretches that lie in no longer one, with their sums. None holds a missing weight.
fn maximal_good(weights: &[Option<i64>]) -> Vec<(Range<usize>, i64)> {
    let mut found: Vec<(Range<usize>, i64)> = Vec::new();
    for start in 0..weights.len() {
        let (mut sum, mut greatest_prefix, mut longest) = (0, 0, None);
        for (end, weight) in (start + 1..).zip(weights[start..].iter().map_while(|&weight| weight))
        {
            sum += weight;
            // The least suffix is what follows the greatest prefix. Every part is some suffix.
            let least_suffix = sum - greatest_prefix;
            if sum <= 0 || least_suffix < -160 {
                break;
            }
            longest = if least_suffix > 0 { Some((start..end, sum)) } else { longest };
            greatest_prefix = greatest_prefix.max(sum);
        }
        found.extend(
            longest.filter(|(own, _)| found.last().is_none_or(|(last, _)| last.end < own.end)),
        );
    }
    found
}

pub fn approx_runs(
    values: &[f64],
    kind: Kinds,
    max_period: usize,
    min_score: f64,
) -> Vec<ApproxRun> {
    let (tracks, lead) = match kind {
        Kinds::EXACT => (vec![value_track(values)], 0),
        _ => (vec![comparison_track(values, 1), comparison_track(values, 2)], 1),
    };
    let mut gaps_before = vec![0];
    values.iter().for_each(|value| {
        gaps_before.push(gaps_before[gaps_before.len() - 1] + usize::from(value.is_nan()))
    });
    let mut candidates = Vec::new();
    for period in 1..=max_period.min(values.len() / 2) {
        let pairs =
            |at: usize| tracks.iter().filter_map(move |track| track[at].zip(track[at + period]));
        let weight = |at: usize| {
            let is_whole = gaps_before[at.checked_sub(lead)?] == gaps_before[at + period + 1];
            is_whole.then(|| pairs(at).map(|(a, b)| if a.0 == b.0 { b.1 } else { -8 }).sum())
        };
        for (stretch, sum) in
            maximal_good(&(0..values.len() - period).map(weight).collect::<Vec<_>>())
        {
            let (start, length, score) =
                (stretch.start - lead, lead + stretch.len() + period, sum as f64 / 8.0);
            if length >= 2 * period && score >= min_score {
                let mismatches = stretch.filter(|&at| pairs(at).any(|(a, b)| a.0 != b.0)).count();
                candidates.push(ApproxRun { start, period, length, mismatches, score });
            }
        }
    }
    // Squaring and multiplying out keeps the ties of `score / sqrt(period)`.
    let weigh =
        |run: &ApproxRun, by: &ApproxRun| ((8.0 * run.score) as u128).pow(2) * by.period as u128;
    candidates
        .sort_by(|a, b| (weigh(b, a), a.period, a.start).cmp(&(weigh(a, b), b.period, b.start)));
    let mut is_in_higher = vec![false; values.len()];
    candidates.retain(|run| {
        let own = &mut is_in_higher[run.start..][..run.length];
        let free = own.iter().filter(|&&taken| !taken).count();
        own.fill(true);
        2 * free >= run.length
    });
    candidates.sort_by_key(|run| (run.start, run.period));
    candidates
}

/// Checks every back end and width, and returns the rows.
pub fn assert_approx_runs(
    values: &[f64],
    kind: Kinds,
    periods: RangeInclusive<usize>,
    min_score: f64,
    [copies, length]: [usize; 2],
) -> Vec<ApproxRun> {
    let max_period = if *periods.end() == usize::MAX { 500 } else { *periods.end() };
    let mut expected = approx_runs(values, kind, max_period, min_score);
    expected.retain(|run| {
        periods.contains(&run.period) && run.length >= length.max(copies * run.period)
    });
    let query = Query::new()
        .kinds(kind)
        .arms(periods)
        .min_score(min_score)
        .min_copies(copies)
        .min_length(length);
    for backend in Backend::available() {
        for sequence in every_width(values, backend) {
            assert_same(
                &sequence.approx_runs(&query).unwrap(),
                &expected,
                &(backend, query, values),
            );
        }
    }
    expected
}
