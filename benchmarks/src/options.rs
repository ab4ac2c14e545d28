//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Parser, ValueEnum};
use serde::{Deserialize, Serialize};

/// Runs MiniZinc Challenge instances, and scores the first solver against each of the others.
#[derive(Parser)]
#[command(name = "cargo challenge", bin_name = "cargo challenge", args_override_self = true)]
pub struct Options {
    /// Challenge folders, or csv lists of instances
    #[arg(required_unless_present = "report")]
    pub inputs: Vec<PathBuf>,
    /// A registered solver, then any flags of its own: "choco --no-learning". Repeat for each solver
    #[arg(long = "solver", value_name = "SOLVER", required_unless_present = "report")]
    pub solvers: Vec<String>,
    /// Also run each solver with FLAG and each VALUE in turn: "--globals propagate decompose". Repeat for more
    #[arg(long, value_name = "FLAG [VALUE...]", allow_hyphen_values = true)]
    pub vary: Vec<String>,
    /// The statistics that the table of variants compares
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "propagations,failures")]
    pub statistics: Vec<String>,
    /// Keep the instances whose name contains TEXT. Repeat to keep more
    #[arg(long = "match", value_name = "TEXT")]
    pub matches: Vec<String>,
    /// Leave out the instances of this list or folder. Repeat for more
    #[arg(long, value_name = "LIST")]
    pub except: Vec<PathBuf>,
    /// Keep N random instances, spread evenly over the problems
    #[arg(long, value_name = "N")]
    pub sample: Option<NonZeroUsize>,
    /// Decides the sample
    #[arg(long, default_value_t = 0, requires = "sample")]
    pub seed: u64,
    /// Keep the N instances with the largest FlatZinc under the first solver's library
    #[arg(long, value_name = "N")]
    pub largest: Option<NonZeroUsize>,
    /// End each run at its first decisions, to measure loading
    #[arg(long, conflicts_with_all = ["mode", "published", "vary"])]
    pub first_decision: bool,
    /// A csv file of published runs, with the columns instance, solver and objective
    #[arg(long, value_name = "FILE", requires = "reach", conflicts_with = "vary")]
    pub published: Option<PathBuf>,
    /// Stop each run at the objective of this published solver. Repeat if it has several names
    #[arg(long, value_name = "NAME", requires = "published")]
    pub reach: Vec<String>,
    /// Make each run N times, and keep the one of median time
    #[arg(long, value_name = "N", default_value = "1")]
    pub repeat: NonZeroUsize,
    /// The class of search
    #[arg(long, value_enum, default_value_t = Mode::Fixed)]
    pub mode: Mode,
    /// Threads of each solver in parallel mode
    #[arg(long, value_name = "N", default_value = "4")]
    pub threads: NonZeroUsize,
    /// Wall time of each run
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    pub time_limit: f64,
    /// How long after its limit a solver is killed
    #[arg(long, value_name = "SECONDS", default_value = "1", value_parser = seconds)]
    pub grace: f64,
    /// Instances to work on at once
    #[arg(long, value_name = "N", default_value = "1")]
    pub jobs: NonZeroUsize,
    /// The MiniZinc library to flatten with
    #[arg(long, value_enum, default_value_t = Library::Own)]
    pub library: Library,
    /// Leave out the instances that take more processor time than this to flatten
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = clap::value_parser!(u64).range(1..))]
    pub flatten_limit: u64,
    /// Fill the cache with FlatZinc, and run nothing
    #[arg(long, conflicts_with_all = ["report", "output", "plots", "table"])]
    pub flatten_only: bool,
    /// List the instances and their cached FlatZinc, and run nothing
    #[arg(long, conflicts_with_all = ["report", "output", "plots", "flatten_only"])]
    pub dry_run: bool,
    /// Whose solutions another solver confirms
    #[arg(long, value_name = "all|none|SOLVER", default_value = "all")]
    pub confirm: String,
    /// The solvers that confirm, in order [default: gecode, chuffed]
    #[arg(long = "confirmer", value_name = "SOLVER")]
    pub confirmers: Vec<String>,
    /// Wall time of each attempt to confirm
    #[arg(long, value_name = "SECONDS", default_value = "20", value_parser = seconds)]
    pub confirm_limit: f64,
    /// Where FlatZinc, runs and confirmations are kept
    #[arg(long, value_name = "DIR", default_value = "target/challenge")]
    pub cache: PathBuf,
    /// Run the solvers again, though their runs are cached
    #[arg(long)]
    pub fresh: bool,
    /// Print a line for each instance
    #[arg(long)]
    pub table: bool,
    /// Print each instance's FlatZinc size, time and memory as multiples of the first instance's
    #[arg(long)]
    pub growth: bool,
    /// Draw a cactus plot and scatter plots as SVG
    #[arg(long, value_name = "DIR")]
    pub plots: Option<PathBuf>,
    /// Write the results as JSON
    #[arg(long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Report on a file that --output wrote, and run nothing
    #[arg(long, value_name = "FILE", conflicts_with_all = ["inputs", "solvers", "matches"])]
    pub report: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    /// The model's search
    Fixed,
    /// The solver's search: -f
    Free,
    /// The solver's search on several threads: -f -p N
    Parallel,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Library {
    /// Each solver's own
    Own,
    /// The standard decompositions: all solvers get the same FlatZinc
    Std,
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=1e6).contains(seconds));
    seconds.ok_or("expected a number of seconds from 0.001 to 1000000")
}
