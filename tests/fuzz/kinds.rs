//! One stream, pattern, list of motifs or collection, on one series.

use crate::common::kinds::*;
use crate::common::{DISTINCTS, all_kinds};
use crate::input::Input;
use opsquares::Query;

pub fn run(bytes: &[u8]) {
    let mut input = Input(bytes);
    let query = Query::new().kinds(input.pick(&all_kinds()));
    let [call, a, b, c, d] = [(); 5].map(|()| input.byte());
    match call % 4 {
        0 => {
            let (min, mut sizes) = (1 + a.saturating_sub(200), [c, d * d, 0].into_iter().cycle());
            let values = input.series(if b < 40 { 5000 } else { 700 });
            assert_stream(&values, &query.arms(min..=min + b), || sizes.next().unwrap());
        }
        1 => {
            let values = input.series(1000);
            let from = values.iter().skip(a).take(b).take_while(|value| !value.is_nan());
            let mut pattern: Vec<f64> = from.copied().collect();
            if c <= pattern.len() || pattern.is_empty() {
                pattern.insert(c.min(pattern.len()), (d % 8) as f64 / 2.0);
            }
            assert_matches(&values, &pattern);
        }
        2 => assert_motifs(&input.series(70), 2 + a % 5),
        _ => {
            let values = input.series(400);
            let mut offsets = [0, a, a + b, c, usize::MAX].map(|cut| cut.min(values.len()));
            offsets.sort();
            assert_collection(&values, &offsets, &query.distinct(DISTINCTS[d % 3]));
        }
    }
}
