//! The repeats of one series, against what is promised of them.

use crate::common::repeats::{assert_promises, find};
use crate::input::Input;
use opsquares::{Backend, Kinds, Query, Sequence};

pub fn run(bytes: &[u8]) {
    let mut input = Input(bytes);
    let kind = input.pick(&[Kinds::ORDER, Kinds::EXACT]);
    let least = 1 + input.byte().saturating_sub(200);
    let most = input.pick(&[usize::MAX, usize::MAX, least + 1, least + 70, 3000]);
    let query = Query::new().kinds(kind).periods(least..=most).min_score(10.0);
    let backends: Vec<_> = Backend::available().collect();
    let (backend, max_len) = (input.pick(&backends), input.pick(&[40, 300, 1000, 4000]));
    let values = input.series(max_len);
    let rows = find(&Sequence::with_backend(&values, None, backend).unwrap(), &query);
    assert_promises(&values, kind, &rows);
    assert!(rows.iter().all(|found| (least..=most).contains(&(found.row.period.round() as usize))));
    assert_eq!(rows, find(&Sequence::new(&values).unwrap(), &query), "{backend:?}");
}
