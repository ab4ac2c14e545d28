//! What each rule makes of a small example.

use std::sync::atomic::AtomicBool;

use super::builder::linear;
use super::{check, enumerate, keeping, presolved};
use crate::model::Comparison::{Equal, Greater, LessEq, NotEqual};
use crate::model::globals::distinct::{Distinct, Indexed};
use crate::model::{Bool, Condition, Constraint, Goal, IntSet, Operator, Problem, Relation, Var};
use crate::presolve::{Halt, Rule, Settings, presolve};

/// `N` outputs over `0..=max`.
fn outputs<const N: usize>(max: i64) -> (Problem, [Var; N]) {
    let mut problem = Problem::new();
    let vars = [(); N].map(|()| problem.new_var(IntSet::range(0, max)));
    problem.outputs = vars.into();
    (problem, vars)
}

fn reify(problem: &mut Problem, relation: Relation, tie: fn(Bool) -> Condition) -> Bool {
    let b = problem.new_bool();
    problem.post(Constraint { relation, condition: tie(b) });
    b
}

fn define(problem: &mut Problem, terms: &[(i64, Var)]) -> Var {
    let total = problem.new_var(IntSet::range(-50, 50));
    problem.post(linear(&[terms, &[(-1, total)]].concat(), Equal, 0));
    total
}

/// The constraints that are left, once `rule` has applied and brute force agrees.
fn after(rule: Rule, problem: &Problem) -> Vec<Constraint> {
    assert!(check(problem, 1).unwrap().contains(&rule));
    presolved(problem).unwrap().problem.constraints().to_vec()
}

fn assert_leaves<const N: usize>(rule: Rule, problem: &Problem, expected: [Constraint; N]) {
    assert_eq!(format!("{:?}", after(rule, problem)), format!("{expected:?}"));
}

#[test]
fn an_unbounded_variable_gets_bounds() {
    let (mut problem, [x]) = outputs(5);
    let [square, total] = [(); 2].map(|()| problem.new_var(IntSet::range(i64::MIN, i64::MAX)));
    problem.post(linear(&[(2, square), (1, x), (-1, total)], Equal, -1));
    problem.post(Relation::Arithmetic { operator: Operator::Times, left: x, right: x, result: square });
    problem.goal = Goal::Maximize(total);
    assert_eq!(presolved(&problem).unwrap().problem.domain(total), &IntSet::range(1, 56));
}

#[test]
fn views_are_substituted_and_entailed_constraints_go() {
    let (mut problem, [x, y]) = outputs(5);
    let opposite = define(&mut problem, &[(-1, x)]);
    problem.post(linear(&[(1, opposite), (-1, y)], NotEqual, -4));
    problem.post(linear(&[(1, opposite), (1, y)], LessEq, 5));
    assert_leaves(Rule::Merge, &problem, [linear(&[(1, x), (1, y)], NotEqual, 4).into()]);
}

#[test]
fn weights_are_divided_and_tightened() {
    let (mut problem, [a, b, c]) = outputs(1);
    problem.post(linear(&[(18, a), (2, b), (2, c)], Greater, 2));
    assert_leaves(Rule::Tighten, &problem, [linear(&[(-2, a), (-1, b), (-1, c)], LessEq, -2).into()]);
}

#[test]
fn a_relation_and_its_opposite_share_a_boolean() {
    let (mut problem, [x, y]) = outputs(5);
    let a = reify(&mut problem, linear(&[(1, x), (-1, y)], LessEq, 0), Condition::Iff);
    let b = reify(&mut problem, linear(&[(1, y), (-1, x)], LessEq, -1), Condition::Iff);
    problem.post(Relation::Or([a, b].into()));
    assert_leaves(Rule::Duplicate, &problem, []);
}

