//! The symbols of the kind `ORDER`, which are the series' [`signs`], and their weights.

use super::series::{PADDING, Series};
use super::symbols::{Scoring, Symbols};
use super::weights::{MISS, gain};
use crate::engines::symbols::signs::{self, NONE};
use crate::model::Result;
use std::array::from_fn;

pub fn symbols(series: Series) -> Result<Symbols> {
    let planes = series.sequence.planes();
    let codes = series.bytes(|from, codes| signs::write_codes(planes, from, codes))?;
    let counts = series.count_bytes(&codes[PADDING..])?;
    let [first, second] = [0, 2].map(|shift| track_weights(&counts, shift));
    let tables = from_fn(|code| {
        let (first, second) = (&first[code >> 4 & 3][code & 3], &second[code >> 6][code >> 2 & 3]);
        from_fn(|earlier| first[earlier] + second[earlier])
    });
    Ok(Symbols { series, codes, scoring: Scoring::Tables(tables), lead: 1 })
}

/// One track's share of the weights, by its previous symbol, its symbol, and the earlier symbol.
fn track_weights(codes: &[u64; 256], shift: usize) -> [[[i8; 16]; 4]; 4] {
    let mut counts = [[0; 4]; 4];
    for (code, count) in codes.iter().enumerate() {
        counts[code >> 4 >> shift & 3][code >> shift & 3] += count;
    }
    counts.map(|counts| {
        let total: u64 = counts[..NONE.into()].iter().sum();
        from_fn(|symbol| {
            let gain = gain(counts[symbol] + 1, total + 3) as i8;
            from_fn(|earlier| match earlier >> shift & 3 {
                earlier if earlier == NONE.into() => 0,
                earlier if earlier == symbol => gain,
                _ => MISS,
            })
        })
    })
}
