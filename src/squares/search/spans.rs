//! Reads a plan as spans.

use super::plan::{Plan, Rest};
use super::reader::Reader;
use super::short::Listed;
use super::short::spans::ShortSpans;
use super::unfold::Unfolding;
use crate::model::{Meter, Query, Result, Span};
use crate::sequence::Sequence;
use crate::sys::Output;

pub struct Spans<'a> {
    plan: Plan<'a>,
    unfolding: Unfolding<true>,
    short: Option<ShortSpans<'a>>,
}

impl<'a> Spans<'a> {
    pub(super) fn of(plan: Plan<'a>) -> Result<Self> {
        let short = match &plan.rest {
            Rest::Short(short) => Some(ShortSpans::new(short)?),
            _ => None,
        };
        Ok(Self { plan, unfolding: Unfolding::default(), short })
    }

    /// Lets it leave out short spans that are in none of the runs of `query`.
    pub(super) fn keep_to_runs(&mut self, query: &Query<'a>) {
        self.short.iter_mut().for_each(|short| short.keep_to_runs(query));
    }
}

impl<'a> Reader<'a> for Spans<'a> {
    type Source = Sequence;
    type Item = Span;

    fn new(sequence: &'a Sequence, query: &Query<'a>, meter: Meter<'a>) -> Result<Self> {
        Self::of(Plan::new(sequence, query, meter)?)
    }

    fn fill(&mut self, out: &mut Output<Span>) -> Result<()> {
        let Plan { sequence, found, rest, meter } = &mut self.plan;
        let stream = |out: &mut Output<Span>, limit: usize| match (&mut self.short, &mut *rest) {
            (Some(short), _) => short.fill(out, limit, sequence.len(), *meter),
            (_, Rest::Paper(paper)) => paper.fill_spans(out, *meter),
            _ => meter.report(limit.min(sequence.len()), sequence.len()),
        };
        self.unfolding.fill(found, out, *meter, stream, |_, span| span.unpacked())
    }
}
