//! Positive cycles of differences, such as `x < y < z < x`.
//!
//! Propagation refutes one only by walking the domains, a lap for each unit. So when one fix-point
//! takes suspiciously long, the kernel looks for the cycle itself. Along it, each difference is
//! *taut*: it holds its target's bound exactly, or is about to raise it.

use std::collections::VecDeque;
use std::ops::Range;

use super::{Fact, IntVar, Side, Store, Update};

struct Arc {
    from: Side,
    to: Side,
    /// It is about to raise its target, so any cycle through it is positive.
    pushes: bool,
    reason: Range<usize>,
}

/// The differences that constraints imply at the present node.
#[derive(Default)]
pub struct Differences {
    taut: Vec<Arc>,
    facts: Vec<Fact>,
}

impl Differences {
    /// `to ≥ from + gap` follows from the facts in `reason`. One of them may still be open.
    pub fn add(
        &mut self,
        store: &Store,
        to: IntVar,
        from: IntVar,
        gap: i128,
        reason: impl IntoIterator<Item = Fact>,
    ) {
        let push = i128::from(store.inf(from)) + gap - i128::from(store.inf(to));
        if push >= 0 {
            let start = self.facts.len();
            self.facts.extend(reason);
            self.taut.push(Arc {
                from: from.side(),
                to: to.side(),
                pushes: push > 0,
                reason: start..self.facts.len(),
            });
        }
    }

    /// Adds a difference as it bears on lower bounds, and on upper bounds.
    pub fn add_both(
        &mut self,
        store: &Store,
        to: IntVar,
        from: IntVar,
        gap: i128,
        reason: impl Iterator<Item = Fact> + Clone,
    ) {
        self.add(store, to, from, gap, reason.clone());
        self.add(store, -from, -to, gap, reason);
    }

    /// `to ≥ from` follows from the true facts in `reason`, if `from > reach`. While that is open, only
    /// the upper bounds can be chasing one another.
    pub fn add_beyond(
        &mut self,
        store: &Store,
        to: IntVar,
        from: IntVar,
        reach: i64,
        reason: impl Iterator<Item = Fact> + Clone,
    ) {
        let reason = reason.chain([from.at_least(reach + 1)]);
        if store.inf(from) > reach {
            self.add_both(store, to, from, 0, reason);
        } else if store.sup(from) > reach {
            self.add(store, -from, -to, 0, reason);
        }
    }

    /// The reasons along a positive cycle cannot all hold: fails, or else refutes the one that is open.
    pub(super) fn refute_positive_cycle(&self, store: &mut Store) -> Update {
        if !self.taut.iter().any(|arc| arc.pushes) {
            return Ok(());
        }
        let nodes = 2 * store.int_count();
        let forward = Graph::new(nodes, self.taut.iter().map(|arc| (arc.from.index(), arc.to.index())));
        let backward = Graph::new(nodes, self.taut.iter().map(|arc| (arc.to.index(), arc.from.index())));
        let component = components(&forward, &backward);
        let on_cycle = |arc: &&Arc| arc.pushes && component[arc.from.index()] == component[arc.to.index()];
        let Some(first) = self.taut.iter().find(on_cycle) else { return Ok(()) };

        let arrivals = forward.shortest_paths(first.to.index());
        let back = |arc: &&Arc| arrivals[arc.from.index()].map(|at| &self.taut[at]);
        let cycle = std::iter::successors(Some(first), back);
        let reasons = cycle.flat_map(|arc| &self.facts[arc.reason.clone()]);
        let (certain, open): (Vec<Fact>, Vec<Fact>) = reasons.partition(|&&fact| store.holds(fact));
        match open[..] {
            [] => store.fail(certain.as_slice()),
            [last] => store.enforce(!last, certain.as_slice()),
            _ => Ok(()),
        }
    }
}

struct Graph {
    /// By node: its first arc, and by arc: its target and the node's next arc.
    first: Vec<Option<usize>>,
    arcs: Vec<(usize, Option<usize>)>,
}

impl Graph {
    fn new(nodes: usize, ends: impl Iterator<Item = (usize, usize)>) -> Self {
        let mut first = vec![None; nodes];
        let arcs = ends.enumerate().map(|(arc, (from, to))| (to, first[from].replace(arc))).collect();
        Self { first, arcs }
    }

    /// For each other node that `source` reaches, the last arc of a shortest path to it.
    fn shortest_paths(&self, source: usize) -> Vec<Option<usize>> {
        let (mut arrivals, mut queue) = (vec![None; self.first.len()], VecDeque::from([source]));
        while let Some(node) = queue.pop_front() {
            for arc in std::iter::successors(self.first[node], |&arc| self.arcs[arc].1) {
                let target = self.arcs[arc].0;
                if target != source && arrivals[target].is_none() {
                    arrivals[target] = Some(arc);
                    queue.push_back(target);
                }
            }
        }
        arrivals
    }

    /// Searches depth first from `root`, and reports each newly seen node as it is left.
    fn explore(&self, root: usize, seen: &mut [bool], mut leave: impl FnMut(usize)) {
        let mut stack = Vec::new();
        let mut enter = |node: usize, stack: &mut Vec<_>| {
            if !std::mem::replace(&mut seen[node], true) {
                stack.push((node, self.first[node]));
            }
        };
        enter(root, &mut stack);
        while let Some((node, arc)) = stack.pop() {
            match arc.map(|arc| self.arcs[arc]) {
                Some((target, next)) => {
                    stack.push((node, next));
                    enter(target, &mut stack);
                }
                None => leave(node),
            }
        }
    }
}

/// A label for each node's strongly connected component, by Kosaraju's two searches.
fn components(forward: &Graph, backward: &Graph) -> Vec<usize> {
    let nodes = forward.first.len();
    let (mut seen, mut order, mut component) = (vec![false; nodes], Vec::new(), vec![0; nodes]);
    (0..nodes).for_each(|root| forward.explore(root, &mut seen, |node| order.push(node)));
    seen.fill(false);
    order.into_iter().rev().for_each(|root| backward.explore(root, &mut seen, |node| component[node] = root));
    component
}
