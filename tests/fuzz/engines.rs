//! One query on one series: against brute force if it is short, and else against the tree.

use crate::common::*;
use crate::input::Input;
use opsquares::{Engine, Query, Sequence};

pub fn run(bytes: &[u8]) {
    let mut input = Input(bytes);
    let (kinds, distinct) = (input.pick(&all_kinds()), input.pick(&DISTINCTS));
    let min = 1 + input.byte().saturating_sub(160);
    let arms = min..=input.byte().checked_sub(128).map_or(usize::MAX, |more| min + 3 * more);
    let max_len = input.pick(&[40, 100, 160, 1000, 5000]);
    let (filters, choice) = ([input.byte() % 5, input.byte().saturating_sub(128)], input.byte());
    let values = input.series(max_len);
    if values.len() <= 160 {
        assert_runs(&values, &brute::runs(&values), &arms, kinds, filters);
        return assert_all_engines(&values, &brute::squares(&values), &arms, kinds, distinct);
    }
    let query = Query::new().arms(arms).kinds(kinds).min_copies(filters[0]).min_length(filters[1]);
    assert_scan_matches_tree(&values, &query.distinct(distinct), choice, &values);
    let sequence = Sequence::new(&values).unwrap();
    let by_tree = sequence.runs(&query.engine(Engine::Tree)).unwrap();
    assert_same(&sequence.runs(&query).unwrap(), &by_tree, &(query, &values));
}
