//! Choosing the next decision.
//!
//! The model's own phases come first. Whatever they leave open is taken in order until that has failed for a
//! while, and then by activity, with restarts that keep the phases' decisions. Free search takes turns, from
//! one restart to the next, between the phases and the most active literals.

mod activity;
pub mod floats;
mod heap;
mod hints;
mod leftovers;
mod phase;
mod sampler;
mod value;
mod weights;

use std::sync::Arc;

use super::hooks::{CustomPhase, Hooks};
use super::snapshot::Snapshot;
use super::tree::Tree;
use crate::compile::View;
use crate::kernel::{Fact, Reversible, Store};
use crate::model::{Branching, Problem, ValueChoice, VarChoice};
use crate::params::Params;
use activity::Activity;
use floats::FloatPhase;
pub use hints::Hints;
use leftovers::Leftovers;
use phase::Phase;
use sampler::Sampler;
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

/// What free search does in one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// The model's search first.
    Annotations,
    /// Activity with a long memory, drawn towards the best solution, and few restarts.
    Stable,
    /// Activity with a short memory, and a restart whenever the learned clauses worsen.
    Focused,
    /// Another plain strategy in each short run, until there is a solution.
    Sampling,
}

pub struct Brancher {
    pub style: Style,
    pub hints: Hints,
    mode: Mode,
    phases: Vec<Annotated>,
    sampler: Sampler,
    leftovers: Leftovers,
    weights: Weights,
    pub random: fastrand::Rng,
    free: Option<FreeSearch>,
    /// Activity comes before the model's search.
    pub free_turn: bool,
    /// The decision level at which the model's phases ended on this branch, or else -1.
    phases_end: Reversible,
    /// Whether the latest decision came after them, and the failures that followed such a one.
    is_past_phases: bool,
    leftover_failures: u64,
}

enum Annotated {
    Discrete(Phase),
    Floats(FloatPhase),
    Custom(CustomPhase),
}

impl Annotated {
    fn decide(&mut self, store: &mut Store, weights: &Weights, random: &mut fastrand::Rng) -> Option<Fact> {
        match self {
            Self::Discrete(phase) => phase.decide(store, weights, random),
            Self::Floats(phase) => phase.decide(store, random),
            Self::Custom(phase) => phase.decide(store),
        }
    }
}

enum FreeSearch {
    Activity(Activity),
    /// Without learning there is no analysis to tell activity from, so failures count instead.
    Weighted(Phase),
}

impl Brancher {
    pub fn new(
        problem: &Problem,
        views: &[View],
        store: &mut Store,
        style: Style,
        seed: u64,
        params: &Params,
    ) -> Self {
        let mut weights = Weights::default();
        let mut phase = |branching: &Branching, store: &mut Store| {
            let phase = Phase::new(branching, views, store);
            if phase.needs_weights() {
                weights.count_constraints(problem, views, store);
            }
            phase
        };
        let annotated = |branching| match FloatPhase::new(branching, problem, views, store) {
            Some(floats) => Annotated::Floats(floats),
            None => Annotated::Discrete(phase(branching, store)),
        };
        let phases = problem.search.branchings.iter().map(annotated).collect();
        let free = (style != Style::Model).then(|| {
            if store.is_learning() {
                return FreeSearch::Activity(Activity::new(store, params));
            }
            let discrete = problem.outputs.iter().copied().filter(|&x| problem.search.float(x).is_none());
            let (vars, var_choice) = (discrete.collect(), VarChoice::DomWDeg);
            FreeSearch::Weighted(phase(
                &Branching::Ints { vars, var_choice, value_choice: ValueChoice::Min },
                store,
            ))
        });
        let leftovers = Leftovers::new(problem, views, store);
        Self {
            hints: Hints::new(problem, views, store, params.warm_start_failures),
            mode: Mode::Stable,
            phases,
            sampler: Sampler::new(problem, views, store),
            leftovers,
            weights,
            random: fastrand::Rng::with_seed(seed),
            free,
            style,
            phases_end: store.new_reversible(-1),
            is_past_phases: false,
            leftover_failures: 0,
            free_turn: style != Style::Alternating,
        }
    }

    /// Puts the user's own branchings in the places that the model keeps for them.
    pub fn customise(&mut self, hooks: &Hooks, problem: &Problem, views: &[View], store: &mut Store) {
        for (at, branching) in problem.search.branchings.iter().enumerate() {
            if let Branching::Ints { vars, .. } = branching
                && let Some(phase) = hooks.phase(at, vars.iter().map(|x| views[x.index()]), store)
            {
                self.phases[at] = Annotated::Custom(phase);
            }
        }
    }

