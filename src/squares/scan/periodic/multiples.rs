//! Finds the squares inside a groove. The planes say only that their arms are multiples of its
//! period, so the pairs that tell one period from the next are far ones.

use super::groove_planes::GroovePlanes;
use super::seams::{Judgement, Seams, Verdict};
use crate::model::{Arms, Kinds, Result};
use crate::sequence::trial::{Limit, Path};
use crate::squares::budget::Outcome;
use crate::squares::chains::{Chain, Detail, Survey, Wanted, clearance};
use crate::squares::cost;
use crate::squares::family::Form;
use crate::squares::scan::SHORT_ARMS;
use crate::squares::scan::verify::Verifier;
use crate::squares::scan::verify::grooves::{COPIES, Groove};
use crate::squares::spans::PackedSpan;
use crate::sys::memory::TryGrow;
use std::ops::Range;

/// Rough cycles that a groove may take, and more for each of its values.
const BUDGET: usize = 1 << 15;
const BUDGET_PER_VALUE: usize = 2048;

/// The cycles for each value that verifying may take before the first survey, and before another.
/// One costs about the latter, but the first often pays many times over.
const CYCLES_BEFORE_SURVEY: [usize; 2] = [24, 128];

pub fn search(verifier: &mut Verifier, groove: Groove, arms: Arms) -> Result<()> {
    let values = groove.values();
    let arms = arms.at_most(values.len() / 2);
    if arms.is_empty() {
        return Ok(());
    }
    let budget = BUDGET.saturating_add(values.len().saturating_mul(BUDGET_PER_VALUE));
    verifier.enter(values.clone());
    verifier.try_or_hand_over(Limit::GrooveBudget, budget, values.clone(), arms.max, |verifier| {
        let planes = GroovePlanes::new(verifier.sequence(), groove, verifier.meter())?;
        Multiples { verifier, values, arms, planes, survey: None, spent: 0, has_families: false }
            .every_arm(groove.period as usize)
    })
}

struct Multiples<'v, 'a> {
    verifier: &'v mut Verifier<'a>,
    values: Range<usize>,
    /// Those that are still to be found.
    arms: Arms,
    planes: GroovePlanes,
    /// The latest, without the distances that have their planes.
    survey: Option<Survey>,
    /// The cycles that verifying has taken since then.
    spent: usize,
    /// Once one shift has given families, no other may.
    has_families: bool,
}

/// A chain, by its index, whose spans are a family from the arm `closed_from` on.
struct Fan {
    chain: usize,
    closed_from: usize,
}

impl Multiples<'_, '_> {
    /// Arms below the query's least are searched too, since the longer ones build on them.
    fn every_arm(&mut self, period: usize) -> Outcome {
        let len = self.values.len();
        let (mut own, mut covered) = self.seams_of(period)?;
        if let Some(closed_from) = own.whole_family(&self.values) {
            // That family has every longer square.
            self.arms = self.arms.at_most(closed_from - 1);
        }
        // The values may repeat only at a multiple of the period of their planes.
        let mut better: Option<Seams> = None;
        for arm in (2 * period..=self.arms.max).step_by(period) {
            let is_promising = if arm > SHORT_ARMS {
                let seams = better.as_mut().filter(|seams| arm % seams.shift == 0);
                self.one_arm(seams.unwrap_or(&mut own), arm)? >= len / 2
            } else {
                covered < len / 2
            };
            if is_promising && !self.has_families && arm <= len / COPIES {
                let seams;
                (seams, covered) = self.seams_of(arm)?;
                if covered >= len / 2 {
                    self.verifier.sequence().note(Path::MultipleDoesBetter);
                    better = Some(seams);
                }
            }
        }
        Ok(())
    }

    /// Finds the squares of a multiple of the seams' shift. Returns how many values lie in long
    /// chains that the seams did not foresee.
    fn one_arm(&mut self, seams: &mut Seams, arm: usize) -> Outcome<usize> {
        let sequence = self.verifier.sequence();
        let Range { mut start, end } = self.starts(arm, arm);
        let (mut unknown, mut unforeseen) = (0..0, 0);
        seams.begin(arm, self.verifier.meter())?;
        while start < end {
            let (alive, looks) = self.planes.skip(arm, start..end);
            if looks > 0 {
                sequence.note(Path::GroovePlaneRulesOut);
                self.verifier.spend(cost::GROOVE_PLANE_LOOK * looks)?;
                start = alive;
                continue;
            }
            let Judgement { verdict, until, looks } = seams.judge(sequence, arm, start..end);
            self.verifier.spend(cost::JUDGEMENT + cost::SEAM_LOOK * looks)?;
            let starts = start..until.min(end);
            start = until;
            match verdict {
                Verdict::NoSquares => {}
                Verdict::InFamily => sequence.note(Path::FamilyHasSpan),
                Verdict::Squares(kind) => {
                    sequence.note(Path::NoSeamInTheWay);
                    self.verifier.add_span(PackedSpan::new(starts, arm, kind))?;
                }
                // Starts that lie close together share most of their points.
                Verdict::Unknown if !unknown.is_empty() && starts.start < unknown.end + arm / 2 => {
                    unknown.end = starts.end;
                }
                Verdict::Unknown => {
                    unforeseen +=
                        self.verify(seams.shift, arm, std::mem::replace(&mut unknown, starts))?;
                }
            }
        }
        Ok(unforeseen + self.verify(seams.shift, arm, unknown)?)
    }

