//! Units and scores, worked out again from their alignments in the plainest way.

use super::*;
use crate::model::Meter;
use crate::repeats::align::{Cell, Path, Piece};
use crate::repeats::read::sign_chance::Chance;
use crate::repeats::read::{GAP, Letters, Level, PATTERNS, Series};
use crate::sequence::Sequence;
use crate::simd::Backend;
use crate::testing::Random;

pub const METER: Meter = Meter::UNWATCHED;

/// Flawed copies of a unit, with gaps and slips, and the alignment that made them.
pub struct Copies {
    pub values: Vec<f64>,
    pub width: usize,
    /// Each aligned cell, with the number of columns since the first.
    pub cells: Vec<(Cell, usize)>,
}

impl Copies {
    pub fn new(random: &mut Random, letters: usize) -> Self {
        let width = 3 + random.below(20);
        let unit: Vec<usize> = (0..width)
            .map(|column| if column < 2 { column } else { random.below(letters) })
            .collect();
        let (mut values, mut cells, mut turned) = (Vec::new(), Vec::new(), 0);
        let (first, len) = (random.below(width), 8 * width + random.below(200));
        while values.len() < len {
            let is_inside = (3..len - 3).contains(&values.len());
            let luck = if is_inside { random.below(50) } else { 49 };
            turned += usize::from(luck == 0);
            let column = (first + turned) % width;
            if luck != 1 {
                cells.push((Cell { position: values.len(), column }, turned));
                turned += 1;
            }
            values.push(if luck == 2 {
                f64::NAN
            } else if luck < 6 {
                random.below(letters) as f64
            } else {
                unit[column] as f64
            });
        }
        Self { values, width, cells }
    }

    pub fn path(&self) -> Path {
        Path::of_pieces(
            self.width,
            &self.cells.iter().map(|&(cell, _)| Piece::new(cell, 1)).collect::<Vec<_>>(),
        )
        .unwrap()
    }

    pub fn column(&self, column: usize) -> Vec<f64> {
        let cells = self.cells.iter().filter(|(cell, _)| cell.column == column);
        cells.map(|(cell, _)| self.values[cell.position]).filter(|value| !value.is_nan()).collect()
    }
}

pub fn whole(sequence: &Sequence) -> Series<'_> {
    Series { sequence, range: 0..sequence.len(), number: 0 }
}

pub fn first_level(sequence: &Sequence) -> Level {
    let mut level = Level::blank(&whole(sequence), 1, METER).unwrap();
    level.patterns = Level::write(&whole(sequence), 1, 0, level.codes_mut(), METER).unwrap();
    level
}

pub fn count(values: &[f64], wanted: f64) -> usize {
    values.iter().filter(|&&value| value == wanted).count()
}

/// The bits of predicting each trial from those before it.
fn naming(events: usize, trials: usize) -> f64 {
    let seen = |trial: usize| {
        if trial < events { trial as f64 + 0.5 } else { (trial - events) as f64 + 5.5 }
    };
    (0..trials).map(|trial| -(seen(trial) / (trial as f64 + 6.0)).log2()).sum()
}

#[test]
fn a_consensus_scores_what_it_saves_after_paying_for_itself_its_flaws_and_its_slips() {
    for seed in 0..300 {
        let copies = Copies::new(&mut Random(seed), [2, 4, 4, 20][seed as usize % 4]);
        let (values, path, sequence) =
            (&copies.values, copies.path(), Sequence::new(&copies.values).unwrap());
        let (mut letters, mut consensus) = (Letters::default(), Consensus::default());
        letters.read(&whole(&sequence), 0..values.len(), METER).unwrap();
        consensus.reset(&letters, METER).unwrap();
        consensus.focus(&letters, path.range(), METER).unwrap();
        let unit = consensus.learn(&letters, &path, METER).unwrap();

        let known = values.iter().filter(|value| !value.is_nan()).count() as f64;
        let present = (0..20).filter(|&letter| count(values, f64::from(letter)) > 0).count();
        let even = 1.0 / (96.0 / known).min(4.0).max(present as f64);
        let doubt = 32768.0 / known;
        let (mut saved, mut later, mut flawed) = (0.0, 0, 0);
        for (column, &letter) in unit.letters.iter().enumerate() {
            assert_ne!(letter, GAP);
            let (column, value) = (
                copies.column(column),
                values[(0..).find(|&at| letters.at(at) == letter).unwrap()],
            );
            let agreeing = count(&column, value);
            assert!(column.iter().all(|&other| count(&column, other) <= agreeing), "seed {seed}");
            let chance =
                ((count(values, value) as f64 + doubt * even) / (known + doubt)).max(0.7 * even);
            saved -= (agreeing - 1) as f64 * chance.log2()
                + (column.len() - agreeing) as f64 * (1.0 - chance).log2();
            (later, flawed) = (later + column.len() - 1, flawed + column.len() - agreeing);
        }
        let slips = naming(path.slips().count(), values.len() - copies.width)
            + path.slips().map(|slip| f64::from(slip.size_bits(path.width))).sum::<f64>();
        let expected = saved - naming(flawed, later) - slips - (copies.width as f64).log2();
        assert!(
            (f64::from(unit.score) - expected).abs() < 0.2,
            "seed {seed}: {} for {expected}",
            unit.score
        );
    }
}

