//! Presolve against brute force: the same assignments of the frozen variables, or else the same optimum, and a way back
//! for each solution.

mod builder;
mod generators;
mod routes;
mod rules;

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;

use crate::harness::{Context, seeds, solutions};
use crate::model::{Assignment, Goal, Problem};
use crate::presolve::{Halt, Presolved, Rule, Settings, presolve};
use crate::search::Options;
use crate::solve::solve;
use builder::Builder;

/// Brute force that tries each constraint as soon as its last variable has a value, so that
/// defined variables cost little.
fn enumerate(problem: &Problem) -> Vec<Assignment> {
    fn extend(
        problem: &Problem,
        due: &[Vec<usize>],
        values: &mut Assignment,
        found: &mut Vec<Assignment>,
        at: usize,
    ) {
        let Some(x) = problem.vars().nth(at) else { return found.push(values.clone()) };
        for value in problem.domain(x).values() {
            values.0[at] = value;
            if due[at].iter().all(|&constraint| problem.constraints()[constraint].holds(values)) {
                extend(problem, due, values, found, at + 1);
            }
        }
    }
    let mut due = vec![Vec::new(); problem.vars().len()];
    for (at, constraint) in problem.constraints().iter().enumerate() {
        let mut last = 0;
        constraint.for_each_var(&mut |x| last = last.max(x.index()));
        due[last].push(at);
    }
    let mut found = Vec::new();
    extend(problem, &due, &mut Assignment(vec![0; due.len()]), &mut found, 0);
    found
}

fn presolved(problem: &Problem) -> Result<Presolved, Halt> {
    keeping(problem, false)
}

fn keeping(problem: &Problem, keeps_one: bool) -> Result<Presolved, Halt> {
    presolve(
        problem,
        Settings {
            learning: true,
            keeps_one,
            params: &Default::default(),
            stop: &AtomicBool::new(false),
            allows: &|_| true,
        },
    )
}

/// Returns the rules that were applied, if the problem has a solution.
fn check(problem: &Problem, seed: u64) -> Option<Vec<Rule>> {
    let _context = Context(problem, seed);
    let frozen = |solution: &Assignment| Vec::from_iter(problem.frozen().map(|x| solution[x]));
    let all = enumerate(problem);
    let expected = BTreeSet::from_iter(all.iter().map(frozen));
    let for_one = check_keeping_one(problem, &all, seed);
    let Ok(presolved) = presolved(problem) else {
        assert_eq!(all, []);
        return None;
    };
    let _context = Context(&presolved.problem, seed);
    let mut kept = BTreeSet::new();
    for solution in enumerate(&presolved.problem) {
        let restored = presolved.restore(&solution);
        assert!(problem.violation(&restored).is_none(), "{restored:?} from {solution:?}");
        assert_eq!(frozen(&restored), frozen(&solution));
        kept.insert(frozen(&solution));
    }
    assert_eq!(kept, expected);

    let options = Options { seed, learning: seed % 4 < 3, free_search: seed % 3 == 1, ..Options::default() };
    let found = solutions(problem, &options);
    if let Some(objective) = problem.objective() {
        let values = all.iter().map(|solution| solution[objective]);
        let best = if problem.goal == Goal::Minimize(objective) { values.min() } else { values.max() };
        assert_eq!(found.last().map(|solution| solution[objective]), best);
    } else {
        let mut found = Vec::from_iter(found.iter().map(frozen));
        found.sort();
        assert_eq!(found, Vec::from_iter(expected));
    }
    let rules = presolved.applied.counts().map(|count| count.0);
    (!all.is_empty()).then(|| rules.chain(for_one).collect())
}

/// Each solution that is left must be one, and the best as good as any of `all`. Returns the rules that were applied.
fn check_keeping_one(problem: &Problem, all: &[Assignment], seed: u64) -> Vec<Rule> {
    let Ok(presolved) = keeping(problem, true) else {
        assert_eq!(all, []);
        return Vec::new();
    };
    let _context = Context(&presolved.problem, seed);
    let cost = |solution: &Assignment| problem.objective().map(|x| problem.goal.sign() * solution[x]);
    // A checkpoint stores their values by position.
    assert_eq!(presolved.problem.outputs, problem.outputs);
    let left = enumerate(&presolved.problem);
    for solution in &left {
        let restored = presolved.restore(solution);
        assert!(problem.violation(&restored).is_none(), "{restored:?} from {solution:?}");
        assert_eq!(cost(&restored), cost(solution));
    }
    assert_eq!(left.iter().map(cost).min(), all.iter().map(cost).min());
    let found = solutions_until_stopped(problem, seed);
    assert_eq!(found.last().map(cost), all.iter().map(cost).min());
    assert!(found.len() <= 1 || problem.objective().is_some());
    presolved.applied.counts().map(|count| count.0).collect()
}