    /// Returns how many values lie in the long chains that it finds.
    fn verify(&mut self, shift: usize, arm: usize, mut starts: Range<usize>) -> Outcome<usize> {
        let mut covered = 0;
        while !starts.is_empty() {
            let detail = self.add_planes(shift, arm)?;
            // A part at a time, so that a survey can come between.
            let end = starts.end.min(starts.start + (self.values.len() / 8).max(4 * arm));
            let mut part = starts.start..end;
            let before = self.verifier.cycles_left();
            if let Some(alive) = self.next_alive(arm, arm, &mut part)? {
                covered += long_chains_cover(self.verifier.verify(arm, alive, detail)?, arm);
            }
            if detail == Detail::Windows {
                self.spent += before - self.verifier.cycles_left();
            }
            starts.start = part.start;
        }
        Ok(covered)
    }

    /// Makes the planes that an arm can use, from a new survey if that is due. Returns what is left
    /// to find out about the starts that they let through.
    fn add_planes(&mut self, shift: usize, arm: usize) -> Outcome<Detail> {
        let (sequence, len) = (self.verifier.sequence(), self.values.len());
        let cycles = CYCLES_BEFORE_SURVEY[usize::from(self.survey.is_some())];
        let is_due =
            self.spent >= sequence.limit(Limit::CyclesBeforeSurvey, len.saturating_mul(cycles));
        if is_due
            && self
                .survey
                .as_ref()
                .is_none_or(|survey| !survey.covers(shift, arm) && !survey.is_full)
        {
            let longest = sequence.limit(Limit::LeastSurvey, 2048).max(arm.saturating_mul(4));
            (self.survey, self.spent) =
                (Some(self.verifier.survey(shift, Arms { min: arm, max: longest })?), 0);
        }
        let Some(survey) = self.survey.as_mut().filter(|survey| survey.covers(shift, arm)) else {
            return Ok(Detail::Windows);
        };
        while let Some(distance) = survey.distances.pop_if(|distance| *distance < arm) {
            sequence.note(Path::SurveyGivesPlane);
            self.verifier.spend(cost::GROOVE_PLANE_VALUE * len)?;
            self.planes.add(sequence, distance, self.verifier.meter())?;
        }
        Ok(Detail::Kinds)
    }

    /// Takes from `starts` the next that the groove planes let through.
    fn next_alive(
        &mut self,
        shift: usize,
        len: usize,
        starts: &mut Range<usize>,
    ) -> Outcome<Option<Range<usize>>> {
        if Range::is_empty(starts) {
            return Ok(None);
        }
        let (alive, compared) = self.planes.first_alive(shift, len, starts.clone());
        self.verifier.spend(compared / cost::GROOVE_PLANE_PAIRS_PER_CYCLE)?;
        starts.start = alive.as_ref().map_or(starts.end, |alive| alive.end);
        Ok(alive)
    }

