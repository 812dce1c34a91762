//! One query on one short series, with forced budgets and sizes, against brute force.

use crate::common::trial::{BUDGETS, steer};
use crate::common::*;
use crate::input::Input;
use opsquares::{Backend, Distinct, Engine, Kinds, Query, Run, Sequence};

/// Brute force is slow for runs and distinct squares, so they get series up to this long.
const SHORT: usize = 48;

pub fn run(bytes: &[u8]) {
    let mut input = Input(bytes);
    let (kinds, distinct) = (input.pick(&all_kinds()), input.pick(&DISTINCTS));
    let min = 1 + input.byte().saturating_sub(160);
    let arms = min..=input.byte().checked_sub(128).map_or(usize::MAX, |more| min + more);
    let (engine, backend) =
        (input.byte() % 8, input.pick(&Backend::available().collect::<Vec<_>>()));
    let (budgets, seed, width) = (input.pick(&BUDGETS), input.byte() as u64, input.byte());
    let (copies, length) = (input.byte() % 5, input.byte().saturating_sub(224));
    // Gaps in front put the series across the edge of a word, a tile and a block.
    let offset = input.byte().checked_sub(240).map_or(0, |back| 4096 - 9 * back);
    let max_len = input.pick(&[24, SHORT, SHORT, 90, 90, 140]);
    let values = input.series(max_len);

    let is_short = values.len() <= SHORT;
    let engine = match engine {
        0 if is_short && offset == 0 => Engine::Tree,
        1 if is_short && offset == 0 && kinds == Kinds::ORDER => Engine::Paper,
        _ => Engine::Auto,
    };
    let sequence = steer(sequence(&values, offset, width, backend), budgets, seed);
    let query = Query::new().arms(arms.clone()).kinds(kinds).engine(engine);
    let distinct = if is_short { distinct } else { Distinct::None };
    let mut expected =
        brute::select(&values, &brute::squares_by_pairs(&values), &arms, kinds, distinct);
    expected.iter_mut().for_each(|(square, _)| square.start += offset);
    let (squares, context) = (query.distinct(distinct), (query, distinct, &values));
    match seed % 4 {
        0 if is_short => assert_answers(&sequence, &squares, &expected, &context),
        1 if is_short => {
            let runs = brute::runs(&values).into_iter().filter(|run| {
                kinds.contains(run.kind)
                    && arms.contains(&run.period)
                    && run.length >= length.max(copies * run.period)
            });
            let runs: Vec<_> = runs.map(|run| Run { start: run.start + offset, ..run }).collect();
            let found = sequence.runs(&query.min_copies(copies).min_length(length)).unwrap();
            assert_same(&found, &runs, &context);
        }
        _ => assert_same(&sequence.spans(&squares).unwrap(), &brute::spans(&expected), &context),
    }
}

/// At the width asked for, if that holds the values.
fn sequence(values: &[f64], offset: usize, width: usize, backend: Backend) -> Sequence {
    let padded = [&vec![f64::NAN; offset], values].concat();
    let gaps: Vec<_> = padded.iter().map(|value| value.is_nan()).collect();
    macro_rules! narrow {
        ($($choice:literal: $type:ty),*) => {$(
            if width % 4 == $choice && values.iter().all(|&value| value.is_nan() || f64::from(value as $type) == value) {
                let narrow: Vec<_> = padded.iter().map(|&value| value as $type).collect();
                return Sequence::with_backend(&narrow, Some(&gaps), backend).unwrap();
            }
        )*};
    }
    narrow!(1: i8, 2: i16, 3: f32);
    Sequence::with_backend(&padded, None, backend).unwrap()
}
