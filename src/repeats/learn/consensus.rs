//! The unit of `EXACT`: the commonest letter of each column.

use super::letter_chance::Chance;
use crate::model::{Meter, Result};
use crate::repeats::align::{BIT, Cell, Earnings, Path, fixed, go_round};
use crate::repeats::bits::{log2, naming};
use crate::repeats::read::{GAP, Letter, Letters};
use crate::simd::{SCORE_LANES, Scores, Simd};
use crate::sys::memory::{self, TryGrow};
use std::array::from_fn;
use std::ops::Range;

/// A gap says nothing, but a hundred in a row end a repeat.
const GAP_EARNS: i16 = -BIT / 4;

pub struct Unit {
    /// A column that has only gaps has one here.
    pub letters: Vec<Letter>,
    pub score: f32,
    /// The likely share of flawed letters in further copies.
    pub flaws: f32,
    /// How many of the aligned positions agree with it, and how many are gaps.
    pub agreeing: usize,
    pub gaps: usize,
}

/// Finds a column's commonest letter in constant space. Letters fall into four groups, in each of
/// which one leads by the votes for it less those against. That is exact for up to four letters, and
/// for any letter that has most of its group.
#[derive(Clone, Copy, Default)]
struct Ballot {
    leaders: [Letter; 4],
    leads: [u32; 4],
}

impl Ballot {
    #[inline(always)]
    fn add(&mut self, letter: Letter) {
        let group = letter as usize % 4;
        if self.leaders[group] == letter {
            self.leads[group] += 1;
        } else if self.leads[group] == 0 {
            (self.leaders[group], self.leads[group]) = (letter, 1);
        } else {
            self.leads[group] -= 1;
        }
    }

    /// A tie goes to `first`, so that two copies give one of them and not a blend.
    fn winner(&self, first: Letter) -> (Letter, u32) {
        let weight = |group: usize| {
            u64::from(self.leads[group]) << 3
                | u64::from(self.leaders[group] == first) << 2
                | group as u64
        };
        let group = weight(0).max(weight(1)).max(weight(2).max(weight(3))) as usize % 4;
        if self.leads[group] == 0 { (first, 0) } else { (self.leaders[group], self.leads[group]) }
    }
}

#[derive(Clone, Copy)]
struct Column {
    ballot: Ballot,
    /// The position of its first letter.
    first: u32,
    /// Its letters, its gaps, and the letters that agree with the unit.
    filled: u32,
    gaps: u32,
    agreeing: u32,
}

const EMPTY: Column = Column {
    ballot: Ballot { leaders: [0, 1, 2, 3], leads: [0; 4] },
    first: u32::MAX,
    filled: 0,
    gaps: 0,
    agreeing: 0,
};

#[derive(Default)]
pub struct Consensus {
    chance: Chance,
    columns: Vec<Column>,
    /// The unit and its earnings, from half a band before column 0 to half a band after the last.
    unrolled: [Vec<i16>; 3],
    /// The column that each inserted letter comes before, its place among those, and the letter.
    insertions: Vec<(u32, u32, Letter)>,
}

impl Consensus {
    /// Starts on a new window of letters.
    pub fn reset(&mut self, letters: &Letters, meter: Meter) -> Result<()> {
        self.chance.reset(letters, meter)
    }

    /// Takes chance from around `range`, for the units that follow.
    pub fn focus(&mut self, letters: &Letters, range: Range<usize>, meter: Meter) -> Result<()> {
        self.chance.focus(letters, range, meter)
    }

    /// The unit that `path` spells. Its score is 0 if a column has no position.
    pub fn learn(&mut self, letters: &Letters, path: &Path, meter: Meter) -> Result<Unit> {
        memory::refill(&mut self.columns, path.width, meter, |_| EMPTY)?;
        let (columns, has_few) = (&mut self.columns[..], letters.alphabet <= 4);
        path.visit(meter, |Cell { position, column }| {
            let (letter, column) = (letters.at(position), &mut columns[column]);
            if letter == GAP {
                column.gaps += 1;
                return;
            }
            column.first = column.first.min(position as u32);
            column.filled += 1;
            if has_few {
                column.ballot.leads[letter as usize % 4] += 1
            } else {
                column.ballot.add(letter)
            }
        })?;
        let mut unit = memory::with_capacity(path.width)?;
        unit.extend(columns.iter_mut().map(|column| {
            let first = if column.filled == 0 { GAP } else { letters.at(column.first as usize) };
            let (letter, lead) = column.ballot.winner(first);
            column.agreeing = if has_few { lead } else { 0 };
            letter
        }));
        if !has_few {
            path.visit(meter, |Cell { position, column }| {
                columns[column].agreeing +=
                    u32::from(letters.at(position) == unit[column] && unit[column] != GAP);
            })?;
        }
        Ok(self.rate(unit, path))
    }

    /// One letter of each column pays for the unit, and the later ones save bits or are flaws.
    fn rate(&self, letters: Vec<Letter>, path: &Path) -> Unit {
        let (mut saved, mut later, mut flawed) = (0.0, 0, 0);
        for (column, &letter) in
            self.columns.iter().zip(&letters).filter(|(column, _)| column.filled > 0)
        {
            let (worth, differing) = (self.chance.worth(letter), column.filled - column.agreeing);
            saved += f64::from(
                (column.agreeing - 1) as f32 * worth.agreeing + differing as f32 * worth.differing,
            );
            later += column.filled as usize - 1;
            flawed += differing as usize;
        }
        let slips = path.slip_bits(path.range().len().saturating_sub(path.width));
        let score = saved as f32 - naming(flawed, later) - slips - log2(path.width as f32);
        let is_whole = self.columns.iter().all(|column| column.filled + column.gaps > 0);
        // With under two copies, most columns have had no chance to show a flaw.
        let flaws = if 2 * later < path.width {
            0.15
        } else {
            ((flawed + 1) as f32 / (later + 10) as f32).clamp(0.01, 0.3)
        };
        let (agreeing, gaps) = self.columns.iter().fold((0, 0), |(agreeing, gaps), column| {
            (agreeing + column.agreeing as usize, gaps + column.gaps as usize)
        });
        Unit { letters, score: if is_whole { score } else { 0.0 }, flaws, agreeing, gaps }
    }

