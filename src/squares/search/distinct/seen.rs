//! Drops the short squares that have stood before. It looks up only those that no shortcut settles.

use super::census;
use super::checklist::Checklist;
use super::firsts::{Firsts, Scope};
use super::lone::Lone;
use super::untied::Untied;
use crate::model::{Arms, Kinds, Meter, Query, Result};
use crate::sequence::planes::{bit_range, bits_at, first_set, join, set_bits};
use crate::sequence::{Sequence, with_keys};
use crate::simd::{Simd, dispatch};
use crate::squares::scan::SHORT_ARMS;
use crate::squares::scan::short::block::Block;
use crate::squares::scan::short::starts::WORDS;
use crate::suffix_tree::Matching;
use crate::sys::memory;
use std::ops::Range;

/// From this arm on, words that are lone are common enough to be worth a filter.
const LONE_ARM: usize = 2;

pub struct Seen<'a> {
    sequence: &'a Sequence,
    matching: Matching,
    arms: Arms,
    /// The query's. Spans of both kinds come in a block for each.
    kinds: Kinds,
    /// Where each of many series starts, and then the length. Shortcuts that speak of the whole
    /// sequence are then left out.
    series: Option<&'a [usize]>,
    tables: [Firsts; SHORT_ARMS],
    /// These stand in for the tables of the arms 1 and 2, if words are that few. The first block makes them.
    checklists: Option<[Option<Checklist>; 2]>,
    /// Stretches that are known to stand earlier too, with both ends ascending.
    copies: Vec<Range<usize>>,
    /// Made once it promises to spare the tables enough.
    lone: Option<Lone>,
    /// The least arm that `lone` speaks of.
    lone_arm: usize,
    /// For the shortest arms, how many classes there can be. The first block counts them.
    classes: Option<[Option<usize>; census::ARMS]>,
    /// For those arms, a start before which all have stood.
    all_seen_by: [usize; census::ARMS],
    /// For the shapes of a whole sequence.
    untied: Option<Untied>,
    /// The starts and hashes of the squares that are being looked up.
    batch: Vec<(u32, u32)>,
}

impl<'a> Seen<'a> {
    /// There is none if the query wants every occurrence.
    pub fn new(
        sequence: &'a Sequence,
        query: &Query,
        known_copies: &[Range<usize>],
        series: Option<&'a [usize]>,
    ) -> Result<Option<Self>> {
        let Some(matching) = Matching::of(query.distinct) else { return Ok(None) };
        let copies = memory::tabulate(known_copies.len(), Meter::UNWATCHED, |index| {
            known_copies[index].clone()
        })?;
        let (tables, batch) = Default::default();
        Ok(Some(Self {
            sequence,
            matching,
            arms: query.arms,
            kinds: query.kinds,
            series,
            tables,
            checklists: None,
            copies,
            lone: None,
            lone_arm: LONE_ARM,
            classes: None,
            all_seen_by: [usize::MAX; census::ARMS],
            untied: (matching == Matching::Shape && series.is_none()).then(Untied::default),
            batch,
        }))
    }

    /// Drops the squares of a block that repeat an earlier word or shape. Each class's leftmost
    /// square must come before its duplicates, but may come twice.
    pub fn drop_duplicates(&mut self, block: &mut Block, meter: Meter) -> Result<()> {
        self.prepare_shortcuts(block, meter)?;
        self.drop_monotone_duplicates(block);
        // Longest first: if a square is a duplicate, then so is every shorter one at its start.
        let (base, mut duplicates) = (block.base, self.inside_copies(block.base));
        let (shortest, longest) =
            (block.found.arms().next().unwrap_or(1), block.found.arms().last().unwrap_or(0));
        let planes = self.sequence.planes();
        for arm in (shortest..=longest).rev() {
            if let Some(untied) = &self.untied {
                dispatch!(self.sequence.backend, |_| untied.mark(
                    planes,
                    block,
                    arm,
                    &mut duplicates
                ));
            }
            self.mark_duplicates(arm, base, block.found.of(arm), &mut duplicates, meter)?;
            block.found.change(arm, |starts| {
                starts.iter_mut().zip(&duplicates).for_each(|(starts, bits)| *starts &= !bits);
            });
            if let Some(untied) = &mut self.untied {
                untied.count(planes, block, arm);
            }
        }
        for (index, classes) in self.classes.into_iter().flatten().enumerate() {
            let list = self.checklists.iter().flatten().nth(index).and_then(Option::as_ref);
            if classes == Some(list.map_or(self.tables[index].len(), |list| list.len)) {
                self.all_seen_by[index] =
                    self.all_seen_by[index].min(base + 64 * block.found.words);
            }
        }
        Ok(())
    }

