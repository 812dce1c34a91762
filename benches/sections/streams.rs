//! Values as they arrive.

use super::{compare, job};
use crate::common::series::repetitive;
use crate::common::{baseline, walk};
use opsquares::{Kinds, Query, Square, Stream};
use std::hint::black_box;
use std::time::Instant;

/// Pushes a piece and reads its squares. Returns their number.
fn feed(stream: &mut Stream<f64>, mut piece: &[f64], batch: &mut [Square]) -> usize {
    let mut count = 0;
    while !piece.is_empty() {
        piece = &piece[stream.push(piece)..];
        while let len @ 1.. = stream.fill(batch) {
            count += black_box(&batch[..len]).len();
        }
    }
    count
}

pub fn streams() {
    let (values, query) = (&walk(2_000_000), Query::new().arms(..=64));
    let in_pieces = move |size: usize| {
        let (mut stream, mut batch) = (Stream::new(&query).unwrap(), [Square::default(); 512]);
        values.chunks(size).map(|piece| feed(&mut stream, piece, &mut batch)).sum::<usize>()
    };
    assert_eq!(
        in_pieces(1) as u64,
        opsquares::Sequence::new(values).unwrap().count(&query).unwrap()
    );
    let jobs = vec![
        ("baseline", job(|| baseline::squares(values))),
        ("pieces of 4,096", job(move || in_pieces(4096))),
        ("one at a time", job(move || in_pieces(1))),
    ];
    compare("a stream of a walk, with arms up to 64", values.len(), jobs);

    // Each push keeps its best of several passes, which leaves out the system's interruptions.
    println!("one push with its reading, in ns: the mean and the worst");
    for name in ["walk", "constant", "ramp", "staircase"] {
        let values = if name == "walk" { walk(20_000) } else { repetitive(name, 20_000) };
        let (mut best, mut batch) = (vec![u128::MAX; values.len()], [Square::default(); 512]);
        for _ in 0..20 {
            let mut stream = Stream::new(&query.kinds(Kinds::ORDER | Kinds::EXACT)).unwrap();
            for (value, best) in values.chunks(1).zip(&mut best) {
                let began = Instant::now();
                feed(&mut stream, value, &mut batch);
                *best = began.elapsed().as_nanos().min(*best);
            }
        }
        let mean = best.iter().sum::<u128>() / best.len() as u128;
        println!("  {name:<28}{mean:>9}{:>9}", best.iter().max().unwrap());
    }
}
