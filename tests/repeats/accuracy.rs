//! Made cases with known answers, each over many seeds, so that a loss of accuracy fails.

use crate::common::made::{self, as_values};
use crate::common::repeats::{Found, find};
use crate::common::series::{Random, walk};
use opsquares::{Kinds, Query, Sequence};
use std::f64::consts::TAU;
use std::ops::Range;

/// Fails unless `is_right` holds for at least `least` of `seeds` seeds.
fn assert_mostly(name: &str, least: usize, seeds: u64, is_right: impl Fn(&mut Random) -> bool) {
    let right = (0..seeds).filter(|&seed| is_right(&mut Random(seed))).count();
    println!("{name}: {right} of {seeds}");
    assert!(right >= least, "{name}: {right} of {seeds}, and not {least}");
}

fn order(values: &[f64]) -> Vec<Found> {
    find(&Sequence::new(values).unwrap(), &Query::new())
}

fn exact(values: &[f64]) -> Vec<Found> {
    find(&Sequence::new(values).unwrap(), &Query::new().kinds(Kinds::EXACT))
}

fn overlap(one: &Range<usize>, other: &Range<usize>) -> usize {
    one.end.min(other.end).saturating_sub(one.start.max(other.start))
}

/// Whether there is one row for each of these periods, each over most of the series, and no other.
fn has_only(values: &[f64], periods: &[f64]) -> bool {
    let mut rows: Vec<_> = order(values).into_iter().map(|found| found.row).collect();
    rows.sort_by(|one, other| one.period.total_cmp(&other.period));
    let is_named = |(row, period): (&opsquares::Repeat, &f64)| {
        (row.period / period - 1.0).abs() <= 0.01 && 10 * row.length >= 9 * values.len()
    };
    rows.len() == periods.len() && rows.iter().zip(periods).all(is_named)
}

#[test]
fn seasons_get_their_true_periods() {
    assert_mostly("sales", 97, 100, |random| has_only(&made::sales(random), &[12.0]));
    for (period, len, noise) in [
        (5.5, 200, 0.2),
        (7.2, 300, 0.3),
        (24.0, 1440, 0.05),
        (52.18, 520, 0.05),
        (100.0, 2000, 0.0),
        (365.25, 3652, 0.5),
        (1440.0, 20_160, 1.0),
    ] {
        assert_mostly(&format!("a sine of {period}"), 18, 20, |random| {
            has_only(&made::sine(random, period, len, noise), &[period])
        });
    }
    for period in [2, 5, 7, 13, 31, 101] {
        assert_mostly(&format!("a pattern of {period}"), 34, 40, |random| {
            has_only(&made::pattern(random, period, 200 + 15 * period, 0.2), &[period as f64])
        });
    }
    for period in [3, 70, 1000] {
        let spikes: Vec<f64> = (0..40 * period).map(|at| f64::from(at % period == 1)).collect();
        assert!(has_only(&spikes, &[period.into()]), "spikes every {period}: {:?}", order(&spikes));
    }
}

#[test]
fn a_season_survives_gaps_outliers_and_shifts_of_its_level() {
    assert_mostly("gaps", 48, 50, |random| {
        let sales = made::sales(random);
        has_only(&made::with_gaps(random, &sales, 0.05), &[12.0])
    });
    assert_mostly("outliers and shifts", 48, 50, |random| {
        let spoilt = made::sales(random).into_iter().enumerate();
        let spoilt = spoilt.map(|(at, value)| {
            // Even steps would be a rhythm.
            let shifts = [50, 130, 175].iter().filter(|&&shift| shift <= at).count();
            value + (9 * shifts) as f64 + if random.below(30) == 0 { 50.0 } else { 0.0 }
        });
        has_only(&spoilt.collect::<Vec<_>>(), &[12.0])
    });
    assert_mostly("weekends missing", 48, 50, |random| {
        let week = [9.0, 5.0, 7.0, 3.0, 12.0, f64::NAN, f64::NAN];
        has_only(&made::sum(&week.repeat(60), &made::noise(random, 420), 1.0), &[7.0])
    });
}

#[test]
fn a_rhythm_inside_a_slower_one_has_a_row_of_its_own() {
    assert_mostly("a day in a week", 18, 20, |random| {
        has_only(
            &made::sum(
                &made::sine(random, 24.0, 3360, 0.3),
                &made::sine(random, 168.0, 3360, 0.0),
                1.0,
            ),
            &[24.0, 168.0],
        )
    });
    assert_mostly("a week in a year", 17, 20, |random| {
        has_only(
            &made::sum(
                &made::pattern(random, 7, 3652, 0.4),
                &made::sine(random, 365.25, 3652, 0.0),
                2.0,
            ),
            &[7.0, 365.25],
        )
    });
}

