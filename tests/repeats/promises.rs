//! Each promise about repeats, on seeded series.

use crate::common::made::{self, as_values};
use crate::common::repeats::{Found, assert_promises, find, unpack};
use crate::common::series::{Random, contours, flawed_repeats, seasons, walk};
use crate::common::{every_width, strings, sweep};
use opsquares::{Backend, Collection, Distinct, Engine, Error, Kinds, Monitor, Query, Sequence};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

const KINDS: [Kinds; 2] = [Kinds::ORDER, Kinds::EXACT];

/// A few stretches of different sorts, most of which repeat. Some have gaps.
fn mixture(random: &mut Random) -> Vec<f64> {
    let mut values = Vec::new();
    for _ in 0..=random.below(3) {
        let (len, period) = (20 + random.below(900), 2 + random.below(40));
        values.extend(match random.below(8) {
            0 => made::sine(random, period as f64 * 1.37, len, 0.3),
            1 => made::pattern(random, period, len, 0.4)
                .iter()
                .map(|value| (2.0 * value).round())
                .collect(),
            2 => made::beats(random, 9, 0.05).0,
            3 => as_values(&made::planted(random, 2, 40, 0.03).0),
            4 => flawed_repeats(random, len, 30, 100),
            5 => seasons(&mut |bound| random.below(bound), len),
            6 => contours(&mut |bound| random.below(bound), len),
            _ => walk(random, len),
        });
    }
    let gaps = [0.0, 0.0, 0.02, 0.2][random.below(4)];
    made::with_gaps(random, &values, gaps)
}

/// Calls `check` with seeded series, a query of each kind, and its rows. It fails if few have any.
fn for_each_case(check: impl Fn(&[f64], Query, &[Found], &mut Random)) {
    let (seeds, mut with_rows) = (sweep(120, 3000), [0; 2]);
    for seed in 0..seeds {
        println!("seed {seed}");
        let random = &mut Random(seed);
        let values = mixture(random);
        for (kind, with_rows) in KINDS.into_iter().zip(&mut with_rows) {
            let query = Query::new().kinds(kind);
            let rows = find(&Sequence::new(&values).unwrap(), &query);
            assert_promises(&values, kind, &rows);
            check(&values, query, &rows, random);
            *with_rows += u64::from(!rows.is_empty());
        }
    }
    assert!(with_rows.iter().all(|&count| 2 * count > seeds), "{with_rows:?}");
}

#[test]
fn rows_are_the_same_on_every_back_end_and_for_every_type() {
    for_each_case(|values, query, rows, _| {
        for backend in Backend::available() {
            for sequence in every_width(values, backend) {
                assert_eq!(find(&sequence, &query), rows, "{backend:?}");
            }
        }
    });
}

#[test]
fn rows_are_the_same_after_an_increasing_map() {
    for_each_case(|values, query, rows, _| {
        let mut sorted: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).collect();
        sorted.sort_by(f64::total_cmp);
        let cubed_rank =
            |&value: &f64| (sorted.partition_point(|&other| other < value) as i64 - 99).pow(3);
        let (mapped, gaps): (Vec<_>, Vec<_>) =
            values.iter().map(|value| (cubed_rank(value), value.is_nan())).unzip();
        assert_eq!(find(&Sequence::with_gaps(&mapped, &gaps).unwrap(), &query), rows);
    });
}

#[test]
fn the_least_score_copies_and_length_only_remove_rows() {
    for_each_case(|values, query, rows, random| {
        let sequence = Sequence::new(values).unwrap();
        let all = find(&sequence, &query.min_score(10.0));
        let kept = |keeps: &dyn Fn(&Found) -> bool| {
            all.iter().filter(|found| keeps(found)).cloned().collect::<Vec<_>>()
        };
        let default = [10.0, 22.0].map(|least| kept(&|found| found.row.score >= least));
        assert!(default.iter().any(|default| default == rows));
        let (score, copies, length) =
            (10.0 + 100.0 * random.share(), 3 + random.below(9), random.below(200));
        assert_eq!(
            find(&sequence, &query.min_score(score).min_copies(copies).min_length(length)),
            kept(&|Found { row, .. }| row.score >= score
                && row.copies >= copies as f64
                && row.length >= length)
        );
    });
}

