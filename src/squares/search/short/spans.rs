//! Streams the spans of squares with short arms, from the bits of their blocks.

use super::{Filter, Listed, Short};
use crate::model::{Arms, Kinds, Meter, Query, Result, Span, Square};
use crate::sequence::Sequence;
use crate::sequence::planes::{bits_at, first_set, join, set_bits};
use crate::simd::dispatch;
use crate::squares::scan::SHORT_ARMS;
use crate::squares::scan::short::block::Block;
use crate::squares::scan::short::listing::{Listing, unpack_one};
use crate::squares::scan::short::starts::{STARTS, Starts, WORDS};
use crate::sys::Output;
use std::iter::zip;
use std::ops::Range;

/// A block's squares, joined into spans.
struct Links<'a> {
    /// The squares of one kind, and the exact ones if both kinds are wanted.
    blocks: (Block<'a>, Option<Block<'a>>),
    /// The squares that begin a span.
    firsts: Starts,
    /// The squares that go on with the span of the start before.
    follows: Starts,
    /// For each of the blocks, the arms whose span may go on past the last start. Bit 0 is arm 1.
    last: [u64; 2],
}

/// What the links of any block are made with.
struct Rules<'a> {
    sequence: &'a Sequence,
    kinds: Kinds,
    filter: Filter<'a>,
}

impl<'a> Links<'a> {
    fn new(rules: &Rules<'a>) -> Result<Self> {
        let Rules { sequence, kinds, .. } = *rules;
        let blocks = if kinds == Kinds::ORDER | Kinds::EXACT {
            (Block::new(sequence, Kinds::ORDER)?, Some(Block::new(sequence, Kinds::EXACT)?))
        } else {
            (Block::new(sequence, kinds)?, None)
        };
        Ok(Self {
            blocks,
            firsts: Starts::new(sequence.len())?,
            follows: Starts::new(sequence.len())?,
            last: [0; 2],
        })
    }

    /// Moves on to up to `words` words of starts from `base`.
    fn search(
        &mut self,
        rules: &mut Rules,
        base: usize,
        words: usize,
        arms: Arms,
        meter: Meter,
    ) -> Result<()> {
        let words = words.min((rules.sequence.len() - base).div_ceil(64));
        self.firsts.reset(words);
        self.follows.reset(words);
        if rules.filter.keeps_all() && is_mid_slope(rules.sequence, base..base + 64 * words) {
            for bit in set_bits(self.last[0] | self.last[1]) {
                self.follows.edit(bit + 1, 1).fill(u64::MAX);
            }
            return Ok(());
        }
        let blocks = std::iter::once(&mut self.blocks.0).chain(&mut self.blocks.1);
        for (block, last) in blocks.zip(&mut self.last) {
            rules.filter.search(block, base, words, arms, meter)?;
            let before = std::mem::take(last);
            dispatch!(rules.sequence.backend, |_| for arm in block.found.arms() {
                // The squares that the next start's may follow, after a word for the start before.
                let (squares, mut leads) = (block.found.of(arm), [0; 1 + WORDS]);
                leads[0] = before >> (arm - 1) << 63;
                leads[1..][..words].copy_from_slice(squares);
                let (firsts, follows) = (self.firsts.edit(arm, 1), self.follows.edit(arm, 1));
                let words_in = zip(squares, zip(&leads, &leads[1..]));
                for ((first, follow), (squares, (&low, &high))) in
                    zip(zip(firsts, follows), words_in)
                {
                    let joined = squares & join(low, high, 63);
                    *first |= squares & !joined;
                    *follow |= joined;
                }
                *last |= leads[words] >> 63 << (arm - 1);
            });
        }
        Ok(())
    }

    /// The first offset from `from` whose square, if any, follows none.
    fn span_end(&self, arm: usize, from: usize) -> usize {
        let mut end = from;
        while end < 64 * self.follows.words {
            let (run, rest) = (self.follows.from(arm, end).trailing_ones() as usize, 64 - end % 64);
            end += run;
            if run < rest {
                break;
            }
        }
        end
    }
}

/// Whether the short windows at `starts`, and at the start before, lie in one monotone stretch. No
/// span begins or ends there.
fn is_mid_slope(sequence: &Sequence, starts: Range<usize>) -> bool {
    let (planes, end) = (sequence.planes(), starts.end + 2 * SHORT_ARMS);
    starts.start > 0
        && end <= sequence.len()
        && planes.monotone_end(starts.start - 1..end) == end
        && first_set(starts.start - 1..end, |at| bits_at(planes.gaps(), at)) == end
}

