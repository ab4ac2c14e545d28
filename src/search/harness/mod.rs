//! The trials that every constraint goes through, given only a way to draw one at random.
//!
//! Brute force over the model is the oracle. Plain, reified and half-reified, with learning on and
//! off, as a propagator and decomposed, the search must find exactly the oracle's solutions. Random
//! dives then check each single inference against them.

mod dive;
mod draw;

use std::ops::ControlFlow;

pub use draw::Draw;

use super::{Globals, Options, Status, solve};
use crate::kernel::Policy;
use crate::model::{Assignment, Condition, Constraint, Goal, Problem, Relation};

/// `CHOCO_TRIALS` asks for another number.
const TRIALS: u64 = 300;

/// What propagation promises at each fix-point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strength {
    /// Each bound is part of a solution within the other variables' bounds.
    Bounds,
    /// Each value is part of a solution within the other variables' domains.
    Domain,
}

pub fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("CHOCO_TRIALS")
        .map_or(TRIALS, |trials| trials.parse().expect("CHOCO_TRIALS is a number"))
}

/// Puts the relations that `generate` draws through every trial.
pub fn check(generate: impl Fn(&mut Draw) -> Relation) {
    let mut informative = 0;
    for seed in seeds() {
        let mut draw = Draw::new(seed);
        let relation = generate(&mut draw);
        let condition = match seed % 3 {
            1 if relation.opposite().is_some() => Condition::If(draw.bool()),
            2 if relation.opposite().is_some() => Condition::Iff(draw.bool()),
            _ => Condition::Always,
        };
        draw.problem.post(Constraint { relation, condition });
        informative += u64::from(check_problem(draw) > 0);
    }
    assert!(informative * 5 >= seeds().end, "only {informative} draws had a solution, too few to test much");
}

/// Checks that `globals` gives the promised strength, on draws with no repeated variable.
pub fn check_strength(strength: Strength, globals: Globals, generate: impl Fn(&mut Draw) -> Relation) {
    for seed in seeds() {
        let mut draw = Draw::for_strength(seed, strength);
        let relation = generate(&mut draw);
        draw.problem.post(relation);
        let _context = Context(&draw.problem, seed);
        let options = Options { globals, ..Options::default() };
        dive::check(&draw.problem, &brute_force(&draw.problem), &options, Some(strength), seed);
    }
}

/// Checks a whole problem, and returns its number of solutions.
pub fn check_problem(mut draw: Draw) -> usize {
    draw.problem.outputs = draw.problem.vars().collect();
    draw.problem.strategy = draw.strategy();
    let (problem, seed) = (&draw.problem, draw.seed);
    let _context = Context(problem, seed);
    let expected = brute_force(problem);
    for globals in [Globals::Auto, Globals::Propagate, Globals::Decompose] {
        for learning in [true, false] {
            let (free_search, presolve) = (seed % 4 == 0, globals == Globals::Auto && seed % 5 < 2);
            let options = Options { learning, globals, seed, free_search, presolve, ..Options::default() };
            let mut found = solutions(problem, &options);
            found.sort();
            assert_eq!(found, expected, "with {options:?}");
        }
        dive::check(problem, &expected, &Options { globals, ..Options::default() }, None, seed);
    }
    check_policy(problem, &expected, random_policy(seed), seed);
    expected.len()
}

/// Checks the solutions, with learning on and off, and the inferences under `policy`.
pub fn check_policy(problem: &Problem, expected: &[Assignment], policy: Policy, seed: u64) {
    let globals = if seed.is_multiple_of(5) { Globals::Auto } else { Globals::Propagate };
    let options = Options { policy, globals, seed, ..Options::default() };
    for options in [Options { learning: false, ..options.clone() }, options.clone()] {
        let mut found = solutions(problem, &options);
        found.sort();
        assert_eq!(found, expected, "with {options:?}");
    }
    dive::check(problem, expected, &options, None, seed);
}

/// Each departure, at even odds.
pub fn random_policy(seed: u64) -> Policy {
    let mut random = fastrand::Rng::with_seed(!seed);
    let names: Vec<_> = Policy::NAMES.into_iter().filter(|_| random.bool()).collect();
    names.join(",").parse().expect("these are the names")
}

/// Everything that a complete search reports, in order.
pub fn solutions(problem: &Problem, options: &Options) -> Vec<Assignment> {
    let mut found = Vec::new();
    let outcome = solve(problem, options, &mut |solution, _| {
        found.push(solution.clone());
        ControlFlow::Continue(())
    });
    let expected = if found.is_empty() { Status::Unsatisfiable } else { Status::Complete };
    assert_eq!(outcome.expect("every solution passes its check").status, expected);
    found
}

/// In ascending order.
pub fn brute_force(problem: &Problem) -> Vec<Assignment> {
    assert_eq!(problem.goal, Goal::Satisfy);
    let domains: Vec<Vec<i64>> = problem.vars().map(|x| problem.domain(x).values().collect()).collect();
    let mut assignment = Assignment(vec![0; domains.len()]);
    let mut found = Vec::new();
    for mut code in 0..domains.iter().map(Vec::len).product() {
        for (value, domain) in assignment.0.iter_mut().zip(&domains).rev() {
            *value = domain[code % domain.len()];
            code /= domain.len();
        }
        if problem.constraints().iter().all(|constraint| constraint.holds(&assignment)) {
            found.push(assignment.clone());
        }
    }
    found
}

/// Prints the problem if a check fails.
pub struct Context<'a>(pub &'a Problem, pub u64);

impl Drop for Context<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("seed {}: {:?}", self.1, self.0);
        }
    }
}
