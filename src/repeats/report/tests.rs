//! A row's bounds, unit and identity, worked out again from its alignment.

use super::*;
use crate::model::{Kinds, Query};
use crate::repeats::choose::Rhythm;
use crate::repeats::fit::{self, Workspace};
use crate::repeats::learn::Unit;
use crate::repeats::learn::tests::{Copies, METER, count, first_level, whole};
use crate::sequence::Sequence;
use crate::testing::Random;

/// The first position at or after each whole turn from `first` columns on.
fn turns(copies: &Copies, first: usize) -> Vec<usize> {
    let reaches = |turn: usize| {
        copies.cells.iter().find(|&&(_, turned)| turned >= first + turn * copies.width)
    };
    (0..).map_while(reaches).map(|(cell, _)| cell.position).collect()
}

#[test]
fn an_exact_row_is_what_its_alignment_says() {
    for seed in 0..200 {
        let copies = Copies::new(&mut Random(seed), [4, 20][seed as usize % 2]);
        let (values, sequence) = (&copies.values, Sequence::new(&copies.values).unwrap());
        let rows = Rows::new(Goal::of(&Query::new().kinds(Kinds::EXACT), &sequence).unwrap());
        let Workspace { letters, consensus, .. } = &mut Workspace::default();
        let (path, len) = (copies.path(), values.len());
        letters.read(&whole(&sequence), 0..len, METER).unwrap();
        consensus.reset(letters, METER).unwrap();
        let unit = Unit { score: 50.0, ..consensus.learn(letters, &path, METER).unwrap() };
        exact::add(&rows, 0, &fit::exact::Fit { path, unit }, letters, METER).unwrap();
        let found = rows.finish(METER).unwrap();

        let (row, columns) = (found.rows()[0], copies.cells.last().unwrap().1 + 1);
        assert_eq!(
            (row.range(), row.period, row.copies),
            (0..len, copies.width as f64, columns as f64 / copies.width as f64)
        );
        assert_eq!(
            found.bounds(0).unwrap(),
            [turns(&copies, 0), vec![len]].concat(),
            "seed {seed}"
        );
        let mut agreeing = 0;
        for (turned, &position) in found.unit(0).unwrap().iter().enumerate() {
            let column = copies.column((copies.cells[0].0.column + turned) % copies.width);
            assert!(
                column
                    .iter()
                    .all(|&other| count(&column, other) <= count(&column, values[position]))
            );
            agreeing += count(&column, values[position]);
        }
        let compared =
            values.iter().filter(|value| !value.is_nan()).count() + columns - copies.cells.len();
        assert_eq!(row.identity, agreeing as f64 / compared as f64);
    }
}

#[test]
fn an_order_row_is_what_its_alignment_says() {
    for seed in 0..200 {
        let copies = Copies::new(&mut Random(seed), 1000);
        let (values, sequence) = (&copies.values, Sequence::new(&copies.values).unwrap());
        let (rows, level) =
            (Rows::new(Goal::of(&Query::new(), &sequence).unwrap()), &first_level(&sequence));
        let Workspace { odds, scratch, .. } = &mut Workspace::default();
        let mut fitter = fit::order::Fitter {
            backend: sequence.backend,
            goal: &rows.goal,
            level,
            odds,
            scratch,
            meter: METER,
        };
        let fit = fit::order::Fit {
            score: 50.0,
            ..fitter.rate(fit::order::Course::Slipping(copies.path())).unwrap()
        };
        order::add(&rows, &whole(&sequence), Rhythm::new(fit, METER).unwrap(), &mut fitter)
            .unwrap();
        let found = rows.finish(METER).unwrap();

        let (row, bounds, unit) =
            (found.rows()[0], found.bounds(0).unwrap(), found.unit(0).unwrap());
        let is_timed_by = |first: usize| {
            let turns = turns(&copies, first);
            let mean = (turns[turns.len() - 1] - turns[0]) as f64 / (turns.len() - 1) as f64;
            row.period == mean
                && turns.iter().zip(bounds).all(|(turn, bound)| turn - turns[0] == *bound)
        };
        assert!(
            row.range() == (0..values.len()) && (0..copies.width).any(is_timed_by),
            "seed {seed}"
        );
        assert!(bounds.contains(&unit[0]) && unit.len().abs_diff(copies.width) <= 1, "seed {seed}");

        let mut signs = vec![[0; 3]; 2 * copies.width];
        for (cell, _) in &copies.cells {
            let comparisons = (1..=cell.position.min(2))
                .map_while(|back| values[cell.position].partial_cmp(&values[cell.position - back]));
            comparisons.enumerate().for_each(|(track, sign)| {
                signs[2 * cell.column + track][(sign as isize + 1) as usize] += 1
            });
        }
        let agreeing: i32 = signs.iter().map(|signs| signs.iter().max().unwrap()).sum();
        assert_eq!(
            row.identity,
            f64::from(agreeing) / f64::from(signs.as_flattened().iter().sum::<i32>())
        );
    }
}
