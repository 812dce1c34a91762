//! Repeats, with the defaults.

use super::scale::cancel_at_intervals;
use super::{compare, job, race};
use crate::allocator::{live_bytes, peak_bytes};
use crate::common::series::{self, Random, flawed_repeats, periodic};
use crate::common::{Input, baseline, made, walk};
use opsquares::{Backend, Collection, Kinds, Monitor, Query, Sequence};
use std::time::Instant;

fn exact() -> Query<'static> {
    Query::new().kinds(Kinds::EXACT)
}

/// The series that are hardest on time or memory, each with its query.
fn hard(len: usize) -> Vec<(Input, Query<'static>)> {
    let random = &mut Random(1);
    let unit = made::dna(random, 171);
    let satellite = made::as_values(&made::mutated(random, &unit.repeat(len / 171), 0.1, 0.01));
    let mut held = Vec::new();
    while held.len() < len {
        held.extend(std::iter::repeat_n(random.below(2000) as f64, 1 + random.below(40)));
    }
    let (bases, sine) =
        (made::as_values(&made::dna(random, len)), made::sine(random, 24.3, len, 0.5));
    let chirp = |at: usize| (0.1 * (at as f64).powi(2) / len as f64).sin();
    vec![
        (
            Input::new("a weekly season on a walk", periodic("season-on-walk", random, len, 7.0)),
            Query::new(),
        ),
        (
            Input::new(
                "beats",
                made::beats(random, len / 150, 0.05).0.into_iter().cycle().take(len).collect(),
            ),
            Query::new(),
        ),
        (
            Input::new("a sine, a third of it gaps", made::with_gaps(random, &sine, 0.33)),
            Query::new(),
        ),
        (Input::new("a chirp", (0..len).map(chirp).collect()), Query::new()),
        (Input::new("held values, ORDER", held.clone()), Query::new()),
        (Input::new("a satellite", satellite), exact()),
        (Input::new("held values, EXACT", held), exact()),
        (Input::new("bases, a third of them gaps", made::with_gaps(random, &bases, 0.33)), exact()),
        (Input::new("all-different floats, EXACT", made::noise(random, len)), exact()),
    ]
}

/// The rows, and the most bytes that were in use beyond the sequence and the result.
fn rows_and_bytes(sequence: &Sequence, query: &Query) -> (usize, f64) {
    let (before, mut repeats) = (live_bytes(), None);
    let peak = peak_bytes(|| repeats = Some(sequence.repeats(query).unwrap()));
    let beyond = peak - (live_bytes() - before);
    (repeats.unwrap().rows().len(), beyond as f64 / sequence.len() as f64)
}

pub fn speed() {
    let plain = walk(1_000_000);
    println!(
        "the baseline on a walk: {:.0?} ns a value",
        race(plain.len(), &[job(|| baseline::squares(&plain))])
    );
    let ordinary = Input::all().into_iter().map(|input| {
        let is_dna = input.values.iter().all(|&value| b"ACGT".contains(&(value as u8)));
        (input, if is_dna { exact() } else { Query::new() })
    });
    for (input, query) in &ordinary.chain(hard(1_000_000)).collect::<Vec<_>>() {
        let sequence = &input.sequence(Backend::best());
        let search = |backend, query| job(move || input.sequence(backend).repeats(&query));
        let mut jobs: Vec<_> =
            Backend::available().map(|backend| (backend.name(), search(backend, *query))).collect();
        jobs.push(("the search alone, 1 thread", job(move || sequence.repeats(query))));
        jobs.push(("the same, 2 threads", job(move || sequence.repeats(&query.threads(2)))));
        let (rows, bytes) = rows_and_bytes(sequence, query);
        compare(
            &format!("{}: {rows} rows, {bytes:.1} bytes a value", input.name),
            input.values.len(),
            jobs,
        );
    }
}

pub fn growth() {
    let with_walk =
        |len| hard(len).into_iter().chain([(Input::new("a walk", walk(len)), Query::new())]);
    for ((short, query), (long, _)) in with_walk(1_000_000).zip(with_walk(10_000_000)) {
        let sequences = [&short, &long].map(|input| input.sequence(Backend::best()));
        let seconds = |sequence: &Sequence| {
            let began = Instant::now();
            sequence.repeats(&query).unwrap();
            began.elapsed().as_secs_f64()
        };
        let turns = [(); 2].map(|()| sequences.each_ref().map(seconds));
        let times = [0, 1].map(|size| turns[0][size].min(turns[1][size]));
        let (rows, bytes) = rows_and_bytes(&sequences[1], &query);
        println!(
            "{:<30}{:>5.1}x for 10x the values; {rows} rows, {bytes:.1} bytes a value",
            long.name,
            times[1] / times[0]
        );
    }
}

