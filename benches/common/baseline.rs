//! The plain scalar search that speeds are measured against.

use std::cmp::Ordering;

fn is_square(values: &[f64], start: usize, arm: usize) -> bool {
    let (left, right) = values[start..][..2 * arm].split_at(arm);
    !left.iter().chain(right).any(|value| value.is_nan())
        && (1..arm).all(|later| {
            (0..later).all(|earlier| {
                left[earlier].partial_cmp(&left[later]) == right[earlier].partial_cmp(&right[later])
            })
        })
}

/// The squares of both kinds, by arm. The arms of a square share `arm - 1` rises and falls, so one
/// probe in that many positions meets every square.
pub fn squares(values: &[f64]) -> Vec<(u32, u32)> {
    let steps: Vec<Option<Ordering>> =
        values.windows(2).map(|pair| pair[0].partial_cmp(&pair[1])).collect();
    let mut found: Vec<_> =
        (0..steps.len()).filter(|&at| steps[at].is_some()).map(|at| (at as u32, 1)).collect();
    for arm in 2..=values.len() / 2 {
        let (here, there) = (&steps[..steps.len() - arm], &steps[arm..]);
        let mut agree_to = 0;
        for probe in (0..here.len()).step_by(arm - 1) {
            if probe < agree_to || here[probe] != there[probe] {
                continue;
            }
            let differs = |&at: &usize| here[at] != there[at];
            let from = (0..probe).rfind(differs).map_or(0, |at| at + 1);
            agree_to = (probe..here.len()).find(differs).unwrap_or(here.len());
            let starts = from..(agree_to + 2).saturating_sub(arm);
            found.extend(
                starts
                    .filter(|&start| is_square(values, start, arm))
                    .map(|start| (start as u32, arm as u32)),
            );
        }
    }
    found
}
