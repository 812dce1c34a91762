//! How many different words or shapes the squares of one arm can have. Once all have stood, every
//! later square of that arm is a copy. DNA has had all its shortest words within a few pages.

use crate::model::{Kinds, Meter, Result};
use crate::sequence::planes::bits_at;
use crate::sequence::{Key, Sequence, with_keys};
use crate::simd::{Simd, dispatch};
use crate::suffix_tree::Matching;

/// Words are counted if the sequence has up to this many different values.
const FEW_VALUES: usize = 8;

/// The arms that are counted.
pub const ARMS: usize = 4;

/// For each arm from 1, the number of classes that squares of `kinds` can fall into, if it is known.
pub fn classes(
    sequence: &Sequence,
    matching: Matching,
    kinds: Kinds,
    meter: Meter,
) -> Result<[Option<usize>; ARMS]> {
    let [order, exact] = match matching {
        // A pair rises, falls or stays. Two rises interleave in 13 ways, as do two falls, and two
        // ties in 3. One of each is exact.
        Matching::Shape => [[Some(2), Some(26), None, None], [Some(1), Some(3), None, None]],
        Matching::Word => {
            let values = dispatch!(sequence.backend, |simd| with_keys!(sequence.keys(), |keys| {
                few_values(simd, sequence, keys, meter)
            }))?;
            values.map_or([[None; ARMS]; 2], words)
        }
    };
    let wanted =
        |kind: Kinds, count: Option<usize>| if kinds.contains(kind) { count } else { Some(0) };
    Ok(std::array::from_fn(|index| {
        Some(wanted(Kinds::ORDER, order[index])? + wanted(Kinds::EXACT, exact[index])?)
    }))
}

/// The words of each kind and arm over this many values.
fn words(values: usize) -> [[Option<usize>; ARMS]; 2] {
    // An arm of 2 that rises or falls may be followed by any other that does, and so may a tie.
    let unequal = values * values.saturating_sub(1);
    let rises = unequal / 2;
    let order = [Some(unequal), Some(2 * rises * rises.saturating_sub(1) + unequal), None, None];
    [order, std::array::from_fn(|index| Some(values.pow(index as u32 + 1)))]
}

/// The number of different values, if they are few.
#[inline(always)]
fn few_values<K: Key>(
    simd: impl Simd,
    sequence: &Sequence,
    keys: &[K],
    meter: Meter,
) -> Result<Option<usize>> {
    let (mut known, mut count) = ([K::ZERO; FEW_VALUES], 0);
    for (word, group) in keys.as_chunks::<64>().0[..sequence.len().div_ceil(64)].iter().enumerate()
    {
        meter.silent().tick(word, 0)?;
        let mut new = !bits_at(sequence.planes().gaps(), 64 * word);
        loop {
            if count > 0 {
                new &= simd.test_each(
                    group,
                    #[inline(always)]
                    |key| known.iter().fold(true, |all, &other| all & (key != other)),
                );
            }
            if new == 0 {
                break;
            } else if count == FEW_VALUES {
                return Ok(None);
            }
            // The places that are left hold it too.
            known[count..].fill(group[new.trailing_zeros() as usize]);
            count += 1;
        }
    }
    Ok(Some(count))
}