    /// An open fact, or `None` once only floats are left.
    pub fn decide(&mut self, store: &mut Store) -> Option<Fact> {
        if let Some(hint) = self.hints.decide(store) {
            return Some(hint);
        }
        if let Some(decision) = self.leftovers.decide_output(store) {
            return Some(decision);
        }
        let Self { phases, sampler, leftovers, weights, random, free, .. } = self;
        if self.mode == Mode::Sampling
            && let Some(decision) = sampler.decide(store, random)
        {
            return Some(decision);
        }
        let free_turn = self.free_turn && self.style != Style::Model;
        let free_decision = match free {
            Some(FreeSearch::Activity(activity)) if free_turn || phases.is_empty() => activity.decide(store),
            Some(FreeSearch::Activity(activity)) => {
                activity.catch_up(store);
                None
            }
            Some(FreeSearch::Weighted(phase)) if free_turn => phase.decide(store, weights, random),
            _ => None,
        };
        let decision = free_decision
            .or_else(|| phases.iter_mut().find_map(|phase| phase.decide(store, weights, random)));
        self.is_past_phases = decision.is_none();
        if self.is_past_phases && store.reversible(self.phases_end) < 0 {
            store.set_reversible(self.phases_end, store.decision_level() as i64);
        }
        decision
            .or_else(|| match free {
                Some(FreeSearch::Activity(activity)) => activity.decide(store),
                _ => None,
            })
            .or_else(|| leftovers.decide(store))
    }

    /// A step towards fixing the floats by their intervals alone, or `None` once they are fixed.
    pub fn decide_float(&mut self, store: &mut Store) -> Option<Fact> {
        self.leftovers.floats.as_mut()?.decide(store)
    }

    pub fn is_about_float(&self, fact: Fact, store: &Store) -> bool {
        self.leftovers.floats.as_ref().is_some_and(|floats| floats.is_about_float(fact, store))
    }

    /// After the tree has recovered from a failure to set `failed`.
    pub fn note_failure(&mut self, failed: Fact, tree: &mut Tree, params: &Params) {
        self.hints.note_failure();
        self.leftover_failures += u64::from(self.is_past_phases);
        // Most annotations leave nothing hard open, and their searches should not pay for activities.
        if self.free.is_none()
            && self.leftover_failures > params.leftover_failures
            && tree.store().is_learning()
        {
            self.free = Some(FreeSearch::Activity(Activity::new(&mut tree.engine.kernel.store, params)));
        }
        let involved = &mut tree.engine.analyzer.involved;
        if involved.is_empty() {
            involved.push(failed);
        }
        self.leftovers.drop_floats(involved, &tree.engine.kernel.store);
        self.weights.bump(involved, &tree.engine.kernel.store);
        if let Some(FreeSearch::Activity(activity)) = &mut self.free {
            activity.bump(involved, &tree.engine.kernel.store);
            activity.catch_up(&mut tree.engine.kernel.store);
        }
        involved.clear();
    }

    /// From now on, fixes the output variables before any other. False if it already does.
    pub fn put_outputs_first(&mut self) -> bool {
        !std::mem::replace(&mut self.leftovers.outputs_first, true)
    }

    /// At a restart.
    pub fn take_turns(&mut self) {
        self.free_turn ^= self.style == Style::Alternating;
    }

    pub fn restarts_by_lbd(&self) -> bool {
        self.mode == Mode::Focused || self.style == Style::Model && self.is_past_phases
    }

    /// At a restart.
    pub fn set_mode(&mut self, mode: Mode, params: &Params) {
        (self.mode, self.free_turn) = (mode, mode != Mode::Annotations);
        if mode == Mode::Sampling {
            self.sampler.draw_strategy(&mut self.random);
        }
        if let Some(FreeSearch::Activity(activity)) = &mut self.free {
            activity.decay = if mode == Mode::Focused { params.focused_decay } else { params.stable_decay };
            activity.follows_incumbent = mode != Mode::Focused;
        }
    }

    /// The decision level that a restart need go back to, if it would change anything.
    pub fn restart_level(&mut self, tree: &mut Tree) -> Option<usize> {
        let Some(FreeSearch::Activity(activity)) = &mut self.free else { return None };
        let (choices, store) = tree.choices_and_store();
        let kept =
            if self.style == Style::Model { store.reversible(self.phases_end).try_into().ok()? } else { 0 };
        activity.reusable(choices[kept..].iter().map(|choice| choice.fact), store).map(|more| kept + more)
    }

    /// Runs `trials` at the root, whose values are not to be remembered as phases.
    pub fn ignoring<T>(&mut self, tree: &mut Tree, trials: impl FnOnce(&mut Tree) -> T) -> T {
        let Some(FreeSearch::Activity(activity)) = &mut self.free else { return trials(tree) };
        activity.catch_up(&mut tree.engine.kernel.store);
        tree.engine.kernel.store.stop_recording_released();
        let result = trials(tree);
        activity.catch_up(&mut tree.engine.kernel.store);
        result
    }

    /// Of the facts that have been in conflicts, each in its saved phase.
    pub fn activities(&self, store: &Store) -> Vec<(Fact, f32)> {
        let Some(FreeSearch::Activity(activity)) = &self.free else { return Vec::new() };
        activity.scores(store)
    }

    /// At the root.
    pub fn set_activities(&mut self, scores: &[(Fact, f32)], store: &mut Store) {
        if let Some(FreeSearch::Activity(activity)) = &mut self.free {
            activity.set_scores(scores, store);
        }
    }

    /// Prefers the values of `best` from now on.
    pub fn guide(&mut self, best: Arc<Snapshot>, by_values: bool) {
        self.hints.drop_all();
        // Splitting floats in a fixed order would improve an objective in tiny steps.
        self.phases.retain(|phase| !matches!(phase, Annotated::Floats(_)));
        if let Some(FreeSearch::Activity(activity)) = &mut self.free
            && self.style != Style::Unguided
            && by_values
        {
            activity.incumbent = Some(best);
        }
    }
}
