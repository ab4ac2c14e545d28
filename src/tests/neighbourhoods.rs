//! The families of neighbourhoods, and the model's own neighbourhoods.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use fastrand::Rng;

use crate::harness::{Draw, solutions};
use crate::model::globals::distinct::{Distinct, Indexed};
use crate::model::globals::scheduling::{Scheduling, Task};
use crate::model::{Branching, Comparison, Condition, Consistency, Constraint, Goal, IntSet, Linear};
use crate::model::{Problem, Relation, SuggestedNeighbourhood, ValueChoice, Var, VarChoice};
use crate::search::Stop;
use crate::search::branching::Style;
use crate::search::snapshot::Incumbent;
use crate::search::tree::Exhausted;
use crate::search::{Halt, Searcher};
use crate::search::{Options, Status};
use crate::solve::solve;
use crate::strategies::bandit::Arm;
use crate::strategies::neighbourhoods::{Family, Neighbourhood, Neighbourhoods};
use crate::strategies::objective_terms;
use crate::strategies::subproblems::Subproblems;

fn linear(terms: &[(i64, Var)], comparison: Comparison, constant: i64) -> Relation {
    Relation::Linear(Linear::new(terms, comparison, constant))
}

fn search(problem: &mut Problem, vars: &[Var], value_choice: ValueChoice) {
    problem.outputs.extend(vars);
    let (vars, var_choice) = (vars.to_vec(), VarChoice::InputOrder);
    problem.search.branchings.push(Branching::Ints { vars, var_choice, value_choice });
}

fn minimize_sum(problem: &mut Problem, terms: &[(i64, Var)]) -> Var {
    let cost = problem.new_var(IntSet::range(-9999, 9999));
    problem.post(linear(&[terms, &[(-1, cost)]].concat(), Comparison::Equal, 0));
    problem.goal = Goal::Minimize(cost);
    cost
}

/// Tasks on one resource, given as a global or spelled out. The search starts them as late as can be.
fn schedule(seed: u64, spelled_out: bool) -> Problem {
    let (mut draw, mut problem) = (Draw::new(seed), Problem::new());
    let starts = Vec::from_iter((0..8).map(|_| problem.new_var(IntSet::range(0, 60))));
    let durations = Vec::from_iter((0..8).map(|_| draw.int(1..=5)));
    if spelled_out {
        for (i, j) in (0..8).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let orders = [(i, j), (j, i)].map(|(a, b)| {
                let relation = linear(&[(1, starts[a]), (-1, starts[b])], Comparison::LessEq, -durations[a]);
                let order = problem.new_bool();
                problem.post(Constraint { relation, condition: Condition::If(order) });
                order
            });
            problem.post(Relation::Or(orders.into()));
        }
    } else {
        let task = |(&start, &duration)| Task {
            start,
            duration: problem.constant(duration),
            present: Problem::TRUE,
        };
        let tasks = starts.iter().zip(&durations).map(task).collect();
        let heights = (0..8).map(|_| problem.constant(draw.int(1..=3))).collect();
        let capacity = problem.constant(4);
        problem.post(Relation::Scheduling(Box::new(Scheduling::Cumulative { tasks, heights, capacity })));
    }
    minimize_sum(&mut problem, &Vec::from_iter(starts.iter().map(|&x| (1, x))));
    search(&mut problem, &starts, ValueChoice::Max);
    problem
}

fn tour(seed: u64) -> Problem {
    let (mut draw, mut problem) = (Draw::new(seed), Problem::new());
    let successors = Vec::from_iter((0..12).map(|_| problem.new_var(IntSet::range(1, 12))));
    let legs = Vec::from_iter(successors.iter().map(|&index| {
        let array = (0..12).map(|_| problem.constant(draw.int(1..=20))).collect();
        let result = problem.new_var(IntSet::range(1, 20));
        problem.post(Relation::Element { index, first: 1, array, result });
        result
    }));
    let circuit = Indexed { vars: successors.clone().into(), first: 1 };
    let circuit = Distinct::Circuit { successors: circuit, optional: false, consistency: Consistency::Any };
    problem.post(Relation::Distinct(Box::new(circuit)));
    minimize_sum(&mut problem, &Vec::from_iter(legs.iter().map(|&x| (1, x))));
    search(&mut problem, &successors, ValueChoice::Random);
    search(&mut problem, &legs, ValueChoice::Min);
    problem
}

/// Booleans in pairs that exclude each other. The search takes as few as can be.
fn packing(seed: u64) -> (Problem, Var) {
    let (mut draw, mut problem) = (Draw::new(seed), Problem::new());
    let items = Vec::from_iter((0..16).map(|_| problem.new_bool().var()));
    for pair in items.chunks(2) {
        problem.post(linear(&[(1, pair[0]), (1, pair[1])], Comparison::Equal, 1));
    }
    let cost = minimize_sum(&mut problem, &Vec::from_iter(items.iter().map(|&x| (draw.int(1..=50), x))));
    search(&mut problem, &items, ValueChoice::Min);
    (problem, cost)
}

