//! Makes whole the fits of `EXACT` that cross tiles.
//!
//! The tiles have aligned nearly all of a long repeat already, so their paths are joined. Only a path
//! that is still open after that is aligned again, which is the work of one thread.

use super::exact::{Fit, Fitter};
use super::{Open, nearly_reaches};
use crate::model::{Meter, Result};
use crate::repeats::align::Path;
use crate::sys::memory::TryGrow;
use std::ops::Range;

/// A fit, and where its tile's window may have stopped it.
pub type Pending = (Fit, Open);

struct Joined {
    path: Path,
    open: Open,
    /// Whether it is made of several paths.
    has_seam: bool,
}

impl Fitter<'_> {
    /// The whole fits that come of `pending`, which are in order of their starts and cover `range`.
    pub fn across_tiles(
        &mut self,
        pending: Vec<Pending>,
        range: &Range<usize>,
    ) -> Result<Vec<Fit>> {
        // The paths that have outgrown their tiles, and are not yet passed.
        let (mut fits, mut grown) = (Vec::new(), Vec::<Path>::new());
        for Joined { path, open, has_seam } in joined(pending, self.meter)? {
            let start = path.range().start;
            while let Some(passed) = grown.iter().position(|path| path.range().end <= start) {
                self.split(grown.remove(passed), &mut fits)?;
            }
            if self.one_stands_for(&grown, &path)? {
                continue;
            } else if open.either() {
                let limits = open.earliest(start).max(range.start)..range.end;
                let further = self.take_further(path, limits)?;
                further.map_or(Ok(()), |fit| grown.try_push(fit.path))?;
            } else if has_seam {
                grown.try_push(path)?;
            } else {
                let fit = self.rate(path)?;
                self.keep(fit, &mut fits)?;
            }
        }
        grown.into_iter().try_for_each(|path| self.split(path, &mut fits))?;
        Ok(fits)
    }

    /// Whether one of `grown` covers `path`, and has its width or does as well there with a part of it.
    fn one_stands_for(&mut self, grown: &[Path], path: &Path) -> Result<bool> {
        let (own, width, mut own_rank) = (path.range(), path.width, None);
        for other in grown.iter().filter(|other| nearly_reaches(&other.range(), &own)) {
            if other.width.abs_diff(width) <= width / 8 {
                return Ok(true);
            } else if (width.div_ceil(8)..width).contains(&other.width)
                && let Some(part) = self.rate_within(other, own.clone())?
            {
                if own_rank.is_none() {
                    own_rank = self.rate_within(path, own.clone())?.map(|fit| fit.rank());
                }
                if own_rank.is_none_or(|rank| part.rank() >= rank) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

/// Joins each path to one before it that is open at its end, if they fall into step.
fn joined(pending: Vec<Pending>, meter: Meter) -> Result<Vec<Joined>> {
    let (mut joined, mut open_ended) = (Vec::<Joined>::new(), Vec::<usize>::new());
    'paths: for (Fit { path, .. }, open) in pending {
        meter.check()?;
        open_ended.retain(|&number| {
            joined[number].open.end && joined[number].path.range().end > path.range().start
        });
        for &number in &open_ended {
            let earlier = &mut joined[number];
            if earlier.path.join(&path)? {
                (earlier.open.end, earlier.has_seam) = (open.end, true);
                continue 'paths;
            }
        }
        open_ended.try_push(joined.len())?;
        joined.try_push(Joined { path, open, has_seam: false })?;
    }
    Ok(joined)
}
