//! Which decisions a fact rests on: the core of a refuted assumption.

use std::collections::BTreeMap;

use super::Clauses;
use super::analyze::Explainer;
use crate::kernel::{Antecedent, Fact, Kernel, Reason};

/// The depths, in ascending order, of the decisions that imply the true `fact`.
pub fn depths_behind(kernel: &Kernel, clauses: &Clauses, fact: Fact) -> Vec<usize> {
    let (store, mut explainer) = (&kernel.store, Explainer::default());
    let (mut found, mut asked, mut depths) = (Vec::new(), BTreeMap::new(), Vec::new());
    store.locate(fact, |antecedent| found.push(antecedent));
    loop {
        for Antecedent { position, bound } in found.drain(..) {
            asked.entry(position).and_modify(|asked: &mut i64| *asked = bound.max(*asked)).or_insert(bound);
        }
        let Some((position @ 1.., bound)) = asked.pop_last() else { break };
        let (entry, fact) = (store.entry(position), store.fact(Antecedent { position, bound }));
        match entry.reason {
            Reason::None => depths.push(entry.depth as usize),
            reason => explainer.explain(kernel, clauses, (fact, reason, position), &mut found),
        }
    }
    depths.reverse();
    depths
}
