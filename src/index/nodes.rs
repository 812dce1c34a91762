//! The nodes and edges of a suffix tree under construction.

use super::text::END;
use crate::engines::rows::pair_key;
use crate::model::{Meter, Result};
use crate::simd::prefetch;
use crate::sys::memory::{self, TryGrow};

/// A branching node's index, or `LEAF` plus the start of a suffix.
pub type Id = u32;
pub const LEAF: Id = 1 << 31;
pub const ROOT: Id = 0;
/// No node: leaf numbers stop short of it.
pub const NONE: Id = u32::MAX;

#[derive(Clone, Copy)]
pub struct Edge {
    pub symbol: u32,
    pub child: Id,
}

/// A node is born with two children, and most never get a third. Two nodes share a cache line.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub struct Node {
    pub depth: u32,
    /// A suffix below the node, which spells its label.
    pub witness: u32,
    /// The suffix link's target if that is a node, and else some ancestor of it.
    pub link: Id,
    /// The number of edges past the first two.
    pub extra: u32,
    pub edges: [Edge; 2],
}

#[derive(Clone, Copy)]
struct ExtraEdge {
    parent: Id,
    edge: Edge,
}

/// Where an edge is stored.
#[derive(Clone, Copy)]
pub enum Slot {
    Inline(usize),
    Table(usize),
}

pub struct Nodes {
    pub nodes: Vec<Node>,
    /// Open addressing by parent and symbol. Each suffix adds at most one edge, so it never grows.
    table: Vec<ExtraEdge>,
    /// Extra edges labelled `END`. No search follows one.
    ends: Vec<ExtraEdge>,
}

const VACANT: Edge = Edge { symbol: END, child: NONE };

impl Nodes {
    /// A lone root, with room for `len` suffixes.
    pub fn new(len: usize, meter: Meter) -> Result<Self> {
        let mut nodes = memory::with_capacity(len + 1)?;
        nodes.push(Node { depth: 0, witness: 0, link: ROOT, extra: 0, edges: [VACANT; 2] });
        let table =
            memory::filled(len + len / 4 + 1, ExtraEdge { parent: NONE, edge: VACANT }, meter)?;
        Ok(Self { nodes, table, ends: Vec::new() })
    }

    #[inline]
    fn home(&self, parent: Id, symbol: u32) -> usize {
        let key = pair_key(parent, symbol).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (((key >> 32) * self.table.len() as u64) >> 32) as usize
    }

    /// Starts to fetch what [`child`](Self::child) would read.
    #[inline]
    pub fn prefetch(&self, parent: Id, symbol: u32) {
        prefetch(&self.nodes, parent as usize);
        prefetch(&self.table, self.home(parent, symbol));
    }

    /// The slot of an extra edge, or the vacant slot that it would take.
    #[inline]
    fn probe(&self, parent: Id, symbol: u32) -> usize {
        let mut slot = self.home(parent, symbol);
        loop {
            let entry = self.table[slot];
            if entry.parent == NONE || (entry.parent == parent && entry.edge.symbol == symbol) {
                return slot;
            }
            slot = if slot + 1 == self.table.len() { 0 } else { slot + 1 };
        }
    }

    #[inline]
    pub fn child(&self, parent: Id, symbol: u32) -> Option<(Slot, Id)> {
        let node = &self.nodes[parent as usize];
        let inline = usize::from(node.edges[1].symbol == symbol);
        if symbol == END {
            None
        } else if node.edges[inline].symbol == symbol {
            Some((Slot::Inline(inline), node.edges[inline].child))
        } else if node.extra == 0 {
            None
        } else {
            let slot = self.probe(parent, symbol);
            Some((Slot::Table(slot), self.table[slot].edge.child))
                .filter(|&(_, child)| child != NONE)
        }
    }

    #[inline]
    pub fn add_edge(&mut self, parent: Id, edge: Edge) -> Result<()> {
        self.nodes[parent as usize].extra += 1;
        if edge.symbol == END {
            return self.ends.try_push(ExtraEdge { parent, edge });
        }
        let slot = self.probe(parent, edge.symbol);
        self.table[slot] = ExtraEdge { parent, edge };
        Ok(())
    }

    /// Puts `node` at the end of `parent`'s edge in `slot`.
    #[inline]
    pub fn insert(&mut self, parent: Id, slot: Slot, node: Node) -> Id {
        let id = self.nodes.len() as Id;
        self.nodes.push(node);
        match slot {
            Slot::Inline(index) => self.nodes[parent as usize].edges[index].child = id,
            Slot::Table(index) => self.table[index].edge.child = id,
        }
        id
    }

    /// Every edge, as parent and child.
    pub fn for_each_edge(&self, meter: Meter, mut visit: impl FnMut(Id, Id)) -> Result<()> {
        let inline = (0..)
            .zip(&self.nodes)
            .flat_map(|(parent, node)| node.edges.map(|edge| ExtraEdge { parent, edge }));
        for (done, entry) in inline.chain(self.table.iter().chain(&self.ends).copied()).enumerate()
        {
            meter.silent().tick(done, 0)?;
            if entry.edge.child != NONE {
                visit(entry.parent, entry.edge.child);
            }
        }
        Ok(())
    }

    /// The nodes, and all extra edges grouped by parent. Each node's `link` becomes the offset of
    /// its group.
    pub fn into_groups(self, meter: Meter) -> Result<(Vec<Node>, Vec<Edge>)> {
        let Self { mut nodes, table, ends } = self;
        let mut total = 0;
        for (done, node) in nodes.iter_mut().enumerate() {
            meter.silent().tick(done, 0)?;
            total += node.extra;
            node.link = total;
        }
        let mut extra = memory::filled(total as usize, VACANT, meter)?;
        for entries in [table, ends] {
            for (index, entry) in entries.iter().enumerate() {
                meter.tick(index, entries.len())?;
                let ahead = entries.get(index + 32).map_or(NONE, |ahead| ahead.parent);
                prefetch(&nodes, if ahead == NONE { 0 } else { ahead as usize });
                if entry.parent != NONE {
                    let offset = &mut nodes[entry.parent as usize].link;
                    *offset -= 1;
                    extra[*offset as usize] = entry.edge;
                }
            }
        }
        Ok((nodes, extra))
    }
}
