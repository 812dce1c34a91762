//! Guesses where repeats are, and at about what period. Every position is looked at here, and only
//! the seeds in the stages that follow, so this is where a series without repeats spends its time.
//!
//! The [`race`] compares each position with the one a lag before, for all lags at once. It gets its
//! weights from [`letters`] or [`signs`]. [`folds`] add up many copies, and so see a steady season
//! that is too faint to show between any two.

mod folds;
mod letters;
mod race;
mod signs;

pub use letters::Odds as LagOdds;

use crate::model::{Arms, Meter, Result};
use crate::repeats::read::sign_chance::Chance;
use crate::repeats::read::{Letters, Level, PATTERNS};
use crate::simd::Backend;
use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Seed {
    /// The positions that it covers, the first copy among them.
    pub range: Range<usize>,
    pub lag: usize,
    /// The part of `range` that agrees best at `lag`. A fold has none.
    pub streak: Option<Range<usize>>,
    pub bits: f32,
}

#[derive(Default)]
pub struct Seeder {
    /// The seeds of the latest search, the strongest first.
    pub seeds: Vec<Seed>,
    race: race::Race,
    planes: letters::Planes,
    folds: folds::Folds,
}

/// Where to look for seeds.
pub struct Scope<'a> {
    pub backend: Backend,
    pub range: Range<usize>,
    pub lags: Arms,
    pub meter: Meter<'a>,
}

impl Seeder {
    /// Returns the weights that it gave to comparing two letters.
    pub fn search_letters(&mut self, letters: &Letters, scope: &Scope) -> Result<LagOdds> {
        self.seeds.clear();
        let odds = self.planes.race(letters, scope, &mut self.race, &mut self.seeds)?;
        self.sort();
        Ok(odds)
    }

    pub fn search_signs(&mut self, level: &Level, scope: &Scope) -> Result<()> {
        self.seeds.clear();
        let mut totals = [0; PATTERNS];
        level
            .codes(scope.range.clone())
            .iter()
            .for_each(|&code| totals[usize::from(code) % PATTERNS] += 1);
        let chance = Chance::of(&totals);
        signs::race(level, &chance, scope, &mut self.race, &mut self.seeds)?;
        // A coarser level finds a wide unit at less cost, unless its copies agree in detail.
        self.seeds.retain(|seed| {
            seed.lag <= folds::MAX_WIDTH || seed.bits >= 0.2 * seed.range.len() as f32
        });
        self.folds.search(level, &chance, scope, &mut self.seeds)?;
        self.sort();
        Ok(())
    }

    fn sort(&mut self) {
        let place =
            |seed: &Seed| (seed.range.start, seed.range.end, seed.lag, seed.streak.is_some());
        self.seeds.sort_unstable_by(|one, other| {
            other.bits.total_cmp(&one.bits).then(place(one).cmp(&place(other)))
        });
    }
}
