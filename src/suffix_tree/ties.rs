//! Orders the suffixes whose packed prefixes are equal, however long they go on to match.
//!
//! Each group of them is a treap, filled in the order of the text. If a suffix matched an earlier
//! one for `m` values, the next matches that one's successor for `m - 1`, and its search starts
//! there. A node knows its match with the two ancestors that bound it, so no symbol that has
//! matched is read again. That makes O(n) symbols and an expected O(n log n) steps.

use super::text::{END, Matching, SHORT_WINDOW, Text};
use crate::model::{Meter, Result};
use crate::sys::memory;

/// No node, and no group.
pub const NONE: u32 = u32::MAX;
/// A symbol that has not been read. Real ones are below it, or `END`.
const UNREAD: u32 = END - 1;

const BEFORE: usize = 0;
const AFTER: usize = 1;

pub struct Group {
    /// The place of its first suffix in the order.
    pub place: u32,
    pub root: u32,
}

/// How a suffix stands to the nearest ancestor on one side.
#[derive(Clone, Copy)]
struct Bound {
    common: u32,
    /// The suffix's own symbol after the match.
    symbol: u32,
}

impl Bound {
    fn at(common: u32) -> Self {
        Self { common, symbol: UNREAD }
    }
}

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Node {
    start: u32,
    parent: u32,
    children: [u32; 2],
    bounds: [Bound; 2],
}

pub struct Ties<'a> {
    text: &'a mut Text,
    matching: Matching,
    /// All suffixes of a group match this far. A missing bound counts as such a match.
    depth: u32,
    /// In the order of the text.
    nodes: Vec<Node>,
    /// A node that the next suffix is known to match, and how far.
    hint: (u32, u32),
    meter: Meter<'a>,
}

impl<'a> Ties<'a> {
    pub fn new(
        text: &'a mut Text,
        matching: Matching,
        depth: u32,
        count: usize,
        meter: Meter<'a>,
    ) -> Result<Self> {
        let nodes = memory::with_capacity(count)?;
        Ok(Self { text, matching, depth, nodes, hint: (NONE, 0), meter: meter.silent() })
    }

    #[inline(always)]
    fn node(&mut self, id: u32) -> &mut Node {
        &mut self.nodes[id as usize]
    }

    #[inline(always)]
    fn symbol(&mut self, start: u32, depth: u32) -> Result<u32> {
        let (start, depth) = (start as usize, depth as usize);
        if depth > SHORT_WINDOW {
            self.meter.check()?;
            if self.matching == Matching::Shape {
                self.text.speed_up_long_windows(self.meter)?;
            }
        }
        Ok(match self.matching {
            Matching::Shape => self.text.symbol(start, depth),
            Matching::Word => self.text.rank(start + depth),
        })
    }

    /// Adds a suffix. Every tied suffix must come, in the order of the text.
    #[inline(always)]
    pub fn insert(&mut self, start: u32, group: &mut Group) -> Result<()> {
        let (id, bounds) = (self.nodes.len() as u32, [Bound::at(self.depth); 2]);
        let mut new = Node { start, parent: NONE, children: [NONE; 2], bounds };
        let (witness, known) = std::mem::replace(&mut self.hint, (NONE, 0));
        let mut next = group.root;
        if witness != NONE {
            next = self.highest_match(witness, known);
            new.bounds = self.node(next).bounds.map(|bound| Bound::at(bound.common));
        }
        let (mut side, mut best) = (BEFORE, (NONE, 0));
        while next != NONE {
            let bound;
            (side, bound) = self.compare(&mut new, next, if best.0 == NONE { known } else { 0 })?;
            new.bounds[1 - side] = bound;
            if bound.common > best.1 {
                best = (next, bound.common);
            }
            (new.parent, next) = (next, self.node(next).children[side]);
        }
        // With one value less the two still tie, so the suffixes after them are the next nodes.
        if best.1 > self.depth {
            self.hint = (best.0 + 1, best.1 - 1);
        }
        self.nodes.push(new);
        if new.parent != NONE {
            self.node(new.parent).children[side] = id;
        }
        while self.node(id).parent != NONE && priority(id) > priority(self.node(id).parent) {
            self.rotate_up(id);
        }
        if self.node(id).parent == NONE {
            group.root = id;
        }
        Ok(())
    }

