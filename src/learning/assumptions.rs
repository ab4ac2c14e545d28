//! Which decisions a fact or a conflict rests on: the core of refuted assumptions.

use std::collections::BinaryHeap;

use super::Clauses;
use super::analyze::Explainer;
use crate::kernel::{Antecedent, Fact, Kernel, Reason};

/// The depths, in ascending order, of the decisions that imply the true `fact`.
pub fn depths_behind(kernel: &Kernel, clauses: &Clauses, fact: Fact) -> Vec<usize> {
    let mut found = Vec::new();
    kernel.store.locate(fact, |antecedent| found.push(antecedent));
    trace_back(kernel, clauses, found)
}

/// The same for the conflict that the kernel has just met.
pub(super) fn depths_behind_conflict(kernel: &Kernel, clauses: &Clauses) -> Vec<usize> {
    let mut found = Vec::new();
    Explainer::default().explain_conflict(kernel, clauses, &mut found);
    trace_back(kernel, clauses, found)
}

fn trace_back(kernel: &Kernel, clauses: &Clauses, mut found: Vec<Antecedent>) -> Vec<usize> {
    let (store, mut explainer) = (&kernel.store, Explainer::default());
    let (mut asked, mut depths, mut last) = (BinaryHeap::new(), Vec::new(), 0);
    loop {
        asked.extend(found.drain(..).map(|Antecedent { position, bound }| (position, bound)));
        let Some((position @ 1.., bound)) = asked.pop() else { break };
        // The strongest bound asked of an entry comes first.
        if std::mem::replace(&mut last, position) == position {
            continue;
        }
        let (entry, fact) = (store.entry(position), store.fact(Antecedent { position, bound }));
        match entry.reason {
            Reason::None => depths.push(entry.depth as usize),
            reason => explainer.explain(kernel, clauses, (fact, reason, position), &mut found),
        }
    }
    depths.reverse();
    depths.dedup();
    depths
}
