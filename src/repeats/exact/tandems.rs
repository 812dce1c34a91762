//! The model of `EXACT`: a consensus on a path, which earns what the kept rows do not.

use super::chance::{COMMON, Chance};
use super::consensus::{Consensus, Expected};
use super::echoes::{Echoes, MOST_LAG, TILE};
use super::ledger::Ledger;
use super::letters::Letters;
use super::spelling::Spelling;
use super::tandem::{Reading, Tandem, are_neighbours, tolled, widest_guest};
use crate::model::{Meter, Result};
use crate::repeats::align::{Aligner, Path, Rules, Scratch, slip_cost};
use crate::repeats::bits::log2;
use crate::repeats::fit;
use crate::repeats::kept::Kept;
use crate::repeats::model::{Fit, Model, Seed};
use crate::repeats::series::{overlap, parts, widened};
use crate::repeats::tuning::*;
use crate::simd::Backend;
use crate::sys::memory::{self, TryGrow};
use std::ops::Range;

/// A unit of one letter needs no slip.
const NO_SLIP: f32 = 100.0;

/// A path that ends this near its limits may have been stopped by them.
const NEAR: usize = 64;

/// Among more copies than this, one odd copy cannot shape the unit.
const FEW_COPIES: f64 = 32.0;

/// The buffers of one thread.
#[derive(Default)]
pub struct Buffers {
    pub echoes: Echoes,
    pub chance: Chance,
    pub ledger: Ledger,
    pub scratch: Scratch,
    consensus: Consensus,
    lanes: [Vec<i16>; 3],
    /// The unit and the share of flaws that the latest path was aligned with.
    pub used: (Vec<Expected>, f32),
}

pub struct Tandems<'a> {
    pub backend: Backend,
    pub letters: &'a Letters,
    /// No seed crosses its ends, so it is searched by itself.
    pub region: Range<usize>,
    pub kept: Kept<Tandem>,
    pub buffers: &'a mut Buffers,
    pub meter: Meter<'a>,
}