#[test]
fn the_default_score_is_the_kind_s_own() {
    let bases = made::as_values(&made::dna(&mut Random(1), 1_000_000));
    let (bases, query) = (Sequence::new(&bases).unwrap(), Query::new().kinds(Kinds::EXACT));
    let (faint, usual) = (find(&bases, &query.min_score(10.0)), find(&bases, &query));
    assert!(usual.len() < faint.len());
    let strong = faint.iter().map(|found| found.row).filter(|row| row.score >= 22.0);
    assert!(strong.eq(usual.iter().map(|found| found.row)));
    let faint = |seed| {
        find(&Sequence::new(&made::sine(&mut Random(seed), 7.0, 70, 1.0)).unwrap(), &Query::new())
    };
    assert!((0..20).flat_map(faint).any(|found| found.row.score < 22.0));
}

#[test]
fn bounds_on_the_period_only_remove_rows() {
    for_each_case(|values, query, rows, random| {
        let least = 1 + random.below(30);
        let periods = least..=least + 1 + random.below(60);
        let inside =
            rows.iter().filter(|found| periods.contains(&(found.row.period.round() as usize)));
        assert!(inside.eq(&find(&Sequence::new(values).unwrap(), &query.periods(periods.clone()))));
    });
}

#[test]
fn what_a_gap_hides_plays_no_part() {
    for_each_case(|values, query, rows, random| {
        let gaps: Vec<bool> = values.iter().map(|value| value.is_nan()).collect();
        let hidden: Vec<f64> = values
            .iter()
            .map(|&value| if value.is_nan() { random.step() } else { value })
            .collect();
        assert_eq!(find(&Sequence::with_gaps(&hidden, &gaps).unwrap(), &query), rows);
    });
}

#[test]
fn a_repeat_covers_gaps_and_neither_begins_nor_ends_with_one() {
    for seed in 0..40 {
        let random = &mut Random(seed);
        let mut values = made::pattern(random, 11, 400, 0.0);
        let hole = 100 + random.below(200);
        [0..5, hole..hole + 15, 390..400].into_iter().for_each(|gap| values[gap].fill(f64::NAN));
        for kind in KINDS {
            let rows = find(&Sequence::new(&values).unwrap(), &Query::new().kinds(kind));
            assert_eq!(
                rows.iter().map(|found| (found.row.range(), found.row.period)).collect::<Vec<_>>(),
                [(5..390, 11.0)]
            );
        }
    }
}

#[test]
fn every_short_series_is_sound() {
    for len in 0..=sweep(7, 9) {
        for values in strings(3, len) {
            let values: Vec<f64> = values
                .repeat(5)
                .iter()
                .map(|&value| if value == 2.0 && len % 2 == 1 { f64::NAN } else { value })
                .collect();
            for kind in KINDS {
                assert_promises(
                    &values,
                    kind,
                    &find(
                        &Sequence::new(&values).unwrap(),
                        &Query::new().kinds(kind).min_score(10.0),
                    ),
                );
            }
        }
    }
}

#[test]
fn each_series_of_a_collection_is_searched_as_if_alone() {
    for seed in 0..sweep(6, 60) {
        let random = &mut Random(seed);
        let series: Vec<_> = (0..30)
            .map(|_| if random.below(8) == 0 { Vec::new() } else { mixture(random) })
            .collect();
        for kind in KINDS {
            let query = Query::new().kinds(kind).threads(1 + seed as usize % 3);
            let together = Collection::new(&series).unwrap().repeats(&query).unwrap();
            let alone = series.iter().enumerate().flat_map(|(number, values)| {
                find(&Sequence::new(values).unwrap(), &query)
                    .into_iter()
                    .map(move |found| (number, found))
            });
            assert!(
                together.series().iter().copied().zip(unpack(&together)).eq(alone),
                "seed {seed}"
            );
        }
    }
}