#[test]
fn seasons_that_follow_each_other_or_lie_between_walks_keep_their_places() {
    let is_at = |found: &Found, period: f64, start: usize, end: usize| {
        (found.row.period - period).abs() < 0.3
            && found.row.start.abs_diff(start) < 40
            && found.row.range().end.abs_diff(end) < 40
    };
    assert_mostly("7 and then 12", 38, 50, |random| {
        let values =
            [made::pattern(random, 7, 300, 0.2), made::pattern(random, 12, 300, 0.2)].concat();
        matches!(&order(&values)[..], [first, second] if is_at(first, 7.0, 0, 300) && is_at(second, 12.0, 300, 600))
    });
    assert_mostly("between walks", 40, 50, |random| {
        let values =
            [walk(random, 400), made::pattern(random, 12, 300, 0.3), walk(random, 400)].concat();
        matches!(&order(&values)[..], [only] if is_at(only, 12.0, 400, 700))
    });
}

#[test]
fn each_beat_has_a_bound() {
    for (jitter, least) in [(0.05, 18), (0.1, 15)] {
        assert_mostly(&format!("a jitter of {jitter}"), least, 20, |random| {
            let (values, starts) = made::beats(random, 50, jitter);
            let [Found { row, bounds, .. }] = &order(&values)[..] else { return false };
            // A bound lies at some steady offset from each beat.
            let is_followed = |start: usize, offset: f64| {
                bounds
                    .iter()
                    .any(|&bound| (bound as f64 - start as f64 - offset).abs() < 0.15 * row.period)
            };
            (0..20).any(|step| {
                starts
                    .iter()
                    .filter(|&&start| is_followed(start, row.period * f64::from(step) / 20.0))
                    .count()
                    >= 46
            })
        });
    }
}

#[test]
fn chance_seldom_gives_a_row() {
    let smoothed = |values: Vec<f64>| {
        values.windows(20).map(|window| window.iter().sum()).collect::<Vec<f64>>()
    };
    assert_mostly("noise", 96, 100, |random| order(&made::noise(random, 1000)).is_empty());
    assert_mostly("a little noise", 96, 100, |random| order(&made::noise(random, 100)).is_empty());
    assert_mostly("walks", 96, 100, |random| order(&walk(random, 1000)).is_empty());
    assert_mostly("moving averages", 96, 100, |random| {
        order(&smoothed(walk(random, 520))).is_empty()
    });
    assert_mostly("sparse counts", 94, 100, |random| {
        order(&made::sparse_counts(random, 730)).is_empty()
    });
    for letters in [2, 4, 20, 1 << 40] {
        assert_mostly(&format!("{letters} letters"), 18, 20, |random| {
            exact(&(0..5000).map(|_| (random.bits() % letters) as f64).collect::<Vec<_>>())
                .is_empty()
        });
    }
    assert!(
        order(&[7.0; 500]).is_empty()
            && order(&(0..500).map(f64::from).collect::<Vec<_>>()).is_empty()
    );
}

#[test]
fn planted_dna_repeats_are_found_whole() {
    for (indels, least) in [(0.0, 92), (0.01, 89), (0.03, 83), (0.06, 68)] {
        let (bases, truth) = made::planted(&mut Random(1), 300, 300, indels);
        let rows = exact(&as_values(&bases));
        let is_whole = |planted: &&made::Planted| {
            rows.iter().any(|Found { row, .. }| {
                5 * overlap(&row.range(), &planted.range) >= 4 * planted.range.len()
                    && (row.period as usize).abs_diff(planted.period) <= planted.period / 20
            })
        };
        let percent = truth.iter().filter(is_whole).count() / 3;
        println!("{indels} indels: {percent}%");
        assert!(percent >= least, "{percent}% with {indels} indels");
    }
}

/// Each row's consensus, turned to come first in the alphabet, and its copies.
fn units(bases: &[u8]) -> Vec<(String, f64)> {
    let unit = |found: &Found| {
        let unit: Vec<u8> = found.unit.iter().map(|&position| bases[position]).collect();
        let turns = (0..unit.len()).map(|turn| [&unit[turn..], &unit[..turn]].concat());
        (String::from_utf8(turns.min().unwrap()).unwrap(), found.row.copies)
    };
    exact(&as_values(bases)).iter().map(unit).collect()
}

