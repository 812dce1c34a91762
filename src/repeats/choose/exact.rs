//! Repeats of `EXACT` overlap only at their ends. A fit that overlaps more is cut back.

use super::{Kept, Queue, overlap, uncovered};
use crate::model::Result;
use crate::repeats::fit::exact::{Fit, Fitter};
use crate::sys::memory::TryGrow;

/// The best of `fits`, which lie in the fitter's window.
pub fn choose(fits: Vec<Fit>, fitter: &mut Fitter) -> Result<impl Iterator<Item = Fit> + use<>> {
    let (mut queue, mut kept) =
        (Queue::new(), Kept::<Fit>::new(&fitter.letters.window, fitter.meter)?);
    fits.into_iter().try_for_each(|fit| queue.push(fit.rank(), fit))?;
    let mut taken = Vec::new();
    while let Some(fit) = queue.pop() {
        fitter.meter.check()?;
        let range = fit.path.range();
        for number in kept.overlapping(&range)? {
            let (other, Fit { path, .. }) = &kept.items[number];
            // The last letters of one repeat can well be the first of the next.
            let at_ends =
                (range.len().min(other.len()) / 4).min(8 + path.width.max(fit.path.width));
            if overlap(&range, other).len() > at_ends {
                taken.try_push(other.clone())?;
            }
        }
        if taken.is_empty() {
            kept.insert(range, fit)?;
            continue;
        }
        for part in uncovered(&range, &mut taken)?
            .into_iter()
            .filter(|part| 2 * part.len() >= 3 * fit.path.width)
        {
            if let Some(part) = fitter.rate_within(&fit.path, part)?
                && let Some(fit) = fitter.trimmed(part)?
            {
                queue.push(fit.rank(), fit)?;
            }
        }
    }
    Ok(kept.items.into_iter().map(|(_, fit)| fit))
}