    /// Drops from `unit` the columns that most copies on `path` skip, and adds the letters that most
    /// insert. The path must be the one that was learnt from last. `anchor` moves with its column.
    pub fn mend(
        &mut self,
        letters: &Letters,
        path: &Path,
        unit: &[Letter],
        anchor: &mut Cell,
    ) -> Result<Vec<Letter>> {
        if path.pieces().len() == 1 {
            return memory::tabulate(unit.len(), Meter::UNWATCHED, |column| unit[column]);
        }
        let mut skips = memory::filled(path.width, 0u32, Meter::UNWATCHED)?;
        self.insertions.clear();
        for slip in path.slips() {
            (slip.at.column..slip.at.column + slip.skipped)
                .for_each(|column| skips[column % path.width] += 1);
            let inserted = letters.within(slip.at.position..slip.at.position + slip.inserted);
            for (place, &letter) in (0..).zip(inserted).filter(|&(_, &letter)| letter != GAP) {
                self.insertions.try_push((slip.at.column as u32, place, letter))?;
            }
        }
        self.insertions.sort_unstable();
        let mut insertions =
            self.insertions.chunk_by(|one, other| (one.0, one.1) == (other.0, other.1)).peekable();
        let taken = |column: usize| self.columns[column].filled + self.columns[column].gaps;
        let stays = |column: usize| taken(column) >= skips[column].max(1);
        // The next alignment must start from a column that is still there.
        let piece = path.pieces()
            [path.pieces().partition_point(|piece| piece.range().end <= anchor.position)];
        let mut near = (anchor.position..piece.range().end)
            .chain(piece.range())
            .map(|position| piece.cell(position, path.width));
        *anchor = near.find(|cell| stays(cell.column)).unwrap_or(*anchor);
        let (mut mended, anchored) = (memory::with_capacity(path.width + 1)?, anchor.column);
        for number in 0..path.width {
            while let Some(alike) = insertions.next_if(|alike| alike[0].0 as usize == number) {
                let commonest =
                    alike.chunk_by(|one, other| one == other).max_by_key(|same| same.len());
                if let Some(same) =
                    commonest.filter(|_| 2 * alike.len() > (taken(number) + skips[number]) as usize)
                {
                    mended.try_push(same[0].2)?;
                }
            }
            if number == anchored {
                anchor.column = mended.len();
            }
            if number == anchored || stays(number) {
                mended.try_push(unit[number])?;
            }
        }
        Ok(mended)
    }

    /// What each position earns against `unit`, if this share of the letters is flawed.
    pub fn spelling<'a>(
        &'a mut self,
        letters: &'a Letters,
        unit: &[Letter],
        flaws: f32,
    ) -> Result<Spelling<'a>> {
        let (len, sound, flawed) = (unit.len() + SCORE_LANES, log2(1.0 - flaws), log2(flaws));
        self.unrolled.iter_mut().try_for_each(|lanes| memory::grow(lanes, len, 0))?;
        let [unrolled, agreeing, differing] = &mut self.unrolled;
        let earnings = |letter: Letter| match self.chance.worth(letter) {
            _ if letter == GAP => [0, 0],
            worth => [fixed(worth.agreeing + sound), fixed(worth.differing + flawed)],
        };
        let common: [[i16; 2]; 4] =
            from_fn(
                |letter| if letters.alphabet <= 4 { earnings(letter as Letter) } else { [0; 2] },
            );
        let half = SCORE_LANES / 2;
        for (lane, &letter) in (half..).zip(unit) {
            let known = common.get(letter as usize).filter(|_| letters.alphabet <= 4);
            (unrolled[lane], [agreeing[lane], differing[lane]]) =
                (letter, known.copied().unwrap_or_else(|| earnings(letter)));
        }
        [&mut *unrolled, agreeing, differing]
            .into_iter()
            .for_each(|lanes| go_round(lanes, unit.len()));
        Ok(Spelling {
            letters,
            unit: &unrolled[..len],
            earnings: Some([&agreeing[..len], &differing[..len]]),
            even: [0; 2],
        })
    }
}

/// The earnings of letters against a unit.
pub struct Spelling<'a> {
    letters: &'a Letters,
    unit: &'a [Letter],
    /// What agreeing and differing earn in each column, or else in every one.
    earnings: Option<[&'a [i16]; 2]>,
    even: [i16; 2],
}

impl<'a> Spelling<'a> {
    /// The unit is the window itself, so this aligns each copy to the one before it.
    pub fn of_window(letters: &'a Letters, agree: f32, differ: f32) -> Self {
        let unit = &letters.padded_for_band()[..letters.window.len() + SCORE_LANES];
        Self { letters, unit, earnings: None, even: [fixed(agree), fixed(differ)] }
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
        simd.scores_at(self.unit, centre).if_equal(simd.splat_scores(letter), agreeing, differing)
    }
}
