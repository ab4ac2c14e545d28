//! What a search reports when it ends.

use std::fmt;
use std::time::Duration;

/// How a search ended, and the work that it did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Why it ended.
    pub status: Status,
    /// The work done.
    pub statistics: Statistics,
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Every solution was reported or, under an objective, the last one is optimal.
    Complete,
    /// There is no solution.
    Unsatisfiable,
    /// The search was stopped before it proved anything.
    Stopped,
}

/// Counts of the work done.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// Solutions found.
    pub solutions: u64,
    /// The objective value of the best solution.
    pub objective: Option<i64>,
    /// No solution is better than this.
    pub objective_bound: Option<i64>,
    /// Branches taken.
    pub nodes: u64,
    /// Failed propagations.
    pub failures: u64,
    /// Returns to the root.
    pub restarts: u64,
    /// The greatest number of open decisions.
    pub peak_depth: u64,
    /// Times that a constraint other than a clause was woken.
    pub propagations: u64,
    /// Clauses learned.
    pub nogoods: u64,
    /// Failures that undid more than one decision.
    pub backjumps: u64,
    /// Integer variables in the kernel.
    pub int_variables: u64,
    /// Booleans in the kernel, those that stand for facts on integers included.
    pub bool_variables: u64,
    /// Constraints in the kernel, clauses aside.
    pub propagators: u64,
    /// Time spent building the kernel.
    pub init_time: Duration,
    /// Time spent searching.
    pub solve_time: Duration,
}

/// A search that could not go on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum SolveError {
    /// A fault in choco: what it took for a solution breaks the constraint described here.
    WrongSolution(String),
}

impl fmt::Display for SolveError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::WrongSolution(constraint) => write!(
                f,
                "internal error: a solution failed its check, which is a fault in choco; it breaks {constraint}"
            ),
        }
    }
}

impl std::error::Error for SolveError {}
