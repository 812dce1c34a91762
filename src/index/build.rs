//! McCreight's construction, for a tree in which a suffix link may have no node to end at.
//!
//! Dropping a window's first value can merge the branches after it, so the target of a link may lie
//! inside an edge. A link therefore holds some ancestor of its target, and moves down whenever a
//! walk from it passes a deeper one. Those walks have no proven linear bound. If they ever outrun
//! their allowance, [`Ancestors`] takes over from the links, which bounds the total by O(n log n).

use super::ancestors::Ancestors;
use super::nodes::{Edge, Id, LEAF, Node, Nodes, ROOT};
use super::text::{SHORT_WINDOW, Text};
use super::{END, Matching};
use crate::model::{Meter, Result};
use crate::simd::prefetch;
use crate::sys::memory;
use std::hint::select_unpredictable;

/// The nodes that walks from links may pass, for each suffix. Ordinary series need about one.
pub const WALK_ALLOWANCE: usize = 16;

struct Builder<'a> {
    text: &'a mut Text,
    matching: Matching,
    tree: Nodes,
    ancestors: Option<Ancestors>,
    walked: usize,
    meter: Meter<'a>,
}

/// A leaf's parent, and that node's parent if the leaf has just made it.
#[derive(Clone, Copy)]
struct Head {
    node: Id,
    split_from: Id,
}

/// The tree, and for each suffix the longest match that it has with an earlier one.
pub fn build(
    text: &mut Text,
    matching: Matching,
    allowance: usize,
    meter: Meter,
) -> Result<(Nodes, Vec<u32>)> {
    let len = text.len();
    let tree = Nodes::new(len, meter)?;
    let mut builder =
        Builder { text, matching, tree, ancestors: None, walked: 0, meter: meter.silent() };
    let mut earlier_matches = memory::with_capacity(len)?;
    let mut head = Head { node: ROOT, split_from: ROOT };
    for suffix in 0..len {
        meter.tick(suffix, len)?;
        if builder.ancestors.is_none() && builder.walked > allowance.saturating_mul(len) {
            builder.ancestors = Some(Ancestors::new(&builder.tree, len, meter)?);
        }
        head = builder.insert(suffix, head)?;
        earlier_matches.push(builder.node(head.node).depth);
    }
    Ok((builder.tree, earlier_matches))
}

impl Builder<'_> {
    #[inline]
    fn node(&mut self, id: Id) -> &mut Node {
        &mut self.tree.nodes[id as usize]
    }

    #[inline(always)]
    fn symbol(&mut self, start: usize, depth: usize) -> Result<u32> {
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

    /// Adds the leaf of `suffix`, given where the suffix before it branched off.
    #[inline]
    fn insert(&mut self, suffix: usize, previous: Head) -> Result<Head> {
        let Node { depth, witness, link, .. } = *self.node(previous.node);
        // This much of the suffix is in the tree for certain.
        let known = (depth as usize).saturating_sub(1);
        let mut parent = match &mut self.ancestors {
            Some(ancestors) if known > 0 => {
                ancestors.find(&self.tree.nodes, witness as usize + 1, known)
            }
            _ => link,
        };
        let leaf = LEAF + suffix as Id;
        loop {
            self.offer_link(previous, parent);
            let parent_depth = self.node(parent).depth as usize;
            let symbol = self.symbol(suffix, parent_depth)?;
            // Waiting for memory is most of the work, so the likely steps are fetched ahead. The
            // next suffix is likely to go on from this node's link.
            let next_step = if (1..=SHORT_WINDOW).contains(&parent_depth) {
                let link = self.node(parent).link;
                Some((link, self.prefetch_step(link, suffix + 1, parent_depth - 1)?))
            } else {
                None
            };
            let Some((slot, child)) = self.tree.child(parent, symbol) else {
                self.tree.add_edge(parent, Edge { symbol, child: leaf })?;
                if let Some(ancestors) = &mut self.ancestors {
                    ancestors.attach(parent, leaf);
                }
                return Ok(Head { node: parent, split_from: ROOT });
            };
            if child < LEAF && parent_depth < SHORT_WINDOW {
                // Most edges have one symbol, so this is the likely step from the child.
                self.prefetch_step(child, suffix, parent_depth + 1)?;
            }
            let (child_depth, witness) = match child.checked_sub(LEAF) {
                Some(start) => (usize::MAX, start),
                None => (self.node(child).depth as usize, self.node(child).witness),
            };
            self.walked += usize::from(child_depth <= known);
            self.text.prefetch(witness as usize);
            if let Some((link, next_symbol)) = next_step {
                self.prefetch_child(link, next_symbol);
            }

            for depth in known.max(parent_depth + 1)..child_depth {
                let (old, new) =
                    (self.symbol(witness as usize, depth)?, self.symbol(suffix, depth)?);
                if old != new || new == END {
                    let edges = [Edge { symbol: old, child }, Edge { symbol: new, child: leaf }];
                    let link = self.node(parent).link;
                    let node = Node { depth: depth as u32, witness, link, extra: 0, edges };
                    let node = self.tree.insert(parent, slot, node);
                    self.offer_link(previous, node);
                    if let Some(ancestors) = &mut self.ancestors {
                        ancestors.split(parent, node, child);
                        ancestors.attach(node, leaf);
                    }
                    return Ok(Head { node, split_from: parent });
                }
            }
            parent = child;
        }
    }

    /// Starts to fetch the edge that `suffix` would take from `node` at `depth`, and returns its
    /// symbol.
    #[inline(always)]
    fn prefetch_step(&mut self, node: Id, suffix: usize, depth: usize) -> Result<u32> {
        let symbol = self.symbol(suffix, depth)?;
        self.tree.prefetch(node, symbol);
        Ok(symbol)
    }

    /// Starts to fetch what an edge leads to: a node, or the text of a leaf.
    #[inline(always)]
    fn prefetch_child(&self, parent: Id, symbol: u32) {
        if let Some((_, child)) = self.tree.child(parent, symbol) {
            prefetch(&self.tree.nodes, select_unpredictable(child < LEAF, child, ROOT) as usize);
            self.text.prefetch(child.saturating_sub(LEAF) as usize);
        }
    }

    /// `passed` is on the path of the suffix after `head`'s, so it is a closer link if not too
    /// deep.
    #[inline(always)]
    fn offer_link(&mut self, head: Head, passed: Id) {
        let depth = self.node(passed).depth;
        for id in [head.node, head.split_from] {
            if depth < self.node(id).depth {
                self.node(id).link = passed;
            }
        }
    }
}
