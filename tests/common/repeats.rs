//! What is promised of any rows of repeats.

use opsquares::{Kinds, Query, Repeat, Repeats, Sequence};

#[derive(Clone, Debug, PartialEq)]
pub struct Found {
    pub row: Repeat,
    pub bounds: Vec<usize>,
    pub unit: Vec<usize>,
    pub identities: Vec<f64>,
    pub columns: Vec<Option<usize>>,
}

pub fn unpack(repeats: &Repeats) -> Vec<Found> {
    let found = |(number, &row)| Found {
        row,
        bounds: repeats.bounds(number).unwrap().to_vec(),
        unit: repeats.unit(number).unwrap().to_vec(),
        identities: repeats.identities(number).unwrap().to_vec(),
        columns: repeats.columns(number).unwrap().collect(),
    };
    repeats.rows().iter().enumerate().map(found).collect()
}

pub fn find(sequence: &Sequence, query: &Query) -> Vec<Found> {
    unpack(&sequence.repeats(query).unwrap())
}

pub fn assert_promises(values: &[f64], kind: Kinds, rows: &[Found]) {
    for (number, found) in rows.iter().enumerate() {
        assert_row(values, kind, found);
        for Found { row: later, .. } in rows[number + 1..].iter().take(50) {
            let row = &found.row;
            assert!(
                (row.start, row.period) < (later.start, later.period),
                "{row:?} before {later:?}"
            );
            let shared = row.range().end.min(later.range().end).saturating_sub(later.start);
            // Only their ends can be in step with two units of one length.
            let is_double =
                row.period == later.period && 4 * shared > 3 * row.length.max(later.length);
            assert!(!is_double, "{row:?} is {later:?} again in {values:?}");
        }
    }
}

fn assert_row(values: &[f64], kind: Kinds, found: &Found) {
    let (Found { row, bounds, unit, identities, columns }, range) = (found, found.row.range());
    let holds = |fact: bool, what: &str| assert!(fact, "{what}: {found:?} in {values:?}");
    holds(!values[range.start].is_nan() && !values[range.end - 1].is_nan(), "no gap at an end");
    holds(row.score >= 10.0 && row.score.is_finite(), "a score");
    holds(row.identity > 0.0 && row.identity <= 1.0, "an identity");
    holds(
        bounds[0] == range.start && bounds[bounds.len() - 1] == range.end,
        "bounds from end to end",
    );
    holds(bounds.is_sorted_by(|earlier, later| earlier < later), "bounds that rise");
    holds(((bounds.len() - 1) as f64 - row.copies).abs() <= 1.01, "a bound for each copy");
    holds(unit.iter().all(|position| range.contains(position)), "a unit inside");
    holds(identities.len() + 1 == bounds.len(), "an identity for each copy");
    holds(
        identities.iter().all(|identity| (0.0..=1.0).contains(identity)),
        "identities that are shares",
    );
    holds(
        columns.len() == row.length && columns.iter().flatten().all(|&column| column < unit.len()),
        "columns",
    );
    if kind == Kinds::EXACT {
        let agrees = |at: &usize| {
            columns[at - row.start].is_some_and(|column| values[unit[column]] == values[*at])
        };
        for (copy, _) in bounds.windows(2).zip(identities).filter(|&(_, &identity)| identity == 1.0)
        {
            holds(
                (copy[0]..copy[1]).all(|at| agrees(&at) || values[at].is_nan()),
                "a flawless copy that spells the unit",
            );
        }
        holds(
            row.copies >= 1.7 && row.period == unit.len() as f64,
            "a period that is the unit's length",
        );
        let letters: Vec<u64> =
            unit.iter().map(|&position| (values[position] + 0.0).to_bits()).collect();
        let is_turn = |turn: usize| letters[turn..].iter().chain(&letters[..turn]).eq(&letters);
        holds(!(1..=letters.len() / 2).any(is_turn), "a unit that is no repeat");
    } else {
        holds(row.copies >= 2.0 && row.period >= 1.5, "two copies");
        holds(
            (row.period * row.copies - row.length as f64).abs() < 1e-6,
            "a period that is the mean length",
        );
        holds(
            bounds.windows(2).any(|copy| unit.iter().copied().eq(copy[0]..copy[1])),
            "a unit that is a copy",
        );
    }
}