#[test]
fn a_cycle_of_implications_is_one_literal() {
    let (mut problem, vars) = outputs::<3>(1);
    let [a, b, c] = vars.map(Bool::new);
    [[!a, b], [!b, !c], [c, a]].into_iter().for_each(|clause| problem.post(Relation::Or(clause.into())));
    let left = after(Rule::Equivalence, &problem);
    assert!(matches!(
        &left[..],
        [Constraint { relation: Relation::Linear(_), .. }, Constraint { relation: Relation::Linear(_), .. }]
    ));
}

#[test]
fn unused_definitions_go_and_a_slack_leaves_an_inequality() {
    let (mut problem, [x, y]) = outputs(5);
    let (total, size) = (define(&mut problem, &[(1, x), (-2, y)]), problem.new_var(IntSet::range(0, 20)));
    problem.post(Relation::Abs { operand: total, result: size });
    let slack = problem.new_var(IntSet::range(0, 20));
    problem.post(linear(&[(1, x), (1, y), (1, slack)], Equal, 7));
    assert_leaves(Rule::Unused, &problem, [linear(&[(1, x), (1, y)], LessEq, 7).into()]);
}

#[test]
fn a_variable_that_may_always_rise_is_fixed() {
    let (mut problem, [x, y]) = outputs(5);
    let spare = problem.new_var(IntSet::range(0, 2));
    problem.post(linear(&[(1, x), (1, y), (-1, spare)], LessEq, 5));
    assert_leaves(Rule::Dominated, &problem, [linear(&[(1, x), (1, y)], LessEq, 7).into()]);
}

#[test]
fn a_choice_of_two_takes_one_boolean_and_two_implications() {
    let (mut problem, [x, y]) = outputs(5);
    let either = [(x, y), (y, x)]
        .map(|(a, b)| reify(&mut problem, linear(&[(1, a), (-1, b)], LessEq, -2), Condition::Iff));
    problem.post(Relation::Or(either.into()));
    for rule in [Rule::Weaken, Rule::OnlyCause] {
        let conditions = Vec::from_iter(after(rule, &problem).iter().map(|constraint| constraint.condition));
        assert!(matches!(conditions[..], [Condition::If(a), Condition::If(b)] if a == !b));
    }
}

#[test]
fn a_boolean_that_implies_a_fact_becomes_it() {
    let (mut problem, vars) = outputs::<3>(5);
    let any = vars.map(|x| reify(&mut problem, linear(&[(1, x)], Equal, 2), Condition::If));
    problem.post(Relation::Or(any.into()));
    assert!(
        after(Rule::NameFact, &problem)[..3].iter().all(|left| matches!(left.condition, Condition::Iff(_)))
    );
}

#[test]
fn a_multiple_is_inlined() {
    let (mut problem, [x, y]) = outputs(5);
    let triple = define(&mut problem, &[(3, x)]);
    problem.post(linear(&[(1, triple), (1, y)], NotEqual, 7));
    assert_leaves(Rule::Inline, &problem, [linear(&[(3, x), (1, y)], NotEqual, 7).into()]);
}

fn lengths(constraints: &[Constraint]) -> Vec<usize> {
    let length = |constraint: &Constraint| {
        let mut count = 0;
        constraint.for_each_var(&mut |_| count += 1);
        count
    };
    constraints.iter().map(length).collect()
}

#[test]
fn running_totals_build_on_one_another() {
    let (mut problem, vars) = outputs::<5>(2);
    for count in 3..=5 {
        let total = define(&mut problem, &vars.map(|x| (1, x))[..count]);
        problem.outputs.push(total);
    }
    assert_eq!(lengths(&after(Rule::ShareSum, &problem)), [4, 3, 3]);
}

#[test]
fn a_long_objective_is_a_sum_of_partial_sums() {
    let (mut problem, vars) = outputs::<9>(1);
    problem.goal = Goal::Minimize(define(&mut problem, &vars.map(|x| (1, x))));
    assert_eq!(lengths(&after(Rule::Split, &problem)), [4, 4, 4, 4]);
}

