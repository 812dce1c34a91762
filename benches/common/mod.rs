//! The inputs and jobs that the benchmarks share. Each uses only part of this.
#![allow(dead_code)]

pub mod baseline;
#[path = "../../tests/common/made.rs"]
pub mod made;
#[path = "../../tests/common/series.rs"]
pub mod series;

use opsquares::{Backend, Kinds, Query, Sequence, Square, Value};
use std::hint::black_box;
use std::ops::ControlFlow;
use std::path::Path;
use std::{env, fs};

pub fn walk(len: usize) -> Vec<f64> {
    series::walk(&mut series::Random(1), len)
}

/// A series, also in the narrowest type that holds it, as a host would have it.
pub struct Input {
    pub name: String,
    pub values: Vec<f64>,
    bytes: Option<Vec<u8>>,
    halves: Option<Vec<i16>>,
}

impl Input {
    pub fn new(name: &str, values: Vec<f64>) -> Self {
        let bytes = values
            .iter()
            .map(|&value| Some(value as u8).filter(|&byte| f64::from(byte) == value))
            .collect();
        let halves = values
            .iter()
            .map(|&value| Some(value as i16).filter(|&half| f64::from(half) == value))
            .collect();
        Self { name: name.into(), values, bytes, halves }
    }

    /// The real series, and a random walk.
    pub fn all() -> Vec<Self> {
        Self::real("").into_iter().chain([Self::new("walk", walk(2_000_000))]).collect()
    }

    /// Each `*.txt` in a folder under `OPSQUARES_DATA`, with one number a line.
    pub fn real(subfolder: &str) -> Vec<Self> {
        let mut inputs = Vec::new();
        let folder = env::var_os("OPSQUARES_DATA").map(|data| Path::new(&data).join(subfolder));
        let Some(folder) = folder.filter(|folder| folder.is_dir()) else {
            println!("$OPSQUARES_DATA/{subfolder} is no folder, so it adds no real series");
            return inputs;
        };
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            if path.extension().is_some_and(|extension| extension == "txt") {
                let text = fs::read_to_string(&path).unwrap();
                let parse = |word: &str| {
                    word.parse().unwrap_or_else(|_| panic!("{word:?} in {path:?} is no number"))
                };
                inputs.push(Self::new(
                    &path.file_stem().unwrap().to_string_lossy(),
                    text.split_whitespace().map(parse).collect(),
                ));
            }
        }
        inputs.sort_by(|a, b| a.name.cmp(&b.name));
        inputs
    }

    pub fn sequence(&self, backend: Backend) -> Sequence {
        match (&self.bytes, &self.halves) {
            (Some(bytes), _) => Sequence::with_backend(bytes, None, backend),
            (_, Some(halves)) => Sequence::with_backend(halves, None, backend),
            _ => Sequence::with_backend(&self.values, None, backend),
        }
        .unwrap()
    }

    /// Checks every back end against the baseline, and returns the default query's count.
    pub fn verify(&self) -> usize {
        let mut expected = baseline::squares(&self.values);
        expected.sort_unstable();
        for backend in Backend::available() {
            let found = self
                .sequence(backend)
                .find(&Query::new().kinds(Kinds::ORDER | Kinds::EXACT))
                .unwrap();
            let found = found.iter().map(|square| (square.start as u32, square.arm as u32));
            assert!(found.eq(expected.iter().copied()), "{} on {backend:?}", self.name);
        }
        list(&self.sequence(Backend::best()), &Query::new())
    }

    /// The least that any search must do: copy the input, and write `count` results in batches.
    pub fn floor(&self, count: usize) {
        fn copy<T: Value>(values: &[T]) {
            black_box(values.to_vec());
        }
        match (&self.bytes, &self.halves) {
            (Some(bytes), _) => copy(bytes),
            (_, Some(halves)) => copy(halves),
            _ => copy(&self.values),
        }
        let mut batch = [Square::default(); 512];
        for start in (0..count).step_by(batch.len()) {
            batch.fill(Square { start, arm: 1 });
            black_box(&batch);
        }
    }
}

fn tally<T>(count: &mut usize) -> impl FnMut(&[T]) -> ControlFlow<()> {
    |batch| {
        *count += black_box(batch).len();
        ControlFlow::Continue(())
    }
}

/// Hands every square to a callback, and returns their number.
pub fn list(sequence: &Sequence, query: &Query) -> usize {
    let mut count = 0;
    sequence.for_each_batch(query, tally(&mut count)).unwrap();
    count
}

pub fn list_spans(sequence: &Sequence, query: &Query) -> usize {
    let mut count = 0;
    sequence.for_each_span_batch(query, tally(&mut count)).unwrap();
    count
}

pub fn list_runs(sequence: &Sequence, query: &Query) -> usize {
    let mut count = 0;
    sequence.for_each_run_batch(query, tally(&mut count)).unwrap();
    count
}
