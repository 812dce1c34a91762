//! Each stage by itself, against what was put into its input.

use super::blocks::Blocks;
use super::clock::Clock;
use super::fourier::Fourier;
use super::judge::Judge;
use super::shape::{Shape, Shaper};
use super::signal::Signal;
use super::spectrum::Spectrum;
use super::{Series, marks};
use crate::model::Meter;
use crate::sequence::Sequence;
use crate::simd::{Backend, dispatch};
use crate::testing::Random;
use std::f64::consts::TAU;

const METER: Meter = Meter::UNWATCHED;

fn read(values: &[f64]) -> Signal {
    let sequence = &Sequence::new(values).unwrap();
    Signal::read(&Series { sequence, range: 0..values.len(), number: 0 }, METER).unwrap()
}

/// A signal with just these values.
fn signal(len: usize, value: impl FnMut(usize) -> f64) -> Signal {
    Signal {
        values: (0..len).map(value).map(|value| value as f32).collect(),
        ..read(&vec![0.0; len])
    }
}

fn learn(shaper: &mut Shaper, signal: &Signal, clock: &Clock) -> Shape {
    let mut blocks = Blocks::default();
    blocks.cut(signal, clock, METER).unwrap();
    shaper.learn(Backend::best(), signal, clock, &blocks.all, usize::MAX, METER).unwrap().unwrap()
}

#[test]
fn ranks_become_normal_scores_and_a_gap_a_line() {
    let scores = read(&(0..999).map(|at| f64::from(at * at)).collect::<Vec<_>>()).values;
    for (rank, quantile) in [(499, 0.0), (840, 1.0), (976, 2.0), (22, -2.0)] {
        assert!((scores[rank] - quantile).abs() < 0.05, "{rank}");
    }
    let bridged = read(&[f64::NAN, 1.0, f64::NAN, 3.0]);
    assert_eq!((bridged.span, bridged.values[2]), (1..4, 0.0));
}

#[test]
fn a_transform_is_the_plain_sum_on_every_back_end() {
    for (len, size) in [(5, 512), (512, 512), (700, 2048)] {
        let random = &mut Random(1);
        let (values, mut powers) = (signal(len, |_| random.step()).values, Vec::new());
        for backend in Backend::available() {
            powers.push(vec![0.0; size / 2]);
            Fourier::default()
                .of_real(backend, &values, size, powers.last_mut().unwrap(), true)
                .unwrap();
        }
        assert!(powers.iter().all(|other| *other == powers[0]));
        for (frequency, &power) in powers[0].iter().enumerate() {
            let angle = |at: usize| TAU * (at * frequency) as f64 / size as f64;
            let sum = |part: fn(f64) -> f64| {
                (0..len).map(|at| f64::from(values[at]) * part(angle(at))).sum::<f64>()
            };
            let expected = sum(f64::cos).powi(2) + sum(f64::sin).powi(2);
            assert!(
                (f64::from(power) - expected).abs() < 1e-4 * len as f64,
                "{frequency} of {size}"
            );
        }
    }
}

#[test]
fn the_best_seed_of_a_sine_or_of_spikes_on_a_walk_is_their_period() {
    type Wave = fn(usize) -> f64;
    let waves: [(f64, Wave); 2] =
        [(17.3, |at| (TAU * at as f64 / 17.3).sin()), (90.0, |at| 4.0 * f64::from(at % 90 == 7))];
    for (period, wave) in waves {
        let (random, mut walk, mut seeds) = (&mut Random(2), 0.0, Vec::new());
        let cells = signal(4000, |at| {
            walk += random.step();
            walk + wave(at)
        });
        let (fourier, scope) = (&mut Fourier::default(), (&(0..4000), 8.0));
        Spectrum::default()
            .search(Backend::best(), fourier, &cells.values, 1, scope, &mut seeds)
            .unwrap();
        assert!((seeds[0].period - period).abs() < 0.02, "{seeds:?}");
    }
}

#[test]
fn a_shape_is_the_wave_without_its_noise_level_and_trend() {
    let wave =
        |at: usize| (TAU * at as f64 / 30.5).sin() + 0.5 * (3.0 * TAU * at as f64 / 30.5).cos();
    let random = &mut Random(3);
    let values = signal(3050, |at| wave(at) + at as f64 / 50.0 + 0.5 * random.step());
    let clock = Clock::steady(30.5, 0..3050, 0..3050).unwrap();
    let shape = learn(&mut Shaper::default(), &values, &clock);
    let lap = clock.laps(0..61).next().unwrap();
    assert!(
        (0..).zip(shape.draw(&lap)).all(|(at, drawn)| (f64::from(drawn) - wave(at)).abs() < 0.1)
    );
}

#[test]
fn marks_move_to_their_spikes() {
    let random = &mut Random(4);
    let spikes: Vec<usize> = (0..40).map(|beat| 100 * beat + 47 + random.below(7)).collect();
    let values = signal(4000, |at| (-((at as f64 - spikes[at / 100] as f64) / 4.0).powi(2)).exp());
    let marks = (0..40).map(|beat| f64::from(100 * beat + 50)).collect();
    let (mut clock, mut shaper) = (Clock::new(marks, 0..4000, 0..4000), Shaper::default());
    learn(&mut shaper, &values, &clock);
    dispatch!(Backend::best(), |simd| marks::refine(
        simd,
        &values,
        &mut clock,
        &shaper.probes,
        &mut Vec::new(),
        METER
    ))
    .unwrap();
    assert!(clock.marks.iter().zip(spikes).all(|(mark, spike)| (mark - spike as f64).abs() < 1.0));
}

#[test]
fn halving_the_noise_saves_a_bit_for_each_value_where_it_is_halved() {
    let (random, mut judge) = (&mut Random(5), Judge::default());
    let loud = |at: usize| f64::from((2000..6000).contains(&at));
    let drawn = signal(8000, |_| 3f64.sqrt() * random.step()).values;
    let values = signal(8000, |at| loud(at) * f64::from(drawn[at]) + random.step());
    let (clock, shape) = (Clock::steady(32.0, 0..8000, 0..8000).unwrap(), Shape::default());
    dispatch!(Backend::best(), |simd| judge.weigh(simd, &values, &drawn, &clock, &shape, METER))
        .unwrap();
    let (range, bits) = judge.best_stretch(&(0..8000), 10.0);
    assert!(range.start.abs_diff(2000) < 150 && range.end.abs_diff(6000) < 150, "{range:?}");
    assert!((3400.0..4100.0).contains(&bits), "{bits}");
}
