//! Seeds of any period, in linear time: the distance from a word to its last occurrence.
//!
//! Inside a repeat those distances crowd about the period, and elsewhere they scatter. Only one word
//! in 8 is noted, by its hash. One in 8 of those goes to a second table instead, and so on, so each
//! table remembers 8 times as far back as the one before, and all of them fit the cache.

use super::letters::Letters;
use crate::model::{Meter, Result};
use crate::repeats::model::Seed;
use crate::repeats::series::parts;
use crate::sys::memory::{self, TryGrow};
use std::ops::Range;

/// A word has 14 bases, or fewer letters of a larger alphabet.
const WORD_BITS: u32 = 28;

const TABLES: usize = 7;
const MOST_SLOTS: usize = 1 << 12;

/// The distances of one trail differ by no more than this from word to word.
const DRIFT: usize = 64;

/// Words that have come about the same distance before.
#[derive(Clone, Default)]
struct Trail {
    lag: usize,
    words: u32,
    /// The ends of the first and the latest.
    ends: Range<usize>,
    /// The same for those in a row that have just the latest distance, and for the longest such row.
    streak: Range<usize>,
    best: (Range<usize>, usize),
}

impl Trail {
    fn is_open(&self, end: usize) -> bool {
        self.words > 0 && end <= self.ends.end + 4 * DRIFT + self.lag / 8
    }

    /// A seed must show half a copy. It comes after those of the race, the denser first.
    fn close(&mut self, word: usize, seeds: &mut Vec<Seed>) -> Result<()> {
        let Self { ends, words, best: (streak, lag), .. } = std::mem::take(self);
        if words < 3 || 2 * ends.len() < lag {
            return Ok(());
        }
        let copies = |ends: Range<usize>| ends.start.saturating_sub(lag + word)..ends.end;
        let bits = words as f32 / ends.len() as f32;
        seeds.try_push(Seed {
            range: copies(ends),
            period: lag as f64,
            streak: Some(copies(streak)),
            bits,
        })
    }
}

/// Adds the seeds with a period above `shortest`.
pub fn search(
    letters: &Letters,
    shortest: usize,
    seeds: &mut Vec<Seed>,
    meter: Meter,
) -> Result<()> {
    let (all, shift) = (letters.all(), letters.alphabet.clamp(2, 256).next_power_of_two().ilog2());
    let (word_len, slots) =
        (WORD_BITS.div_ceil(shift), (all.len() / 2).next_power_of_two().min(MOST_SLOTS));
    // Bits that have left the word fall off the top of the product.
    let factor = 0x9e37_79b1u32 << (u32::BITS - shift * word_len);
    let mut latest = memory::filled(TABLES * slots, (0u32, 0u32), meter.silent())?;
    let mut trails = memory::tabulate(slots / 4 + 1, meter.silent(), |_| Trail::default())?;
    let (mut word, mut noted) = (0u32, [(0, 0); 256]);
    for part in parts(all.clone(), noted.len() / 2) {
        meter.tick(part.start, all.len())?;
        let mut count = 0u8;
        for (end, &letter) in (part.start as u32 + 1..).zip(letters.within(part)) {
            word = word << shift ^ letter as u32;
            let hash = word.wrapping_mul(factor);
            noted[usize::from(count)] = (hash, end);
            count += u8::from(hash >> 29 == 5);
        }
        for &(hash, end) in &noted[..count.into()] {
            let table = ((hash << 3).leading_zeros() as usize / 3).min(TABLES - 1);
            let slot = (hash.wrapping_mul(0x85eb_ca6b) >> 20) as usize & (slots - 1);
            let (last_hash, last_end) =
                std::mem::replace(&mut latest[table * slots + slot], (hash, end));
            let lag = (end - last_end) as usize;
            if (last_hash == hash) & (lag > shortest) {
                add(&mut trails, end as usize, lag, word_len as usize, seeds)?;
            }
        }
    }
    trails.iter_mut().try_for_each(|trail| trail.close(word_len as usize, seeds))
}

/// A trail has the slot of its first distance, so it is looked for beside this one's too.
fn add(
    trails: &mut [Trail],
    end: usize,
    lag: usize,
    word: usize,
    seeds: &mut Vec<Seed>,
) -> Result<()> {
    let slots = [1, 0, 2].map(|beside| (lag / DRIFT + beside) % trails.len());
    let is_near =
        |&slot: &usize| trails[slot].is_open(end) && trails[slot].lag.abs_diff(lag) <= DRIFT;
    let (mut trail, own) = (Trail::default(), slots[0]);
    if let Some(near) = slots.into_iter().find(is_near) {
        trail = std::mem::take(&mut trails[near]);
    } else if trails[own].is_open(end) && trails[own].words > 1 {
        return Ok(());
    }
    trails[own].close(word, seeds)?;
    if trail.words == 0 {
        trail.ends.start = end;
    }
    if trail.lag != lag {
        trail.streak.start = end;
    }
    (trail.lag, trail.words, trail.ends.end, trail.streak.end) = (lag, trail.words + 1, end, end);
    if trail.streak.len() >= trail.best.0.len() {
        trail.best = (trail.streak.clone(), lag);
    }
    // A long trail makes several seeds, in case one fit does not get through it.
    if trail.ends.len() >= 2 * lag {
        trail.close(word, seeds)?;
    }
    trails[own] = trail;
    Ok(())
}
