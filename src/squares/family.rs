//! Spans in closed form: all the arms that one groove gives rise to.

use super::spans::{self, PackedSpan};
use crate::model::{Arms, Meter, Result};
use crate::sys::memory::TryGrow;
use crate::sys::sort;
use std::ops::Range;

/// What a family's spans share as their arms grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// The stretch that they cover, which has the family's step as a shift.
    Fan,
    /// Their centres, where one groove ends and another begins.
    Hinge,
}

/// The spans of the arms `first.arm`, `first.arm + step`, and so on up to `last_arm`. Each is a
/// maximal span of squares.
#[derive(Clone, Copy, Debug)]
pub struct Family {
    pub first: PackedSpan,
    pub step: u32,
    pub last_arm: u32,
    pub form: Form,
}

impl Family {
    /// The part within `arms` of the family that begins with `first`, if there is any.
    pub fn new(form: Form, first: PackedSpan, step: usize, arms: Arms) -> Option<Self> {
        let arms = match form {
            Form::Fan => arms.at_most(first.extent().len() / 2),
            Form::Hinge => arms,
        };
        let whole = Self { first, step: step as u32, last_arm: u32::MAX, form };
        let Arms { min, max } = Some(whole.arms_within(arms)).filter(|arms| !arms.is_empty())?;
        Some(Self { first: whole.span(min), last_arm: max as u32, ..whole })
    }

    /// The least and the greatest of its arms in a range.
    #[inline]
    fn arms_within(&self, range: Arms) -> Arms {
        let (first, step) = (self.first.arm as usize, self.step as usize);
        let range = range.at_least(first).at_most(self.last_arm as usize);
        if step == 1 || range.is_empty() {
            return range;
        }
        let (min, max) = (range.min - first, range.max - first);
        Arms { min: first + min.next_multiple_of(step), max: first + max - max % step }
    }

    /// Whether it is all the squares of a flat, rising or falling stretch.
    pub fn is_monotone(&self) -> bool {
        self.form == Form::Fan && self.step == 1
    }

    pub fn arms(&self) -> impl Iterator<Item = usize> + use<> {
        (self.first.arm as usize..self.last_arm as usize + 1).step_by(self.step as usize)
    }

    #[inline]
    pub fn span(&self, arm: usize) -> PackedSpan {
        let (PackedSpan { start, end, kind, .. }, arm) = (self.first, arm as u32);
        let growth = arm - self.first.arm;
        match self.form {
            Form::Fan => PackedSpan { start, end: end - 2 * growth, arm, kind },
            Form::Hinge => PackedSpan { start: start - growth, end: end - growth, arm, kind },
        }
    }

    pub fn last(&self) -> PackedSpan {
        self.span(self.last_arm as usize)
    }

    /// The starts of its squares, and any between them.
    pub fn starts(&self) -> Range<usize> {
        self.last().starts().start..self.first.starts().end
    }

    /// The least and the greatest arm of its squares at `start`, which must be among its starts.
    #[inline]
    pub fn arms_at(&self, start: usize) -> Arms {
        let (arm, Range { start: from, end }) = (self.first.arm as usize, self.first.starts());
        self.arms_within(match self.form {
            Form::Fan => Arms { min: arm, max: arm + (end - 1 - start) / 2 },
            Form::Hinge => {
                Arms { min: arm + from.saturating_sub(start), max: arm + end - 1 - start }
            }
        })
    }

    /// The same for the spans that begin there. It must not be after the first span's start.
    #[inline]
    pub fn arms_from(&self, start: usize) -> Arms {
        let arms = self.arms_at(start);
        match self.form {
            Form::Fan => arms,
            Form::Hinge => {
                arms.at_most(self.first.arm as usize + self.first.starts().start - start)
            }
        }
    }

    /// The number of its squares.
    pub fn count(&self) -> u64 {
        let spans = u64::from((self.last_arm - self.first.arm) / self.step + 1);
        spans * (self.first.starts().len() as u64 + self.last().starts().len() as u64) / 2
    }

