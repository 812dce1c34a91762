//! The unit of `EXACT`: the commonest letter of each column.
//!
//! In a protein some columns hold their letter and others are *free*, as in the G-x-y of collagen. A
//! unit has free columns if that saves more than one share of flaws for all does.

use super::chance::{Chance, copied};
use super::letters::{GAP, Letter, Letters};
use crate::model::{Meter, Result};
use crate::repeats::align::{Cell, Path};
use crate::repeats::bits::{log2, naming};
use crate::repeats::tuning::FIRM_COLUMN;
use crate::sys::memory::{self, TryGrow};

#[derive(Clone, Copy, PartialEq)]
pub struct Expected {
    /// A column that has only gaps has one here.
    pub letter: Letter,
    pub is_free: bool,
}

pub struct Unit {
    pub columns: Vec<Expected>,
    /// The bits that it saves over chance.
    pub score: f32,
    /// The likely share of flawed letters in the firm columns of further copies.
    pub flaws: f32,
    /// How many of the aligned positions agree with it, how many of those are in firm columns, and
    /// how many are gaps.
    pub agreeing: usize,
    pub foretold: usize,
    pub gaps: usize,
}

impl Unit {
    /// Whether it has the same letters as `other`, from some column on.
    pub fn is_like(&self, other: &Self) -> bool {
        let (own, len) = (&self.columns, self.columns.len());
        let is_at = |first: usize| {
            let own = own[first..].iter().chain(own);
            own.zip(&other.columns).all(|(one, other)| one.letter == other.letter)
        };
        other.columns.len() == len && (0..len).any(is_at)
    }

    /// The length of the shortest part that it is several copies of.
    pub fn root(&self) -> Option<usize> {
        let (columns, len) = (&self.columns, self.columns.len());
        let are_alike = |(one, other): (&Expected, &Expected)| {
            one.letter == other.letter || one.is_free && other.is_free
        };
        (1..=len / 2).find(|&root| {
            are_alike((&columns[0], &columns[root]))
                && len.is_multiple_of(root)
                && columns.iter().zip(&columns[root..]).all(are_alike)
        })
    }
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

impl Column {
    fn is_firm(&self) -> bool {
        self.filled < 2 || (self.agreeing - 1) as f32 >= FIRM_COLUMN * (self.filled - 1) as f32
    }
}

/// Sums over some columns.
#[derive(Clone, Copy, Default)]
struct Tally {
    columns: usize,
    /// Their letters after the first, and those that differ from the unit.
    later: usize,
    flawed: usize,
    saved: f64,
}

impl Tally {
    fn add(&mut self, column: &Column, saved: f32) {
        self.columns += 1;
        self.later += column.filled as usize - 1;
        self.flawed += (column.filled - column.agreeing) as usize;
        self.saved += f64::from(saved);
    }

    fn bits(&self) -> f32 {
        self.saved as f32 - naming(self.flawed, self.later)
    }

    fn agreeing(&self) -> usize {
        self.columns + self.later - self.flawed
    }
}

#[derive(Default)]
pub struct Consensus {
    columns: Vec<Column>,
    /// The column that each inserted letter comes before, its place among those, and the letter.
    insertions: Vec<(u32, u32, Letter)>,
}

impl Consensus {
    /// The unit that `path` spells. Its score is 0 if a column has no position.
    pub fn learn(
        &mut self,
        letters: &Letters,
        chance: &Chance,
        path: &Path,
        meter: Meter,
    ) -> Result<Unit> {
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
            Expected { letter, is_free: false }
        }));
        if !has_few {
            path.visit(meter, |Cell { position, column }| {
                columns[column].agreeing += u32::from(
                    letters.at(position) == unit[column].letter && unit[column].letter != GAP,
                );
            })?;
        }
        Ok(self.rate(unit, chance, path))
    }

    /// One letter of each column pays for the unit, and the later ones save bits or are flaws.
    fn rate(&self, mut unit: Vec<Expected>, chance: &Chance, path: &Path) -> Unit {
        let (mut all, mut firm, mut gaps, mut is_whole) =
            (Tally::default(), Tally::default(), 0, true);
        for (column, expected) in self.columns.iter().zip(&unit) {
            (gaps, is_whole) =
                (gaps + column.gaps as usize, is_whole && column.filled + column.gaps > 0);
            if column.filled > 0 {
                let (worth, flawed) =
                    (chance.worth(expected.letter), column.filled - column.agreeing);
                let saved =
                    (column.agreeing - 1) as f32 * worth.agreeing + flawed as f32 * worth.differing;
                all.add(column, saved);
                if column.is_firm() {
                    firm.add(column, saved);
                }
            }
        }
        let with_free =
            firm.bits() - naming(firm.columns.min(all.columns - firm.columns), all.columns) - 1.0;
        // Two or three copies cannot show which columns are firm, and nor can four letters.
        let has_free = with_free > all.bits()
            && all.later >= 3 * path.width
            && copied(chance.of_agreeing) < 0.45;
        if has_free {
            unit.iter_mut()
                .zip(&self.columns)
                .for_each(|(expected, column)| expected.is_free = !column.is_firm());
        }
        let (tally, bits) = if has_free { (firm, with_free) } else { (all, all.bits()) };
        let slips = path.slip_bits(path.range().len().saturating_sub(path.width));
        let score = if is_whole { bits - slips - log2(path.width as f32) } else { 0.0 };
        let most = (1.0 - chance.of_agreeing) * (1.0 - copied(chance.of_agreeing));
        // With under two copies, most columns have had no chance to show a flaw.
        let flaws = match (tally.flawed as f32 + 0.4) / (tally.later + 10) as f32 {
            _ if all.later < path.width => 0.9 * most,
            flaws => flaws.clamp(0.01, most),
        };
        Unit {
            columns: unit,
            score,
            flaws,
            agreeing: all.agreeing(),
            foretold: tally.agreeing(),
            gaps,
        }
    }

    /// Drops from `unit` the columns that most copies on `path` skip, and adds the letters that most
    /// insert. The path must be the one that was learnt from last. `anchor` moves with its column.
    pub fn mend(
        &mut self,
        letters: &Letters,
        path: &Path,
        unit: &[Expected],
        anchor: &mut Cell,
    ) -> Result<Vec<Expected>> {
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
                    mended.try_push(Expected { letter: same[0].2, is_free: false })?;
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
}
