//! Frequent shapes, after Li et al. (arXiv 2411.19511). Each is a node of the tree.

use crate::model::{Meter, Result};
use crate::suffix_tree::Tree;
use crate::sys::memory::{self, TryGrow};
use crate::sys::sort;
use std::ops::Range;

/// A shape that occurs often. Overlapping occurrences count.
///
/// ```
/// use opsquares::{Index, Motif, Motifs, Sequence};
///
/// let index = Index::new(&Sequence::new(&[1, 3, 2, 4, 9, 6])?, None)?;
/// let Motif { start, length, count } = index.motifs(2, Motifs::Maximal, None)?[0];
/// assert_eq!((start, length, count), (0, 3, 2));
/// # Ok::<(), opsquares::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(C)]
pub struct Motif {
    /// Where its leftmost occurrence starts.
    pub start: usize,
    /// The number of its values.
    pub length: usize,
    /// The number of its occurrences.
    pub count: usize,
}

/// Which of the frequent shapes are listed. An extension adds one value, on the left or the right.
///
/// ```
/// use opsquares::{Index, Motifs, Sequence};
///
/// let index = Index::new(&Sequence::new(&[1, 3, 2, 4, 9, 6])?, None)?;
/// assert!(index.motifs(2, Motifs::Closed, None)?.len() > index.motifs(2, Motifs::Maximal, None)?.len());
/// # Ok::<(), opsquares::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Motifs {
    /// Those with no frequent extension.
    #[default]
    Maximal,
    /// Those with no extension that occurs as often as they do.
    Closed,
}

pub fn mine(tree: &Tree, min_count: usize, which: Motifs, meter: Meter) -> Result<Vec<Motif>> {
    let mut motifs = match which {
        Motifs::Maximal => maximal(tree, min_count, meter.part(0.0, 0.8))?,
        Motifs::Closed => closed(tree, min_count, meter.part(0.0, 0.8))?,
    };
    let key = |&[start, length, _]: &Packed| u64::from(start) << 32 | u64::from(length);
    sort::by_every_bit(&mut motifs, meter.part(0.8, 1.0), key)?;
    memory::tabulate(motifs.len(), meter, |index| {
        let [start, length, count] = motifs[index].map(|number| number as usize);
        Motif { start, length, count }
    })
}

/// A motif's fields.
type Packed = [u32; 3];

/// For each place, that of the suffix one value longer, or its own for the whole text. The lookups
/// miss the cache, and overlap only in a loop of their own.
fn places_before(tree: &Tree, meter: Meter) -> Result<Vec<u32>> {
    memory::tabulate(tree.suffixes.len(), meter, |place| {
        tree.places[tree.suffixes[place].saturating_sub(1) as usize]
    })
}

/// A node branches, so no extension to the right keeps its count. One to the left does if the
/// suffixes just before its own all match one value further.
fn closed(tree: &Tree, min_count: usize, meter: Meter) -> Result<Vec<Packed>> {
    let before = places_before(tree, meter)?;
    let mut motifs = Vec::new();
    let leaf = |place: usize| [tree.suffixes[place], before[place], !before[place]];
    for_each_node(tree, min_count, meter, leaf, |length, leaves, [start, first, not_last]| {
        // The leaves of a longer shape that occurs as often would lie side by side.
        let (first, last) = (first as usize, !not_last as usize);
        let extends = start > 0
            && last - first + 1 == leaves.len()
            && tree.lce_of_places(first, last) > length as usize;
        if extends { Ok(()) } else { motifs.try_push([start, length, leaves.len() as u32]) }
    })?;
    Ok(motifs)
}

/// The frequent nodes with no frequent child, less those that the longest frequent shape at the
/// position before one of their suffixes goes past.
fn maximal(tree: &Tree, min_count: usize, meter: Meter) -> Result<Vec<Packed>> {
    let (len, suffixes) = (tree.suffixes.len(), &tree.suffixes);
    let mut longest_at = memory::filled(len, 0, meter)?;
    // The leaves that a deeper node has claimed, and the nodes that had none such.
    let (mut claimed, mut lowest) = (Vec::<Range<u32>>::new(), Vec::new());
    let leaf = |place: usize| [suffixes[place]];
    for_each_node(tree, min_count, meter.part(0.0, 0.8), leaf, |length, leaves, [start]| {
        let mut end = leaves.end;
        if claimed.last().is_none_or(|inner| inner.start < leaves.start) {
            lowest.try_push((leaves.start, [start, length, leaves.len() as u32]))?;
        }
        loop {
            let inner = claimed.pop_if(|inner| inner.start >= leaves.start);
            for place in inner.as_ref().map_or(leaves.start, |inner| inner.end)..end {
                meter.silent().tick(place as usize, 0)?;
                longest_at[place as usize] = length;
            }
            let Some(inner) = inner else { return claimed.try_push(leaves) };
            end = inner.start;
        }
    })?;
    let mut before = places_before(tree, meter)?;
    for piece in before.chunks_mut(1 << 16) {
        meter.check()?;
        piece.iter_mut().for_each(|place| *place = longest_at[*place as usize]);
    }
    if let Some(&first) = tree.places.first() {
        before[first as usize] = 0;
    }
    let mut motifs = Vec::new();
    for (done, &(first, motif @ [_, length, count])) in lowest.iter().enumerate() {
        let mut longest = 0;
        for piece in before[first as usize..][..count as usize].chunks(4096) {
            meter.part(0.8, 1.0).tick(done, lowest.len()).and_then(|()| meter.check())?;
            longest = piece.iter().fold(longest, |most, &length| most.max(length));
        }
        if longest <= length {
            motifs.try_push(motif)?;
        }
    }
    Ok(motifs)
}

/// Visits the nodes with enough leaves, children first, with each one's depth, its leaves, and the
/// least of each number that `leaf` gives for them.
#[inline(always)]
fn for_each_node<const N: usize>(
    tree: &Tree,
    min_count: usize,
    meter: Meter,
    leaf: impl Fn(usize) -> [u32; N],
    mut visit: impl FnMut(u32, Range<u32>, [u32; N]) -> Result<()>,
) -> Result<()> {
    let lcp = tree.lcp.values();
    let merge = |a: [u32; N], b: [u32; N]| std::array::from_fn(|index| a[index].min(b[index]));
    // The open nodes above the current leaf: each one's depth, first leaf and minima so far.
    let mut path: Vec<(u32, u32, [u32; N])> = Vec::new();
    for end in 1..=lcp.len() {
        meter.tick(end, lcp.len())?;
        let common = lcp.get(end).copied().unwrap_or(0);
        let (mut first, mut least) = (end as u32 - 1, leaf(end - 1));
        while let Some((depth, from, others)) = path.pop_if(|node| node.0 >= common) {
            (first, least) = (from, merge(least, others));
            if depth > common && end - first as usize >= min_count {
                meter.check()?;
                visit(depth, first..end as u32, least)?;
            }
        }
        path.try_push((common, first, least))?;
    }
    Ok(())
}
