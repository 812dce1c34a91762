//! The weights of `ORDER` in the race: the bits that a cell's signs save, if half of all signs are
//! copies of those a lag before.

use super::race::{BLOCK, Course, Race};
use super::{Scope, Seed};
use crate::model::Result;
use crate::repeats::bits::log2;
use crate::repeats::read::sign_chance::Chance;
use crate::repeats::read::{Level, PATTERNS, Pattern};
use crate::sequence::planes::set_bits;
use crate::simd::{Simd, Vector};

/// An earlier sign that is less likely than this in the later one's place is hardly ever copied: the
/// steps before it must have differed, and that has been counted.
const COPIED_FROM: f32 = 0.04;

pub fn race(
    level: &Level,
    chance: &Chance,
    scope: &Scope,
    race: &mut Race,
    seeds: &mut Vec<Seed>,
) -> Result<()> {
    let mut tables = [[0; 16]; PATTERNS];
    for pattern in set_bits(level.patterns) {
        let (signs, chances) = (Pattern(pattern).signs(), chance.of_signs(Pattern(pattern)));
        let [steps, strides] = [0, 1].map(|track| {
            [0, 1, 2, 3].map(|earlier| weight(&chances[track], earlier, signs[track]))
        });
        tables[pattern] = std::array::from_fn(|earlier| {
            let weight =
                Signs::BIT * (steps[Pattern(earlier).step()] + strides[Pattern(earlier).stride()]);
            ((weight + 64.5) as i32 - 64) as i8
        });
    }
    race.run(&Signs { level, tables: &tables }, scope, seeds)
}

/// A missing sign says nothing.
fn weight(chances: &[f32; 3], earlier: usize, later: usize) -> f32 {
    let (Some(&chance), Some(_)) = (chances.get(earlier), chances.get(later)) else { return 0.0 };
    let copied = 0.5 * (chance / COPIED_FROM).min(1.0);
    log2(1.0 - copied + if earlier == later { copied / chance } else { 0.0 })
}

struct Signs<'a> {
    level: &'a Level,
    tables: &'a [[i8; 16]; PATTERNS],
}

impl Course for Signs<'_> {
    const BIT: f32 = 7.0;
    const OPENING: f32 = 10.0;
    const STEP: f32 = 3.0;

    #[inline(always)]
    fn weights<S: Simd>(
        &self,
        simd: S,
        position: usize,
        lag: usize,
        lanes: usize,
    ) -> impl Fn(usize) -> S::Vector {
        let earlier = &self.level.codes_before(position, lag)[..BLOCK + lanes];
        let (later, mut tables) =
            (&self.level.codes_before(position, 0)[..BLOCK], [&self.tables[0]; BLOCK]);
        for (table, &code) in tables.iter_mut().zip(later) {
            *table = &self.tables[usize::from(code) % PATTERNS];
        }
        #[inline(always)]
        move |lane| {
            let (earlier, mut weights) = (&earlier[lane..][..BLOCK + S::BYTES], simd.splat_8(0));
            for (step, table) in tables.into_iter().enumerate() {
                weights = weights.saturating_add_8(simd.look_up(table, simd.load(earlier, step)));
            }
            weights
        }
    }
}