    fn holds(&self, span: PackedSpan) -> bool {
        let (arm, arms) = (span.arm as usize, self.arms_at(span.starts().start));
        arms.contains(arm) && (arm - arms.min).is_multiple_of(self.step as usize)
    }
}

/// Squares as maximal spans. Once it is tidy, no square is in it twice, spans are in the order of
/// results, and families in the order of their first starts.
#[derive(Default)]
pub struct Found {
    pub spans: Vec<PackedSpan>,
    pub families: Vec<Family>,
    /// The starts and ends of stretches whose values were seen to stand earlier too.
    pub copies: Vec<(usize, usize)>,
}

impl Found {
    /// From maximal spans in any order.
    pub fn of_spans(mut spans: Vec<PackedSpan>, meter: Meter) -> Result<Self> {
        spans::sort_by_start(&mut spans, meter)?;
        Ok(Self { spans, ..Self::default() })
    }

    pub fn add_family(
        &mut self,
        form: Form,
        first: PackedSpan,
        step: usize,
        arms: Arms,
    ) -> Result<()> {
        Family::new(form, first, step, arms).map_or(Ok(()), |family| self.families.try_push(family))
    }

    pub fn append(&mut self, other: &Self) -> Result<()> {
        self.spans.try_extend(&other.spans)?;
        self.copies.try_extend(&other.copies)?;
        self.families.try_extend(&other.families)
    }

    /// Adds the squares of `other`, each `distance` further right.
    pub fn append_moved(&mut self, other: &Self, distance: usize) -> Result<()> {
        let moved = |span: PackedSpan| PackedSpan {
            start: span.start + distance as u32,
            end: span.end + distance as u32,
            ..span
        };
        other.spans.iter().try_for_each(|&span| self.spans.try_push(moved(span)))?;
        other.families.iter().try_for_each(|family| {
            self.families.try_push(Family { first: moved(family.first), ..*family })
        })
    }

    /// The least first start of a span or a family from `from` on. It must be tidy.
    pub fn first_start_from(&self, from: usize) -> Option<usize> {
        let spans = self.spans.partition_point(|span| span.starts().start < from);
        let families = self.families.partition_point(|family| family.starts().start < from);
        let span = self.spans.get(spans).map(|span| span.starts().start);
        span.into_iter()
            .chain(self.families.get(families).map(|family| family.starts().start))
            .min()
    }

    /// The spans may overlap one another and the families, which must not overlap.
    pub fn tidy(&mut self, meter: Meter) -> Result<()> {
        spans::unite(&mut self.spans, meter)?;
        spans::sort_by_start(&mut self.spans, meter)?;
        sort::by_key(&mut self.families, meter, |family| family.starts().start as u64)?;
        let (mut waiting, mut open, mut kept) = (self.families.iter().peekable(), Vec::new(), 0);
        for index in 0..self.spans.len() {
            meter.silent().tick(index, 0)?;
            let span = self.spans[index];
            while let Some(family) =
                waiting.next_if(|next| next.starts().start <= span.starts().start)
            {
                if family.first.end > span.start {
                    open.try_push(family)?;
                }
            }
            open.retain(|family| family.first.end > span.start);
            self.spans[kept] = span;
            kept += usize::from(!open.iter().any(|family| family.holds(span)));
        }
        self.spans.truncate(kept);
        Ok(())
    }

    pub fn count(&self) -> u64 {
        let spans = self.spans.iter().map(|span| u64::from(span.end - span.start));
        spans.chain(self.families.iter().map(Family::count)).sum()
    }

    /// Each span, and the span of greatest arm of each family.
    pub fn longest_spans(&self) -> impl Iterator<Item = PackedSpan> {
        self.spans.iter().copied().chain(self.families.iter().map(Family::last))
    }
}
