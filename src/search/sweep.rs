//! Reads a plan as squares: unfolds its rows start by start, and merges its stream in.

use super::cursor::Reader;
use super::plan::{Plan, Stream};
use crate::engines::rows::Row;
use crate::model::{Result, Square};
use crate::sys::Output;

#[derive(Default)]
pub struct Sweep {
    start: u32,
    /// The rows that have a square at `start`, by arm.
    open: Vec<Row>,
    /// How many of those squares have been handed out.
    taken: usize,
    /// How many of the plan's rows have been opened.
    opened: usize,
    spare: Vec<Row>,
}

impl Sweep {
    /// Moves to the next start that has a square of `rows`. Leaves `open` empty if none has.
    fn advance(&mut self, rows: &[Row]) -> Result<()> {
        self.taken = 0;
        self.start += 1;
        self.open.retain(|row| row.end > self.start);
        let unopened = &rows[self.opened..];
        if let (None, Some(next)) = (self.open.first(), unopened.first()) {
            self.start = next.start;
        }
        let new = unopened.iter().take_while(|row| row.start == self.start).count();
        if new > 0 {
            self.opened += new;
            self.spare.clear();
            self.spare.try_reserve(self.open.len() + new)?;
            let mut old = self.open.as_slice();
            for row in &unopened[..new] {
                let shorter;
                (shorter, old) = old.split_at(old.partition_point(|open| open.arm < row.arm));
                self.spare.extend_from_slice(shorter);
                self.spare.push(*row);
            }
            self.spare.extend_from_slice(old);
            std::mem::swap(&mut self.open, &mut self.spare);
        }
        Ok(())
    }
}

impl Reader for Sweep {
    type Item = Square;

    fn fill(&mut self, plan: &mut Plan, out: &mut Output<Square>) -> Result<()> {
        while !out.is_full() {
            if self.taken == self.open.len() && (self.taken > 0 || self.opened < plan.rows.len()) {
                self.advance(&plan.rows)?;
            }
            if self.open.is_empty() {
                return plan.stream.fill(out, usize::MAX, plan.meter);
            }
            match (&plan.stream, plan.rows.last()) {
                (Stream::Empty, Some(last)) => {
                    plan.meter.report(self.start.min(last.end) as usize, last.end as usize)?
                }
                _ => plan.meter.check()?,
            }
            let start = self.start as usize;
            plan.stream.fill(out, start + 1, plan.meter)?;
            let rows = &self.open[self.taken..];
            self.taken += out.write_some(rows, |row| Square { start, arm: row.arm as usize });
        }
        Ok(())
    }
}