pub struct ShortSpans<'a> {
    rules: Rules<'a>,
    arms: Arms,
    links: Links<'a>,
    /// Follows the spans that leave a block to their ends, so that none waits for a long one.
    scout: Option<Links<'a>>,
    /// For each arm from 1, the end of the latest span that left a block.
    ends: [usize; SHORT_ARMS],
    listing: Listing,
}

impl<'a> ShortSpans<'a> {
    pub fn new(short: &Short<'a>) -> Result<Self> {
        let (sequence, query) = (short.sequence, &short.query);
        let rules = Rules { sequence, kinds: query.kinds, filter: short.filter()? };
        let links = Links::new(&rules)?;
        Ok(Self {
            rules,
            arms: query.arms,
            links,
            scout: None,
            ends: [0; SHORT_ARMS],
            listing: Listing::default(),
        })
    }

    /// Says that the spans only serve to find the runs of `query`. See [`Block::keep_to_runs`].
    pub fn keep_to_runs(&mut self, query: &Query<'a>) {
        let (first, second) = &mut self.links.blocks;
        std::iter::once(first).chain(second).for_each(|block| block.keep_to_runs(query));
    }

    fn search_block(&mut self, base: usize, meter: Meter) -> Result<()> {
        self.links.search(&mut self.rules, base, WORDS, self.arms, meter)?;
        self.follow_open_spans(base + STARTS, meter)
    }

    /// Finds the ends of the spans that reach `at`, the end of the current block.
    fn follow_open_spans(&mut self, mut at: usize, meter: Meter) -> Result<()> {
        let last = self.links.last;
        let is_new = |bit: &usize| self.ends[*bit] < at;
        let mut open =
            set_bits(last[0] | last[1]).filter(is_new).fold(0u64, |open, bit| open | 1 << bit);
        if open == 0 {
            return Ok(());
        }
        let scout = match &mut self.scout {
            Some(scout) => scout,
            None => self.scout.insert(Links::new(&self.rules)?),
        };
        scout.last = last;
        // Most spans end at once.
        let mut words = 1;
        while open != 0 {
            meter.check()?;
            let arms =
                Arms { min: open.trailing_zeros() as usize + 1, max: open.ilog2() as usize + 1 };
            scout.search(&mut self.rules, at, words, arms, meter)?;
            for bit in set_bits(open) {
                let end = scout.span_end(bit + 1, 0);
                self.ends[bit] = at + end;
                open ^= u64::from(end < 64 * words) << bit;
            }
            (at, words) = (at + 64 * words, WORDS.min(8 * words));
        }
        Ok(())
    }
}

impl Listed for ShortSpans<'_> {
    type Item = Span;

    fn listing(&mut self) -> &mut Listing {
        &mut self.listing
    }

    fn write(&mut self, out: &mut Output<Span>, limit: usize) {
        let (base, links, ends) = (self.listing.base(), &self.links, &self.ends);
        let entries = self.listing.take(limit, out.room());
        let (follows, kinds) = (links.follows.reader(), links.blocks.0.kinds);
        let exact = links.blocks.1.as_ref().map(|exact| &exact.found);
        dispatch!(self.rules.sequence.backend, |_| out.write_all(
            entries,
            #[inline(always)]
            move |&entry| {
                let Square { start: offset, arm } = unpack_one(0, entry);
                let mut count = 1 + (follows(arm, offset) >> 1).trailing_ones() as usize;
                if (offset + count).is_multiple_of(64) {
                    let end = links.span_end(arm, offset + count);
                    let beyond = if end == STARTS { ends[arm - 1].saturating_sub(base) } else { 0 };
                    count = end.max(beyond) - offset;
                }
                let kind = exact.map_or(kinds, |exact| Kinds::of(exact.from(arm, offset) & 1 == 1));
                [Span { start: base + offset, arm, count, kind }]
            }
        ));
    }

    fn list_more(&mut self, base: Option<usize>, meter: Meter) -> Result<()> {
        base.map_or(Ok(()), |base| self.search_block(base, meter))?;
        self.listing.advance(self.rules.sequence.backend, &self.links.firsts)
    }
}
