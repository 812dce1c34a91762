//! What to search for.

use crate::model::{Error, Kinds, LEAST_SCORE, Monitor, Result};
use std::ops::{Bound, RangeBounds};

/// Which occurrences of a square are reported. Distinctness is judged over the whole sequence.
///
/// ```
/// use opsquares::{Distinct, Query, Sequence};
///
/// let rises = Query::new().arms(..=1);
/// assert_eq!(Sequence::new(&[1, 2, 3, 4])?.count(&rises.distinct(Distinct::Shapes))?, 1);
/// # Ok::<(), opsquares::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Distinct {
    /// Every occurrence.
    #[default]
    None,
    /// The leftmost occurrence of each string of values.
    Words,
    /// The leftmost of each class of squares that are order-isomorphic as wholes.
    Shapes,
}

/// How squares are found. Every engine gives the same results.
///
/// ```
/// use opsquares::{Engine, Query, Sequence};
///
/// let ramp = Sequence::new(&[1, 2, 3, 4])?;
/// assert_eq!(ramp.find(&Query::new().engine(Engine::Tree))?, ramp.find(&Query::new())?);
/// # Ok::<(), opsquares::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// A vector scan with closed forms for periodic stretches, and the tree as a last resort. Use this one.
    #[default]
    Auto,
    /// The order-preserving suffix tree of the whole sequence.
    Tree,
    /// The O(σn) algorithm of Gawrychowski, Ghazawi and Landau, for [`Kinds::ORDER`] only.
    Paper,
}

/// The options of a search. By default: every result of the job's own [kinds](Self::kinds), on the
/// calling thread.
///
/// ```
/// use opsquares::{Kinds, Query, Sequence};
///
/// let microsatellites = Query::new().kinds(Kinds::EXACT).periods(..=6).min_length(12);
/// assert_eq!(Sequence::from_dna("GGCACACACACACATT")?.runs(&microsatellites)?[0].range(), 2..14);
/// # Ok::<(), opsquares::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Query<'a> {
    pub(crate) arms: Arms,
    pub(crate) kinds: Kinds,
    /// Whether the caller chose them, so that no job puts its own in their place.
    pub(crate) names_kinds: bool,
    pub(crate) distinct: Distinct,
    pub(crate) engine: Engine,
    pub(crate) threads: usize,
    pub(crate) min_copies: usize,
    pub(crate) min_length: usize,
    pub(crate) min_score: Option<f64>,
    pub(crate) monitor: Option<&'a Monitor>,
}

impl<'a> Query<'a> {
    /// The default query.
    pub const fn new() -> Self {
        Self {
            arms: Arms { min: 1, max: usize::MAX },
            kinds: Kinds::ORDER,
            names_kinds: false,
            distinct: Distinct::None,
            engine: Engine::Auto,
            threads: 1,
            min_copies: 2,
            min_length: 0,
            min_score: None,
            monitor: None,
        }
    }

    /// Keeps to arms, or runs' periods, in this range. Searching with an empty one is [`Error::EmptyArms`].
    pub fn arms(self, arms: impl RangeBounds<usize>) -> Self {
        let min = match arms.start_bound() {
            Bound::Included(&min) => min.max(1),
            Bound::Excluded(&below) => below.saturating_add(1),
            Bound::Unbounded => 1,
        };
        let max = match arms.end_bound() {
            Bound::Included(&max) => max,
            Bound::Excluded(&above) => above.saturating_sub(1),
            Bound::Unbounded => usize::MAX,
        };
        Self { arms: Arms { min, max }, ..self }
    }

    /// Keeps to runs and repeats whose period is in this range. It is [`arms`](Self::arms) by another name.
    pub fn periods(self, periods: impl RangeBounds<usize>) -> Self {
        self.arms(periods)
    }

    /// Keeps to these kinds. Without it, squares and spans are [`Kinds::ORDER`]. Runs are of both
    /// kinds, or `ORDER` with [`Engine::Paper`], which knows no other. Repeats are [`Kinds::EXACT`]
    /// for DNA, and else `ORDER`.
    pub fn kinds(self, kinds: Kinds) -> Self {
        Self { kinds, names_kinds: true, ..self }
    }

    /// Chooses which occurrences are reported.
    pub fn distinct(self, distinct: Distinct) -> Self {
        Self { distinct, ..self }
    }

    /// Keeps to runs of at least this many whole periods. Every run has 2. Above 2, it also keeps to
    /// repeats with that many copies. Squares ignore it.
    pub fn min_copies(self, copies: usize) -> Self {
        Self { min_copies: copies.max(2), ..self }
    }

    /// Keeps to runs and repeats of at least this many values. Squares ignore it.
    pub fn min_length(self, length: usize) -> Self {
        Self { min_length: length, ..self }
    }

    /// Keeps to repeats of at least this many bits. The default is 10 for [`Kinds::ORDER`] and 22
    /// for [`Kinds::EXACT`]. Searching with less than 10, or a number that is not finite, is
    /// [`Error::MinScore`]. Other searches ignore it.
    pub fn min_score(self, bits: f64) -> Self {
        Self { min_score: Some(bits), ..self }
    }

    /// Chooses the engine.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Lets [`Engine::Auto`] use up to this many threads; 0 means one for each usable processor.
    /// The results stay the same, and no thread outlives a call.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Reports progress to `monitor`, and stops when it is cancelled.
    pub fn monitor(self, monitor: &'a Monitor) -> Self {
        Self { monitor: Some(monitor), ..self }
    }

    /// With a job's own kinds, unless the caller chose some.
    pub(crate) fn or_kinds(self, kinds: Kinds) -> Self {
        if self.names_kinds || self.engine == Engine::Paper { self } else { self.kinds(kinds) }
    }

    /// The least score in bits, or `default` if none was set.
    pub(crate) fn least_bits(&self, default: f64) -> Result<f64> {
        // By its bits, since a host may trap on comparing a NaN, or on an overflow.
        let bits = self.min_score.unwrap_or(default).to_bits();
        if !(LEAST_SCORE.to_bits()..f64::INFINITY.to_bits()).contains(&bits) {
            return Err(Error::MinScore);
        }
        Ok(f64::from_bits(bits.min(1e12f64.to_bits())))
    }

    /// The fewest values that a run of this period must have.
    #[inline(always)]
    pub(crate) fn least_run(&self, period: usize) -> usize {
        self.min_length.max(self.min_copies.saturating_mul(period))
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if self.arms.is_empty() {
            Err(Error::EmptyArms)
        } else if self.engine == Engine::Paper && self.kinds != Kinds::ORDER {
            Err(Error::PaperNeedsOrder)
        } else {
            Ok(())
        }
    }
}

impl Default for Query<'_> {
    fn default() -> Self {
        Self::new()
    }
}

/// An inclusive range of arms, possibly empty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arms {
    pub min: usize,
    pub max: usize,
}

impl Arms {
    pub fn is_empty(self) -> bool {
        self.min > self.max
    }

    pub fn contains(self, arm: usize) -> bool {
        self.min <= arm && arm <= self.max
    }

    pub fn at_least(self, min: usize) -> Self {
        Self { min: self.min.max(min), ..self }
    }

    pub fn at_most(self, max: usize) -> Self {
        Self { max: self.max.min(max), ..self }
    }
}
