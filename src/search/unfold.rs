//! Unfolds rows and families start by start, and merges the streamed results in.

use crate::engines::family::{Family, Form, Found};
use crate::engines::rows::Row;
use crate::model::{Arms, Meter, Result};
use crate::sys::Output;
use crate::sys::memory::TryGrow;

/// A position in some tidy [`Found`]. It visits each row at every start that it has, or only at its
/// first if `WHOLE_ROWS`.
#[derive(Default)]
pub struct Unfolding<const WHOLE_ROWS: bool> {
    start: usize,
    /// The rows to visit at `start`, by arm, and how many have been.
    rows: Vec<Row>,
    taken: usize,
    /// The families that reach `start`, each with the arms that remain there.
    families: Vec<(Family, Arms)>,
    rows_opened: usize,
    families_opened: usize,
    spare: Vec<Row>,
}

impl<const WHOLE_ROWS: bool> Unfolding<WHOLE_ROWS> {
    /// Fills `out` with the items that `make` gives for a start and a row, and those of `stream`,
    /// which gives its items that start before a limit. Those have the shorter arms.
    pub fn fill<T: Copy>(
        &mut self,
        found: &Found,
        out: &mut Output<T>,
        meter: Meter,
        mut stream: impl FnMut(&mut Output<T>, usize) -> Result<()>,
        make: impl Fn(usize, Row) -> T,
    ) -> Result<()> {
        while !out.is_full() {
            meter.check()?;
            let is_spent = self.taken == self.rows.len()
                && self.families.iter().all(|(_, arms)| arms.is_empty());
            if is_spent && !self.advance(found)? {
                return stream(out, usize::MAX);
            }
            stream(out, self.start + 1)?;
            self.write(out, &make);
        }
        Ok(())
    }

    /// Moves to the next start that has an open row or family, if there is one.
    fn advance(&mut self, found: &Found) -> Result<bool> {
        let mut start = self.start + 1;
        self.taken = 0;
        self.rows.retain(|row| !WHOLE_ROWS && row.end as usize > start);
        self.families.retain(|(family, _)| match family.form {
            Form::Fan if WHOLE_ROWS => false,
            Form::Hinge if WHOLE_ROWS => family.first.starts().start >= start,
            _ => family.starts().end > start,
        });
        let (rows, families) =
            (&found.rows[self.rows_opened..], &found.families[self.families_opened..]);
        if self.rows.is_empty() && self.families.is_empty() {
            let firsts =
                [rows.first().map(|row| row.starts()), families.first().map(Family::starts)];
            let Some(next) = firsts.into_iter().flatten().map(|starts| starts.start).min() else {
                return Ok(false);
            };
            start = next;
        }
        self.start = start;
        self.open_rows(&rows[..rows.iter().take_while(|row| row.starts().start == start).count()])?;
        for family in families.iter().take_while(|family| family.starts().start == start) {
            self.families.try_push((*family, Arms { min: 1, max: 0 }))?;
            self.families_opened += 1;
        }
        for (family, arms) in &mut self.families {
            *arms = if WHOLE_ROWS { family.arms_from(start) } else { family.arms_at(start) };
        }
        Ok(true)
    }

    fn open_rows(&mut self, new: &[Row]) -> Result<()> {
        if new.is_empty() {
            return Ok(());
        }
        self.rows_opened += new.len();
        self.spare.clear();
        self.spare.try_reserve(self.rows.len() + new.len())?;
        let mut old = self.rows.as_slice();
        for row in new {
            let shorter;
            (shorter, old) = old.split_at(old.partition_point(|open| open.arm < row.arm));
            self.spare.extend_from_slice(shorter);
            self.spare.push(*row);
        }
        self.spare.extend_from_slice(old);
        std::mem::swap(&mut self.rows, &mut self.spare);
        Ok(())
    }

    /// Writes what remains at `start`, by arm.
    fn write<T: Copy>(&mut self, out: &mut Output<T>, make: &impl Fn(usize, Row) -> T) {
        let start = self.start;
        while !out.is_full() {
            // The family with the least arm goes on until another family or a row has a lesser one.
            let (mut least, mut next_least, mut leader) = (usize::MAX, usize::MAX, None);
            for (index, (_, arms)) in
                self.families.iter().enumerate().filter(|(_, (_, arms))| !arms.is_empty())
            {
                next_least = next_least.min(least.max(arms.min));
                if arms.min < least {
                    (least, leader) = (arms.min, Some(index));
                }
            }
            let rows = &self.rows[self.taken..];
            let shorter = rows.partition_point(|row| (row.arm as usize) < least);
            self.taken += out.write_some(&rows[..shorter], |&row| make(start, row));
            let Some((family, arms)) = leader.map(|index| &mut self.families[index]) else {
                return;
            };
            let last = arms
                .max
                .min(next_least)
                .min(rows.get(shorter).map_or(usize::MAX, |row| row.arm as usize));
            let step = family.step as usize;
            arms.min += step
                * out.write_counted((last - least) / step + 1, |index| {
                    make(start, family.row(least + index * step))
                });
        }
    }
}