    /// The least arm that can have anything new from `base` on.
    pub fn least_new_arm(&self, base: usize) -> usize {
        let is_spent = |&arm: &usize| self.all_seen_by.get(arm - 1).is_some_and(|&by| by <= base);
        self.arms.min + (self.arms.min..).take_while(is_spent).count()
    }

    fn prepare_shortcuts(&mut self, block: &Block, meter: Meter) -> Result<()> {
        let (sequence, is_whole) = (self.sequence, self.series.is_none());
        if is_whole && self.classes.is_none() {
            self.classes = Some(census::classes(sequence, self.matching, self.kinds, meter)?);
        }
        if self.matching == Matching::Shape {
            return Ok(());
        }
        if self.lone.is_none() && self.many_are_new(block) {
            let whole = [0, sequence.len()];
            let series = self.series.unwrap_or(&whole);
            self.lone = Some(if self.is_continuous(block) {
                self.lone_arm = 1;
                Lone::for_short_arms::<1>(sequence, series, meter)?
            } else {
                Lone::for_short_arms::<LONE_ARM>(sequence, series, meter)?
            });
        }
        if is_whole && self.checklists.is_none() {
            self.checklists = Some(Checklist::for_each_arm(sequence, self.arms, meter)?);
        }
        Ok(())
    }

    /// Bytes repeat their short words unless the tables show otherwise, and wider keys seldom do.
    fn many_are_new(&self, block: &Block) -> bool {
        if self.sequence.key_width() == 1 {
            return self.tables[LONE_ARM - 1..].iter().map(Firsts::len).sum::<usize>()
                > self.sequence.len() / 8;
        }
        let counts = block
            .found
            .arms()
            .filter(|&arm| arm >= LONE_ARM)
            .map(|arm| block.found.count(self.sequence.backend, arm));
        block.kinds.contains(Kinds::ORDER) && counts.sum::<usize>() > 16 * WORDS
    }

    /// Whether the block has wide keys and no ties. Then even a pair seldom stands twice.
    fn is_continuous(&self, block: &Block) -> bool {
        let end = (self.sequence.len() - 1).min(block.base + 64 * block.found.words);
        let ties = |at: usize| {
            let [rises, falls] = self.sequence.planes().steps(at);
            !(rises | falls | bits_at(self.sequence.planes().gaps(), at))
        };
        self.sequence.key_width() >= 4 && first_set(block.base..end, ties) == end
    }

    /// The starts from `base` on at which any short square lies inside a known copy.
    fn inside_copies(&self, base: usize) -> [u64; WORDS] {
        let mut inside = [0; WORDS];
        let copies =
            &self.copies[self.copies.partition_point(|copy| copy.end < base + 2 * SHORT_ARMS)..];
        for copy in copies.iter().take_while(|copy| copy.start < base + 64 * WORDS) {
            let starts = copy.start.saturating_sub(base)..copy.end + 1 - base - 2 * SHORT_ARMS;
            let words = inside.iter_mut().enumerate().take(starts.end.div_ceil(64));
            for (word, inside) in words.skip(starts.start / 64) {
                *inside |=
                    bit_range(starts.start.saturating_sub(64 * word)..starts.end - 64 * word);
            }
        }
        inside
    }