#[test]
fn known_loci_get_their_units_and_copies() {
    let locus = |parts: &[(&str, usize)]| {
        parts.iter().map(|(unit, copies)| unit.repeat(*copies)).collect::<String>()
    };
    for (bases, expected) in [
        (locus(&[("AC", 10), ("A", 1), ("AC", 11)]), &[("AC", 20.0, 25.0)][..]),
        (locus(&[("TTAGGG", 10), ("TAGGG", 1), ("TTAGGG", 10)]), &[("AGGGTT", 20.5, 22.5)]),
        (locus(&[("CAG", 6), ("CNG", 1), ("CAG", 6)]), &[("AGC", 12.5, 15.5)]),
        (locus(&[("A", 30), ("T", 30)]), &[("A", 30.0, 35.0), ("T", 30.0, 35.0)]),
        (
            locus(&[("CAG", 25), ("CAACAGCCGCCA", 1), ("CCG", 10)]),
            &[("AGC", 25.0, 29.5), ("CCG", 10.0, 15.0)],
        ),
        (
            locus(&[("ATTTT", 60), ("ATTTC", 40), ("ATTTT", 60)]),
            &[("ATTTT", 59.0, 63.0), ("ATTTC", 39.0, 42.0), ("ATTTT", 59.0, 63.0)],
        ),
        (
            locus(&[("TTTTA", 400), ("TTTCA", 30)]),
            &[("ATTTT", 399.0, 403.0), ("ATTTC", 29.5, 33.0)],
        ),
        (
            locus(&[("TG", 20), ("TCTG", 10), ("CCTG", 75)]),
            &[("GT", 20.0, 23.0), ("CTGT", 9.5, 12.0), ("CCTG", 74.5, 77.0)],
        ),
    ] {
        assert_mostly(&bases[..30], 26, 30, |random| {
            let found = units(
                &[&made::dna(random, 150), bases.as_bytes(), &made::dna(random, 150)].concat(),
            );
            let is_right =
                |((unit, copies), (wanted, least, most)): (&(String, f64), &(&str, f64, f64))| {
                    unit == wanted && (least..=most).contains(&copies)
                };
            found.len() == expected.len() && found.iter().zip(expected).all(is_right)
        });
    }
}

#[test]
fn a_series_that_is_one_repeat_gives_that_row() {
    for len in [30, 1000, 100_000] {
        assert_eq!(units(&b"A".repeat(len)), [("A".into(), len as f64)]);
        assert_eq!(units(&b"CA".repeat(len)), [("AC".into(), len as f64)]);
    }
}

#[test]
fn a_long_insertion_or_deletion_does_not_end_a_repeat() {
    for period in [3, 12, 60, 171] {
        assert_mostly(&format!("a period of {period}"), 27, 30, |random| {
            let mut bases = loop {
                let unit = made::dna(random, period);
                if unit[0] != unit[1] {
                    break unit.repeat(900 / period);
                }
            };
            let cut = 250 + random.below(100);
            bases.drain(cut + 300..cut + 320);
            bases.splice(cut..cut, made::dna(random, 20));
            let rows = exact(&as_values(
                &[&made::dna(random, 99)[..], &bases, &made::dna(random, 99)].concat(),
            ));
            matches!(&rows[..], [Found { row, .. }] if row.period == period as f64 && row.length + 5 >= bases.len())
        });
    }
}

#[test]
fn any_alphabet_has_repeats() {
    for (name, letters, period, copies) in [
        ("states", 2, 9, 12),
        ("proteins", 20, 7, 5),
        ("pitches", 40, 33, 3),
        ("floats", 1 << 50, 5, 3),
        ("floats", 1 << 50, 300, 2),
    ] {
        assert_mostly(name, 27, 30, |random| {
            let mut draw =
                |len: usize| (0..len).map(|_| (random.bits() % letters) as f64).collect::<Vec<_>>();
            let (before, unit, after) = (draw(200), draw(period), draw(200));
            let values = [before, unit.repeat(copies), after].concat();
            let spells = |found: &Found| {
                (0..period).any(|turn| {
                    found
                        .unit
                        .iter()
                        .map(|&at| &values[at])
                        .eq(unit[turn..].iter().chain(&unit[..turn]))
                })
            };
            matches!(&exact(&values)[..], [only] if spells(only) && only.row.copies >= copies as f64)
        });
    }
}