impl Model for Tandems<'_> {
    type Alignment = Reading;
    type Fit = Tandem;

    fn propose(&mut self, seed: &Seed) -> Result<Option<Reading>> {
        self.start(seed)
    }

    fn learn(&mut self, reading: Reading) -> Result<Option<Tandem>> {
        let mut fit = self.rate(reading)?;
        self.charge(&mut fit)?;
        Ok(Some(fit))
    }

    fn align(&mut self, fit: &Tandem) -> Result<Option<Reading>> {
        let (Reading { path, seed, trial, limits }, range) = (&fit.reading, fit.range());
        let Buffers { consensus, used, .. } = &mut *self.buffers;
        let (mut anchor, flaws) = (path.anchor(), fit.unit.flaws);
        let unit = consensus.mend(self.letters, path, &fit.unit.columns, &mut anchor)?;
        let within = trial.as_ref().unwrap_or(&self.region);
        let near = widened(&range, NEAR + path.width / 4, within);
        let is_open = overlap(&near, limits) != near;
        let is_settled = !is_open && unit == used.0 && (flaws - used.1).abs() < 0.04;
        if is_settled || !limits.is_empty() && path.copies() < 1.3 {
            return Ok(None);
        }
        let reach = if is_open { range.len().saturating_mul(GROWTH) } else { path.width };
        let next = trial.clone().unwrap_or(widened(&range, reach.saturating_add(4 * NEAR), within));
        self.write_ledger(&next, unit.len(), flaws)?;
        let slip = match unit.len() {
            1 => NO_SLIP,
            _ if limits.is_empty() && path.copies() < 3.0 => FIRST_SLIP,
            _ => slip_cost(path),
        };
        let (is_long, bridges) = (trial.is_none() && fit.bits > STRONG_SCORE, trial.is_none());
        let rules = Rules { limits: next.clone(), slip, bridges, is_long };
        let Buffers { chance, ledger, lanes, scratch, used, .. } = &mut *self.buffers;
        let earnings = &Spelling::of_unit(self.letters, ledger, chance, &unit, flaws, lanes)?;
        let (path, _) =
            Aligner { backend: self.backend, earnings, rules, scratch, meter: self.meter }
                .through(anchor)?;
        *used = (unit, flaws);
        Ok(Some(Reading { path, seed: seed.clone(), trial: trial.clone(), limits: next }))
    }

    /// A few flawless copies hide that some columns are free, so a short unit of many letters is
    /// learnt again from more. A long one is learnt again from a copy of the usual length.
    fn rival(&mut self, fit: &Tandem) -> Result<Option<Reading>> {
        let Reading { path, seed, .. } = &fit.reading;
        let more = widened(
            &path.range(),
            FEW_COPIES as usize / 2 * path.width.min(LEAST_HOST),
            &self.region,
        );
        let path = match path.width {
            _ if !(3.0..FEW_COPIES).contains(&path.copies()) => None,
            LEAST_HOST.. => self.usual_copy(path)?,
            2.. if self.letters.alphabet > COMMON => Some(Path::straight(more, path.width)?),
            _ => None,
        };
        Ok(path.map(|path| Reading { path, seed: seed.clone(), trial: None, limits: 0..0 }))
    }

    fn beyond_kept(&mut self, fit: Tandem) -> Result<Option<Tandem>> {
        let (range, width) = (fit.range(), fit.width());
        if !self.kept.meeting(&range, 0).any(|(_, row, _)| are_neighbours(row.width(), width)) {
            return self.learn(fit.reading);
        }
        let mut regrow = |(range, lag): (Range<usize>, usize)| {
            fit::grow(self, &Seed { range, period: lag as f64, streak: None, bits: fit.bits })
        };
        let own = regrow((range, width))?;
        let is_other = fit.reading.seed.1 != width;
        Ok(fit::better(own, if is_other { regrow(fit.reading.seed)? } else { None }))
    }

    fn keep(&mut self, mut fit: Tandem, seeds: &mut Vec<Seed>) -> Result<()> {
        fit.share = self.novel_share(&fit);
        fit.bits *= fit.share;
        if fit.bits < KEPT_SCORE {
            return Ok(());
        }
        let (range, width, (seed, lag)) = (fit.range(), fit.width(), fit.reading.seed.clone());
        if width < 2 * MOST_LAG {
            // Its seed may have run on through more repeats than one, or have more to tell at its own lag.
            let sides =
                [seed.start..range.start.min(seed.end), range.end.max(seed.start)..seed.end];
            for range in if lag == width { sides } else { [seed.clone(), 0..0] } {
                if 2 * range.len() >= 3 * lag + LEAST_HOST && (lag != width || range != seed) {
                    let bits = tolled(range.len() as f32, lag);
                    seeds.try_push(Seed { range, period: lag as f64, streak: None, bits })?;
                }
            }
            // Its lag has won the race here, and so hidden any repeat inside its unit.
            for part in parts(range, TILE).take_while(|_| width >= LEAST_HOST) {
                let lags = (widest_guest(width), false);
                self.buffers.echoes.race(
                    self.backend,
                    self.letters,
                    part,
                    lags,
                    seeds,
                    self.meter,
                )?;
            }
        }
        fit.note_misses(self.letters, self.meter)?;
        self.kept.insert(fit.range(), fit)
    }

    fn kept(&self) -> &Kept<Tandem> {
        &self.kept
    }
}

