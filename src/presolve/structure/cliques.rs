//! Covering the edges of a graph with large cliques, greedily.

use crate::presolve::buckets::Buckets;
use crate::presolve::draft::Draft;

pub struct Clique<N> {
    pub nodes: Vec<N>,
    /// The edges among them that no earlier clique has, by their places in the list given.
    pub edges: Vec<usize>,
}

/// Cliques of at least `fewest` nodes, each mostly of new edges. No edge may be a loop.
pub fn cover<N: Copy + Ord>(draft: &mut Draft, edges: &[[N; 2]], fewest: usize) -> Vec<Clique<N>> {
    if 2 * edges.len() < fewest * (fewest - 1) {
        return Vec::new();
    }
    let mut nodes = edges.as_flattened().to_vec();
    nodes.sort_unstable();
    nodes.dedup();
    let number = |node: &N| nodes.binary_search(node).expect("each end is a node") as u32;
    let mut arcs = Vec::with_capacity(2 * edges.len());
    for (edge, [a, b]) in (0_u32..).zip(edges) {
        let (a, b) = (number(a), number(b));
        arcs.extend([(a, (b, edge)), (b, (a, edge))]);
    }
    arcs.sort_unstable();
    arcs.dedup_by_key(|&mut (from, (to, _))| (from, to));
    let neighbours = Buckets::new(nodes.len(), &arcs);
    drop(arcs);
    let is_busy = |node: u32| neighbours.get(node as usize).len() + 1 >= fewest;
    let edge = |a: u32, b: u32| {
        let list = neighbours.get(a as usize);
        list.binary_search_by_key(&b, |arc| arc.0).ok().map(|at| list[at].1 as usize)
    };

    let (mut cliques, mut covered, mut tried) =
        (Vec::new(), vec![false; edges.len()], vec![false; edges.len()]);
    for centre in (0..nodes.len() as u32).filter(|&node| is_busy(node)) {
        let around = neighbours.get(centre as usize);
        for &(second, seed) in around.iter().filter(|arc| arc.0 > centre && is_busy(arc.0)) {
            if tried[seed as usize] {
                continue;
            }
            // New edges first, so that the clique does not grow back into an old one.
            let by_novelty = [false, true].map(|old| {
                let covered = &covered;
                around.iter().filter(move |arc| covered[arc.1 as usize] == old && is_busy(arc.0))
            });
            let mut candidates: Vec<_> = by_novelty.into_iter().flatten().map(|arc| arc.0).collect();
            let (mut members, mut next) = (vec![centre], Some(second));
            while let Some(node) = next.filter(|_| members.len() + candidates.len() >= fewest) {
                if !draft.affords(candidates.len()) {
                    return cliques;
                }
                members.push(node);
                candidates.retain(|&other| edge(node, other).is_some());
                next = candidates.first().copied();
            }
            if members.len() < fewest {
                continue;
            }
            let pairs = (0..members.len()).flat_map(|at| members[..at].iter().map(move |&other| (at, other)));
            let mut new: Vec<_> = pairs.filter_map(|(at, other)| edge(members[at], other)).collect();
            let all = new.len();
            new.iter().for_each(|&edge| tried[edge] = true);
            new.retain(|&edge| !covered[edge]);
            if 2 * new.len() >= all {
                new.iter().for_each(|&edge| covered[edge] = true);
                members.sort_unstable();
                cliques.push(Clique {
                    nodes: members.iter().map(|&node| nodes[node as usize]).collect(),
                    edges: new,
                });
            }
        }
    }
    cliques
}