    /// The highest node that matches `witness` for `length` values. All that do are below it.
    fn highest_match(&mut self, witness: u32, length: u32) -> u32 {
        let (mut highest, mut current) = (witness, witness);
        let mut common = self.node(witness).bounds.map(|bound| bound.common);
        while common[BEFORE].max(common[AFTER]) >= length && self.node(current).parent != NONE {
            let parent = self.node(current).parent;
            let side = usize::from(self.node(parent).children[BEFORE] == current);
            if common[side] >= length {
                highest = parent;
            }
            common[side] = common[side].min(self.node(parent).bounds[side].common);
            current = parent;
        }
        highest
    }

    /// The side of `other` that `new` belongs on, and their match, which is at least `known`.
    /// The two have the same bounding ancestors.
    #[inline(always)]
    fn compare(&mut self, new: &mut Node, other: u32, known: u32) -> Result<(usize, Bound)> {
        let near = usize::from(new.bounds[AFTER].common > new.bounds[BEFORE].common);
        let Node { start, bounds, .. } = *self.node(other);
        let (mut mine, mut theirs) = (new.bounds[near], bounds[near]);
        if known > mine.common {
            (mine, theirs) = (Bound::at(known), Bound::at(known));
        } else if mine.common < theirs.common {
            return Ok((1 - near, mine));
        } else if mine.common > theirs.common {
            return Ok((near, Bound::at(theirs.common)));
        }
        loop {
            if mine.symbol == UNREAD {
                mine.symbol = self.symbol(new.start, mine.common)?;
            }
            if theirs.symbol == UNREAD {
                theirs.symbol = self.symbol(start, mine.common)?;
            }
            if mine.common == bounds[near].common {
                (new.bounds[near], self.node(other).bounds[near]) = (mine, theirs);
            }
            if mine.symbol != theirs.symbol || mine.symbol == END {
                return Ok((usize::from(mine.symbol >= theirs.symbol), mine));
            }
            mine = Bound::at(mine.common + 1);
            theirs = mine;
        }
    }

    fn rotate_up(&mut self, id: u32) {
        let node = *self.node(id);
        let parent = *self.node(node.parent);
        // The side of the node that its parent lies on.
        let side = usize::from(parent.children[BEFORE] == id);
        let (between, inner) = (node.bounds[side].common, node.children[side]);
        if parent.bounds[side].common < between {
            self.node(id).bounds[side] = parent.bounds[side];
        }
        (self.node(id).parent, self.node(id).children[side]) = (parent.parent, node.parent);
        let lowered = self.node(node.parent);
        (lowered.parent, lowered.children[1 - side]) = (id, inner);
        lowered.bounds[1 - side] = Bound::at(between);
        if inner != NONE {
            self.node(inner).parent = node.parent;
        }
        if parent.parent != NONE {
            let above = &mut self.node(parent.parent).children;
            above[usize::from(above[AFTER] == node.parent)] = id;
        }
    }

    /// Writes a group's suffixes in order, and after the first each one's match with the one before.
    pub fn write(&self, group: &Group, suffixes: &mut [u32], lcp: &mut [u32]) -> Result<()> {
        let node = |id: u32| &self.nodes[id as usize];
        let first_below = |mut id: u32| {
            while node(id).children[BEFORE] != NONE {
                id = node(id).children[BEFORE];
            }
            id
        };
        let (mut place, mut id) = (group.place as usize, first_below(group.root));
        loop {
            self.meter.tick(place, 0)?;
            let current = node(id);
            suffixes[place] = current.start;
            place += 1;
            if current.children[AFTER] != NONE {
                id = first_below(current.children[AFTER]);
                lcp[place] = node(id).bounds[BEFORE].common;
                continue;
            }
            while node(id).parent != NONE && node(node(id).parent).children[AFTER] == id {
                id = node(id).parent;
            }
            id = node(id).parent;
            if id == NONE {
                return Ok(());
            }
            lcp[place] = current.bounds[AFTER].common;
        }
    }
}

/// A fixed scramble of the node's number stands in for a random priority.
fn priority(id: u32) -> u64 {
    let mixed = u64::from(id).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93)
}
