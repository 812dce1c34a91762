//! The figures of `docs/performance.md`: `cargo bench --bench targets [-- SECTION...]`.

#[path = "../tests/common/allocator.rs"]
mod allocator;
mod common;
mod sections;

use sections::{ordinary, repeats, repetition, scale, shapes, streams};

#[global_allocator]
static ALLOCATOR: allocator::Watched = allocator::Watched;

fn main() {
    let sections: [(&str, fn()); 17] = [
        ("speed", ordinary::speed),
        ("queries", ordinary::queries),
        ("smooth", repetition::smooth_series),
        ("periodic", repetition::periodic_series),
        ("repetitive", repetition::repetitive_series),
        ("repeats", repeats::speed),
        ("repeats-growth", repeats::growth),
        ("repeats-scale", repeats::scale),
        ("repeats-chance", repeats::chance),
        ("stream", streams::streams),
        ("match", shapes::matching),
        ("index", shapes::index),
        ("many", scale::many_series),
        ("threads", scale::threads),
        ("growth", scale::growth),
        ("cancel", scale::cancelling),
        ("huge", scale::past_two_gigabytes),
    ];
    let mut chosen: Vec<String> = std::env::args().skip(1).collect();
    if chosen.pop_if(|flag| flag == "--bench").is_none() {
        return println!("these figures need `cargo bench`");
    }
    let names = sections.map(|(name, _)| name);
    assert!(chosen.iter().all(|name| names.contains(&name.as_str())), "the sections are {names:?}");
    for (name, run) in sections {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            run();
        }
    }
}