impl Tandems<'_> {
    /// A copy of the commonest length, if half of them have it and the unit does not. A unit that was
    /// first learnt from a copy with a long insertion keeps it, as the others skip it in different columns.
    fn usual_copy(&self, path: &Path) -> Result<Option<Path>> {
        let starts = path.passes(path.first_cell().column, self.meter)?;
        let copy = |copy: usize| starts[copy] as usize..starts[copy + 1] as usize;
        let mut copies = memory::tabulate(starts.len() - 1, self.meter, copy)?;
        copies.sort_unstable_by_key(|copy| (copy.len(), copy.start));
        let mut lengths = copies.chunk_by(|one, other| one.len() == other.len());
        let most =
            lengths.find(|alike| 2 * alike.len() >= copies.len() && alike[0].len() != path.width);
        most.map(|alike| Path::straight(alike[0].clone(), alike[0].len())).transpose()
    }

    pub fn focus(&mut self, range: Range<usize>) -> Result<()> {
        self.buffers.chance.focus(self.backend, self.letters, range, self.meter)
    }

    /// Enters the rows that a unit of this width competes with. It can lie in none of them, and they
    /// are too long to lie in it.
    pub fn write_ledger(&mut self, range: &Range<usize>, width: usize, flaws: f32) -> Result<()> {
        let competes = |row: &Tandem| {
            are_neighbours(row.width(), width)
                || row.is_guest_of(width) && row.range().len() > width
        };
        let Buffers { ledger, chance, .. } = &mut *self.buffers;
        let prices = [-log2(1.0 - flaws) - LEAST_LEAD, -log2(flaws)];
        ledger.write(
            &self.kept,
            |row| competes(row).then_some(prices),
            range,
            (self.letters, chance),
            self.meter,
        )
    }

    /// The fit of a reading, as if no row were kept. A unit that is itself a repeat is folded first.
    pub fn rate(&mut self, mut reading: Reading) -> Result<Tandem> {
        self.focus(reading.path.range())?;
        let Buffers { consensus, chance, .. } = &mut *self.buffers;
        loop {
            let unit = consensus.learn(self.letters, chance, &reading.path, self.meter)?;
            if let Some(root) = unit.root() {
                reading.path = reading.path.folded(root)?;
                continue;
            }
            let bits =
                if reading.path.copies() < LEAST_COPIES { unit.score.min(0.0) } else { unit.score };
            return Ok(Tandem { reading, unit, bits, share: 1.0, misses: Vec::new() });
        }
    }

    /// Takes from a fit's bits those that the kept rows save already.
    fn charge(&mut self, fit: &mut Tandem) -> Result<()> {
        let (range, width) = (fit.range(), fit.width());
        fit.bits -= self
            .explained(fit, |row| are_neighbours(row.width(), width) || row.is_guest_of(width))?;
        for (_, row, _) in
            self.kept.meeting(&range, 0).filter(|(_, row, _)| are_neighbours(row.width(), width))
        {
            let cuts =
                [range.start.wrapping_sub(1), range.end].map(|end| row.range().contains(&end));
            fit.bits -=
                CUT_PRICE * row.width() as f32 * f32::from(u8::from(cuts[0]) + u8::from(cuts[1]));
        }
        if fit.reading.path.copies() < LEAST_COPIES {
            fit.bits = fit.bits.min(0.0);
        }
        Ok(())
    }

    /// What the rows that `count` save in all but one copy of a fit. That one spells the unit, with
    /// their help. A row inside the unit need not say again in each copy where it is.
    pub fn explained(&mut self, fit: &Tandem, counts: impl Fn(&Tandem) -> bool) -> Result<f32> {
        let (Buffers { ledger, chance, .. }, range) = (&mut *self.buffers, fit.range());
        // Their sound letters are free, so a fit gains nothing by merely having fewer flaws than most.
        let prices = |row: &Tandem| {
            counts(row).then(|| [0.0, -log2(fit.unit.flaws.min(row.unit.flaws)) - 0.25])
        };
        ledger.write(&self.kept, prices, &range, (self.letters, chance), self.meter)?;
        let rows = self.kept.meeting(&range, 0).filter(|(_, row, _)| counts(row));
        let inside = rows
            .filter(|(_, row, shared)| shared.len() <= fit.width() && *shared == row.range())
            .count();
        let copies = fit.reading.path.copies().max(1.0) as f32;
        Ok((ledger.bits() - PLACE_PRICE * inside as f32) * (1.0 - 1.0 / copies))
    }

    /// A longer unit is spelt once, so a row inside it saves bits in just one of its copies.
    pub fn novel_share(&self, fit: &Tandem) -> f32 {
        let (range, mut copied, mut least) = (fit.range(), 0, usize::MAX);
        for (_, row, shared) in
            self.kept.meeting(&range, 0).filter(|(_, row, _)| row.is_host_of(fit.width()))
        {
            (copied, least) =
                (copied + shared.len().saturating_sub(row.width()), least.min(row.width()));
        }
        range.len().saturating_sub(copied).max(least.min(range.len())) as f32 / range.len() as f32
    }
}