/// Several tiles, with repeats that end near their borders and one that crosses two.
fn long_series(random: &mut Random) -> Vec<f64> {
    let mut values = Vec::new();
    while values.len() < 45_000 {
        values.extend(mixture(random));
    }
    let unit = made::dna(random, 37);
    values.extend(as_values(&made::mutated(random, &unit.repeat(1500), 0.05, 0.002)));
    values.extend(mixture(random));
    values
}

#[test]
fn rows_are_the_same_on_any_number_of_threads_and_whole_across_tiles() {
    for seed in sweep(vec![0, 1, 5, 6], (0..20).collect()) {
        let values = long_series(&mut Random(seed));
        let sequence = Sequence::new(&values).unwrap();
        for kind in KINDS {
            let query = Query::new().kinds(kind);
            let rows = find(&sequence, &query);
            assert_promises(&values, kind, &rows);
            assert!(
                rows.iter()
                    .any(|found| found.row.period.round() == 37.0 && found.row.length > 55_000),
                "{kind:?} {seed}"
            );
            for threads in [2, 5] {
                assert_eq!(find(&sequence, &query.threads(threads)), rows);
            }
        }
    }
}

#[test]
fn progress_rises_to_one_and_a_search_can_be_cancelled() {
    let sequence = Sequence::new(&long_series(&mut Random(1)).repeat(4)).unwrap();
    for kind in KINDS {
        let seen = Arc::new(Mutex::new(Vec::new()));
        let noted = seen.clone();
        let watching = Monitor::with_poll(move |progress| {
            noted.lock().unwrap().push(progress);
            ControlFlow::Continue(())
        });
        let (watching, query) = (watching.unwrap(), Query::new().kinds(kind));
        sequence.repeats(&query.monitor(&watching)).unwrap();
        let seen = seen.lock().unwrap();
        assert!(
            seen.is_sorted()
                && seen.iter().any(|&progress| 0.0 < progress && progress < 1.0)
                && watching.progress() == 1.0
        );
        let impatient = Monitor::with_poll(|_| ControlFlow::Break(())).unwrap();
        assert_eq!(sequence.repeats(&query.monitor(&impatient)).err(), Some(Error::Cancelled));
    }
}

#[test]
fn a_query_or_a_row_that_makes_no_sense_is_named() {
    let (sequence, plain) = (Sequence::new(&[1, 2, 3]).unwrap(), Query::new());
    for (query, error) in [
        (plain.kinds(Kinds::ORDER | Kinds::EXACT), Error::RepeatKinds),
        (plain.engine(Engine::Tree), Error::RepeatEngine),
        (plain.distinct(Distinct::Words), Error::RepeatDistinct),
        (plain.periods(..=1), Error::RepeatPeriods),
        (plain.periods(..1), Error::EmptyArms),
        (plain.min_score(f64::NAN), Error::MinScore),
    ] {
        assert_eq!(sequence.repeats(&query).err(), Some(error));
    }
    for kind in KINDS {
        let none =
            sequence.repeats(&plain.kinds(kind).periods(usize::MAX - 2..usize::MAX)).unwrap();
        assert_eq!(none.bounds(0), Err(Error::NoSuchRow { row: 0, rows: 0 }));
        assert_eq!(none.identities(1), Err(Error::NoSuchRow { row: 1, rows: 0 }));
        assert_eq!(none.columns(2).err(), Some(Error::NoSuchRow { row: 2, rows: 0 }));
        assert_eq!(none.unit(7), Err(Error::NoSuchRow { row: 7, rows: 0 }));
    }
}
