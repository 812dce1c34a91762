//! Moves each mark of a clock that wanders to where its copy is most like the shape.

use super::clock::Clock;
use super::shape::place;
use super::signal::{Signal, sum};
use crate::model::{Meter, Result};
use crate::repeats::bits::ceil;
use crate::repeats::series::overlap;
use crate::simd::{FLOAT_LANES, Floats, Simd};
use crate::sys::memory;

/// The shifts that are tried to each side. They reach a twelfth of a copy, or two values.
const SHIFTS: usize = 8;

/// `probes` are those of the shape, and `wanted` is a buffer.
#[inline(always)]
pub fn refine<S: Simd>(
    simd: S,
    signal: &Signal,
    clock: &mut Clock,
    probes: &[[f32; 4]],
    wanted: &mut Vec<f32>,
    meter: Meter,
) -> Result<()> {
    let period = clock.period() as usize;
    let (stride, shifts) = (period.div_ceil(12 * SHIFTS), (period / 12).clamp(2, SHIFTS));
    let room = signal.span.start + stride * shifts..signal.span.end.saturating_sub(stride * shifts);
    let mut marks = memory::tabulate(clock.marks.len(), meter, |mark| clock.marks[mark])?;
    for (number, mark) in marks.iter_mut().enumerate() {
        let [start, end] =
            [-0.5, 0.5].map(|half| ceil(clock.time_of(number as f64 + half)) as usize);
        let copy = overlap(&overlap(&(start..end), &room), &clock.reach);
        if 2 * copy.len() < end - start || copy.is_empty() {
            continue;
        }
        wanted.clear();
        wanted.try_reserve(copy.len())?;
        for lap in clock.laps_from(number.saturating_sub(1), copy.clone()) {
            meter.check()?;
            wanted.extend(lap.phases().map(|phase| {
                let (point, part) = place(phase, probes.len() - 1);
                probes[point][2] + part * (probes[point + 1][2] - probes[point][2])
            }));
        }
        // Then the level of the values does not count.
        let mean = sum(wanted, wanted, |wanted, _| wanted) / copy.len() as f32;
        wanted.iter_mut().for_each(|wanted| *wanted -= mean);
        let mut matches = [0.0; 2 * SHIFTS + 1];
        for (shift, matched) in matches[..=2 * shifts].iter_mut().enumerate() {
            *matched =
                dot(simd, wanted, &signal.values[copy.start + stride * shift - stride * shifts..]);
        }
        let best = (1..2 * shifts)
            .fold(shifts, |best, shift| if matches[shift] > matches[best] { shift } else { best });
        let shift = best as f32 - shifts as f32
            + summit([matches[best - 1], matches[best], matches[best + 1]]);
        let moved = *mark + f64::from(shift) * stride as f64;
        *mark =
            moved.clamp(clock.time_of(number as f64 - 0.25), clock.time_of(number as f64 + 0.25));
    }
    clock.marks = marks;
    Ok(())
}

/// Where the parabola through three neighbours is highest, within half a step of the middle one.
#[inline(always)]
pub fn summit([before, middle, after]: [f32; 3]) -> f32 {
    let bend = (2.0 * middle - before - after).max((after - before).abs());
    if bend > 0.0 { (after - before) / (2.0 * bend) } else { 0.0 }
}

#[inline(always)]
fn dot<S: Simd>(simd: S, one: &[f32], other: &[f32]) -> f32 {
    let ((ones, rest), mut sums) = (one.as_chunks(), simd.floats(&[0.0; FLOAT_LANES]));
    for (one, other) in ones.iter().zip(other.as_chunks().0) {
        sums = sums + simd.floats(one) * simd.floats(other);
    }
    sums.total() + sum(rest, &other[one.len() - rest.len()..], |one, other| one * other)
}
