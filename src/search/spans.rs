//! Reads a plan as spans: joins its stream's squares into rows, and merges its own rows in.

use super::cursor::Reader;
use super::plan::Plan;
use crate::model::{Result, Span, Square};
use crate::sys::Output;
use crate::sys::memory::{self, TryGrow};

#[derive(Default)]
pub struct Joiner {
    /// Spans made of the stream, of which `taken` have been handed out.
    joined: Vec<Span>,
    taken: usize,
    /// How many of the plan's rows have been handed out.
    rows_taken: usize,
    /// For each arm, where its latest span ends.
    ends: Vec<u32>,
    stream_ended: bool,
}

impl Joiner {
    /// Each span is followed to its end at once, so none waits for a long one before it.
    fn join_batch(&mut self, plan: &mut Plan) -> Result<()> {
        let mut batch = [Square::default(); 256];
        let mut batch = Output::over(&mut batch);
        plan.stream.fill(&mut batch, usize::MAX, plan.meter)?;
        self.stream_ended = !batch.is_full();
        self.joined.clear();
        self.taken = 0;
        for &Square { start, arm } in batch.written() {
            memory::grow(&mut self.ends, arm + 1, 0)?;
            if start >= self.ends[arm] as usize {
                let (kind, end) = plan.stream.row_from(Square { start, arm }, plan.meter)?;
                self.ends[arm] = end as u32;
                self.joined.try_push(Span { start, arm, count: end - start, kind })?;
            }
        }
        Ok(())
    }
}

impl Reader for Joiner {
    type Item = Span;

    fn fill(&mut self, plan: &mut Plan, out: &mut Output<Span>) -> Result<()> {
        while !out.is_full() {
            plan.meter.check()?;
            while self.taken == self.joined.len() && !self.stream_ended {
                self.join_batch(plan)?;
            }
            let row = plan.rows.get(self.rows_taken).map(|row| row.span());
            out.push(match (self.joined.get(self.taken), row) {
                (Some(&joined), _) if row.is_none_or(|row| joined.start <= row.start) => {
                    self.taken += 1;
                    joined
                }
                (_, Some(row)) => {
                    self.rows_taken += 1;
                    row
                }
                _ => break,
            });
        }
        Ok(())
    }
}