    /// On a plateau a square is the same word as the one before it, and on a slope the same shape.
    fn drop_monotone_duplicates(&self, block: &mut Block) {
        let (planes, base, words) = (self.sequence.planes(), block.base, block.found.words);
        dispatch!(self.sequence.backend, |_| {
            // Bit `i` says that the value at `base + i + 1` goes on from the two before it.
            let mut goes_on = [0; WORDS + 1];
            for (word, goes_on) in
                goes_on[..=words].iter_mut().enumerate().skip(usize::from(base == 0))
            {
                let at = base + 64 * word;
                let ([rises, falls], [rose, fell]) = (planes.steps(at), planes.steps(at - 1));
                let turns = match self.matching {
                    Matching::Word => rises | falls | rose | fell,
                    Matching::Shape => (rises ^ rose) | (falls ^ fell),
                };
                *goes_on = !(turns | bits_at(planes.gaps(), at - 1));
            }
            let (mut inside, mut steps) = (goes_on, 1);
            for arm in block.found.arms() {
                while steps < 2 * arm - 1 {
                    let mut any = 0;
                    for word in 0..WORDS {
                        inside[word] &= join(goes_on[word], goes_on[word + 1], steps);
                        any |= inside[word];
                    }
                    if any == 0 {
                        return;
                    }
                    steps += 1;
                }
                for (starts, inside) in block.found.edit(arm, 1).iter_mut().zip(&inside) {
                    *starts &= !inside;
                }
            }
        })
    }

    /// Sets the bit in `duplicates` of each of `starts` whose square stood before. Both are bits from
    /// `base` on, and bits that are set already are passed over.
    fn mark_duplicates(
        &mut self,
        arm: usize,
        base: usize,
        starts: &[u64],
        duplicates: &mut [u64; WORDS],
        meter: Meter,
    ) -> Result<()> {
        let Self { sequence, matching, batch, .. } = self;
        let (firsts, matching) = (&mut self.tables[arm - 1], *matching);
        if let Some(Some(list)) = self.checklists.as_mut().and_then(|lists| lists.get_mut(arm - 1))
        {
            dispatch!(sequence.backend, |simd| with_keys!(sequence.keys(), |keys| {
                for (group, (starts, duplicates)) in
                    (base / 64..).zip(starts.iter().zip(duplicates))
                {
                    let unknown = starts & !*duplicates;
                    *duplicates |= match arm {
                        _ if unknown == 0 => 0,
                        1 => list.duplicates(simd, keys, 2, group, unknown),
                        _ => list.duplicates(simd, keys, 4, group, unknown),
                    };
                }
            }));
            return Ok(());
        }
        let lone = self.lone.as_ref().filter(|_| arm >= self.lone_arm);
        dispatch!(sequence.backend, |simd| {
            let mut unknown = [0; WORDS];
            for (unknown, (starts, duplicates)) in
                unknown.iter_mut().zip(starts.iter().zip(&*duplicates))
            {
                *unknown = starts & !duplicates;
            }
            if let Some(lone) = lone {
                lone.keep_shared(base, 2 * (arm - self.lone_arm) + 1, &mut unknown);
            }
            let busy = simd.test_each(&unknown, |word| word != 0);
            batch.clear();
            for word in set_bits(busy) {
                let unknown = unknown[word % WORDS];
                let (first, mut rest) = ((base + 64 * word) as u32, unknown);
                batch.try_reserve(64)?;
                // An iterator of known length lets `extend` leave out its checks.
                batch.extend((0..unknown.count_ones()).map(|_| {
                    let bit = rest.trailing_zeros();
                    rest &= rest - 1;
                    (first + bit, 0)
                }));
            }
            let whole = [0, sequence.len()];
            let scope = Scope { sequence, matching, series: self.series.unwrap_or(&whole) };
            firsts.mark_duplicates(simd, scope, arm, batch, (base, duplicates), meter)
        })
    }
}
