//! Motifs against their definition.

use crate::common::kinds::assert_motifs;
use crate::common::series::{REPETITIVE, Random, repetitive, series};
use crate::common::{strings, sweep};

#[test]
fn motifs_of_every_short_string_with_gaps() {
    for mut values in (0..=sweep(6, 8)).flat_map(|len| strings(4, len)) {
        values.iter_mut().filter(|value| **value == 3.0).for_each(|value| *value = f64::NAN);
        (2..=3).for_each(|min_count| assert_motifs(&values, min_count));
    }
}

#[test]
fn motifs_of_longer_series() {
    let patchworks = (0..sweep(60, 300)).map(|seed| series(&mut Random(seed), 120));
    for values in patchworks.chain(REPETITIVE.map(|name| repetitive(name, 70))) {
        [2, 3, 7, 500].into_iter().for_each(|min_count| assert_motifs(&values, min_count));
    }
}
