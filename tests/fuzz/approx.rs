//! The approximate runs of one series, against their definition.

use crate::common::approx::assert_approx_runs;
use crate::input::Input;
use opsquares::Kinds;

pub fn run(bytes: &[u8]) {
    let mut input = Input(bytes);
    let kind = input.pick(&[Kinds::ORDER, Kinds::EXACT]);
    let (min, score) = (1 + input.byte().saturating_sub(230), 10.0 + input.byte() as f64 / 7.0);
    let (max_len, max) =
        input.pick(&[(40, usize::MAX), (150, usize::MAX), (300, min + 70), (900, min + 3)]);
    let filters = [input.byte() % 4, input.byte().saturating_sub(200)];
    assert_approx_runs(&input.series(max_len), kind, min..=max, score, filters);
}
