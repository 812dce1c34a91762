//! The row of a season. Its first copy begins at its start, and its unit is the most typical copy.

use super::blocks::Blocks;
use super::season::Season;
use super::signal::{ROUNDING, Signal};
use crate::model::{Lane, Meter, Repeat, Result, Row};
use crate::repeats::bits::{ceil, floor, nearest};
use crate::repeats::model::Fit;
use crate::sys::memory::{self, TryGrow};

/// `signal` is what all the rows leave, and `drawn` is what this one took from it.
#[inline(always)]
pub fn row(
    season: &Season,
    signal: &Signal,
    drawn: &[f32],
    blocks: &mut Blocks,
    meter: Meter,
) -> Result<Row> {
    let (Season { clock, shape, .. }, range) = (season, season.range());
    let (first, copies) = (clock.beat_at(range.start as f64), clock.copies());
    let mut bounds = memory::tabulate(ceil(copies) as usize, meter, |copy| {
        nearest(clock.time_of(first + copy as f64)) as u32
    })?;
    bounds.dedup();
    bounds.pop_if(|last| *last as usize >= range.end);
    bounds.try_push(range.end as u32)?;

    // For each copy, how far it is from the shape, and how large the two are.
    let mut sums = memory::filled(bounds.len() - 1, [0.0f32; 2], meter)?;
    blocks.cut(signal, clock, meter)?;
    let mut copy = 0;
    for block in &blocks.all {
        for lap in clock.laps(block.own.clone()) {
            meter.check()?;
            let (level, trend) = block.level(lap.range.start);
            for (at, unit) in lap.range.clone().zip(shape.draw(&lap)) {
                copy += usize::from(at == bounds[copy + 1] as usize);
                if signal.known[at] {
                    let value = signal.values[at] + drawn[at - range.start]
                        - level
                        - trend * (at - lap.range.start) as f32;
                    sums[copy][0] += (value - unit) * (value - unit);
                    sums[copy][1] += value * value + unit * unit;
                }
            }
        }
    }
    let identity = |[apart, size]: [f32; 2]| {
        f64::from(1.0 - (apart + ROUNDING * ROUNDING) / (2.0 * (size + ROUNDING * ROUNDING)))
            .max(0.0)
    };
    let identities = memory::tabulate(sums.len(), meter, |copy| identity(sums[copy]))?;
    let known = |copy: usize| {
        signal.gaps.known_in(&(bounds[copy] as usize..bounds[copy + 1] as usize)) as f64
    };
    // A copy is the less typical for each gap, and for being longer or shorter than most.
    let typical = |copy: usize| {
        let len = f64::from(bounds[copy + 1] - bounds[copy]);
        identities[copy] * known(copy) / len - (len / clock.period() - 1.0).abs()
    };
    let wholes =
        (0..sums.len().min(floor(copies + 1e-9) as usize)).map(|copy| (typical(copy), copy));
    let (_, best) =
        wholes.fold((f64::MIN, 0), |best, copy| if copy.0 > best.0 { copy } else { best });
    let unit = memory::tabulate((bounds[best + 1] - bounds[best]) as usize, meter, |column| {
        bounds[best] + column as u32
    })?;

    let (mut lanes, width, origin) =
        (Vec::new(), unit.len() as f64, clock.beat_at(f64::from(bounds[best])));
    for lap in clock.laps(range.clone()) {
        let column = (lap.beat - origin - floor(lap.beat - origin)) * width + 0.5;
        lanes.try_push(Lane {
            start: lap.range.start as u32,
            len: lap.range.len() as u32,
            column,
            pace: lap.pace * width,
        })?;
    }
    let total: f64 = (0..sums.len()).map(|copy| identities[copy] * known(copy)).sum();
    let repeat = Repeat {
        start: range.start,
        length: range.len(),
        period: clock.period(),
        copies: range.len() as f64 / clock.period(),
        identity: total / signal.gaps.known_in(&range) as f64,
        score: season.bits.into(),
    };
    Ok(Row { repeat, bounds, unit, identities, lanes })
}
