//! Shares the tasks of a search among its threads. The tasks do not depend on the number of threads,
//! so neither do the rows.

use crate::model::{Meter, Result};
use crate::sys::parallel;

/// The threads of one search, and the workspace of a search that has just one.
pub struct Crew<'a, Workspace> {
    pub threads: usize,
    pub workspace: &'a mut Workspace,
}

impl<Workspace: Default> Crew<'_, Workspace> {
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
            work(task, workspace, meter).and_then(|()| meter.finish())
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
