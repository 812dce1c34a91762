//! Steers searches on this thread down the paths that rarely run, and counts which did.

use super::series::Random;
use opsquares::{Sequence, Trial};
use std::cell::RefCell;
use std::collections::BTreeMap;

/// What becomes of the scan's budgets.
#[derive(Clone, Copy, Debug)]
pub enum Budgets {
    Usual,
    Zero,
    /// One in this many runs out at a random point.
    Cut(usize),
}

pub const BUDGETS: [Budgets; 6] = [
    Budgets::Usual,
    Budgets::Usual,
    Budgets::Usual,
    Budgets::Zero,
    Budgets::Cut(1),
    Budgets::Cut(8),
];

thread_local! {
    static STATE: RefCell<(Budgets, Random)> = const { RefCell::new((Budgets::Usual, Random(0))) };
    /// By the address of the name, which is quick to compare.
    static COUNTS: RefCell<Vec<(&'static str, u64)>> = const { RefCell::new(Vec::new()) };
}

struct Steering;

impl Trial for Steering {
    fn limit(&self, name: &'static str, usual: usize) -> usize {
        let limit = STATE.with_borrow_mut(|(budgets, random)| {
            let bound = 1 << random.below(1 + usual.ilog2() as usize);
            let less = random.below(bound);
            match *budgets {
                // Sizes shrink whatever the budgets do, so that a short series has many parts.
                _ if name == "cycles before a survey" => [0, usual][random.below(2)],
                _ if !name.ends_with("budget") => [1 + less, 1 + less, usual][random.below(3)],
                Budgets::Zero => 0,
                Budgets::Cut(once_in) if random.below(once_in) == 0 => less,
                _ => usual,
            }
        });
        if limit < usual {
            self.note(name);
        }
        limit
    }

    fn note(&self, path: &'static str) {
        COUNTS.with_borrow_mut(|counts| {
            match counts.iter_mut().find(|(name, _)| std::ptr::eq(*name, path)) {
                Some((_, count)) => *count += 1,
                None => counts.push((path, 1)),
            }
        });
    }
}

/// The sequence, with budgets and sizes that follow from `seed`.
pub fn steer(sequence: Sequence, budgets: Budgets, seed: u64) -> Sequence {
    STATE.set((budgets, Random(seed)));
    sequence.on_trial(&Steering)
}

/// How often each path has run on this thread, and each limit was lowered, since the last call.
pub fn take_counts() -> BTreeMap<&'static str, u64> {
    let mut counts = BTreeMap::new();
    COUNTS.take().into_iter().for_each(|(name, count)| *counts.entry(name).or_default() += count);
    counts
}

/// Leaves every limit as it is, and only counts.
pub fn watch(sequence: Sequence) -> Sequence {
    struct Watching;
    impl Trial for Watching {
        fn limit(&self, _: &'static str, usual: usize) -> usize {
            usual
        }

        fn note(&self, path: &'static str) {
            Steering.note(path);
        }
    }
    sequence.on_trial(&Watching)
}
