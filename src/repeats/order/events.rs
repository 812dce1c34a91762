//! Like events that come at random times are no repeat, though a clock can be set by some of them. The
//! judge finds each event dear to write down, so it alone would say that their shape saves many bits.

use super::clock::Clock;
use super::signal::{Signal, sum};
use crate::model::{Meter, Result};
use crate::repeats::bits::{floor, log2, nearest};
use crate::repeats::series::PIECE;
use crate::repeats::tuning::{KEPT_SCORE, OUTLIER};
use std::f32::consts::LOG2_E;

/// The most phases that are told apart. Half as many are tried too, down to the least.
const PHASES: usize = 128;
const LEAST_PHASES: usize = 9;

/// Whether `clock` tells when things happen, by more than it takes to say where its range and its
/// marks are. `drawn` is its shape over that range.
#[inline(always)]
pub fn are_foretold(signal: &Signal, clock: &Clock, drawn: &[f32], meter: Meter) -> Result<bool> {
    let (range, span) = (&clock.range, &signal.span);
    let (copies, period) = (clock.copies() as f32, clock.period() as f32);
    let ends = f32::from(u8::from(range.start > span.start) + u8::from(range.end < span.end));
    let place = ends * (2.0 + log2(span.len() as f32 / period));
    let (mut bins, values) = (PHASES.min(period as usize), &signal.values[range.clone()]);
    // The time of a random event costs log(e) more than its phase does, and a mark's 2 more than its spread.
    let spread = if clock.is_steady() { 0.0 } else { clock.spread() };
    let mark = |bins: usize| (2.05 + log2(spread * bins as f32 + 1e-9)).max(0.0);
    let Some(least) = least_jump(values, drawn, meter)? else {
        // Then each copy is one event.
        let each = LOG2_E + log2(bins as f32) - mark(bins);
        return Ok(clock.is_steady() || (copies - 2.0) * each > place);
    };
    let (mut counts, mut before) = ([0.0; PHASES + 1], clock.mark_before(range.start as f64));
    // Jumps that are this near are one event, like those of one heartbeat.
    let (mut free, near) = (0, 1 + period as usize / 8);
    for (at, pair) in (range.start + 1..).zip(values.windows(2)) {
        meter.tick(at, 0)?;
        if (pair[1] - pair[0]) * least.signum() > least.abs()
            && std::mem::replace(&mut free, at + near) < at
        {
            let beat = clock.beat_from(&mut before, at as f64);
            counts[nearest((beat - floor(beat)) * bins as f64) % bins] += 1.0;
        }
    }
    let count = counts.iter().sum::<f32>().max(1.0);
    loop {
        let crowded = counts[..bins].iter().map(|own| own * log2(own * bins as f32 / count + 1e-9));
        let phases = crowded.sum::<f32>() - LOG2_E / 2.0 * count.min(bins as f32);
        let marks = copies * (mark(bins) - LOG2_E * copies.min(count) / count).max(0.0);
        let is_foretold = phases - marks - log2(bins as f32) > place + ends * KEPT_SCORE / 2.0;
        (counts[bins], bins) = (0.0, bins.div_ceil(2));
        if is_foretold || bins < LEAST_PHASES {
            return Ok(is_foretold);
        }
        (0..bins).for_each(|bin| counts[bin] = counts[2 * bin] + counts[2 * bin + 1]);
    }
}

/// If the jumps in `values` make up a quarter of `drawn`: the least step that is a jump, with the sign
/// that they mostly have.
#[inline(always)]
fn least_jump(values: &[f32], drawn: &[f32], meter: Meter) -> Result<Option<f32>> {
    let mut least = f32::MAX;
    // Each pass leaves more of the jumps out of the usual step.
    for _ in 0..3 {
        let mut steps = 0.0;
        for piece in values.chunks(PIECE) {
            meter.check()?;
            steps += sum(piece, &piece[1..], |one, next| (next - one).abs().min(least / 2.0));
        }
        least = OUTLIER * steps / values.len() as f32;
    }
    let (mut rises, mut falls, mut all) = (0.0, 0.0, 0.0);
    for (values, drawn) in values.chunks(PIECE).zip(drawn[..values.len()].chunks(PIECE)) {
        meter.check()?;
        all += sum(drawn, &drawn[1..], |one, next| (next - one) * (next - one));
        for (values, drawn) in values.windows(2).zip(drawn.windows(2)) {
            let (step, own) = (values[1] - values[0], drawn[1] - drawn[0]);
            if step.abs() > least {
                *if step > 0.0 { &mut rises } else { &mut falls } += own * own;
            }
        }
    }
    Ok((4.0 * (rises + falls) > all).then_some(if rises < falls { -least } else { least }))
}