#[test]
fn a_split_sum_within_the_objective_still_defines_its_newest_variable() {
    let (mut problem, vars) = outputs::<9>(1);
    let (inner, extra) = (define(&mut problem, &vars.map(|x| (1, x))), problem.new_bool().var());
    problem.outputs.extend([inner, extra]);
    problem.goal = Goal::Minimize(define(&mut problem, &[(2, inner), (1, extra)]));
    let newest = |constraint: &Constraint| {
        let mut newest = inner;
        constraint.for_each_var(&mut |x| newest = newest.max(x));
        newest
    };
    let left = after(Rule::Split, &problem);
    assert_eq!(lengths(&left), [4, 3, 4, 4, 4, 2]);
    assert_eq!([newest(&left[0]), newest(&left[1])], [newest(&left[5]); 2]);
}

#[test]
fn a_multiple_has_the_gaps_of_its_factor() {
    let mut problem = Problem::new();
    let x = problem.new_var(IntSet::from_values([0, 2, 8]));
    let triple = define(&mut problem, &[(3, x)]);
    problem.outputs = vec![x, triple];
    assert_eq!(presolved(&problem).unwrap().problem.domain(triple), &IntSet::from_values([0, 6, 24]));
}

#[test]
fn cliques_become_one_constraint() {
    let pairs = || (0..4).flat_map(|j| (0..j).map(move |i| (i, j)));
    let (mut problem, vars) = outputs::<4>(1);
    pairs().for_each(|(i, j)| problem.post(Relation::Or([i, j].map(|at| !Bool::new(vars[at])).into())));
    assert_leaves(Rule::AtMostOne, &problem, [linear(&vars.map(|x| (1, x)), LessEq, 1).into()]);

    let (mut problem, vars) = outputs::<4>(4);
    pairs().for_each(|(i, j)| problem.post(linear(&[(1, vars[j]), (-1, vars[i])], NotEqual, 0)));
    assert!(matches!(
        after(Rule::AllDifferent, &problem)[..],
        [Constraint { relation: Relation::Distinct(_), .. }]
    ));

    let (mut problem, vars) = outputs::<4>(6);
    for (i, j) in pairs() {
        let before =
            |(a, b): (usize, usize)| linear(&[(1, vars[a]), (-1, vars[b])], LessEq, -1 - a as i64 % 2);
        let either = [(i, j), (j, i)].map(|pair| reify(&mut problem, before(pair), Condition::Iff));
        problem.post(Relation::Or(either.into()));
    }
    assert!(matches!(
        after(Rule::Disjunctive, &problem)[..],
        [Constraint { relation: Relation::Scheduling(_), .. }]
    ));
}

#[test]
fn a_weighted_choice_costs_one_of_its_weights() {
    let (mut problem, [a, b, c]) = outputs(1);
    problem.post(linear(&[(1, a), (1, b), (1, c)], Equal, 1));
    let cost = define(&mut problem, &[(4, a), (9, b), (5, c)]);
    problem.goal = Goal::Minimize(cost);
    after(Rule::Encoding, &problem);
    assert_eq!(presolved(&problem).unwrap().problem.domain(cost), &IntSet::from_values([4, 5, 9]));
}

#[test]
fn costs_of_different_values_are_matched() {
    let (mut problem, vars) = outputs::<3>(2);
    [(0, 1), (0, 2), (1, 2)]
        .iter()
        .for_each(|&(i, j)| problem.post(linear(&[(1, vars[i]), (-1, vars[j])], NotEqual, 0)));
    let matrix = [[1, 5, 3], [2, 9, 4], [1, 7, 8]];
    let costs = [0, 1, 2].map(|row| {
        let (array, result) =
            (matrix[row].map(|cost| problem.constant(cost)).into(), problem.new_var(IntSet::range(0, 9)));
        problem.post(Relation::Element { index: vars[row], first: 0, array, result });
        (1, result)
    });
    problem.goal = Goal::Minimize(define(&mut problem, &costs));
    let has_matrix = |constraint: &Constraint| match &constraint.relation {
        Relation::Distinct(distinct) => {
            matches!(&**distinct, Distinct::WeightedMatching { weights, .. } if **weights == *matrix.as_flattened())
        }
        _ => false,
    };
    assert!(after(Rule::Assignment, &problem).iter().any(has_matrix));
}

