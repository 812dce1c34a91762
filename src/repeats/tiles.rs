//! Cuts a series into tiles, which bound the memory of a search and let threads share it.
//!
//! A tile takes seeds from its core, and lets fits reach into a margin on either side. A fit that
//! gets to the end of that is *open*, and is taken further once all tiles are done. The tiles do not
//! depend on the number of threads, so neither do the rows.
//!
//! ```text
//!   margin |      core      | margin
//! [--------|----------------|--------]
//!                  [--------|----------------|--------]
//! ```

use super::fit::{CORE, Workspace};
use crate::model::{Meter, Result};
use crate::sys::parallel;
use std::ops::Range;

pub struct Tile {
    pub core: Range<usize>,
    /// The core and its margins.
    pub window: Range<usize>,
    /// What no other tile's window covers.
    pub own: Range<usize>,
}

/// The tiles of `len` positions, whose margins hold two copies of the greatest period.
pub fn of(len: usize, max_period: usize) -> impl Iterator<Item = Tile> + Clone + Send {
    let margin = max_period.saturating_mul(2).saturating_add(512);
    let size = CORE.max(margin.saturating_mul(8));
    (0..len).step_by(size).map(move |start| {
        let end = len.min(start.saturating_add(size));
        Tile {
            core: start..end,
            window: start.saturating_sub(margin)..len.min(end.saturating_add(margin)),
            own: if start == 0 { 0 } else { start + margin }..if end == len {
                len
            } else {
                end - margin
            },
        }
    })
}

/// The threads of one search, and the workspace of a search that has just one.
pub struct Crew<'a> {
    pub threads: usize,
    pub workspace: &'a mut Workspace,
}

impl Crew<'_> {
    /// Does `work` for each of `tasks`, which come with their sizes. Those add up to `total`.
    pub fn share<Task>(
        &mut self,
        tasks: impl Iterator<Item = (Task, usize)> + Send,
        total: usize,
        meter: Meter,
        work: impl Fn(Task, &mut Workspace, Meter) -> Result<()> + Sync,
    ) -> Result<()> {
        let mut done = 0;
        let mut tasks = tasks.map(|(task, size)| {
            done += size;
            (task, meter.steps(done - size, size, total))
        });
        let work = |(task, meter): (Task, Meter), workspace: &mut Workspace| {
            work(task, workspace, meter.silent()).and_then(|()| meter.finish())
        };
        if self.threads == 1 {
            return tasks.try_for_each(|task| work(task, self.workspace));
        }
        parallel::share(self.threads, tasks, meter, |tasks| {
            let mut workspace = Workspace::default();
            for task in tasks {
                work(task, &mut workspace)?;
            }
            Ok(())
        })
    }
}
