//! Builds the paper's lower-bound strings, and prints their distinct squares against σn.
//!
//! The staircase `1…1 2…2 … σ…σ` has σ steps of k values. The paper shows that it has at least
//! σn/12 squares that are distinct as words, for σ of 3 or more, and that no string has over O(σn).

use opsquares::{Distinct, Engine, Query, Result, Sequence};

fn main() -> Result<()> {
    let query = Query::new().engine(Engine::Paper).distinct(Distinct::Words);
    println!(
        "{:>5} {:>5} {:>7} {:>10} {:>10} {:>12}",
        "σ", "k", "n", "squares", "σn", "squares / σn"
    );
    for sigma in [3, 4, 8, 16, 64, 256] {
        for k in [2, 20, 200] {
            let n = sigma * k;
            let staircase: Vec<usize> = (0..n).map(|position| 1 + position / k).collect();
            let squares = Sequence::new(&staircase)?.count(&query)? as usize;
            let closed_form =
                (1..=sigma / 2).map(|i| n - 2 * i * k + 1).sum::<usize>() + (sigma - 1) * (k - 1);
            assert_eq!(squares, closed_form);
            let ratio = squares as f64 / (sigma * n) as f64;
            println!("{sigma:>5} {k:>5} {n:>7} {squares:>10} {:>10} {ratio:>12.3}", sigma * n);
        }
    }
    Ok(())
}
