//! Finds a leaf's ancestor at a given depth in a growing tree, in amortised O(log n).
//!
//! This is a link-cut tree: the branching nodes are split into downward paths, and each path is a
//! splay tree ordered by depth.

use super::nodes::{Id, LEAF, NONE, Node, Nodes, ROOT};
use crate::model::{Meter, Result};
use crate::sys::memory;

const SHALLOWER: usize = 0;
const DEEPER: usize = 1;

#[derive(Clone, Copy)]
struct Splay {
    /// The parent in the splay tree, or at its root the node above the path.
    up: Id,
    down: [Id; 2],
}

pub struct Ancestors {
    splays: Vec<Splay>,
    leaf_parents: Vec<Id>,
}

impl Ancestors {
    /// Mirrors `tree`, with room for `len` suffixes.
    pub fn new(tree: &Nodes, len: usize, meter: Meter) -> Result<Self> {
        let mut ancestors = Self {
            splays: memory::filled(len + 1, Splay { up: NONE, down: [NONE; 2] }, meter)?,
            leaf_parents: memory::filled(len, ROOT, meter)?,
        };
        tree.for_each_edge(meter, |parent, child| ancestors.attach(parent, child))?;
        Ok(ancestors)
    }

    /// Records a new child.
    pub fn attach(&mut self, parent: Id, child: Id) {
        match child.checked_sub(LEAF) {
            Some(leaf) => self.leaf_parents[leaf as usize] = parent,
            None => self.at(child).up = parent,
        }
    }

    /// Records that `new` now stands between `parent` and `child`.
    pub fn split(&mut self, parent: Id, new: Id, child: Id) {
        if child < LEAF {
            self.expose(child);
            let above = std::mem::replace(&mut self.at(child).down[SHALLOWER], NONE);
            self.at(above).up = NONE;
        }
        self.expose(parent);
        self.attach(parent, new);
        self.attach(new, child);
    }

    /// The deepest branching ancestor of the leaf of `suffix` whose depth is at most `depth`.
    pub fn find(&mut self, nodes: &[Node], suffix: usize, depth: usize) -> Id {
        let mut next = self.leaf_parents[suffix];
        self.expose(next);
        let (mut best, mut last) = (ROOT, next);
        while next != NONE {
            last = next;
            let fits = nodes[last as usize].depth as usize <= depth;
            if fits {
                best = last;
            }
            next = self.at(last).down[usize::from(fits)];
        }
        self.splay(last);
        best
    }

    fn at(&mut self, id: Id) -> &mut Splay {
        &mut self.splays[id as usize]
    }

    /// Which child of its splay parent a node is, unless it is a splay tree's root.
    fn side(&self, id: Id) -> Option<usize> {
        let parent = self.splays.get(self.splays[id as usize].up as usize)?;
        parent.down.iter().position(|&child| child == id)
    }

    fn rotate(&mut self, id: Id, side: usize) {
        let parent = self.at(id).up;
        let grandparent = self.at(parent).up;
        if let Some(parent_side) = self.side(parent) {
            self.at(grandparent).down[parent_side] = id;
        }
        let inner = std::mem::replace(&mut self.at(id).down[1 - side], parent);
        self.at(parent).down[side] = inner;
        if inner != NONE {
            self.at(inner).up = parent;
        }
        self.at(parent).up = id;
        self.at(id).up = grandparent;
    }

    fn splay(&mut self, id: Id) {
        while let Some(side) = self.side(id) {
            let parent = self.at(id).up;
            let parent_side = self.side(parent);
            if parent_side == Some(side) {
                self.rotate(parent, side);
            }
            self.rotate(id, side);
            if parent_side == Some(1 - side) {
                self.rotate(id, 1 - side);
            }
        }
    }

    /// Makes one splay tree of the path from the root to `id`, with `id` at its top.
    fn expose(&mut self, id: Id) {
        let (mut below, mut current) = (NONE, id);
        while current != NONE {
            self.splay(current);
            self.at(current).down[DEEPER] = below;
            (below, current) = (current, self.at(current).up);
        }
        self.splay(id);
    }
}
