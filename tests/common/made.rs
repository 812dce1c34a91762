//! Made series and DNA whose repeats are known.

use super::series::{Random, walk};
use std::f64::consts::TAU;

pub fn noise(random: &mut Random, len: usize) -> Vec<f64> {
    (0..len).map(|_| random.step()).collect()
}

/// A sine of height 1 and any phase, in noise of this deviation.
pub fn sine(random: &mut Random, period: f64, len: usize, noise: f64) -> Vec<f64> {
    let phase = random.share();
    (0..len).map(|at| (TAU * (at as f64 / period + phase)).sin() + noise * random.step()).collect()
}

pub fn sum(one: &[f64], other: &[f64], weight: f64) -> Vec<f64> {
    one.iter().zip(other).map(|(one, other)| one + weight * other).collect()
}

/// Twenty years of months, on a level that wanders.
pub fn sales(random: &mut Random) -> Vec<f64> {
    sum(&sine(random, 12.0, 240, 0.25), &walk(random, 240), 0.125)
}

/// A unit of random values, again and again, in noise.
pub fn pattern(random: &mut Random, period: usize, len: usize, noise: f64) -> Vec<f64> {
    let unit = self::noise(random, period);
    (0..len).map(|at| unit[at % period] + noise * random.step()).collect()
}

/// Beats of one shape, whose lengths vary by `jitter` of the mean. Also where each starts.
pub fn beats(random: &mut Random, count: usize, jitter: f64) -> (Vec<f64>, Vec<usize>) {
    let mean = 40.0 + 260.0 * random.share();
    let harmonics = [1.0, 2.0, 3.0].map(|k| (k, (0.5 + random.share() / 2.0) / k, random.share()));
    let (mut values, mut starts) = (Vec::new(), Vec::new());
    for _ in 0..count {
        starts.push(values.len());
        let len = (mean * (1.0 + jitter * random.step())) as usize;
        for at in 0..len {
            let wave = |(k, height, phase): (f64, f64, f64)| {
                height * (TAU * (k * at as f64 / len as f64 + phase)).sin()
            };
            values.push(harmonics.map(wave).iter().sum::<f64>() + 0.1 * random.step());
        }
    }
    (sum(&values, &walk(random, values.len()), 0.02), starts)
}

/// Mostly zeros, with a count of 1 or 2 here and there.
pub fn sparse_counts(random: &mut Random, len: usize) -> Vec<f64> {
    (0..len).map(|_| (0..4).filter(|_| random.share() < 0.05).count() as f64).collect()
}

pub fn with_gaps(random: &mut Random, values: &[f64], share: f64) -> Vec<f64> {
    values.iter().map(|&value| if random.share() < share { f64::NAN } else { value }).collect()
}

pub fn dna(random: &mut Random, len: usize) -> Vec<u8> {
    (0..len).map(|_| b"AAACCGGTTT"[random.below(10)]).collect()
}

/// `bases` with these shares of substitutions, and of insertions and deletions.
pub fn mutated(random: &mut Random, bases: &[u8], substitutions: f64, indels: f64) -> Vec<u8> {
    let (mut mutated, mut bases) = (Vec::new(), bases.iter());
    while let Some(&base) = bases.next() {
        let (luck, size) = (random.share(), 1 + random.below(10).saturating_sub(6));
        if luck < indels / 2.0 {
            bases.by_ref().take(size - 1).for_each(drop);
            continue;
        } else if luck < indels {
            mutated.extend(dna(random, size));
        }
        let others: Vec<u8> = b"ACGT".iter().copied().filter(|&other| other != base).collect();
        mutated.push(if random.share() < substitutions { others[random.below(3)] } else { base });
    }
    mutated
}

/// A repeat that has been put into random DNA.
pub struct Planted {
    pub range: std::ops::Range<usize>,
    pub period: usize,
}

/// Repeats of 24 bases or more, with periods up to 500, 2 to 30 copies and up to 20% substitutions,
/// each after about `spacing` random bases.
pub fn planted(
    random: &mut Random,
    count: usize,
    spacing: usize,
    indels: f64,
) -> (Vec<u8>, Vec<Planted>) {
    let (mut bases, mut truth) = (Vec::new(), Vec::new());
    while truth.len() < count {
        let period = 501f64.powf(random.share()) as usize;
        let (unit, len) =
            (dna(random, period), (period as f64 * 2.0 * 15f64.powf(random.share())) as usize);
        if len < 24 || (1..period).any(|turn| unit[turn..].iter().chain(&unit[..turn]).eq(&unit)) {
            continue;
        }
        let flank = spacing * 3 / 4 + random.below(spacing / 2);
        bases.extend(dna(random, flank));
        let (start, substitutions) = (bases.len(), [0.0, 0.05, 0.1, 0.2][random.below(4)]);
        bases.extend(mutated(random, &unit.repeat(31)[..len.min(3000)], substitutions, indels));
        truth.push(Planted { range: start..bases.len(), period });
    }
    bases.extend(dna(random, spacing));
    (bases, truth)
}

/// Bases as numbers, with a gap for each N.
pub fn as_values(bases: &[u8]) -> Vec<f64> {
    bases.iter().map(|&base| if base == b'N' { f64::NAN } else { base.into() }).collect()
}
