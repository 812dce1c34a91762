//! Reads a plan as squares.

use super::plan::{Plan, Rest};
use super::reader::{Fill, Reader};
use super::short::Listed;
use super::short::ahead::Ahead;
use super::short::squares::{Helped, ShortSquares};
use super::unfold::Unfolding;
use crate::model::{Distinct, Meter, Query, Result, Square};
use crate::sequence::Sequence;
use crate::sys::Output;

pub struct Squares<'a> {
    merge: Merge<'a>,
    ahead: Option<Ahead<'a>>,
}

impl<'a> Squares<'a> {
    pub(super) fn of(plan: Plan<'a>) -> Result<Self> {
        let (mut short, mut ahead) = (None, None);
        if let Rest::Short(rest) = &plan.rest {
            short = Some(ShortSquares::new(rest)?);
            // Distinct squares are filtered in order.
            if rest.query.distinct == Distinct::None {
                ahead = Ahead::new(rest.sequence, &rest.query)?;
            }
        }
        Ok(Self { merge: Merge { plan, unfolding: Unfolding::default(), short }, ahead })
    }

    pub(super) fn plan(&self) -> &Plan<'a> {
        &self.merge.plan
    }
}

impl<'a> Reader<'a> for Squares<'a> {
    type Source = Sequence;
    type Item = Square;

    fn new(sequence: &'a Sequence, query: &Query<'a>, meter: Meter<'a>) -> Result<Self> {
        Self::of(Plan::new(sequence, query, meter)?)
    }

    fn fill(&mut self, out: &mut Output<Square>) -> Result<()> {
        self.merge.fill(out, self.ahead.as_ref())
    }

    fn keep_filling(&mut self, read: impl FnOnce(Fill<Square>) -> Result<()>) -> Result<()> {
        let (merge, ahead) = (&mut self.merge, self.ahead.as_ref());
        let read = || read(&mut |out| merge.fill(out, ahead));
        match ahead {
            Some(ahead) => ahead.with_helpers(read),
            None => read(),
        }
    }
}

/// Merges the long squares into the rest.
struct Merge<'a> {
    plan: Plan<'a>,
    unfolding: Unfolding<false>,
    short: Option<ShortSquares<'a>>,
}

impl Merge<'_> {
    fn fill(&mut self, out: &mut Output<Square>, ahead: Option<&Ahead>) -> Result<()> {
        let Plan { sequence, found, rest, meter } = &mut self.plan;
        let stream = |out: &mut Output<Square>, limit: usize| match (&mut self.short, &mut *rest) {
            (Some(short), _) => Helped(short, ahead).fill(out, limit, sequence.len(), *meter),
            // This engine finds no spans, so nothing sets it a limit.
            (_, Rest::Paper(paper)) => paper.fill(out, *meter),
            _ => meter.report(limit.min(sequence.len()), sequence.len()),
        };
        self.unfolding.fill(found, out, *meter, stream, |start, span| Square {
            start,
            arm: span.arm as usize,
        })
    }
}