/// Hands `inspect` a searcher at the root, the first solution of the model's search, and the families.
fn around_a_solution(
    problem: &Problem,
    seed: u64,
    inspect: impl FnOnce(&mut Searcher, &Incumbent, &mut Neighbourhoods, &mut Rng),
) {
    let (stop, options) = (Stop::new(&Default::default()), Options { seed, ..Options::default() });
    let mut searcher = Searcher::new(0, problem, &options, &stop, Style::Model).ok().unwrap();
    assert!(matches!(searcher.search(&[], u64::MAX), Ok(Halt::Solution)));
    let (best, mut random) = (searcher.as_incumbent().unwrap(), Rng::with_seed(seed));
    searcher.tree.release();
    searcher.tree.propagate().unwrap();
    let mut neighbourhoods =
        Neighbourhoods::new(&objective_terms(problem), &best.snapshot, &mut searcher, &mut random);
    inspect(&mut searcher, &best, &mut neighbourhoods, &mut random);
}

fn enter(neighbourhood: &Neighbourhood, searcher: &mut Searcher) {
    searcher.tree.propagate().unwrap();
    assert!(searcher.tree.restrict_at_once(&neighbourhood.kept));
}

#[test]
fn every_shape_keeps_something_and_holds_the_solution() {
    let (mut drawn, mut capped) = (BTreeSet::new(), 0);
    for seed in 0..20 {
        for problem in [schedule(seed, false), schedule(seed, true), tour(seed), packing(seed).0] {
            around_a_solution(&problem, seed, |searcher, best, neighbourhoods, random| {
                let families = neighbourhoods.applicable(searcher.tree.store());
                for arm in
                    neighbourhoods.arms(&families, |family| Arm::with_odds(family, 0.4), searcher.params())
                {
                    let (family, neighbourhood) =
                        (arm.family, neighbourhoods.draw_for(&arm, &best.snapshot, searcher, random));
                    capped += usize::from(arm.caps_terms);
                    assert!(!neighbourhood.kept.is_empty() && !neighbourhood.free.is_empty(), "{family:?}");
                    enter(&neighbourhood, searcher);
                    let values =
                        Vec::from_iter(searcher.views.iter().map(|&x| x.equals(best.snapshot.value(x))));
                    assert!(
                        searcher.tree.restrict_at_once(&values),
                        "{family:?} loses the solution of seed {seed}"
                    );
                    searcher.tree.release();
                    drawn.insert(format!("{family:?}"));
                }
            });
        }
    }
    assert_eq!(drawn.len(), 17, "{drawn:?}");
    assert!(capped > 0);
}

#[test]
fn shapes_are_offered_only_where_they_apply() {
    let applies = |problem: &Problem| {
        let mut applicable = Vec::new();
        around_a_solution(problem, 0, |searcher, _, neighbourhoods, _| {
            applicable = neighbourhoods.applicable(searcher.tree.store())
        });
        [Family::TimeWindow, Family::Paths, Family::Window, Family::Rise]
            .map(|family| applicable.contains(&family))
    };
    assert_eq!(applies(&schedule(0, false)), [true, false, true, false]);
    assert_eq!(applies(&schedule(0, true)), [true, false, true, false]);
    assert_eq!(applies(&tour(0)), [false, true, true, false]);
    assert_eq!(applies(&packing(0).0), [false, false, false, true]);
}

#[test]
fn kept_precedences_let_the_tasks_slide_and_still_fit() {
    for (seed, spelled_out) in (0..20).flat_map(|seed| [(seed, false), (seed, true)]) {
        let problem = schedule(seed, spelled_out);
        around_a_solution(&problem, seed, |searcher, best, neighbourhoods, random| {
            let neighbourhood =
                neighbourhoods.draw(Family::TimeWindow, 0.01, &best.snapshot, searcher, random);
            enter(&neighbourhood, searcher);
            // The free task stays late, and the others all take their earliest starts at once.
            let (store, free) = (searcher.tree.store(), neighbourhood.free[0]);
            let starts = problem.outputs.iter().map(|x| searcher.views[x.index()]);
            let early = Vec::from_iter(starts.map(|x| x.equals(if x == free { 60 } else { x.inf(store) })));
            assert!(searcher.tree.restrict_at_once(&early), "seed {seed}");
            assert!(searcher.cost.unwrap().sup(searcher.tree.store()) < best.cost - 100);
        });
    }
}

#[test]
fn paths_free_nodes_that_follow_one_another() {
    for seed in 0..20 {
        let problem = tour(seed);
        around_a_solution(&problem, seed, |searcher, best, neighbourhoods, random| {
            let free = neighbourhoods.draw(Family::Paths, 0.3, &best.snapshot, searcher, random).free;
            let next = problem.outputs[best.snapshot.value(free[0]) as usize - 1];
            assert_eq!((free.len(), free[1]), (4, searcher.views[next.index()]));
        });
    }
}

