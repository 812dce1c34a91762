//! What each letter earns in each column of a unit, beyond what the kept rows earn with it.

use super::chance::Chance;
use super::consensus::Expected;
use super::ledger::Ledger;
use super::letters::{GAP, Letter, Letters};
use crate::model::Result;
use crate::repeats::align::{BIT, Earnings, fixed, go_round};
use crate::repeats::bits::log2;
use crate::repeats::tuning::FREE_COLUMN_PRICE;
use crate::simd::{SCORE_LANES, Scores, Simd};
use crate::sys::memory;

/// A gap says nothing, but a hundred in a row end a repeat.
const GAP_EARNS: i16 = -BIT / 4;

pub struct Spelling<'a> {
    letters: &'a Letters,
    ledger: &'a Ledger,
    /// From half a band before column 0 to half a band after the last.
    unit: &'a [Letter],
    /// What agreeing and differing earn in each column, or else in every one.
    earnings: Option<[&'a [i16]; 2]>,
    even: [i16; 2],
}

impl<'a> Spelling<'a> {
    /// If this share of the letters in firm columns is flawed. `lanes` are buffers.
    pub fn of_unit(
        letters: &'a Letters,
        ledger: &'a Ledger,
        chance: &Chance,
        unit: &[Expected],
        flaws: f32,
        lanes: &'a mut [Vec<i16>; 3],
    ) -> Result<Self> {
        let (len, sound, flawed) = (unit.len() + SCORE_LANES, log2(1.0 - flaws), log2(flaws));
        lanes.iter_mut().try_for_each(|lanes| memory::grow(lanes, len, 0))?;
        let [unrolled, agreeing, differing] = lanes;
        let earnings = |letter: Letter| match chance.worth(letter) {
            _ if letter == GAP => [0, 0],
            worth => [fixed(worth.agreeing + sound), fixed(worth.differing + flawed)],
        };
        let common = [0, 1, 2, 3].map(earnings);
        for (lane, &Expected { letter, is_free }) in (SCORE_LANES / 2..).zip(unit) {
            let firm = common.get(letter as usize).copied().unwrap_or_else(|| earnings(letter));
            let earned = if is_free { [fixed(-FREE_COLUMN_PRICE); 2] } else { firm };
            (unrolled[lane], [agreeing[lane], differing[lane]]) = (letter, earned);
        }
        [&mut *unrolled, agreeing, differing]
            .into_iter()
            .for_each(|lanes| go_round(lanes, unit.len()));
        let earnings = Some([&agreeing[..len], &differing[..len]]);
        Ok(Self { letters, ledger, unit: &unrolled[..len], earnings, even: [0; 2] })
    }

    /// The unit is the series itself, so this aligns each copy to the one before it.
    pub fn of_series(letters: &'a Letters, ledger: &'a Ledger, agree: f32, differ: f32) -> Self {
        Self {
            letters,
            ledger,
            unit: &letters.padded,
            earnings: None,
            even: [agree, differ].map(fixed),
        }
    }
}

impl Earnings for Spelling<'_> {
    #[inline(always)]
    fn width(&self) -> usize {
        self.unit.len() - SCORE_LANES
    }

    #[inline(always)]
    fn at<S: Simd>(&self, simd: S, position: usize, centre: usize) -> S::Scores {
        let letter = self.letters.at(position);
        if letter == GAP {
            return simd.splat_scores(GAP_EARNS);
        }
        let (agreeing, differing) = match self.earnings {
            Some([agreeing, differing]) => {
                (simd.scores_at(agreeing, centre), simd.scores_at(differing, centre))
            }
            None => (simd.splat_scores(self.even[0]), simd.splat_scores(self.even[1])),
        };
        let earned = simd.scores_at(self.unit, centre).if_equal(
            simd.splat_scores(letter),
            agreeing,
            differing,
        );
        earned.add(simd.splat_scores(-self.ledger.at(position)))
    }
}
