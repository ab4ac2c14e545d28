//! The ways in which a worker can search. Each works in short episodes, between which the worker
//! talks to the board and may give up its thread.

mod complete;
mod cores;
mod cubes;
mod large_neighbourhoods;
mod neighbourhood;
mod objective_terms;
mod turns;

use super::branching::Style;
use super::tree::Exhausted;
use super::worker::Worker;
use crate::model::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Branch and bound over the whole tree.
    Complete(Style),
    /// One of several that list all solutions, each in its own parts of the tree.
    Cubes(Style),
    Neighbourhoods,
    /// Only the neighbourhoods that the model suggests, searched in the model's way.
    Relaxations,
    Cores,
}

/// How an episode ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Episode {
    /// The worker's store holds one.
    Solution,
    Paused,
    /// The role has nothing more to do, which proves nothing by itself.
    Retired,
}

pub trait Search {
    /// `Exhausted` proves that no wanted solution is left anywhere.
    fn episode(&mut self, worker: &mut Worker) -> Result<Episode, Exhausted>;

    /// Moves on from a solution, once it is reported.
    fn leave_solution(&mut self, worker: &mut Worker) -> Result<(), Exhausted> {
        worker.leave_solution()
    }
}

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Self::Complete(Style::Model) | Self::Cubes(Style::Model) => "model search",
            Self::Complete(_) | Self::Cubes(_) => "free search",
            Self::Neighbourhoods | Self::Relaxations => "neighbourhoods",
            Self::Cores => "cores",
        }
    }

    pub fn style(self) -> Style {
        match self {
            Self::Complete(style) | Self::Cubes(style) => style,
            Self::Neighbourhoods => Style::Alternating,
            Self::Relaxations => Style::Model,
            Self::Cores => Style::Activity,
        }
    }

    pub fn suits(self, problem: &Problem) -> bool {
        self != Self::Cores || objective_terms::objective_terms(problem).terms.len() > 1
    }

    pub fn start(self, worker: &mut Worker, threads: usize) -> Box<dyn Search> {
        match self {
            Self::Complete(style) => Box::new(complete::Complete::new(worker, style)),
            Self::Cubes(_) => Box::new(cubes::Cubes::new(worker, threads)),
            Self::Neighbourhoods | Self::Relaxations => {
                Box::new(large_neighbourhoods::LargeNeighbourhoods::new(worker, self == Self::Relaxations))
            }
            Self::Cores => Box::new(cores::Cores::new(worker)),
        }
    }
}
