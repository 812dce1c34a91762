//! Finds the squares with long arms: by sampling, in closed form where a series repeats, and by
//! the tree where both cost too much.

use super::SHORT_ARMS;
use super::periodic::hinges;
use super::periodic::multiples;
use super::periodic::short_grooves;
use super::sampling::far;
use super::sampling::near::{self, Latest, NEAR_ARMS, TILE};
use super::slopes;
use super::verify::Verifier;
use super::verify::grooves::Groove;
use super::verify::handover::{Handover, Region, Regions};
use crate::model::{Arms, Kinds, Meter, Query, Result};
use crate::sequence::Sequence;
use crate::sequence::trial::Limit;
use crate::squares::family::Found;
use crate::squares::spans::pair_key;
use crate::squares::tree;
use crate::sys::memory::TryGrow;
use crate::sys::parallel::{self, lock};
use crate::sys::sort;
use std::ops::Range;
use std::sync::Mutex;

/// The starts that a thread takes at a time, unless one anchor owns more.
const TASK_STARTS: usize = 32 * TILE;

// Budgets in rough cycles. The tree costs about 2,000 a value, so a scan that gives up has wasted
// about as much as the tree then needs.
const TILE_BUDGET: usize = 512 * TILE;
const ANCHOR_BUDGET: usize = 1 << 17;
const ANCHOR_BUDGET_PER_START: usize = 512;

/// The fewest starts that one tree owns in a long region. Small trees stay in the cache.
const TREE_PIECE: usize = 1 << 15;

/// The share of the progress that sampling stands for.
const SAMPLING_SHARE: f64 = 0.2;

/// The query's squares with arms above `SHORT_ARMS`, tidy. Also returns what is left of `meter`,
/// since the share that this takes depends on the input.
pub fn long_squares<'a>(
    sequence: &Sequence,
    query: &Query,
    meter: Meter<'a>,
) -> Result<(Found, Meter<'a>)> {
    let arms = query.arms.at_least(SHORT_ARMS + 1).at_most(sequence.len() / 2);
    if arms.is_empty() {
        return Ok((Found::default(), meter));
    }
    let search = LongArms {
        sequence,
        kinds: query.kinds,
        arms,
        near_arms: sequence.limit(Limit::LongestNearArm, NEAR_ARMS).clamp(far::ANCHOR, NEAR_ARMS),
        task_starts: sequence.limit(Limit::TaskStarts, TASK_STARTS),
        threads: parallel::useful_threads(query.threads, sequence.len()),
        found: Mutex::default(),
        grooves: Mutex::default(),
        short_groove_segments: Mutex::default(),
        handover: Handover::default(),
    };
    search.sample(meter.part(0.0, SAMPLING_SHARE))?;
    search.search_grooves(meter.silent())?;

    let (regions, step) = (search.handover.take(), sequence.limit(Limit::TreePiece, TREE_PIECE));
    let total: usize = regions.pieces(step).map(|piece| piece.extent.len()).sum();
    // The tree takes some 256 times as long for a value as the short scan after it.
    let share = SAMPLING_SHARE
        + (0.95 - SAMPLING_SHARE) * total as f64 / (total + sequence.len() / 256 + 1) as f64;
    search.ask_the_tree(&regions, step, total, meter.part(SAMPLING_SHARE, share))?;
    let mut found = std::mem::take(&mut *lock(&search.found));
    found.tidy(meter.silent())?;
    Ok((found, meter.part(share, 1.0)))
}

struct LongArms<'a> {
    sequence: &'a Sequence,
    kinds: Kinds,
    arms: Arms,
    /// The longest near arm.
    near_arms: usize,
    task_starts: usize,
    threads: usize,
    found: Mutex<Found>,
    grooves: Mutex<Vec<Groove>>,
    /// The segments in which a far anchor fell into a groove with a short period.
    short_groove_segments: Mutex<Vec<[usize; 2]>>,
    handover: Handover,
}

/// What a thread takes at a time.
#[derive(Clone)]
enum Work {
    /// One task of a long segment.
    Part(Range<usize>, Task),
    /// All tasks of each segment that begins here, and is no longer than a tile.
    ShortSegments(Range<usize>),
}

#[derive(Clone)]
enum Task {
    Slopes,
    /// The tiles from these positions.
    Near(Range<usize>),
    /// These starts, for one level of arms.
    Far(Range<usize>, Arms),
}

/// Longer arms come first: where they give up, shorter ones need not try.
fn tasks(
    segment: Range<usize>,
    arms: Arms,
    near_arms: usize,
    starts: usize,
) -> impl Iterator<Item = Task> + Clone {
    let cut = move |all: Range<usize>, step: usize| {
        let size = starts.next_multiple_of(step);
        all.clone().step_by(size).map(move |from| from..all.end.min(from.saturating_add(size)))
    };
    let Range { start, end } = segment;
    let far = far::levels(arms.at_least(near_arms + 1)).flat_map(move |level| {
        cut(start..end + 1 - 2 * level.min, far::stride(level))
            .map(move |starts| Task::Far(starts, level))
    });
    // The last start's window may lie in the next tile.
    let tiles = start.saturating_sub(8) / TILE * TILE..if arms.min > near_arms {
        0
    } else {
        end + 1 + near::LEAD - 2 * arms.min
    };
    std::iter::once(Task::Slopes).chain(far).chain(cut(tiles, TILE).map(Task::Near))
}

