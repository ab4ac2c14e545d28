//! The ways in which a searcher can be used. Each works in short episodes, between which its worker trades
//! with the others and may give up its thread.
//!
//! A new strategy is a file here, a [`Kind`], and a place in `portfolio/composition.rs` and `portfolio/shares.rs`.

pub mod bandit;
mod complete;
mod cores;
mod cubes;
mod lns;
pub mod local;
mod local_search;
mod modes;
pub mod neighbourhoods;
mod objective_terms;
mod relaxation;
mod splitting;
mod stuck;
pub mod subproblems;

use std::sync::{Arc, OnceLock};

use crate::model::Problem;

use crate::search::branching::Style;
use crate::search::snapshot::Incumbent;
use crate::search::techniques::Technique;
use crate::search::tree::Proved;
use crate::search::{Options, Searcher};
pub use objective_terms::{ObjectiveTerms, objective_terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Branch and bound over the whole tree.
    Complete(Style),
    /// The same, in one cube after another.
    Splitting(Style),
    /// One of several that list all solutions, each in its own parts of the tree.
    Cubes(Style),
    Lns,
    /// Only the neighbourhoods that the model suggests, searched in the model's way.
    SuggestedLns,
    Cores,
    LocalSearch,
    /// Branch and cut on the linear relaxation.
    Relaxation,
}

/// What the strategies of all threads have in common.
#[derive(Default)]
pub struct Context {
    objective: OnceLock<Arc<ObjectiveTerms>>,
    pub stuck: stuck::Stuck,
}

impl Context {
    /// Found by the first strategy that needs them.
    pub fn objective(&self, problem: &Problem) -> Arc<ObjectiveTerms> {
        self.objective.get_or_init(|| objective_terms(problem).into()).clone()
    }
}

/// How an episode ended.
pub enum Episode {
    /// The searcher's store holds one.
    Solution,
    /// A better solution, which the searcher has left already.
    Better(Incumbent),
    Paused,
    /// It waits for work from another.
    Idle,
    /// The strategy has nothing more to do, which proves nothing by itself.
    Retired,
}

pub trait Strategy {
    fn episode(&mut self, searcher: &mut Searcher, incumbent: Option<&Incumbent>) -> Result<Episode, Proved>;

    /// Moves on from a solution, once it is reported.
    fn leave_solution(&mut self, searcher: &mut Searcher) -> Result<(), Proved> {
        Ok(searcher.leave_incumbent()?)
    }

    /// Another strategy may have the thread next, or the search may be over.
    fn end_turn(&mut self, _: &mut Searcher) {}

    /// How near it has lately come to a proof, from 0 to 1, if it can tell.
    fn progress(&self, _: &Searcher) -> f64 {
        0.0
    }
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Complete(Style::Model) | Self::Cubes(Style::Model) => "model search",
            Self::Complete(_) | Self::Cubes(_) => "free search",
            Self::Splitting(_) => "cubes",
            Self::Lns | Self::SuggestedLns => "neighbourhoods",
            Self::Cores => "cores",
            Self::LocalSearch => "local search",
            Self::Relaxation => "relaxation",
        }
    }

    pub fn style(self, problem: &Problem, options: &Options) -> Style {
        let style = match self {
            Self::Complete(style) | Self::Splitting(style) | Self::Cubes(style) => style,
            Self::LocalSearch if options.follows_model(problem) => Style::Model,
            Self::Lns | Self::LocalSearch => Style::Alternating,
            Self::SuggestedLns => Style::Model,
            Self::Cores | Self::Relaxation => Style::Activity,
        };
        match style {
            Style::Alternating if !options.without.allows(Technique::Annotations) => Style::Activity,
            style => style,
        }
    }

    /// Whether it works on one solution after another, and leaves the tree at its root in between.
    pub fn is_incomplete(self) -> bool {
        matches!(self, Self::Lns | Self::SuggestedLns | Self::LocalSearch)
    }

    pub fn start<'a>(self, searcher: &mut Searcher<'a>, context: &'a Context) -> Box<dyn Strategy + 'a> {
        use lns::Lns;
        searcher.is_incomplete = self.is_incomplete() && searcher.cost.is_some();
        match self {
            Self::Complete(_) => Box::new(complete::Complete::new(searcher, None)),
            Self::Splitting(_) => Box::new(complete::Complete::new(searcher, Some(Default::default()))),
            Self::Cubes(_) => Box::new(cubes::Cubes::new(searcher)),
            Self::Lns => Box::new(Lns::new(searcher, Some(context.objective(searcher.problem)))),
            Self::SuggestedLns => Box::new(Lns::new(searcher, None)),
            Self::Cores => Box::new(cores::Cores::new(searcher, &context.objective(searcher.problem))),
            Self::Relaxation => Box::new(relaxation::RelaxationSearch::new(searcher)),
            Self::LocalSearch => Box::new(local_search::LocalSearch::new(searcher.problem, &context.stuck)),
        }
    }
}
