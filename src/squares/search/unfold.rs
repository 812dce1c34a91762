//! Unfolds spans and families start by start, and merges the streamed results in.

use crate::model::{Arms, Meter, Result};
use crate::squares::family::{Family, Form, Found};
use crate::squares::spans::PackedSpan;
use crate::sys::Output;
use crate::sys::memory::TryGrow;

/// A position in some tidy [`Found`]. It visits each span at every start that it has, or only at its
/// first if `WHOLE_SPANS`.
#[derive(Default)]
pub struct Unfolding<const WHOLE_SPANS: bool> {
    start: usize,
    /// The spans to visit at `start`, by arm, and how many have been.
    spans: Vec<PackedSpan>,
    taken: usize,
    /// The families that reach `start`, each with the arms that remain there.
    families: Vec<(Family, Arms)>,
    spans_opened: usize,
    families_opened: usize,
    spare: Vec<PackedSpan>,
}

impl<const WHOLE_SPANS: bool> Unfolding<WHOLE_SPANS> {
    /// Fills `out` with the items that `make` gives for a start and a span, and those of `stream`,
    /// which gives its items that start before a limit. Those have the shorter arms.
    pub fn fill<T: Copy>(
        &mut self,
        found: &Found,
        out: &mut Output<T>,
        meter: Meter,
        mut stream: impl FnMut(&mut Output<T>, usize) -> Result<()>,
        make: impl Fn(usize, PackedSpan) -> T,
    ) -> Result<()> {
        while !out.is_full() {
            meter.check()?;
            let is_spent = self.taken == self.spans.len()
                && self.families.iter().all(|(_, arms)| arms.is_empty());
            if is_spent && !self.advance(found)? {
                return stream(out, usize::MAX);
            }
            stream(out, self.start + 1)?;
            self.write(out, &make);
        }
        Ok(())
    }

    /// Moves to the next start that has an open span or family, if there is one.
    fn advance(&mut self, found: &Found) -> Result<bool> {
        let mut start = self.start + 1;
        self.taken = 0;
        self.spans.retain(|span| !WHOLE_SPANS && span.end as usize > start);
        self.families.retain(|(family, _)| match family.form {
            Form::Fan if WHOLE_SPANS => false,
            Form::Hinge if WHOLE_SPANS => family.first.starts().start >= start,
            _ => family.starts().end > start,
        });
        let (spans, families) =
            (&found.spans[self.spans_opened..], &found.families[self.families_opened..]);
        if self.spans.is_empty() && self.families.is_empty() {
            let firsts =
                [spans.first().map(|span| span.starts()), families.first().map(Family::starts)];
            let Some(next) = firsts.into_iter().flatten().map(|starts| starts.start).min() else {
                return Ok(false);
            };
            start = next;
        }
        self.start = start;
        self.open_spans(
            &spans[..spans.iter().take_while(|span| span.starts().start == start).count()],
        )?;
        for family in families.iter().take_while(|family| family.starts().start == start) {
            self.families.try_push((*family, Arms { min: 1, max: 0 }))?;
            self.families_opened += 1;
        }
        for (family, arms) in &mut self.families {
            *arms = if WHOLE_SPANS { family.arms_from(start) } else { family.arms_at(start) };
        }
        Ok(true)
    }

    fn open_spans(&mut self, new: &[PackedSpan]) -> Result<()> {
        if new.is_empty() {
            return Ok(());
        }
        self.spans_opened += new.len();
        self.spare.clear();
        self.spare.try_reserve(self.spans.len() + new.len())?;
        let mut old = self.spans.as_slice();
        for span in new {
            let shorter;
            (shorter, old) = old.split_at(old.partition_point(|open| open.arm < span.arm));
            self.spare.extend_from_slice(shorter);
            self.spare.push(*span);
        }
        self.spare.extend_from_slice(old);
        std::mem::swap(&mut self.spans, &mut self.spare);
        Ok(())
    }

    /// Writes what remains at `start`, by arm.
    fn write<T: Copy>(&mut self, out: &mut Output<T>, make: &impl Fn(usize, PackedSpan) -> T) {
        let start = self.start;
        while !out.is_full() {
            // The family with the least arm goes on until another family or a span has a lesser one.
            let (mut least, mut next_least, mut leader) = (usize::MAX, usize::MAX, None);
            for (index, (_, arms)) in
                self.families.iter().enumerate().filter(|(_, (_, arms))| !arms.is_empty())
            {
                next_least = next_least.min(least.max(arms.min));
                if arms.min < least {
                    (least, leader) = (arms.min, Some(index));
                }
            }
            let spans = &self.spans[self.taken..];
            let shorter = spans.partition_point(|span| (span.arm as usize) < least);
            self.taken += out.write_some(&spans[..shorter], |&span| make(start, span));
            let Some((family, arms)) = leader.map(|index| &mut self.families[index]) else {
                return;
            };
            let last = arms
                .max
                .min(next_least)
                .min(spans.get(shorter).map_or(usize::MAX, |span| span.arm as usize));
            let step = family.step as usize;
            arms.min += step
                * out.write_counted((last - least) / step + 1, |index| {
                    make(start, family.span(least + index * step))
                });
        }
    }
}
