//! Parts an `EXACT` fit where its unit changes.
//!
//! Forty copies of `ATTTC` among copies of `ATTTT` pass for flawed ones, and so do `CCG`s after `CAG`s.
//! But real flaws scatter, and these crowd: one column has the same other letter in copy after copy.
//! The fit is cut before and after the longest such crowd, if the parts then score more.

use super::exact::{Fit, Fitter};
use super::widened;
use crate::model::Result;
use crate::repeats::align::Path;
use crate::repeats::read::{GAP, Letter};
use crate::sys::memory::{self, TryGrow};
use std::ops::Range;

/// No position is gone through more often than this.
const MOST_DEPTH: usize = 8;

/// The copies that a crowd needs, and the bits that each cut must gain.
const LEAST_CROWD: i32 = 4;
const CUT: f32 = 6.0;

/// The copies on each side of a crowd by which a cut is judged.
const NEAR_COPIES: usize = 32;

/// One other letter in one column: the copies that have it less those that do not, since `start`.
#[derive(Clone, Copy)]
struct Crowd {
    letter: Letter,
    lead: i32,
    start: u32,
}

impl Fitter<'_> {
    /// Adds to `fits` the fit of `path`, or those of its parts.
    pub fn split(&mut self, path: Path, fits: &mut Vec<Fit>) -> Result<()> {
        let (mut next, mut waiting) = (Some((path, 0)), Vec::new());
        while let Some((path, depth)) = next.take().or_else(|| waiting.pop()) {
            let fit = self.rate(path)?;
            let may_split = depth < MOST_DEPTH && fit.path.copies() >= 2.0 * f64::from(LEAST_CROWD);
            match if may_split { self.stretch_to_cut_out(&fit)? } else { None } {
                Some(stretch) => parts(&fit.path, &stretch)?
                    .try_for_each(|part| waiting.try_push((part, depth + 1)))?,
                None => self.keep(fit, fits)?,
            }
        }
        Ok(())
    }

    /// The stretch of the longest crowd, if it pays to cut there. `fit` was rated last.
    fn stretch_to_cut_out(&mut self, Fit { path, unit }: &Fit) -> Result<Option<Range<usize>>> {
        let Some(crowd) = self.longest_crowd(path, &unit.letters)? else { return Ok(None) };
        let stretch = crowd.start.saturating_sub(path.width / 2)..crowd.end + (path.width - 1) / 2;
        // Copies that lie further off would score the same either way.
        let around = widened(&stretch, (NEAR_COPIES * path.width).max(4096), &path.range());
        let mut near = if around == path.range() { None } else { path.within(around)? };
        let uncut = if let Some(near) = &mut near { self.learn(near)?.score } else { unit.score };
        let mut score = CUT;
        for mut part in parts(near.as_ref().unwrap_or(path), &stretch)? {
            let unit = self.learn(&mut part)?;
            score += if self.admits(&part) { (unit.score - CUT).max(0.0) } else { 0.0 };
        }
        Ok((score > uncut + 1.0).then_some(stretch))
    }

    fn longest_crowd(&self, path: &Path, unit: &[Letter]) -> Result<Option<Range<usize>>> {
        let mut crowds =
            memory::filled(path.width, Crowd { letter: GAP, lead: 0, start: 0 }, self.meter)?;
        let mut longest = (LEAST_CROWD - 1, None);
        path.visit(self.meter, |cell| {
            let (letter, crowd) = (self.letters.at(cell.position), &mut crowds[cell.column]);
            if letter == unit[cell.column]
                || letter == GAP
                || (crowd.lead > 1 && letter != crowd.letter)
            {
                crowd.lead = (crowd.lead - 1).max(0);
                return;
            }
            if crowd.lead == 0 || letter != crowd.letter {
                *crowd = Crowd { letter, lead: 0, start: cell.position as u32 };
            }
            crowd.lead = crowd.lead.saturating_add(1);
            if crowd.lead > longest.0 {
                longest = (crowd.lead, Some(crowd.start as usize..cell.position + 1));
            }
        })?;
        Ok(longest.1)
    }
}

/// The parts of `path` before `stretch`, in it and after it.
fn parts(path: &Path, stretch: &Range<usize>) -> Result<impl Iterator<Item = Path> + use<>> {
    let parts = [
        path.within(0..stretch.start)?,
        path.within(stretch.clone())?,
        path.within(stretch.end..usize::MAX)?,
    ];
    Ok(parts.into_iter().flatten())
}
