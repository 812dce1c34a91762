//! Turns a block's bits into squares in `(start, arm)` order, without a branch for each square.
//!
//! The block has a line of bits for each arm, and the results go by start. So the bits are first
//! transposed, which gives each start a byte for arms 1 to 8, and another for 9 to 16:
//!
//! ```text
//! start    0 1 2 3             arm      1 2 3
//! arm 1    1 1 0 1             start 0  1 0 1
//! arm 2    0 1 0 0     -->     start 1  1 1 0     -->     (0, 1) (0, 3) (1, 1) (1, 2) (3, 1)
//! arm 3    1 0 0 0             start 2  0 0 0
//!                              start 3  1 0 0
//! ```
//!
//! Then the set bits become entries, in one of two ways. Both write more than they need, and move
//! on only by the number of set bits, so that the next write covers the rest.
//!
//! - Where one instruction can compress a vector, a word of 8 starts picks its entries out of a
//!   constant list of all 64. The first processors with AVX-512 do that 16 bits at a time.
//! - Elsewhere each start's byte looks up its 8 entries in a table.

use super::starts::{STARTS, Starts};
use crate::model::{Result, Square};
use crate::sequence::planes::{arms_of_bytes, set_bits};
use crate::simd::{Backend, MAX_BYTES, Simd, Vector, dispatch};
use crate::squares::scan::SHORT_ARMS;
use crate::sys::memory::{self, TryGrow};
use crate::sys::{Output, sort};
use std::ops::Range;

/// A square within a block, as [`unpack_one`] reads it. Two bytes could hold it, but vector stores
/// that are not aligned to four are slow.
pub type Entry = u32;
const _: () = assert!(STARTS <= 1 << 16);

/// The square of an entry, which is `arm << 16 | start - base`.
#[inline(always)]
pub fn unpack_one(base: usize, entry: Entry) -> Square {
    Square { start: base + (entry & 0xffff) as usize, arm: (entry >> 16) as usize }
}

/// The entry of a square whose start counts from its block's first.
#[inline(always)]
pub const fn entry(Square { start, arm }: Square) -> Entry {
    (arm << 16 | start) as Entry
}

/// Entries are listed in the order of this number.
#[inline(always)]
pub fn rank(entry: Entry) -> u32 {
    entry.rotate_left(16)
}

#[repr(align(32))]
struct Batches([[Entry; 8]; 256]);

static ARMS: Batches = Batches(arms_of_bytes());

/// The most entries that eight starts can have.
const STEP_ENTRIES: usize = 8 * SHORT_ARMS;

/// Unpacks entries of the block at `base` into as many squares.
pub fn expand(backend: Backend, base: usize, entries: &[Entry], out: &mut Output<Square>) {
    // A vector store across two cache lines costs twice as much.
    let (head, entries) = entries.split_at(out.items_to_boundary(MAX_BYTES).min(entries.len()));
    let (groups, rest) = entries.as_chunks();
    out.write_all(head, |&entry| [unpack_one(base, entry)]);
    // Borrowed, `base` would be read again after every store.
    dispatch!(backend, |simd| out.write_all(
        groups,
        #[inline(always)]
        move |group| simd.unpack(base, group).map(|[start, arm]| Square { start, arm })
    ));
    out.write_all(rest, |&entry| [unpack_one(base, entry)]);
}

/// The starts that are listed at a time: few enough that their entries stay in the nearest cache.
const SLICE_STARTS: usize = 1024;

/// The entries of one slice of starts after another.
#[derive(Default)]
pub struct Listing {
    /// The starts of the current slice.
    starts: Range<usize>,
    entries: Vec<Entry>,
    unread: Range<usize>,
}

impl Listing {
    /// The first start of the current slice's block.
    pub fn base(&self) -> usize {
        self.starts.start / STARTS * STARTS
    }

    /// The first start that has not been listed.
    pub fn end(&self) -> usize {
        self.starts.end
    }

    pub fn unread(&self) -> &[Entry] {
        &self.entries[self.unread.clone()]
    }

    pub fn skip(&mut self, count: usize) {
        self.unread.start += count;
    }

    /// Takes up to `most` of the slice's entries that start before `limit`.
    #[inline]
    pub fn take(&mut self, limit: usize, most: usize) -> &[Entry] {
        let mut count = self.unread.len().min(most);
        let is_ready =
            |count: usize| unpack_one(self.base(), self.unread()[count - 1]).start < limit;
        if limit < self.starts.end && count > 0 && !is_ready(count) {
            count = sort::gallop(count, is_ready);
        }
        self.skip(count);
        &self.entries[self.unread.start - count..self.unread.start]
    }

    /// Moves to the next slice, whose squares must be in `block`.
    pub fn advance(&mut self, backend: Backend, block: &Starts) -> Result<()> {
        self.list(backend, self.starts.end, SLICE_STARTS, block)
    }

