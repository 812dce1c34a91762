//! Replaces values by their ranks among the different values.

use crate::model::{Meter, Result};
use crate::sequence::Key;
use crate::sys::{memory, sort};

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Placed {
    key: u64,
    at: u32,
}

/// Writes the ranks of each stretch of keys from its position on. Returns the number of ranks.
pub fn rank<'k, K: Key + 'k>(
    stretches: impl Iterator<Item = (usize, &'k [K])> + Clone,
    ranks: &mut [u32],
    meter: Meter,
) -> Result<usize> {
    const PIECE: usize = 1 << 16;
    let pieces = stretches.flat_map(|(at, keys)| (at..).step_by(PIECE).zip(keys.chunks(PIECE)));
    let (mut least, mut most) = (u64::MAX, 0);
    for (_, keys) in pieces.clone() {
        meter.check()?;
        for key in keys {
            (least, most) = (least.min(key.unsigned()), most.max(key.unsigned()));
        }
    }
    // Samples, letters and counts lie close together, and need no sort.
    if most.saturating_sub(least) < ranks.len() as u64 {
        let slot = |key: &K| (key.unsigned() - least) as usize;
        let mut table = memory::filled(most.saturating_sub(least) as usize + 1, 0u32, meter)?;
        for (_, keys) in pieces.clone() {
            meter.check()?;
            keys.iter().for_each(|key| table[slot(key)] = 1);
        }
        let mut alphabet = 0;
        for (done, entry) in table.iter_mut().enumerate() {
            meter.silent().tick(done, 0)?;
            alphabet += std::mem::replace(entry, alphabet);
        }
        for (at, keys) in pieces {
            meter.report(at, ranks.len())?;
            ranks[at..].iter_mut().zip(keys).for_each(|(rank, key)| *rank = table[slot(key)]);
        }
        return Ok(alphabet as usize);
    }

    let mut sorted = memory::with_capacity(ranks.len())?;
    for (at, keys) in pieces {
        meter.check()?;
        sorted.extend(
            keys.iter().zip(at as u32..).map(|(key, at)| Placed { key: key.unsigned(), at }),
        );
    }
    sort::by_key(&mut sorted, meter.part(0.1, 0.9), |placed| placed.key)?;
    let (mut alphabet, mut previous) = (0, None);
    for (done, &Placed { key, at }) in sorted.iter().enumerate() {
        meter.part(0.9, 1.0).tick(done, sorted.len())?;
        alphabet += usize::from(previous.replace(key) != Some(key));
        ranks[at as usize] = alphabet as u32 - 1;
    }
    Ok(alphabet)
}
