//! Finds the squares whose far arms hold a long groove of a short period, as in a satellite. Far
//! sampling would find a hit at every turn there.

use crate::model::{Arms, Meter, Result};
use crate::sequence::planes::{DIGEST_REACH, DISTANCES, Planes, bits_at, set_bits};
use crate::sequence::trial::Path;
use crate::squares::scan::slopes;
use crate::squares::scan::slopes::breaks::{self, Tract};
use crate::squares::scan::verify::Verifier;
use crate::squares::scan::verify::grooves::{Groove, has_period};
use crate::sys::memory::TryGrow;
use std::ops::Range;

/// The longest short period. Grooves with a longer one are left to sampling.
const SHORT_PERIODS: usize = 16;

/// The values of such a groove that is long enough to matter.
pub const LONG: usize = 48;

/// The values that tell a short period. One such window in every `LONG - WINDOW` is looked at.
const WINDOW: usize = 2 * SHORT_PERIODS + DIGEST_REACH;
const _: () = assert!(SHORT_PERIODS + DISTANCES < WINDOW && WINDOW < LONG);

/// The least short period of the `len` values from `at`.
#[inline(always)]
fn short_period(planes: Planes, at: usize, len: usize) -> Option<usize> {
    debug_assert!(len >= WINDOW);
    let bits = bits_at(planes.digest(), at) as u32;
    let alike = |period: usize| u64::from((bits ^ bits >> period) as u16 == 0) << period;
    let candidates = (2..SHORT_PERIODS + 1).fold(0, |all, period| all | alike(period));
    set_bits(candidates).find(|&period| has_period(planes, at..at + len, period))
}

/// Whether [`search`] owns the left arms that hold the `LONG` values from `at`.
#[inline(always)]
pub fn begins_at(planes: Planes, at: usize) -> bool {
    short_period(planes, at, LONG).is_some()
}

/// Finds the squares of the verifier's segment whose arms hold a long groove of a short period, and
/// no slope. Those whose arms show no break are left to the searches of multiples and hinges.
pub fn search(verifier: &mut Verifier, arms: Arms) -> Result<()> {
    let mut tracts = Vec::new();
    for_each(verifier.planes(), verifier.segment(), verifier.meter(), |groove| {
        verifier.sequence().note(Path::ShortGrooveListed);
        if groove.values().len() >= arms.min {
            verifier.add_groove(groove)?;
        }
        tracts.try_push(Tract::new(groove.values()))
    })?;
    breaks::search(verifier, &tracts, LONG, arms)
}

/// Visits the short grooves of a segment in order, but for those whose period holds a slope.
pub fn for_each(
    planes: Planes,
    segment: Range<usize>,
    meter: Meter,
    mut visit: impl FnMut(Groove) -> Result<()>,
) -> Result<()> {
    let mut at = segment.start;
    while at + WINDOW <= segment.end {
        meter.check()?;
        let period = if slopes::any_in(planes, at, WINDOW) {
            None
        } else {
            short_period(planes, at, WINDOW)
        };
        let Some(period) = period else {
            at += LONG - WINDOW;
            continue;
        };
        let groove = Groove::extend(planes, at..at + WINDOW, period, 0, &segment);
        at = groove.values().end + 1 - WINDOW;
        if groove.values().len() >= LONG {
            visit(groove)?;
        }
    }
    Ok(())
}
