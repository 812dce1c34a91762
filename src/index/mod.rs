//! Questions about shapes: the index and its motifs, matching without one, and the paper's small tools.

mod matches;
mod motifs;
mod pattern;
mod shape;

pub use motifs::{Motif, Motifs};
pub use shape::Code;

use crate::model::{Error, Meter, Monitor, Result};
use crate::sequence::Sequence;
use crate::suffix_tree::{END, Fingerprints, Matching, Text, Tree};
use crate::sys::{memory, sort};
use std::fmt;
use std::ops::Range;

/// Compares the shapes of any two windows of a sequence, and finds a shape at any level.
///
/// It does not borrow the sequence, and any number of threads may use it at once.
///
/// ```
/// use opsquares::{Index, Sequence};
///
/// let index = Index::new(&Sequence::new(&[60, 64, 62, 67, 72, 69])?, None)?;
/// assert_eq!(index.find(&Sequence::new(&[1, 3, 2])?, None)?, [0, 3]);
/// assert_eq!(index.lce(0, 3)?, 3);
/// # Ok::<(), opsquares::Error>(())
/// ```
pub struct Index {
    text: Text,
    tree: Tree,
    fingerprints: Fingerprints,
    /// For each position and the end, the number of values before the next gap.
    room: Vec<u32>,
}

impl Index {
    /// Builds the index in O(n log n) time and O(n) words.
    ///
    /// # Errors
    /// [`Error::TreeTooLong`], [`Error::OutOfMemory`] and [`Error::Cancelled`].
    pub fn new(sequence: &Sequence, monitor: Option<&Monitor>) -> Result<Self> {
        let meter = Meter::start(monitor);
        let mut text = Text::whole(sequence, meter.part(0.0, 0.1))?;
        text.speed_up_long_windows(meter.part(0.1, 0.2))?;
        let tree = Tree::new(&mut text, Matching::Shape, meter.part(0.2, 0.95))?;
        let fingerprints = Fingerprints::new(&tree, meter)?;
        let mut room = memory::filled(text.len() + 1, 0, meter)?;
        let mut values = 0;
        for (room, ranks) in room.rchunks_mut(1 << 16).zip(text.ranks().rchunks(1 << 16)) {
            meter.check()?;
            for (room, &rank) in room.iter_mut().zip(ranks).rev() {
                values = if rank == END { 0 } else { values + 1 };
                *room = values;
            }
        }
        meter.finish()?;
        Ok(Self { text, tree, fingerprints, room })
    }

    /// The length of the longest order-isomorphic windows at two positions, in constant time.
    /// A window stops at a gap.
    ///
    /// ```
    /// use opsquares::{Index, Sequence};
    ///
    /// let index = Index::new(&Sequence::new(&[60, 64, 62, 67, 72, 69])?, None)?;
    /// assert_eq!(index.lce(0, 3)?, 3);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::OutOfRange`].
    pub fn lce(&self, first: usize, second: usize) -> Result<usize> {
        self.check_window(first, 1)?;
        self.check_window(second, 1)?;
        Ok(if first == second { self.room[first] as usize } else { self.tree.lce(first, second) })
    }

    /// Whether the windows of `len` values at two positions are order-isomorphic, in constant time.
    /// A window with a gap matches none.
    ///
    /// ```
    /// use opsquares::{Index, Sequence};
    ///
    /// let index = Index::new(&Sequence::new(&[60, 64, 62, 67, 72, 69])?, None)?;
    /// assert!(index.isomorphic(0, 3, 3)? && !index.isomorphic(0, 1, 2)?);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::OutOfRange`].
    pub fn isomorphic(&self, first: usize, second: usize, len: usize) -> Result<bool> {
        self.check_window(first, len)?;
        self.check_window(second, len)?;
        Ok(len == 0 || self.lce(first, second)? >= len)
    }

    /// A name for the shape of the `2^level` values at `start`, in constant time. Within one index
    /// and level, two windows have the same name exactly when they are order-isomorphic.
    ///
    /// ```
    /// use opsquares::{Index, Sequence};
    ///
    /// let index = Index::new(&Sequence::new(&[60, 64, 62, 67, 72, 69])?, None)?;
    /// assert_eq!(index.fingerprint(0, 1)?, index.fingerprint(2, 1)?);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::OutOfRange`] and [`Error::Gap`].
    pub fn fingerprint(&self, start: usize, level: u32) -> Result<u64> {
        self.check_values(start, 1usize.checked_shl(level).unwrap_or(usize::MAX))?;
        Ok(self.fingerprints.get(&self.tree, start, level as usize).into())
    }

