//! Choosing the next decision.
//!
//! The model's own phases come first, then whatever they leave open. Free search takes turns, from
//! one restart to the next, between that order and the most active literals.

mod activity;
mod heap;
mod leftovers;
mod phase;
mod value;
mod weights;

use std::sync::Arc;

use super::image::Image;
use super::snapshot::Snapshot;
use super::tree::Tree;
use crate::kernel::{Fact, Store};
use crate::model::{Branching, Problem, ValueChoice, VarChoice};
use activity::Activity;
use leftovers::Leftovers;
use phase::Phase;
use weights::Weights;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// The model's search alone.
    Model,
    /// The model's search and activity, in turns.
    Alternating,
    /// Activity, and the model's search only where no conflict has said anything yet.
    Activity,
    /// As `Activity`, but not drawn towards the best solution.
    Unguided,
}

pub struct Brancher {
    style: Style,
    phases: Vec<Phase>,
    leftovers: Leftovers,
    weights: Weights,
    pub random: fastrand::Rng,
    free: Option<FreeSearch>,
    /// Activity comes before the model's search.
    pub free_turn: bool,
}

enum FreeSearch {
    Activity(Activity),
    /// Without learning there is no analysis to tell activity from, so failures count instead.
    Weighted(Phase),
}

impl Brancher {
    pub fn new(problem: &Problem, images: &[Image], store: &mut Store, style: Style, seed: u64) -> Self {
        let mut weights = Weights::default();
        let mut phase = |branching: &Branching, store: &mut Store| {
            let phase = Phase::new(branching, images, store);
            if phase.needs_weights() {
                weights.count_constraints(problem, images, store);
            }
            phase
        };
        let phases = problem.strategy.branchings.iter().map(|branching| phase(branching, store)).collect();
        let free = (style != Style::Model).then(|| {
            if store.is_learning() {
                return FreeSearch::Activity(Activity::new(store));
            }
            let (vars, var_choice) = (problem.outputs.clone(), VarChoice::DomWDeg);
            FreeSearch::Weighted(phase(
                &Branching::Ints { vars, var_choice, value_choice: ValueChoice::Min },
                store,
            ))
        });
        let leftovers = Leftovers::new(problem, images, store);
        Self {
            phases,
            leftovers,
            weights,
            random: fastrand::Rng::with_seed(seed),
            free,
            style,
            free_turn: style != Style::Alternating,
        }
    }

    /// An open fact, or `None` once every variable is fixed.
    pub fn decide(&mut self, store: &mut Store) -> Option<Fact> {
        let Self { phases, leftovers, weights, random, free, free_turn, .. } = self;
        let free_decision = match free {
            Some(FreeSearch::Activity(activity)) if *free_turn || phases.is_empty() => activity.decide(store),
            Some(FreeSearch::Activity(activity)) => {
                activity.catch_up(store);
                None
            }
            Some(FreeSearch::Weighted(phase)) if *free_turn => phase.decide(store, weights, random),
            _ => None,
        };
        free_decision
            .or_else(|| phases.iter_mut().find_map(|phase| phase.decide(store, weights, random)))
            .or_else(|| match free {
                Some(FreeSearch::Activity(activity)) => activity.decide(store),
                _ => None,
            })
            .or_else(|| leftovers.decide(store))
    }

    /// After the tree has recovered from a failure to set `failed`.
    pub fn note_failure(&mut self, failed: Fact, tree: &mut Tree) {
        let involved = &mut tree.analyzer.involved;
        if involved.is_empty() {
            involved.push(failed);
        }
        self.weights.bump(involved, &tree.kernel.store);
        if let Some(FreeSearch::Activity(activity)) = &mut self.free {
            activity.bump(involved, &tree.kernel.store);
        }
        involved.clear();
    }

    /// At a restart.
    pub fn take_turns(&mut self) {
        self.free_turn ^= self.style == Style::Alternating;
    }

    /// Prefers the values of `best` from now on.
    pub fn guide(&mut self, best: Arc<Snapshot>) {
        if let Some(FreeSearch::Activity(activity)) = &mut self.free
            && self.style != Style::Unguided
        {
            activity.best = Some(best);
        }
    }
}
