//! Keeps `bindings/vectors.txt` equal to what brute force says.

mod common;

use common::brute::{self, isomorphic};
use common::series::repetitive;
use opsquares::{Distinct, Kinds, Motifs};
use std::fmt::Write;

const PREAMBLE: &str = "\
# Answers that every binding must give, by brute force. Positions start at 0.
#
# `values TYPE ...` or `dna TEXT` sets the series; `gap` is a masked value.
# `query KINDS DISTINCT ENGINE MIN_ARM MAX_ARM` sets the query; a MAX_ARM of 0 is no limit.
# Every other line is `OPERATION ARGUMENTS = NUMBERS`. A span is start, arm, count and kind
# (1 for order, 2 for exact), and a truth is 0 or 1. `runs` takes the least copies and length,
# and `motifs` the least count and whether they are closed. `halves_*` search the collection of the
# first `length / 2` values and the rest. A `stream` has a greatest arm of 64 if the query has none.
";

fn answer(text: &mut String, question: &str, numbers: impl IntoIterator<Item = usize>) {
    let numbers: String = numbers.into_iter().map(|number| format!(" {number}")).collect();
    writeln!(text, "{question} ={numbers}").unwrap();
}

fn searches(text: &mut String, values: &[f64], queries: usize, can_stream: bool) {
    let (order, exact, all) = (Kinds::ORDER, Kinds::EXACT, brute::squares(values));
    let choices = [
        ("order none auto 1 0", order, Distinct::None, 1..=usize::MAX),
        ("both none auto 2 3", order | exact, Distinct::None, 2..=3),
        ("exact words tree 1 0", exact, Distinct::Words, 1..=usize::MAX),
        ("order shapes paper 3 0", order, Distinct::Shapes, 3..=usize::MAX),
    ];
    for (name, kinds, distinct, arms) in choices.into_iter().take(queries) {
        let found = brute::select(values, &all, &arms, kinds, distinct);
        let longest = found.iter().rev().max_by_key(|(square, _)| square.arm);
        let spans = brute::spans(&found).into_iter();
        writeln!(text, "query {name}").unwrap();
        answer(text, "squares", found.iter().flat_map(|(square, _)| [square.start, square.arm]));
        answer(
            text,
            "spans",
            spans.flat_map(|span| {
                [span.start, span.arm, span.count, 1 + usize::from(span.kind == exact)]
            }),
        );
        answer(text, "count", [found.len()]);
        answer(
            text,
            "count_by_arm",
            brute::count_by_arm(&found).into_iter().map(|count| count as usize),
        );
        let halves = [&values[..values.len() / 2], &values[values.len() / 2..]];
        let in_halves =
            halves.map(|half| brute::select(half, &brute::squares(half), &arms, kinds, distinct));
        answer(text, "halves_counts", in_halves.iter().map(Vec::len));
        let numbered = in_halves.iter().enumerate();
        answer(
            text,
            "halves_squares",
            numbered.flat_map(|(half, found)| {
                found.iter().flat_map(move |(square, _)| [half, square.start, square.arm])
            }),
        );
        if distinct != Distinct::None {
            continue;
        }
        let runs = |values: &[f64], copies: usize, length: usize| {
            let mut runs = brute::runs(values);
            runs.retain(|run| {
                kinds.contains(run.kind)
                    && arms.contains(&run.period)
                    && run.length >= length.max(copies * run.period)
            });
            runs.into_iter()
                .map(|run| [run.start, run.period, run.length, 1 + usize::from(run.kind == exact)])
        };
        for (copies, length) in [(2, 0), (3, 0), (2, 7)] {
            answer(
                text,
                &format!("runs {copies} {length}"),
                runs(values, copies, length).flatten(),
            );
        }
        answer(
            text,
            "halves_runs",
            (0..2).flat_map(|half| {
                runs(halves[half], 2, 0).flat_map(move |run| [half].into_iter().chain(run))
            }),
        );
        let mut by_end: Vec<_> =
            found.iter().map(|(square, _)| [square.start, square.arm]).collect();
        by_end.sort_by_key(|[start, arm]| (start + 2 * arm, *arm));
        if can_stream {
            answer(text, "stream", by_end.into_iter().flatten());
        }
        answer(
            text,
            "longest",
            longest.into_iter().flat_map(|(square, _)| [square.start, square.arm]),
        );
    }
}

