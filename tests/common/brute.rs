//! The answers, straight from the definitions. A NaN is a gap.

use opsquares::{Distinct, Kinds, Motif, Motifs, Run, Span, Square};
use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;

pub fn isomorphic<T: PartialOrd>(left: &[T], right: &[T]) -> bool {
    (0..left.len()).all(|later| {
        (0..=later).rev().all(|earlier| {
            let order = left[earlier].partial_cmp(&left[later]);
            order.is_some() && order == right[earlier].partial_cmp(&right[later])
        })
    })
}

/// Every square of either kind, in order.
pub fn squares<T: PartialOrd>(values: &[T]) -> Vec<(Square, Kinds)> {
    let mut found = Vec::new();
    for start in 0..values.len() {
        for arm in 1..=(values.len() - start) / 2 {
            let (left, right) = values[start..][..2 * arm].split_at(arm);
            if isomorphic(left, right) {
                found.push((
                    Square { start, arm },
                    if left == right { Kinds::EXACT } else { Kinds::ORDER },
                ));
            }
        }
    }
    found
}

/// The same, but it compares each pair only once for an arm, and so reaches longer series.
pub fn squares_by_pairs(values: &[f64]) -> Vec<(Square, Kinds)> {
    let mut found = Vec::new();
    for arm in 1..=values.len() / 2 {
        // The first start whose left arm has no unlike pair so far, and no unequal value.
        let (mut alike, mut equal) = (0, 0);
        for later in 0..values.len() - arm {
            let (start, right) = ((later + 1).saturating_sub(arm), &values[arm..]);
            let is_unlike = |&earlier: &usize| {
                let order = values[earlier].partial_cmp(&values[later]);
                order.is_none() || order != right[earlier].partial_cmp(&right[later])
            };
            alike =
                (alike.max(start)..=later).rfind(is_unlike).map_or(alike, |earlier| earlier + 1);
            if values[later] != right[later] {
                equal = later + 1;
            }
            if later + 1 >= arm && alike <= start {
                let kind = if equal <= start { Kinds::EXACT } else { Kinds::ORDER };
                found.push((Square { start, arm }, kind));
            }
        }
    }
    found.sort_by_key(|&(square, _)| square);
    found
}

/// The part of `all` that a query asks for.
pub fn select(
    values: &[f64],
    all: &[(Square, Kinds)],
    arms: &RangeInclusive<usize>,
    kinds: Kinds,
    distinct: Distinct,
) -> Vec<(Square, Kinds)> {
    let mut seen = HashSet::new();
    let mut is_new = |square: Square| {
        let word = &values[square.start..][..2 * square.arm];
        match distinct {
            Distinct::Words => {
                seen.insert(word.iter().map(|value| (value + 0.0).to_bits()).collect::<Vec<_>>())
            }
            Distinct::Shapes => {
                let mut sorted = word.to_vec();
                sorted.sort_by(f64::total_cmp);
                seen.insert(
                    word.iter()
                        .map(|value| sorted.partition_point(|other| other < value) as u64)
                        .collect(),
                )
            }
            _ => true,
        }
    };
    let wanted = |&&(square, kind): &&(Square, Kinds)| {
        arms.contains(&square.arm) && kinds.contains(kind) && is_new(square)
    };
    all.iter().filter(wanted).copied().collect()
}

pub fn spans(squares: &[(Square, Kinds)]) -> Vec<Span> {
    let (mut spans, mut latest) = (Vec::<Span>::new(), HashMap::new());
    for &(Square { start, arm }, kind) in squares {
        match latest.get(&arm).map(|&index: &usize| &mut spans[index]) {
            Some(span) if span.kind == kind && span.start + span.count == start => span.count += 1,
            _ => {
                latest.insert(arm, spans.len());
                spans.push(Span { start, arm, count: 1, kind });
            }
        }
    }
    spans
}

