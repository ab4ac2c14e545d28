//! Fixing the variables that no search annotation names.

use super::floats::FloatLeftovers;
use super::value::follow_choice;
use crate::compile::View;
use crate::kernel::{Fact, Lit, Reversible, Side, Store};
use crate::model::{Goal, Problem, ValueChoice};

pub struct Leftovers {
    /// The outputs, the rest of the model, and then the kernel's own variables.
    order: Vec<View>,
    /// How many of them are outputs.
    outputs: usize,
    pub outputs_first: bool,
    first_open: Reversible,
    pub floats: Option<FloatLeftovers>,
    /// With the choice that tries its best values first.
    objective: Option<(View, ValueChoice)>,
}

impl Leftovers {
    pub fn new(problem: &Problem, views: &[View], store: &mut Store) -> Self {
        let ints = (0..store.int_count()).map(|var| View::Int(Side::positive(var).into()));
        let plain =
            (0..store.bool_count()).map(Lit::positive).filter(|&lit| store.meaning(lit) == Fact::Lit(lit));
        let outputs = problem.outputs.iter().map(|x| views[x.index()]);
        let others = views.iter().copied().chain(ints).chain(plain.map(|lit| View::Bit { lit, low: 0 }));
        let (mut seen_ints, mut seen_booleans) =
            (vec![false; store.int_count()], vec![false; store.bool_count()]);
        let mut is_new = |view: &View| match view {
            View::Int(x) => !std::mem::replace(&mut seen_ints[x.side().var()], true),
            View::Bit { lit, .. } => !std::mem::replace(&mut seen_booleans[lit.boolean()], true),
            View::Constant(_) => false,
        };
        for float in &problem.search.floats {
            is_new(&views[float.var.index()]);
        }
        let mut order: Vec<_> = outputs.filter(&mut is_new).collect();
        let outputs = order.len();
        order.extend(others.filter(is_new));
        let objective = match problem.goal {
            Goal::Satisfy => None,
            Goal::Minimize(x) => Some((views[x.index()], ValueChoice::Min)),
            Goal::Maximize(x) => Some((views[x.index()], ValueChoice::Max)),
        };
        let floats = FloatLeftovers::new(problem, views, store);
        Self { order, outputs, outputs_first: false, first_open: store.new_reversible(0), floats, objective }
    }

    /// A decision on an output variable, if those come first.
    #[inline]
    pub fn decide_output(&mut self, store: &mut Store) -> Option<Fact> {
        if self.outputs_first { self.decide_among(self.outputs, store) } else { None }
    }

    pub fn decide(&mut self, store: &mut Store) -> Option<Fact> {
        self.decide_among(self.order.len(), store)
    }

    /// Drops the bounds of floats. Those in conflicts lie ever closer together, so branching on them creeps.
    pub fn drop_floats(&self, facts: &mut Vec<Fact>, store: &Store) {
        if let Some(floats) = &self.floats {
            facts.retain(|&fact| !floats.is_about_float(fact, store));
        }
    }

    fn decide_among(&mut self, count: usize, store: &mut Store) -> Option<Fact> {
        let start = store.reversible(self.first_open) as usize;
        let first = (start..count).find(|&at| !self.order[at].is_fixed(store));
        store.set_reversible(self.first_open, first.unwrap_or(start.max(count)) as i64);
        let x = self.order[first?];
        let same_variable = |other: View| match (x, other) {
            (View::Int(x), View::Int(other)) => x.side().var() == other.side().var(),
            _ => x == other,
        };
        let (x, choice) = match self.objective {
            Some(objective) if same_variable(objective.0) => objective,
            _ if x.inf(store) < -HUGE && x.sup(store) > 0 => return Some(x.at_least(0)),
            _ if x.inf(store) < -HUGE => (x, ValueChoice::Max),
            _ => (x, ValueChoice::Min),
        };
        Some(follow_choice(x, choice, store, &mut fastrand::Rng::with_seed(0)))
    }
}

/// A lower bound this far out is no bound at all, and the search starts near zero instead.
pub const HUGE: i64 = 1 << 40;
