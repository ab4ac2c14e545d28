//! Quick restarts, each with another plain strategy: some order of the search variables, and some way to pick values.
//!
//! Activity and saved phases keep a search near its past failures. Where those lead nowhere, a first solution is often a
//! few failures away from the other end of the model.

use fastrand::Rng;

use super::leftovers::HUGE;
use crate::compile::View;
use crate::kernel::{Fact, Reversible, Store};
use crate::model::Problem;

pub struct Sampler {
    /// The search variables or, failing those, the outputs.
    vars: Vec<View>,
    order: Vec<View>,
    /// Those before this place in the order are fixed.
    next: Reversible,
    /// The chance of taking the greatest value rather than the least.
    upwards: f64,
}

impl Sampler {
    pub fn new(problem: &Problem, views: &[View], store: &mut Store) -> Self {
        let mut vars = Vec::from_iter(problem.search.annotated());
        if vars.is_empty() {
            vars.clone_from(&problem.outputs);
        }
        vars.retain(|&x| problem.search.float(x).is_none() && problem.objective() != Some(x));
        let is_bounded = |x: &View| -HUGE < x.inf(store) && x.sup(store) < HUGE;
        let vars = vars.into_iter().map(|x| views[x.index()]).filter(is_bounded).collect();
        Self { vars, order: Vec::new(), next: store.new_reversible(0), upwards: 0.0 }
    }

    /// At a restart.
    pub fn draw_strategy(&mut self, random: &mut Rng) {
        self.order.clone_from(&self.vars);
        match random.u8(..4) {
            0 => random.shuffle(&mut self.order),
            1 => self.order.rotate_left(random.usize(..=self.vars.len())),
            _ => {}
        }
        if random.bool() {
            self.order.reverse();
        }
        self.upwards = [0.0, 1.0, random.f64()][random.usize(..3)];
    }

    pub fn decide(&self, store: &mut Store, random: &mut Rng) -> Option<Fact> {
        let first = store.reversible(self.next) as usize;
        let at = (first..self.order.len()).find(|&at| !self.order[at].is_fixed(store));
        // What is noted at the root would outlast this order.
        if store.decision_level() > 0 {
            store.set_reversible(self.next, at.unwrap_or(self.order.len()) as i64);
        }
        let x = self.order[at?];
        Some(if random.f64() < self.upwards { x.at_least(x.sup(store)) } else { x.at_most(x.inf(store)) })
    }
}
