//! How far the runs so far reach, by period. They come by start, so a run lies inside one of a
//! smaller period exactly when such a one reaches as far.

use crate::model::Result;
use crate::squares::scan::SHORT_ARMS;

#[derive(Default)]
pub struct Cover {
    /// For each short period from 1, the greatest end among the runs of a smaller one.
    short: [u32; SHORT_ARMS],
    /// The greatest end among the runs of any short period.
    any_short: u32,
    /// The long periods and their ends, both falling.
    long: Vec<(u32, u32)>,
}

impl Cover {
    /// The greatest end of a run with a period below this one.
    #[inline(always)]
    pub fn end_below(&self, period: usize) -> u32 {
        if period <= SHORT_ARMS {
            return self.short[period - 1];
        }
        let below = self.long.partition_point(|&(other, _)| other as usize >= period);
        self.long.get(below).map_or(0, |&(_, end)| end).max(self.any_short)
    }

    /// The run must reach further than any other of its period or below.
    #[inline(always)]
    pub fn add(&mut self, start: usize, period: usize, end: usize) -> Result<()> {
        let (start, period, end) = (start as u32, period as u32, end as u32);
        if period as usize <= SHORT_ARMS {
            self.short[period as usize..].iter_mut().for_each(|reach| *reach = end.max(*reach));
            self.any_short = self.any_short.max(end);
        } else if (end - start) / 2 > period {
            while self.long.pop_if(|&mut (_, reach)| reach <= start).is_some() {}
            let from = self.long.partition_point(|&(_, reach)| reach > end);
            let to = self.long.partition_point(|&(other, _)| other >= period);
            self.long.try_reserve(1)?;
            self.long.drain(from..to);
            self.long.insert(from, (period, end));
        }
        Ok(())
    }
}