    /// Moves to one slice that is all of the block at `base`.
    pub fn list_whole(&mut self, backend: Backend, base: usize, block: &Starts) -> Result<()> {
        self.list(backend, base, STARTS, block)
    }

    fn list(&mut self, backend: Backend, from: usize, size: usize, block: &Starts) -> Result<()> {
        let offset = from % STARTS;
        let sparse = offset == 0 && block.has_at_most(backend, 2 * block.words);
        self.starts = from..from.saturating_add(if sparse { STARTS } else { size });
        let (words, entries) =
            (offset / 64..block.words.min((offset + size) / 64), &mut self.entries);
        self.unread = 0..if sparse {
            list_sparse(block, entries)?
        } else {
            list_dense(backend, block, words, entries)?
        };
        Ok(())
    }
}

/// Writes the squares of some of the block's words to the front of `entries`, which grows as
/// needed, and returns their number. The first word must begin a vector.
fn list_dense(
    backend: Backend,
    block: &Starts,
    words: Range<usize>,
    entries: &mut Vec<Entry>,
) -> Result<usize> {
    dispatch!(backend, |simd| list_with(simd, block, words, entries))
}

/// The same for the whole block, square by square, which is faster when there are only a few.
fn list_sparse(block: &Starts, entries: &mut Vec<Entry>) -> Result<usize> {
    entries.clear();
    for arm in block.arms() {
        for (word, &bits) in block.of(arm).iter().enumerate() {
            for bit in set_bits(bits) {
                entries.try_push(entry(Square { start: 64 * word + bit, arm }))?;
            }
        }
    }
    entries.sort_unstable_by_key(|&entry| rank(entry));
    Ok(entries.len())
}

#[inline(always)]
pub(super) fn list_with<S: Simd>(
    simd: S,
    block: &Starts,
    words: Range<usize>,
    entries: &mut Vec<Entry>,
) -> Result<usize> {
    let lanes = S::BYTES / 8;
    let has_high_arms = block.arms().any(|arm| arm > 8);
    // For arms 1 to 8 and 9 to 16: a byte for each start, in one lane for each word of starts.
    let (mut low, mut high) = ([[0; MAX_BYTES / 8]; 8], [[0; MAX_BYTES / 8]; 8]);
    let mut len = 0;
    for first_word in words.clone().step_by(lanes) {
        transpose(simd, block, 1, first_word, &mut low);
        if has_high_arms {
            transpose(simd, block, 9, first_word, &mut high);
        }
        for lane in 0..lanes.min(words.end - first_word) {
            // Entries are written in whole batches, whether they are needed or not.
            const ROOM: usize = 9 * STEP_ENTRIES + 8;
            if entries.len() < len + ROOM {
                memory::grow(entries, len + 2 * ROOM, 0)?;
            }
            let (room, mut used) = (&mut entries[len..][..ROOM], 0);
            for eighth in 0..8 {
                let first = (64 * (first_word + lane) + 8 * eighth) as Entry;
                // The remainder changes nothing, but spares the bounds checks.
                let out = &mut room[used % (8 * STEP_ENTRIES)..][..STEP_ENTRIES + 8];
                used += match (low[eighth][lane], high[eighth][lane]) {
                    (low, 0) => list_compressed::<8>(simd, low, first, out).unwrap_or_else(
                        #[inline(always)]
                        || list_eight([low], first, out),
                    ),
                    (low, high) => list_all_arms(simd, [low, high], first, out),
                };
            }
            len += used;
        }
    }
    Ok(len)
}

/// For a word that has `arms` bits for each start: each bit's `arm << 3 | start`.
const fn places(arms: usize) -> [u8; 64] {
    let (mut places, mut bit) = ([0; 64], 0);
    while bit < 64 {
        places[bit] = (((bit % arms + 1) << 3) | (bit / arms)) as u8;
        bit += 1;
    }
    places
}

/// Likewise each bit's entry.
const fn entries_of_bits(arms: usize) -> [Entry; 64] {
    let (mut entries, mut bit) = ([0; 64], 0);
    while bit < 64 {
        entries[bit] = entry(Square { start: bit / arms, arm: bit % arms + 1 });
        bit += 1;
    }
    entries
}