    /// The character oracle: how the value at `start + offset` stands among the `offset` values
    /// from `start`, in O(log σ).
    ///
    /// ```
    /// use opsquares::{Code, Index, Sequence};
    ///
    /// let index = Index::new(&Sequence::new(&[60, 64, 62, 67, 72, 69])?, None)?;
    /// assert_eq!(index.code(0, 2)?, Code { less: 1, equal: 0 });
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::OutOfRange`] and [`Error::Gap`].
    pub fn code(&self, start: usize, offset: usize) -> Result<Code> {
        self.check_values(start, offset.saturating_add(1))?;
        Ok(Code::at(&self.text, start, offset))
    }

    /// The starts of all windows that are order-isomorphic to `pattern`, ascending. For `m` values
    /// it takes O((m + log n) log σ), plus the output.
    ///
    /// ```
    /// use opsquares::{Index, Sequence};
    ///
    /// let index = Index::new(&Sequence::new(&[60, 64, 62, 67, 72, 69])?, None)?;
    /// assert_eq!(index.find(&Sequence::new(&[2, 1])?, None)?, [1, 4]);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Sequence::matches`].
    pub fn find(&self, pattern: &Sequence, monitor: Option<&Monitor>) -> Result<Vec<usize>> {
        let meter = Meter::start(monitor);
        let leaves = &self.tree.suffixes[self.places_of(pattern, meter.part(0.0, 0.5))?];
        let mut starts = memory::tabulate(leaves.len(), meter, |i| leaves[i] as usize)?;
        sort::by_key(&mut starts, meter.part(0.5, 1.0), |&start| start as u64)?;
        meter.finish()?;
        Ok(starts)
    }

    /// The number of windows that [`find`](Self::find) returns, without listing them.
    pub fn count(&self, pattern: &Sequence, monitor: Option<&Monitor>) -> Result<usize> {
        let meter = Meter::start(monitor);
        let places = self.places_of(pattern, meter)?;
        meter.finish()?;
        Ok(places.len())
    }

    /// The shapes that occur at least `min_count` times, wherever they stand, in ascending
    /// `(start, length)`. It takes O(n).
    ///
    /// ```
    /// use opsquares::{Index, Motif, Motifs, Sequence};
    ///
    /// let index = Index::new(&Sequence::new(&[1, 3, 2, 4, 9, 6])?, None)?;
    /// assert_eq!(index.motifs(2, Motifs::Maximal, None)?, [Motif { start: 0, length: 3, count: 2 }]);
    /// # Ok::<(), opsquares::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::MinCount`] for a count below 2, [`Error::OutOfMemory`] and [`Error::Cancelled`].
    pub fn motifs(
        &self,
        min_count: usize,
        which: Motifs,
        monitor: Option<&Monitor>,
    ) -> Result<Vec<Motif>> {
        if min_count < 2 {
            return Err(Error::MinCount { min_count });
        }
        let meter = Meter::start(monitor);
        let motifs = motifs::mine(&self.tree, min_count, which, meter)?;
        meter.finish()?;
        Ok(motifs)
    }

    /// Binary search that reads each value of the pattern once: a leaf that parts from the best
    /// match so far, above where the pattern does, needs no look at the values.
    fn places_of(&self, pattern: &Sequence, meter: Meter) -> Result<Range<usize>> {
        if pattern.is_empty() {
            return Err(Error::EmptyPattern);
        }
        let (pattern, tree) = (Text::without_gaps(pattern, meter)?, &self.tree);
        let (mut open, mut best, mut matched) = (0..self.text.len(), 0, 0);
        while !open.is_empty() {
            let place = open.start.midpoint(open.end);
            let is_before = if matched > 0 && tree.lce_of_places(best, place) < matched {
                place < best
            } else {
                let start = tree.suffixes[place] as usize;
                (best, matched) =
                    (place, self.text.extend_match(start, &pattern, 0, matched, meter)?);
                if matched == pattern.len() {
                    let also_matches = |other: usize| tree.lce_of_places(place, other) >= matched;
                    let before =
                        sort::gallop(place - open.start, |step| also_matches(place - step));
                    let after =
                        sort::gallop(open.end - 1 - place, |step| also_matches(place + step));
                    return Ok(place - before..place + 1 + after);
                }
                self.text.symbol(start, matched) < pattern.symbol(0, matched)
            };
            open = if is_before { place + 1..open.end } else { open.start..place };
        }
        Ok(0..0)
    }

    fn check_window(&self, start: usize, len: usize) -> Result<()> {
        let fits = start.checked_add(len).is_some_and(|end| end <= self.text.len());
        if fits { Ok(()) } else { Err(Error::OutOfRange { start, len }) }
    }

    fn check_values(&self, start: usize, len: usize) -> Result<()> {
        self.check_window(start, len)?;
        let room = self.room[start] as usize;
        if room < len { Err(Error::Gap { position: start + room }) } else { Ok(()) }
    }
}

impl fmt::Debug for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Index").field("len", &self.text.len()).finish_non_exhaustive()
    }
}
