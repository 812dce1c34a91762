//! Throughput of each job, for spotting changes: run `cargo bench` in this folder.

#[path = "../common/mod.rs"]
mod common;

use common::series::{REPETITIVE, Random, SMOOTH, repetitive, smooth};
use common::{Input, baseline, list, list_runs};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use opsquares::{Backend, Distinct, Engine, Index, Query, Sequence};

fn ordinary_series(criterion: &mut Criterion) {
    for input in Input::all() {
        let count = input.verify();
        let mut group = criterion.benchmark_group(&input.name);
        group.sample_size(10).throughput(Throughput::Elements(input.values.len() as u64));
        group.bench_function("baseline", |b| b.iter(|| baseline::squares(&input.values)));
        group.bench_function("floor", |b| b.iter(|| input.floor(count)));
        for backend in Backend::available() {
            group.bench_function(backend.name(), |b| {
                b.iter(|| list(&input.sequence(backend), &Query::new()))
            });
        }
        let sequence = input.sequence(Backend::best());
        group.bench_function("count", |b| b.iter(|| sequence.count(&Query::new())));
        for (name, query) in [
            ("words", Query::new().distinct(Distinct::Words)),
            ("shapes", Query::new().distinct(Distinct::Shapes)),
            ("tree", Query::new().engine(Engine::Tree)),
        ] {
            group.bench_function(name, |b| b.iter(|| list(&sequence, &query)));
        }
        group.bench_function("runs", |b| b.iter(|| list_runs(&sequence, &Query::new())));
        group.bench_function("index", |b| b.iter(|| Index::new(&sequence, None)));
    }
}

fn repetitive_series(criterion: &mut Criterion) {
    const LEN: usize = 200_000;
    let mut group = criterion.benchmark_group("repetitive");
    group.sample_size(10).throughput(Throughput::Elements(LEN as u64));
    let smooth = SMOOTH.map(|name| (name, smooth(name, &mut Random(1), LEN, 1000)));
    for (name, values) in
        REPETITIVE.map(|name| (name, repetitive(name, LEN))).into_iter().chain(smooth)
    {
        let sequence = Sequence::new(&values).unwrap();
        assert_eq!(
            sequence.count(&Query::new()),
            sequence.count(&Query::new().engine(Engine::Tree))
        );
        group.bench_function(name, |b| b.iter(|| sequence.count(&Query::new())));
    }
}

criterion_group!(benches, ordinary_series, repetitive_series);
criterion_main!(benches);