/// Lists a whole word of squares, with `ARMS` bits for each start, if the back end can compress.
#[inline(always)]
fn list_compressed<const ARMS: usize>(
    simd: impl Simd,
    bits: u64,
    first: Entry,
    entries: &mut [Entry],
) -> Option<usize> {
    let len = bits.count_ones() as usize;
    let Some(places) = simd.compress(&const { places(ARMS) }, bits) else {
        for (index, all) in const { entries_of_bits(ARMS) }.as_chunks().0.iter().enumerate() {
            let kept = simd.compress_16(all, (bits >> (16 * index)) as u16)?;
            let before = (bits & ((1 << (16 * index)) - 1)).count_ones() as usize;
            for (entry, kept) in entries[before..][..16].iter_mut().zip(kept) {
                *entry = first | kept;
            }
        }
        return Some(len);
    };
    let mut widen = |from: usize| {
        for (entry, &place) in entries[from..][..32].iter_mut().zip(&places[from..][..32]) {
            // One product puts the arm in place beside the start, and `first` has no bit of either:
            //   place            ........ ........ aaaaasss
            //   times 2^13 + 1   ...aaaaa sss..... aaaaasss
            //   masked           ...aaaaa ........ .....sss
            *entry = first | ((Entry::from(place) * (1 << 13 | 1)) & 0x1f_0007);
        }
    };
    widen(0);
    if len > 32 {
        widen(32);
    }
    Some(len)
}

/// Lists the squares of 8 starts, some of which have an arm above 8.
#[inline(always)]
fn list_all_arms(simd: impl Simd, groups: [u64; 2], first: Entry, entries: &mut [Entry]) -> usize {
    // Four bytes, with a zero byte after each: dcba becomes 0d0c0b0a.
    let spread = |bytes: u64| {
        let pairs = (bytes & 0xffff) | (bytes & 0xffff_0000) << 16;
        (pairs | pairs << 8) & 0x00ff_00ff_00ff_00ff
    };
    let mut len = 0;
    for start in [0, 4] {
        let bits = spread(groups[0] >> (8 * start)) | spread(groups[1] >> (8 * start)) << 8;
        match list_compressed::<16>(simd, bits, first + start, &mut entries[len..]) {
            Some(count) => len += count,
            None => return list_eight(groups, first, entries),
        }
    }
    len
}

/// Lists the squares of 8 starts, given a byte for each start and group of 8 arms.
#[inline(always)]
fn list_eight<const GROUPS: usize>(
    groups: [u64; GROUPS],
    first: Entry,
    entries: &mut [Entry],
) -> usize {
    let mut len = 0;
    for start in 0..8 {
        for (index, group) in groups.into_iter().enumerate() {
            let arms = (group >> (8 * start)) as u8;
            let mut batch = ARMS.0[usize::from(arms)];
            for entry in &mut batch {
                *entry = (*entry | first) + (start | (8 * index as Entry) << 16);
            }
            // The remainder changes nothing, but spares a bounds check.
            entries[len % STEP_ENTRIES..][..8].copy_from_slice(&batch);
            len += arms.count_ones() as usize;
        }
    }
    len
}

/// From a word of starts for each of 8 arms to a byte of arms for each start, in every lane.
#[inline(always)]
fn transpose<S: Simd>(
    simd: S,
    block: &Starts,
    first_arm: usize,
    first_word: usize,
    out: &mut [[u64; MAX_BYTES / 8]; 8],
) {
    let mut lines = [simd.splat(0); 8];
    for (index, line) in lines.iter_mut().enumerate() {
        *line = block.vector(simd, first_arm + index, first_word);
    }
    let halves = simd.splat(u16::MAX).shr(32);
    let quarters = halves.xor(halves.shl(16));
    // First the bits within each byte trade places with the lines, and then the bytes do.
    transpose_within_bytes(simd, &mut lines);
    swap_bits::<_, 4>(&mut lines, 32, halves);
    swap_bits::<_, 2>(&mut lines, 16, quarters);
    swap_bits::<_, 1>(&mut lines, 8, simd.splat(0x00ff));
    for (line, out) in lines.into_iter().zip(out) {
        line.store(out);
    }
}

/// Bit j of a byte in line i becomes bit i of that byte in line j.
#[inline(always)]
pub(super) fn transpose_within_bytes<S: Simd>(simd: S, lines: &mut [S::Vector; 8]) {
    swap_bits::<_, 4>(lines, 4, simd.splat(0x0f0f));
    swap_bits::<_, 2>(lines, 2, simd.splat(0x3333));
    swap_bits::<_, 1>(lines, 1, simd.splat(0x5555));
}

/// Between lines `STEP` apart, swaps the later one's bits under `mask` with the earlier one's bits
/// `shift` above them. That transposes each square of four parts, and three sizes of square make
/// a whole transpose of 8 by 8:
///
/// ```text
/// earlier   a b          a c
/// later     c d   -->    b d
/// ```
#[inline(always)]
fn swap_bits<V: Vector, const STEP: usize>(lines: &mut [V; 8], shift: usize, mask: V) {
    for earlier in 0..8 {
        if earlier & STEP == 0 {
            let change = lines[earlier].shr(shift).xor(lines[earlier + STEP]).and(mask);
            lines[earlier] = lines[earlier].xor(change.shl(shift));
            lines[earlier + STEP] = lines[earlier + STEP].xor(change);
        }
    }
}