#[test]
fn a_look_up_in_a_large_matrix_is_a_table() {
    let (mut problem, [row, column, result]) = outputs(2);
    let index = define(&mut problem, &[(3, row), (1, column)]);
    let array = [2, 0, 1, 1, 1, 0, 2, 2, 0].map(|value| problem.constant(value)).into();
    problem.post(Relation::Element { index, first: 0, array, result });
    assert!(matches!(
        after(Rule::Table, &problem)[..],
        [Constraint { relation: Relation::Extensional(_), .. }]
    ));
}

#[test]
fn a_stop_is_heeded() {
    let settings = Settings {
        learning: true,
        keeps_one: false,
        params: &Default::default(),
        stop: &AtomicBool::new(true),
        allows: &|_| true,
    };
    assert_eq!(presolve(&outputs::<1>(1).0, settings).err(), Some(Halt::Stopped));
}

#[test]
fn interchangeable_rows_are_put_in_order() {
    let (mut problem, cells) = outputs::<12>(1);
    for row in cells.chunks(3) {
        problem.post(linear(&[(1, row[0]), (2, row[1]), (4, row[2])], NotEqual, 5));
    }
    // Four of the seven rows that are allowed, in any order or in one.
    assert_eq!(enumerate(&keeping(&problem, false).unwrap().problem).len(), 7 * 7 * 7 * 7);
    assert_eq!(enumerate(&keeping(&problem, true).unwrap().problem).len(), 210);
}

#[test]
fn interchangeable_colours_appear_in_order() {
    let (mut problem, nodes) = outputs::<6>(3);
    for (a, b) in [(0, 1), (1, 2), (2, 3), (3, 4), (1, 5), (2, 5)] {
        problem.post(linear(&[(1, nodes[a]), (-1, nodes[b])], NotEqual, 0));
    }
    let presolved = keeping(&problem, true).unwrap();
    let left = enumerate(&presolved.problem);
    assert!(!left.is_empty());
    for solution in left.iter().map(|solution| presolved.restore(solution)) {
        let highest = nodes
            .iter()
            .try_fold(-1, |highest: i64, &x| (solution[x] <= highest + 1).then(|| highest.max(solution[x])));
        assert!(highest.is_some(), "{solution:?}");
    }
}

#[test]
fn an_output_that_only_costs_is_fixed_unless_all_solutions_count() {
    let (mut problem, [x, y, z]) = outputs(5);
    problem.post(linear(&[(1, x), (1, y), (-1, z)], LessEq, -1));
    problem.goal = Goal::Minimize(define(&mut problem, &[(2, x), (-3, y), (1, z)]));
    assert_eq!(keeping(&problem, true).unwrap().problem.domain(x), &IntSet::range(0, 0));
    assert!(keeping(&problem, false).unwrap().problem.domain(x).size() > 1);
}

#[test]
fn an_odd_number_of_places_cannot_pair_off() {
    let (mut problem, partners) = outputs::<5>(4);
    (0..).zip(partners).for_each(|(place, x)| problem.post(linear(&[(1, x)], NotEqual, place)));
    let [forward, backward] = [(); 2].map(|()| Indexed { vars: partners.into(), first: 0 });
    problem.post(Relation::Distinct(
        Distinct::Inverse { forward, backward, consistency: Default::default() }.into(),
    ));
    assert_eq!(presolved(&problem).err(), Some(Halt::Unsatisfiable));
}
