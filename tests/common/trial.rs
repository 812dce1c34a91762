//! Steers searches on this thread down the paths that rarely run, and counts which did.

use super::series::Random;
use opsquares::Sequence;
use opsquares::trial::{Limit, Path, Trial};
use std::cell::RefCell;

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
    static COUNTS: RefCell<Counts> = const { RefCell::new(Counts::NONE) };
}

/// How often each path has run, and each limit was lowered, in the order of their enums.
pub struct Counts {
    pub paths: [u64; Path::ALL.len()],
    pub limits: [u64; Limit::ALL.len()],
}

impl Counts {
    const NONE: Self = Self { paths: [0; Path::ALL.len()], limits: [0; Limit::ALL.len()] };
}

struct Steering;

impl Trial for Steering {
    fn limit(&self, limit: Limit, usual: usize) -> usize {
        use Limit::*;
        let chosen = STATE.with_borrow_mut(|(budgets, random)| {
            let bound = 1 << random.below(1 + usual.ilog2() as usize);
            let less = random.below(bound);
            match limit {
                TileBudget | AnchorBudget | BreakBudget | GrooveBudget | HingeBudget => {
                    match *budgets {
                        Budgets::Zero => 0,
                        Budgets::Cut(once_in) if random.below(once_in) == 0 => less,
                        _ => usual,
                    }
                }
                CyclesBeforeSurvey => [0, usual][random.below(2)],
                // Sizes shrink whatever the budgets do, so that a short series has many parts.
                _ => [1 + less, 1 + less, usual][random.below(3)],
            }
        });
        COUNTS.with_borrow_mut(|counts| counts.limits[limit as usize] += u64::from(chosen < usual));
        chosen
    }

    fn note(&self, path: Path) {
        COUNTS.with_borrow_mut(|counts| counts.paths[path as usize] += 1);
    }
}

/// The sequence, with budgets and sizes that follow from `seed`.
pub fn steer(sequence: Sequence, budgets: Budgets, seed: u64) -> Sequence {
    STATE.set((budgets, Random(seed)));
    sequence.on_trial(&Steering)
}

/// The counts of this thread since the last call.
pub fn take_counts() -> Counts {
    COUNTS.replace(Counts::NONE)
}

/// Leaves every limit as it is, and only counts.
pub fn watch(sequence: Sequence) -> Sequence {
    struct Watching;
    impl Trial for Watching {
        fn limit(&self, _: Limit, usual: usize) -> usize {
            usual
        }

        fn note(&self, path: Path) {
            Steering.note(path);
        }
    }
    sequence.on_trial(&Watching)
}