fn index_and_tools(text: &mut String, values: &[f64]) {
    let len = values.len();
    for (first, second) in [(0, 4), (1, 2), (3, 1)] {
        let alike = |size: usize| isomorphic(&values[first..][..size], &values[second..][..size]);
        answer(
            text,
            &format!("lce {first} {second}"),
            (0..=len - first.max(second)).rfind(|&size| alike(size)),
        );
        answer(text, &format!("isomorphic {first} {second} 3"), [alike(3).into()]);
        answer(text, &format!("same_fingerprint {first} {second} 2"), [alike(4).into()]);
    }
    answer(text, "code 2 3", brute::last_code(&values[2..=5]));
    answer(
        text,
        "matches 2 2 1",
        (0..len - 2).filter(|&at| isomorphic(&values[at..at + 3], &[2.0, 2.0, 1.0])),
    );
    answer(text, "scan 2 2 1", brute::matches(values, &[2.0, 2.0, 1.0]));
    for (closed, which) in [Motifs::Maximal, Motifs::Closed].into_iter().enumerate() {
        let motifs = brute::motifs(values, 3, which).into_iter();
        answer(
            text,
            &format!("motifs 3 {closed}"),
            motifs.flat_map(|motif| [motif.start, motif.length, motif.count]),
        );
    }
    answer(text, "order_code", (1..=len).flat_map(|end| brute::last_code(&values[..end])));
    answer(text, "borders", brute::borders(values));
    answer(text, "periods", brute::periods(values));
}

fn vectors() -> String {
    let mut text = String::from(PREAMBLE);
    let fifth = vec![67.0, 67.0, 67.0, 63.0, 65.0, 65.0, 65.0, 62.0];
    for values in [fifth, repetitive("fibonacci", 21), repetitive("rising-zigzag", 12)] {
        let words: Vec<_> = values.iter().map(f64::to_string).collect();
        writeln!(text, "\nvalues i32 {}", words.join(" ")).unwrap();
        searches(&mut text, &values, 4, true);
        index_and_tools(&mut text, &values);
    }

    // One shape in the extremes of each type, which a cast through another type would change.
    let ranks = [0, 3, 1, 2, 4, 3, 2, 3, 3, 1, 0];
    let mut alphabets = vec![
        ("f32", ["-inf", "-0.5", "0.25", "inf", "nan"].map(String::from)),
        ("f64", ["-inf", "1.0", "1.0000000000000002", "inf", "nan"].map(String::from)),
    ];
    macro_rules! extremes {
        ($($type:ty),*) => {$(
            let [a, b, c, d] = [<$type>::MIN, 1, <$type>::MAX - 1, <$type>::MAX].map(|value| value.to_string());
            alphabets.push((stringify!($type), [a, b, c, d, "gap".into()]));
        )*};
    }
    extremes!(i8, u8, i16, u16, i32, u32, i64, u64);
    for (name, alphabet) in alphabets {
        writeln!(text, "\nvalues {name} {}", ranks.map(|rank| alphabet[rank].as_str()).join(" "))
            .unwrap();
        searches(&mut text, &ranks.map(|rank| [0.0, 1.0, 2.0, 3.0, f64::NAN][rank]), 1, true);
    }

    text += "\ndna acGuACGTnNRtT\n";
    let gap = f64::NAN;
    searches(
        &mut text,
        &[0.0, 1.0, 2.0, 3.0, 0.0, 1.0, 2.0, 3.0, gap, gap, gap, 3.0, 3.0],
        3,
        false,
    );

    text += "\nvalues f64\n";
    searches(&mut text, &[], 1, true);
    text
}

#[test]
fn the_bindings_vectors_are_current() {
    let fresh = concat!(env!("CARGO_TARGET_TMPDIR"), "/vectors.txt");
    std::fs::write(fresh, vectors()).unwrap();
    let committed = std::fs::read_to_string("bindings/vectors.txt").unwrap_or_default();
    assert!(committed.lines().eq(vectors().lines()), "refresh them with\n    cp {fresh} bindings/");
}