    /// Finds the chains of a shift, and keeps its own squares and its families. Also returns how
    /// many values the long chains cover.
    fn seams_of(&mut self, shift: usize) -> Outcome<(Seams, usize)> {
        let least = (SHORT_ARMS + 1).next_multiple_of(shift);
        let window = self.window_for_chains(shift, least)?;
        let wanted = Wanted { shift, least, kinds: self.verifier.kinds(), detail: Detail::Whole };
        let (mut starts, mut from) = (self.starts(shift, window), self.values.start);
        let mut chains: Vec<Chain> = Vec::new();
        while let Some(alive) = self.next_alive(shift, window, &mut starts)? {
            let points = alive.start..alive.end - 1 + window;
            if shift == least && from < points.start {
                self.verifier.verify(shift, from..points.start, Detail::Windows)?;
            }
            from = points.end + 1 - shift;
            for chain in self.verifier.chains(wanted, points)? {
                // A chain that was cut off may be part of another.
                if chains.last().is_none_or(|last| last.points.end < chain.points.end) {
                    while chains.pop_if(|last| last.points.start >= chain.points.start).is_some() {}
                    chains.try_push(chain.clone())?;
                }
            }
        }
        let rest = from..self.starts(shift, shift).end;
        if shift == least && !rest.is_empty() {
            self.verifier.verify(shift, rest, Detail::Windows)?;
        }
        for Chain { points, kind } in chains.iter().filter(|chain| chain.points.len() >= least) {
            self.verifier.spend(cost::CHAIN)?;
            let values = points.start..points.end + shift;
            if shift == least {
                self.verifier.add_span(PackedSpan::across(values.clone(), shift, *kind))?;
            }
            if *kind == Kinds::EXACT && is_long(points, shift) {
                self.verifier.add_copy(values.start + shift..values.end)?;
            }
        }
        let fans = self.add_fans(&chains, shift)?;
        let closed_from = |index| {
            fans.binary_search_by_key(&index, |fan| fan.chain)
                .map_or(usize::MAX, |at| fans[at].closed_from)
        };
        let meter = self.verifier.meter();
        let seams = Seams::new(self.values.clone(), shift, &chains, closed_from, meter)?;
        Ok((seams, long_chains_cover(&chains, shift)))
    }

    /// The starts of the groove's windows of `len` points.
    fn starts(&self, shift: usize, len: usize) -> Range<usize> {
        self.values.start..(self.values.end + 1).saturating_sub(shift + len)
    }

    /// Chains are looked for where the groove planes allow a window of this many points. Where they
    /// allow few long ones, they decide most arms alone, and a list of short chains would be waste.
    fn window_for_chains(&mut self, shift: usize, least: usize) -> Outcome<usize> {
        let long = least.max((COPIES - 1) * shift);
        let (mut starts, mut alive) = (self.starts(shift, long), 0);
        while long > least
            && let Some(run) = self.next_alive(shift, long, &mut starts)?
        {
            alive += run.len();
        }
        Ok(if alive < self.values.len() / 4 { long } else { least })
    }

    /// A long chain has a span for each multiple of its shift. From some arm on those are maximal,
    /// and can be a family. Returns each such chain, unless they cover
    /// less than half of the groove: then a multiple of the shift may do better.
    fn add_fans(&mut self, chains: &[Chain], shift: usize) -> Outcome<Vec<Fan>> {
        let (sequence, mut fans, mut covered) = (self.verifier.sequence(), Vec::new(), 0);
        for (index, Chain { points, .. }) in chains.iter().enumerate() {
            let (Range { start, end }, longest) = (points.clone(), (points.len() + shift) / 2);
            let overlaps =
                chains.get(index + 1).is_some_and(|next| next.points.start + longest < end);
            if !is_long(points, shift) || longest <= SHORT_ARMS || overlaps {
                continue;
            }
            // An arm that holds the conflict which ends the chain is unlike any arm inside it.
            let mut conflict = 0;
            if start > 0 && !sequence.is_gap(start - 1) {
                conflict = clearance(sequence, shift, start - 1, start - 1..end).len();
            }
            if !sequence.is_gap(end + shift) {
                conflict = conflict.max(clearance(sequence, shift, end, start..end + 1).len());
            }
            self.verifier.spend(cost::CHAIN_ENDS + conflict)?;
            let closed_from = (conflict + shift + 1).next_multiple_of(shift);
            if closed_from <= longest {
                fans.try_push(Fan { chain: index, closed_from })?;
                covered += points.len() + shift;
            }
        }
        if covered < self.values.len() / 2 {
            return Ok(Vec::new());
        }
        self.has_families = true;
        for &Fan { chain, closed_from } in &fans {
            sequence.note(Path::ChainIsFamily);
            let Chain { points, kind } = &chains[chain];
            let values = points.start..points.end + shift;
            let first = PackedSpan::across(values, closed_from, *kind);
            self.verifier.add_family(Form::Fan, first, shift, self.arms)?;
        }
        Ok(fans)
    }
}

/// Whether a chain's values hold as many copies as a groove does.
fn is_long(points: &Range<usize>, shift: usize) -> bool {
    points.len() / (COPIES - 1) >= shift && points.len() > SHORT_ARMS
}

fn long_chains_cover(chains: &[Chain], shift: usize) -> usize {
    let long = chains.iter().filter(|chain| is_long(&chain.points, shift));
    long.fold(0, |total, chain| total.saturating_add(chain.points.len() + shift))
}