/// An answer, and the chance of it.
type Said = (bool, f64);

/// The weights of yes and of no.
fn weights(answers: &[Said], prior: f64) -> (f64, f64) {
    let weight = |side: bool| {
        let on_side = answers.iter().filter(|&&(is_yes, _)| is_yes == side);
        prior + on_side.map(|&(_, chance)| 2.0 * (1.0 - chance)).sum::<f64>()
    };
    (weight(true), weight(false))
}

/// The bits that the answers gain by leaning as they do.
fn gain(answers: &[Said], prior: f64) -> f64 {
    let (yes, no) = weights(answers, prior);
    let of_answer = |&(is_yes, chance): &Said| {
        let lean = if is_yes { yes } else { no } / (yes + no);
        (lean / (chance * lean + (1.0 - chance) * (1.0 - lean))).log2()
    };
    answers.iter().map(of_answer).sum()
}

#[test]
fn odds_score_what_they_save_after_paying_for_themselves() {
    for seed in 0..200 {
        let copies = Copies::new(&mut Random(seed), [3, 1000][seed as usize % 2]);
        let level = first_level(&Sequence::new(&copies.values).unwrap());
        let mut totals = [0; PATTERNS];
        copies.cells.iter().for_each(|(cell, _)| totals[level.pattern(cell.position).0] += 1);
        let (chance, mut answers) = (Chance::of(&totals), vec![Vec::new(); 4 * copies.width]);
        for (cell, _) in &copies.cells {
            let (all, len) = chance.answers(level.pattern(cell.position));
            all[..len].iter().for_each(|answer| {
                answers[4 * cell.column + usize::from(answer.question)]
                    .push((answer.is_yes, f64::from(answer.chance)))
            });
        }
        let saved = |prior: f64| -> f64 {
            let of_question = |answers: &Vec<Said>| {
                let (yes, no) = weights(answers, prior);
                let lean = yes / (yes + no);
                let few =
                    (1.5 / prior - 1.0 / yes - 1.0 / no + 1.0 / (yes + no)) / 12.0 / 2f64.ln();
                let price = ((yes + no) / (2.0 * prior)).log2() / 2.0 + few
                    - (prior - 0.5) * (4.0 * lean * (1.0 - lean)).log2();
                gain(answers, prior) - price * (1.0 - 1.0 / copies.width as f64)
            };
            answers.iter().map(of_question).sum()
        };
        let faintest = copies.cells.len() as f64 / copies.width as f64 / 12.0;
        let best =
            saved(0.5).max(saved(2.5)).max(if faintest > 5.0 { saved(faintest) } else { f64::MIN });
        let of_one_column = |question: usize| {
            gain(
                &answers.iter().skip(question).step_by(4).flatten().copied().collect::<Vec<_>>(),
                0.5,
            )
        };
        let pooled = (0..4).map(of_one_column).sum::<f64>().max(0.0);
        let expected = if chance.has_many_ties() { best - pooled } else { best };
        let found = Backend::available().map(|backend| {
            let mut odds = Odds::default();
            odds.learn(backend, &level, copies.width, |tally| {
                copies.path().visit(METER, |cell| tally.add(cell))
            })
            .unwrap();
            odds.saved()
        });
        let found: Vec<f32> = found.collect();
        assert!(
            found.iter().all(|&saved| saved == found[0])
                && (f64::from(found[0]) - expected).abs() < 0.05,
            "seed {seed}: {found:?} for {expected}"
        );
    }
}