impl LongArms<'_> {
    /// Shares `tasks` among threads, each with a verifier of its own.
    fn share<T>(
        &self,
        threads: usize,
        tasks: impl Iterator<Item = T> + Send,
        meter: Meter,
        work: impl Fn(&mut Verifier, T) -> Result<()> + Sync,
    ) -> Result<()> {
        parallel::share(threads.min(self.threads), tasks, meter, |tasks| {
            let mut verifier =
                Verifier::new(self.sequence, self.kinds, self.arms, &self.handover, meter);
            for task in tasks {
                work(&mut verifier, task)?;
            }
            let (found, grooves) = verifier.finish();
            lock(&self.grooves).try_extend(&grooves)?;
            lock(&self.found).append(&found)
        })
    }

    fn arms_in(&self, segment: &Range<usize>) -> Arms {
        self.arms.at_most(segment.len() / 2)
    }

    fn sample(&self, meter: Meter) -> Result<()> {
        let starts = self.task_starts;
        let all_work = (0..self.sequence.len()).step_by(starts).flat_map(|from| {
            let stripe = from..self.sequence.len().min(from.saturating_add(starts));
            let parts = self
                .sequence
                .segments_from(stripe.clone())
                .filter(|segment| segment.len() > TILE)
                .flat_map(move |segment| {
                    let arms = self.arms_in(&segment);
                    let tasks = (!arms.is_empty())
                        .then(|| tasks(segment.clone(), arms, self.near_arms, starts));
                    tasks.into_iter().flatten().map(move |task| Work::Part(segment.clone(), task))
                });
            parts.chain([Work::ShortSegments(stripe)])
        });
        let total = if meter.is_watched() {
            all_work.clone().take_while(|_| meter.check().is_ok()).count()
        } else {
            0
        };
        self.share(self.threads, all_work.enumerate(), meter, |verifier, (done, work)| {
            meter.report(done, total)?;
            match work {
                Work::Part(segment, task) => {
                    verifier.enter(segment);
                    self.run(verifier, task, &mut Latest::default())
                }
                Work::ShortSegments(starts) => self.run_short_segments(verifier, starts),
            }
        })
    }

    fn run_short_segments(&self, verifier: &mut Verifier, starts: Range<usize>) -> Result<()> {
        let latest = &mut Latest::default();
        for segment in self.sequence.segments_from(starts) {
            let arms = self.arms_in(&segment);
            if segment.len() <= TILE && !arms.is_empty() {
                verifier.enter(segment.clone());
                tasks(segment, arms, self.near_arms, self.task_starts)
                    .try_for_each(|task| self.run(verifier, task, latest))?;
            }
        }
        Ok(())
    }

    fn run(&self, verifier: &mut Verifier, task: Task, latest: &mut Latest) -> Result<()> {
        let arms = self.arms_in(&verifier.segment());
        match task {
            Task::Slopes => slopes::search(verifier, arms),
            Task::Near(bases) => bases.step_by(TILE).try_for_each(|base| {
                let (starts, arms) = (near::starts(base), arms.at_most(self.near_arms));
                let search = |verifier: &mut Verifier| near::search(verifier, base, arms, latest);
                verifier.try_or_hand_over(Limit::TileBudget, TILE_BUDGET, starts, arms.max, search)
            }),
            Task::Far(all, level) => {
                let (stride, mut met) = (far::stride(level), false);
                let budget =
                    stride.saturating_mul(ANCHOR_BUDGET_PER_START).saturating_add(ANCHOR_BUDGET);
                for from in all.clone().step_by(stride) {
                    let starts = from..all.end.min(from + stride);
                    let search = |verifier: &mut Verifier| {
                        far::search(verifier, starts.clone(), level, &mut met)
                    };
                    verifier.try_or_hand_over(
                        Limit::AnchorBudget,
                        budget,
                        starts.clone(),
                        level.max,
                        search,
                    )?;
                }
                let Range { start, end } = verifier.segment();
                if met { lock(&self.short_groove_segments).try_push([start, end]) } else { Ok(()) }
            }
        }
    }

    fn search_grooves(&self, meter: Meter) -> Result<()> {
        let mut segments = std::mem::take(&mut *lock(&self.short_groove_segments));
        sort::by_key(&mut segments, meter, |&[start, _]| start as u64)?;
        segments.dedup();
        self.share(segments.len(), segments.iter(), meter, |verifier, &[start, end]| {
            verifier.enter(start..end);
            short_grooves::search(
                verifier,
                self.arms_in(&(start..end)).at_least(self.near_arms + 1),
            )
        })?;
        let mut grooves = std::mem::take(&mut *lock(&self.grooves));
        sort::by_key(&mut grooves, meter, |groove| pair_key(groove.period, groove.start))?;
        grooves.dedup();
        let total = grooves
            .iter()
            .fold(0usize, |total, groove| total.saturating_add(groove.values().len()));
        let threads = parallel::useful_threads(grooves.len().max(1), total);
        self.share(threads, grooves.iter().enumerate(), meter, |verifier, (index, &groove)| {
            multiples::search(verifier, groove, self.arms)?;
            match grooves.get(index + 1) {
                Some(&next) if groove.touches(next) => {
                    hinges::search(verifier, groove, next, self.arms)
                }
                _ => Ok(()),
            }
        })
    }

    fn ask_the_tree(
        &self,
        regions: &Regions,
        step: usize,
        total: usize,
        meter: Meter,
    ) -> Result<()> {
        let mut done = 0;
        let pieces = regions.pieces(step).map(|piece| {
            done += piece.extent.len();
            (meter.steps(done - piece.extent.len(), piece.extent.len(), total), piece)
        });
        let threads = regions.pieces(step).count();
        self.share(threads, pieces, meter, |_, (meter, Region { extent, max_arm })| {
            let arms = self.arms.at_most(max_arm);
            let spans = tree::spans(self.sequence, extent, arms, self.kinds, meter)?;
            lock(&self.found).spans.try_extend(&spans)
        })
    }
}
