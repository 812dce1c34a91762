//! Turns a finished tree into its leaves in order.
//!
//! It goes breadth first, which unlike depth first knows the next nodes in time to prefetch them.

use super::nodes::{Id, LEAF, NONE, Nodes, ROOT};
use crate::model::{Meter, Result};
use crate::simd::prefetch;
use crate::sys::{memory, sort};

#[derive(Clone, Copy)]
struct Branch {
    depth: u32,
    children: u32,
}

/// The leaves in the order of their symbols, and for each the depth at which it parts from the one
/// before.
pub fn flatten(tree: Nodes, len: usize, meter: Meter) -> Result<(Vec<u32>, Vec<u32>)> {
    let (branches, queue) = breadth_first(tree, len, meter.part(0.0, 0.7))?;

    // First the number of leaves below each branch, and then the place of its first leaf.
    let mut places = memory::filled(branches.len(), 0, meter)?;
    let (mut children, mut below) = (queue.iter().rev(), branches.len());
    for (index, branch) in branches.iter().enumerate().rev() {
        meter.silent().tick(index, 0)?;
        for &child in children.by_ref().take(branch.children as usize) {
            below -= usize::from(child < LEAF);
            places[index] += if child < LEAF { places[below] } else { 1 };
        }
    }
    places[0] = 0;

    let (mut suffixes, mut lcp) = (memory::filled(len, 0, meter)?, memory::filled(len, 0, meter)?);
    let (mut children, mut below) = (queue[1..].iter(), 1);
    for (index, branch) in branches.iter().enumerate() {
        meter.part(0.7, 1.0).tick(index, branches.len())?;
        let mut place = places[index];
        for (nth, &child) in children.by_ref().take(branch.children as usize).enumerate() {
            if nth > 0 {
                lcp[place as usize] = branch.depth;
            }
            if child < LEAF {
                place += std::mem::replace(&mut places[below], place);
                below += 1;
            } else {
                suffixes[place as usize] = child - LEAF;
                place += 1;
            }
        }
    }
    Ok((suffixes, lcp))
}

/// The branching nodes, and the root followed by the children of each in turn.
fn breadth_first(tree: Nodes, len: usize, meter: Meter) -> Result<(Vec<Branch>, Vec<Id>)> {
    let (nodes, extra) = tree.into_groups(meter.part(0.0, 0.4))?;
    let (mut branches, mut queue) =
        (memory::with_capacity(nodes.len())?, memory::with_capacity(nodes.len() + len)?);
    let mut edges = Vec::new();
    queue.push(ROOT);
    for index in 0..nodes.len() + len {
        meter.part(0.4, 1.0).tick(index, nodes.len() + len)?;
        let ahead = |steps: usize| {
            queue.get(index + steps).map_or(0, |&id| if id < LEAF { id as usize } else { 0 })
        };
        prefetch(&nodes, ahead(48));
        prefetch(&extra, nodes[ahead(24)].link as usize);
        let Some(node) = nodes.get(queue[index] as usize) else { continue };
        if node.extra == 0 && index > 0 {
            // The common node, whose order no branch can predict. Only the root has vacant edges.
            let first = usize::from(node.edges[1].symbol < node.edges[0].symbol);
            queue.extend([node.edges[first].child, node.edges[1 - first].child]);
            branches.push(Branch { depth: node.depth, children: 2 });
            continue;
        }
        edges.clear();
        edges.try_reserve(2 + node.extra as usize)?;
        let all = node.edges.iter().chain(&extra[node.link as usize..][..node.extra as usize]);
        edges.extend(all.filter(|edge| edge.child != NONE).copied());
        sort::by_key(&mut edges, meter.silent(), |edge| edge.symbol.into())?;
        queue.extend(edges.iter().map(|edge| edge.child));
        branches.push(Branch { depth: node.depth, children: edges.len() as u32 });
    }
    Ok((branches, queue))
}
