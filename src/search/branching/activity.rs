//! Branching on the literal that recent conflicts met most often.
//!
//! It takes the sign that the literal has in the best solution or, before there is one, the sign
//! that it last had (phase saving).

use std::sync::Arc;

use super::heap::Heap;
use crate::kernel::{Fact, Lit, Store};
use crate::search::snapshot::Snapshot;

/// A conflict counts for less by this factor with each later one.
const DECAY: f32 = 0.95;

pub struct Activity {
    /// Holds every open Boolean that has been in a conflict.
    heap: Heap,
    increment: f32,
    /// By Boolean.
    last_sign: Vec<bool>,
    pub best: Option<Arc<Snapshot>>,
}

impl Activity {
    pub fn new(store: &mut Store) -> Self {
        let mut activity = Self { heap: Heap::default(), increment: 1.0, last_sign: Vec::new(), best: None };
        activity.catch_up(store);
        activity
    }

    /// Takes back the literals that backtracking has opened.
    pub fn catch_up(&mut self, store: &mut Store) {
        self.heap.grow(store.bool_count());
        self.last_sign.resize(store.bool_count(), false);
        store.drain_released(|lit| {
            self.last_sign[lit.boolean()] = !lit.is_negated();
            if self.heap.score(lit.boolean()) > 0.0 {
                self.heap.insert(lit.boolean());
            }
        });
    }

    pub fn decide(&mut self, store: &mut Store) -> Option<Fact> {
        self.catch_up(store);
        loop {
            let lit = Lit::positive(self.heap.top()?);
            if store.is_open(lit) {
                let fact = store.meaning(lit);
                let sign = self
                    .best
                    .as_ref()
                    .and_then(|best| best.satisfies(fact))
                    .unwrap_or(self.last_sign[lit.boolean()]);
                return Some(if sign { fact } else { !fact });
            }
            self.heap.pop();
        }
    }

    pub fn bump(&mut self, involved: &[Fact], store: &Store) {
        self.heap.grow(store.bool_count());
        for lit in involved.iter().filter_map(|&fact| store.existing_literal(fact)) {
            self.heap.raise(lit.boolean(), self.increment);
        }
        self.increment /= DECAY;
        if self.increment > 1e30 {
            self.heap.scale(1e-30);
            self.increment *= 1e-30;
        }
    }
}