#[test]
fn propagation_frees_the_variable_that_the_seed_narrows() {
    for seed in 0..20 {
        let (problem, _) = packing(seed);
        around_a_solution(&problem, seed, |searcher, best, neighbourhoods, random| {
            let free = neighbourhoods.draw(Family::Propagation, 0.25, &best.snapshot, searcher, random).free;
            let is_free = |x: Var| free.contains(&searcher.views[x.index()]);
            assert!(
                free.len() == 4 && problem.outputs.chunks(2).all(|pair| is_free(pair[0]) == is_free(pair[1]))
            );
        });
    }
}

#[test]
fn free_search_ends_at_the_optimum_of_schedules_and_tours() {
    for problem in (0..3).flat_map(|seed| [schedule(seed, false), tour(seed)]) {
        let Goal::Minimize(cost) = problem.goal else { unreachable!() };
        let optimum = |without: &str| {
            let options =
                Options { free_search: true, without: without.parse().unwrap(), ..Options::default() };
            solutions(&problem, &options).last().unwrap()[cost]
        };
        assert_eq!(optimum(""), optimum("neighbourhoods,local-search"));
    }
}

#[test]
fn relaxations_are_searched_with_any_options_and_prove_nothing() {
    for (learning, free_search) in [(true, false), (true, true), (false, false), (false, true)] {
        let mut finds = 0;
        for seed in 0..20 {
            let (mut problem, cost) = packing(seed);
            let optimum = solutions(&problem, &Options::default()).last().unwrap()[cost];
            let percent_kept = [0, 50, 80, 100][seed as usize % 4];
            problem
                .search
                .neighbourhoods
                .push(SuggestedNeighbourhood { vars: problem.outputs.clone(), percent_kept });
            let without = "relaxation".parse().unwrap();
            let options = Options { learning, free_search, seed, without, ..Options::default() };
            let outcome = solve(&problem, &options, &mut |_, statistics| {
                finds += u32::from(statistics.strategy == "neighbourhoods");
                ControlFlow::Continue(())
            });
            let outcome = outcome.unwrap();
            assert_eq!((outcome.status, outcome.statistics.objective), (Status::Complete, Some(optimum)));
        }
        assert!(finds > 0, "learning {learning}, free search {free_search}");
    }
}

#[test]
fn subproblems_alone_improve_a_solution_and_leave_the_tree_as_it_was() {
    let mut improved = 0;
    for seed in 0..10 {
        for problem in [schedule(seed, false), schedule(seed, true), tour(seed), packing(seed).0] {
            around_a_solution(&problem, seed, |searcher, first, neighbourhoods, random| {
                let (mut subproblems, mut best) = (Subproblems::new(neighbourhoods, searcher), first.clone());
                for _ in 0..15 {
                    if let Some(found) =
                        subproblems.visit(neighbourhoods, &best, searcher, random).ok().unwrap()
                    {
                        let solution = searcher.solution(Some(&found));
                        assert!(problem.violation(&solution).is_none());
                        assert_eq!(problem.objective().map(|x| solution[x]), Some(found.cost));
                        best = found;
                    }
                    searcher.tree.propagate().unwrap();
                }
                improved += u32::from(best.cost < first.cost);
                let values =
                    Vec::from_iter(searcher.views.iter().map(|&x| x.equals(first.snapshot.value(x))));
                assert!(searcher.tree.restrict_at_once(&values), "seed {seed} loses the first solution");
            });
        }
    }
    assert!(improved >= 36, "only {improved} of 40 were improved");
}

#[test]
fn what_is_learned_in_a_region_does_not_outlive_it() {
    // Under the condition, five pigeons need five holes of four.
    let mut problem = Problem::new();
    let (condition, pigeons) = (problem.new_bool(), [(); 5].map(|()| problem.new_var(IntSet::range(1, 4))));
    for (i, j) in (0..5).flat_map(|j| (0..j).map(move |i| (i, j))) {
        let relation = linear(&[(1, pigeons[i]), (-1, pigeons[j])], Comparison::NotEqual, 0);
        problem.post(Constraint { relation, condition: Condition::If(condition) });
    }
    let (stop, mut options) = (Stop::new(&Default::default()), Options::default());
    for reduce_interval in [3, 5000] {
        options.params.reduce_interval = reduce_interval;
        let mut searcher = Searcher::new(0, &problem, &options, &stop, Style::Activity).ok().unwrap();
        searcher.tree.propagate().unwrap();
        assert!(searcher.tree.restrict_at_once(&[searcher.views[condition.var().index()].at_least(1)]));
        searcher.tree.learn_locally();
        assert_eq!(searcher.search(&[], u64::MAX), Err(Exhausted::Region));
        assert!(searcher.tree.statistics.nogoods > 5 && searcher.mailbox.outbox.is_empty());
        searcher.tree.release();
        searcher.tree.engine.clauses.for_each_learned(|clause, _| panic!("{clause:?} is left"));
        for value in 1..=4 {
            searcher.tree.propagate().unwrap();
            assert!(
                searcher.tree.restrict_at_once(&pigeons.map(|x| searcher.views[x.index()].equals(value)))
            );
            searcher.tree.release();
        }
    }
}