fn solutions_until_stopped(problem: &Problem, seed: u64) -> Vec<Assignment> {
    let (options, mut found) =
        (Options { seed, one_solution: true, free_search: true, ..Options::default() }, Vec::new());
    let on_solution = &mut |solution: &Assignment, _: &_| {
        found.push(solution.clone());
        ControlFlow::Continue(())
    };
    solve(problem, &options, on_solution).unwrap();
    found
}

/// Each of `rules` must apply to some of the satisfiable draws.
fn check_all(generate: fn(&mut Builder), rounds: u64, rules: &[Rule]) {
    let draw = |seed| {
        let mut builder = Builder::new(seed);
        generate(&mut builder);
        check(&builder.finish(), seed)
    };
    let applied: Vec<_> = (0..rounds * seeds().end).filter_map(draw).collect();
    for &rule in rules {
        let count = applied.iter().filter(|applied| applied.contains(&rule)).count() as u64;
        assert!(count * 100 >= seeds().end, "{rule:?} applied to only {count} draws");
    }
}

#[test]
fn flattened_expressions() {
    use Rule::*;
    let local = [Narrow, Merge, Drop, Divide, Tighten, Specialise, Duplicate];
    let by_use = [Unused, Dominated, Weaken, NameFact, OnlyCause, Inline];
    check_all(generators::expressions, 10, &[&local[..], &by_use].concat());
}

#[test]
fn values_near_the_limit() {
    check_all(generators::builtins, 10, &[Rule::Narrow, Rule::Merge, Rule::Unused, Rule::Dominated]);
}

#[test]
fn binary_clauses() {
    check_all(generators::binary_clauses, 2, &[Rule::Equivalence, Rule::AtMostOne, Rule::OnlyCause]);
}

#[test]
fn long_sums() {
    check_all(generators::long_sums, 1, &[Rule::ShareSum, Rule::Split]);
}

#[test]
fn assignments() {
    check_all(generators::assignment, 1, &[Rule::AllDifferent, Rule::Assignment]);
}

#[test]
fn pairs_of_tasks() {
    check_all(generators::pairs_of_tasks, 1, &[Rule::Disjunctive]);
}

#[test]
fn encoded_integers() {
    check_all(generators::encoded_integers, 1, &[Rule::Encoding]);
}

#[test]
fn matrix_look_ups() {
    check_all(generators::matrix_look_ups, 1, &[Rule::Table]);
}

#[test]
fn products_of_look_ups() {
    check_all(generators::products_of_look_ups, 1, &[Rule::LookUp]);
}

#[test]
fn dense_tables() {
    check_all(generators::dense_tables, 1, &[Rule::DenseTable]);
}

#[test]
fn connected_graphs() {
    check_all(generators::connected_graph, 1, &[Rule::Layer]);
}

#[test]
fn symmetries() {
    check_all(generators::symmetric, 6, &[Rule::Symmetry, Rule::TrimGlobal]);
}

#[test]
fn variables_that_only_the_objective_holds() {
    check_all(generators::loose_objective, 3, &[Rule::Dominated]);
}

#[test]
fn integers_with_two_values() {
    check_all(generators::two_values, 2, &[Rule::TwoValues]);
}

#[test]
fn implied_resources() {
    check_all(generators::resources, 5, &[Rule::Resource, Rule::TrimGlobal]);
}

#[test]
fn sums_over_look_ups() {
    check_all(routes::times_along_a_tour, 1, &[Rule::Case]);
}

#[test]
fn tasks_between_two_times() {
    check_all(generators::tasks_between, 1, &[Rule::Lag]);
}

#[test]
fn time_windows() {
    check_all(routes::time_windows, 2, &[Rule::Order]);
}

#[test]
fn positions_in_a_permutation() {
    check_all(routes::positions, 1, &[Rule::Inverse]);
}

#[test]
fn priced_sequences() {
    check_all(routes::priced_sequence, 1, &[Rule::Successors]);
}

#[test]
fn pairings() {
    check_all(routes::pairings, 1, &[Rule::Narrow]);
}