pub fn scale() {
    let (text, monitor) = (chromosome(250_000_000), Monitor::new());
    let (began, mut rows) = (Instant::now(), 0);
    let peak = peak_bytes(|| {
        rows = Sequence::from_dna(&text)
            .unwrap()
            .repeats(&exact().monitor(&monitor))
            .unwrap()
            .rows()
            .len()
    });
    assert_eq!(monitor.progress(), 1.0);
    println!(
        "{} bases: {rows} rows in {:.2?}, {} MB with the sequence",
        text.len(),
        began.elapsed(),
        peak / 1_000_000
    );
    let dna = [("the chromosome", &text), ("100 million A's", &vec![b'A'; 100_000_000])]
        .map(|(name, bases)| (Sequence::from_dna(bases).unwrap(), name.into(), exact()));
    let made = hard(10_000_000).into_iter();
    let made = made.map(|(input, query)| (input.sequence(Backend::best()), input.name, query));
    for (sequence, name, query) in made.chain(dna) {
        cancel_at_intervals(&name, |monitor| sequence.repeats(&query.monitor(monitor)).map(drop));
    }
    let (reads, values) = (
        Collection::new(&text[..3_000_000].chunks(150).collect::<Vec<_>>()).unwrap(),
        walk(3_000_000),
    );
    let walks = Collection::new(&values.chunks(150).collect::<Vec<_>>()).unwrap();
    for (name, collection, query) in [("reads", &reads, exact()), ("walks", &walks, Query::new())] {
        let on = |threads| job(move || collection.repeats(&query.threads(threads)));
        compare(
            &format!("20,000 {name} of 150"),
            values.len(),
            vec![("1 thread", on(1)), ("2 threads", on(2))],
        );
    }
}

/// The share of series without a repeat that get a row.
pub fn chance() {
    type Make = fn(&mut Random, usize) -> Vec<f64>;
    fn letters<const COUNT: usize>(random: &mut Random, len: usize) -> Vec<f64> {
        (0..len).map(|_| random.below(COUNT) as f64).collect()
    }
    let smoothed: Make = |random, len| {
        made::noise(random, len + 9).windows(10).map(|window| window.iter().sum()).collect()
    };
    let makers: [(&str, Make, Query); 7] = [
        ("noise", made::noise, Query::new()),
        ("a walk", series::walk, Query::new()),
        ("a moving average of noise", smoothed, Query::new()),
        ("sparse counts", made::sparse_counts, Query::new()),
        ("2 letters", letters::<2>, exact()),
        ("4 letters", letters::<4>, exact()),
        ("20 letters", letters::<20>, exact()),
    ];
    let sizes = [(100, 2000), (1000, 2000), (10_000, 1000), (100_000, 200), (1_000_000, 50)];
    println!("percent with a row, by (length, series): {sizes:?}");
    for (name, make, query) in makers {
        let percents = sizes.map(|(len, count)| {
            let has_row = |&seed: &u64| {
                !Sequence::new(&make(&mut Random(seed << 20), len))
                    .unwrap()
                    .repeats(&query)
                    .unwrap()
                    .rows()
                    .is_empty()
            };
            100.0 * (0..count).filter(has_row).count() as f64 / count as f64
        });
        println!("  {name:<28}{percents:>5.1?}");
    }
}

/// Random bases, of which 3% are in flawed repeats, with a satellite of 3 million in the middle.
fn chromosome(len: usize) -> Vec<u8> {
    let (mut random, mut text) = (Random(1), Vec::with_capacity(len));
    while text.len() < len {
        text.extend((0..10_000).map(|_| b"ACGT"[random.below(4)]));
        text.extend(
            flawed_repeats(&mut random, 300, 4, 100).iter().map(|&base| b"ACGT"[base as usize % 4]),
        );
    }
    let unit = made::dna(&mut random, 171);
    text.splice(len / 2..len / 2, made::mutated(&mut random, &unit.repeat(17_544), 0.1, 0.01));
    text.truncate(len);
    text
}