/// Every run of either kind, in order.
pub fn runs<T: PartialOrd>(values: &[T]) -> Vec<Run> {
    let has_shift = |start: usize, end: usize, shift: usize| {
        isomorphic(&values[start..end - shift], &values[start + shift..end])
    };
    let mut found = Vec::new();
    for period in 1..=values.len() / 2 {
        // Where the longest stretch with this shift ends, from the start before and then from this one.
        let mut end = 0;
        for start in 0..=values.len() - 2 * period {
            let before = end;
            if end < start + 2 * period {
                if !has_shift(start, start + 2 * period, period) {
                    continue;
                }
                end = start + 2 * period;
            }
            let fits = |last: usize| {
                (start..=last - period).rev().all(|other| {
                    let order = values[other + period].partial_cmp(&values[last]);
                    order.is_some() && order == values[other].partial_cmp(&values[last - period])
                })
            };
            while end < values.len() && fits(end) {
                end += 1;
            }
            if end > before && !(1..period).any(|shift| has_shift(start, end, shift)) {
                let is_exact = values[start..end - period] == values[start + period..end];
                found.push(Run {
                    start,
                    period,
                    length: end - start,
                    kind: if is_exact { Kinds::EXACT } else { Kinds::ORDER },
                });
            }
        }
    }
    found.sort_by_key(|run| (run.start, run.period));
    found
}

pub fn count_by_arm(squares: &[(Square, Kinds)]) -> Vec<u64> {
    let mut counts = vec![0; squares.iter().map(|(square, _)| square.arm + 1).max().unwrap_or(0)];
    squares.iter().for_each(|(square, _)| counts[square.arm] += 1);
    counts
}

/// How many values before the window's last are less than it, and how many equal it.
pub fn last_code(window: &[f64]) -> [usize; 2] {
    let (last, before) = window.split_last().unwrap();
    [f64::lt, f64::eq].map(|test| before.iter().filter(|value| test(value, last)).count())
}

pub fn borders(values: &[f64]) -> Vec<usize> {
    let len = values.len();
    (1..len).filter(|&border| isomorphic(&values[..border], &values[len - border..])).collect()
}

pub fn periods(values: &[f64]) -> Vec<usize> {
    (1..=values.len())
        .filter(|&period| values.chunks(period).all(|block| isomorphic(block, values)))
        .collect()
}

pub fn matches(values: &[f64], pattern: &[f64]) -> Vec<usize> {
    let windows = values.windows(pattern.len()).enumerate();
    windows.filter(|(_, window)| isomorphic(window, pattern)).map(|(at, _)| at).collect()
}

pub fn motifs(values: &[f64], min_count: usize, which: Motifs) -> Vec<Motif> {
    // For each length, each start's leftmost twin and their number.
    let mut classes: Vec<Vec<(usize, usize)>> = vec![Vec::new()];
    for length in 1..=values.len() {
        let mut row = vec![(0, 0); values.len() + 1 - length];
        for start in 0..row.len() {
            if row[start].1 == 0 {
                let starts = matches(values, &values[start..][..length]);
                starts.iter().for_each(|&at| row[at] = (start, starts.len()));
            }
        }
        classes.push(row);
        if classes[length].iter().all(|&(_, count)| count < min_count) {
            break;
        }
    }
    let mut motifs = Vec::new();
    for (length, row) in classes.iter().enumerate() {
        for (start, &(leftmost, count)) in row.iter().enumerate() {
            let enough = if which == Motifs::Closed { count } else { min_count };
            let mut occurrences = (0..row.len()).filter(|&at| row[at] == (start, count));
            let extends = |at: usize| {
                let longer = [at.wrapping_sub(1), at].map(|from| classes[length + 1].get(from));
                longer.into_iter().flatten().any(|&(_, count)| count >= enough)
            };
            if leftmost == start && count >= min_count && !occurrences.any(extends) {
                motifs.push(Motif { start, length, count });
            }
        }
    }
    motifs.sort();
    motifs
}