#[test]
fn long_sparse_counts_and_short_binary_states_have_no_row() {
    for len in [3000, 10_000] {
        assert_mostly("sparse counts", 27, 30, |random| {
            let counts = Sequence::new(&made::sparse_counts(random, len)).unwrap();
            find(&counts, &Query::new()).is_empty()
        });
    }
    for len in [60, 100, 200] {
        assert_mostly("two states", 97, 100, |random| {
            exact(&(0..len).map(|_| random.below(2) as f64).collect::<Vec<_>>()).is_empty()
        });
    }
}

/// Whether a row with this period covers nine tenths of `range`.
fn covers(rows: &[Found], period: usize, range: Range<usize>) -> bool {
    rows.iter().any(|Found { row, .. }| {
        let shared = overlap(&row.range(), &range);
        (row.period / period as f64 - 1.0).abs() <= 0.01 && 10 * shared >= 9 * range.len()
    })
}

/// Where the first of two neighbours starts, so that they meet inside a tile or near a border.
const STARTS: [usize; 2] = [300, 30_000];

#[test]
fn a_repeat_does_not_take_in_a_neighbour_whose_unit_is_changed_copies_of_its_own() {
    for (start, times) in STARTS.into_iter().flat_map(|start| [(start, 1), (start, 3)]) {
        // A unit of three copies is sometimes named by its monomer.
        let least = if times == 1 { 19 } else { 16 };
        assert_mostly(&format!("{times} changed copies from {start}"), least, 20, |random| {
            let period = 20 + random.below(40);
            let unit = made::dna(random, period);
            let mut relative = made::mutated(random, &unit.repeat(times), 0.25, 0.0);
            if times == 1 {
                relative.extend(made::dna(random, period / 4));
            }
            let first = made::mutated(random, &unit.repeat(3000 / period), 0.03, 0.002);
            let second =
                made::mutated(random, &relative.repeat(9000 / relative.len()), 0.03, 0.002);
            let meeting = start + first.len();
            let bases = [made::dna(random, start), first, second].concat();
            let rows = exact(&as_values(&bases));
            covers(&rows, period, start..meeting)
                && covers(&rows, relative.len(), meeting..bases.len())
        });
    }
}

#[test]
fn a_season_does_not_hide_a_neighbour_whose_unit_is_changed_copies_of_its_own() {
    for start in STARTS {
        assert_mostly(&format!("from {start}"), 18, 20, |random| {
            let period = 7 + random.below(14);
            let unit = made::noise(random, period);
            let relative = made::sum(&unit.repeat(3), &made::noise(random, 3 * period), 0.8);
            let first = unit.repeat(3000 / period);
            let meeting = start + first.len();
            let clean = [walk(random, start), first, relative.repeat(3000 / period)].concat();
            let rows = order(&made::sum(&clean, &made::noise(random, clean.len()), 0.1));
            covers(&rows, 3 * period, meeting..clean.len())
        });
    }
}

#[test]
fn beats_do_not_run_on_into_noise() {
    assert_mostly("beats between noise", 18, 20, |random| {
        let (beats, _) = made::beats(random, 50, 0.1);
        let (before, after) = (made::noise(random, 5000), made::noise(random, 5000));
        let rows = order(&[&before[..], &beats, &after].concat());
        !rows.is_empty()
            && rows
                .iter()
                .all(|Found { row, .. }| row.start >= 4400 && row.range().end <= 5600 + beats.len())
    });
}

#[test]
fn a_long_season_is_not_named_by_the_waves_in_its_unit() {
    assert_mostly("a unit of 11", 58, 60, |random| {
        has_only(&made::pattern(random, 11, 5000, 0.3), &[11.0])
    });
}

#[test]
fn a_clean_wave_has_its_own_period_however_few_its_copies() {
    type Wave = fn(f64) -> f64;
    let waves: [(&str, Wave); 4] = [
        ("a sine", |phase| (TAU * phase).sin()),
        ("a square", |phase| f64::from(phase < 0.5)),
        ("a saw", |phase| phase),
        ("a pulse", |phase| f64::from(phase < 0.2)),
    ];
    for ((name, wave), copies) in waves.into_iter().flat_map(|wave| [(wave, 5), (wave, 20)]) {
        assert_mostly(&format!("{name} of {copies} copies"), 18, 20, |random| {
            let (period, first) = (20 + random.below(600), random.below(600));
            let values: Vec<f64> = (first..first + copies * period)
                .map(|at| wave((at % period) as f64 / period as f64))
                .collect();
            has_only(&values, &[period as f64])
        });
    }
}

