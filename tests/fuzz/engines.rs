//! One query on one series: against brute force if it is short, and else against the tree.

use crate::common::{DISTINCTS, all_kinds, assert_all_engines, brute, every_width};
use crate::input::Input;
use opsquares::{Backend, Engine, Query, Sequence};

pub fn run(bytes: &[u8]) {
    let mut input = Input(bytes);
    let (kinds, distinct) = (input.pick(&all_kinds()), input.pick(&DISTINCTS));
    let min = 1 + input.byte().saturating_sub(160);
    let arms = min..=input.byte().checked_sub(128).map_or(usize::MAX, |more| min + 3 * more);
    let max_len = input.pick(&[40, 100, 160, 1000, 5000]);
    let values = input.series(max_len);
    if values.len() <= 160 {
        return assert_all_engines(&values, &brute::squares(&values), &arms, kinds, distinct);
    }
    let query = Query::new().arms(arms).kinds(kinds).distinct(distinct);
    let expected = Sequence::new(&values).unwrap().spans(&query.engine(Engine::Tree)).unwrap();
    let backend = input.pick(&Backend::available().collect::<Vec<_>>());
    let sequences = every_width(&values, backend);
    let found = sequences[input.byte() % sequences.len()].spans(&query).unwrap();
    assert!(found == expected, "{query:?} on {backend:?} and {values:?}");
}