#[test]
fn an_overtone_is_part_of_its_season_and_an_unrelated_tone_is_not() {
    for (fast, slow, expected) in [(6.0, 12.0, &[12.0][..]), (17.0, 54.3, &[17.0, 54.3])] {
        assert_mostly(&format!("{fast} and {slow}"), 18, 20, |random| {
            let (fast, slow) =
                (made::sine(random, fast, 1200, 0.3), made::sine(random, slow, 1200, 0.0));
            has_only(&made::sum(&fast, &slow, 0.6), expected)
        });
    }
}

#[test]
fn gaps_with_a_rhythm_neither_make_a_season_nor_change_one() {
    let rhythms: [fn(usize) -> bool; 3] =
        [|hour| hour % 24 >= 11, |hour| hour % 168 >= 120, |hour| hour % 3 > 0];
    for (is_gap, height) in rhythms.into_iter().flat_map(|is_gap| [(is_gap, 0.0), (is_gap, 8.0)]) {
        assert_mostly("gaps", 17, 20, |random| {
            let day =
                made::sum(&made::noise(random, 3360), &made::sine(random, 24.0, 3360, 0.0), height);
            let values: Vec<f64> = (0..)
                .zip(day)
                .map(|(hour, value)| if is_gap(hour) { f64::NAN } else { value })
                .collect();
            has_only(&values, if height > 0.0 { &[24.0] } else { &[] })
        });
    }
}

#[test]
fn the_odd_day_has_the_least_identity_and_a_column_is_a_time_of_day() {
    assert_mostly("a day upside down", 19, 20, |random| {
        let mut values = made::sine(random, 48.0, 48 * 30, 0.1);
        values[480..528].iter_mut().for_each(|value| *value = -*value);
        let [Found { identities, columns, .. }] = &order(&values)[..] else { return false };
        (0..30).all(|day| (identities[day] < 0.5) == (day == 10))
            && (0..).zip(columns).all(|(at, &column)| column == Some(at % 48))
    });
}

#[test]
fn a_unit_may_have_any_length() {
    for period in [513, 3300, 45_000] {
        assert_mostly(&format!("a period of {period}"), 5, 5, |random| {
            let unit = made::dna(random, period);
            let bases = [
                made::dna(random, 999),
                made::mutated(random, &unit.repeat(3), 0.04, 0.02),
                made::dna(random, 999),
            ];
            matches!(&exact(&as_values(&bases.concat()))[..], [Found { row, .. }]
                if (row.period / period as f64 - 1.0).abs() < 0.02 && (row.copies - 3.0).abs() < 0.1)
        });
    }
}

#[test]
fn repeats_nest_in_longer_units() {
    assert_mostly("CA in a unit of 340", 18, 20, |random| {
        let unit = [made::dna(random, 150), b"CA".repeat(20), made::dna(random, 150)].concat();
        let rows = exact(&as_values(&made::mutated(random, &unit.repeat(4), 0.02, 0.0)));
        covers(&rows, 340, 0..1360)
            && (0..4).all(|copy| covers(&rows, 2, 340 * copy + 154..340 * copy + 186))
    });
    for monomers in [2, 11] {
        assert_mostly(&format!("a higher order of {monomers}"), 18, 20, |random| {
            let monomer = made::dna(random, 171);
            let unit = made::mutated(random, &monomer.repeat(monomers), 0.15, 0.0);
            let bases = made::mutated(random, &unit.repeat(8), 0.01, 0.002);
            let rows = exact(&as_values(&bases));
            [171, unit.len()].into_iter().all(|period| covers(&rows, period, 0..bases.len()))
        });
    }
}

fn periods(values: &[f64]) -> Vec<f64> {
    let mut periods: Vec<_> = order(values).iter().map(|found| found.row.period).collect();
    periods.sort_by(f64::total_cmp);
    periods
}

#[test]
fn a_period_is_round_unless_the_values_say_otherwise() {
    assert_mostly("a zigzag", 18, 20, |random| {
        let zigzag = made::sum(&[0.0, 1.5].repeat(100), &made::noise(random, 200), 0.3);
        periods(&zigzag) == [2.0]
    });
    assert_mostly("six weeks of days", 17, 20, |random| {
        let (day, week) =
            (made::sine(random, 24.0, 1080, 0.2), made::sine(random, 168.0, 1080, 0.0));
        periods(&made::sum(&day, &week, 0.7)) == [24.0, 168.0]
    });
    let climbing: Vec<f64> = (0..90).map(|at| f64::from(at % 3) + f64::from(at) / 50.0).collect();
    assert_eq!(periods(&climbing), [3.0]);
    for period in [3.5, 4.5, 5.5] {
        assert_mostly(&format!("a sine of {period}"), 18, 20, |random| {
            has_only(&made::sine(random, period, 400, 0.1), &[period])
        });
    }
}

#[test]
fn opening_hours_are_one_season() {
    assert_mostly("twelve hours a day", 98, 100, |random| {
        let hours = made::sine(random, 24.0, 1428, 0.15).into_iter().enumerate();
        let open: Vec<_> =
            hours.map(|(at, value)| if at % 24 < 12 { value } else { f64::NAN }).collect();
        has_only(&open, &[24.0])
    });
}

#[test]
fn a_collagen_is_one_row_though_some_of_its_copies_are_flawless() {
    assert_mostly("G-x-y", 16, 20, |random| {
        let mut any = |_| b"ACDEFHIKLMNPQRSTVWY"[random.below(19)];
        let mut protein: Vec<u8> = (0..400).map(&mut any).collect();
        protein[100..250].iter_mut().step_by(3).for_each(|residue| *residue = b'G');
        protein[235..250].copy_from_slice(&b"GPP".repeat(5));
        let rows = exact(&as_values(&protein));
        let is_whole = |found: &Found| found.row.period == 3.0 && found.row.length > 120;
        rows.iter().any(is_whole) && rows.len() <= 2
    });
}

#[test]
fn the_quarters_of_the_manual() {
    let page = std::fs::read_to_string("docs/aligning.md").unwrap();
    let line = page.lines().find_map(|line| line.strip_prefix("value ")).unwrap();
    let values: Vec<f64> =
        line.split_whitespace().map(|word| word.parse().unwrap_or(f64::NAN)).collect();
    let [Found { row, unit, .. }] = &order(&values)[..] else { panic!("there is one row") };
    assert_eq!((row.range(), row.period, unit[0]), (0..24, 4.0, 12));
    assert!(page.contains(&format!("a score of {:.0} bits", row.score)), "{row:?}");
}

#[test]
fn events_at_random_times_are_no_rhythm() {
    for noise in [0.0, 0.02] {
        assert_mostly("rare events", 17, 20, |random| {
            let events: Vec<_> = (0..20_000).map(|_| f64::from(random.below(50) == 0)).collect();
            order(&made::sum(&events, &made::noise(random, 20_000), noise)).is_empty()
        });
    }
}

#[test]
fn glitches_on_a_trend_are_no_rhythm() {
    for width in [1, 3] {
        assert_mostly(&format!("glitches of {width} values"), 18, 20, |random| {
            let mut values: Vec<_> =
                (0..3000).map(|at| f64::from(at) / 60.0 + random.step()).collect();
            for _ in 0..100 {
                let at = random.below(3000 - width);
                values[at..at + width].iter_mut().for_each(|value| *value += 200.0);
            }
            order(&values).is_empty()
        });
    }
}

#[test]
fn hours_of_weather_have_a_day_and_a_year() {
    assert_mostly("four years of hours", 8, 10, |random| {
        let (len, mut weather) = (4 * 8766, 0.0);
        let year = made::sine(random, 8766.0, len, 0.0);
        let mut values = made::sum(&made::sine(random, 24.0, len, 0.0), &year, 2.5);
        for value in &mut values {
            weather = 0.99 * weather + random.step() / 16.0;
            *value += weather;
        }
        has_only(&values, &[24.0, 8766.0])
    });
}

#[test]
fn a_noisy_read_of_one_expansion_is_one_row() {
    assert_mostly("400 TTTTA with 10% errors", 36, 40, |random| {
        let read = made::mutated(random, &b"TTTTA".repeat(400), 0.05, 0.05);
        exact(&made::as_values(&[made::dna(random, 500), read, made::dna(random, 500)].concat()))
            .len()
            == 1
    });
}

#[test]
fn values_that_all_differ_have_no_exact_repeat_however_many() {
    assert_eq!(exact(&made::noise(&mut Random(1), 150_000)), []);
}
