//! Each global against its definition, so that no argument is out of place.

use choco::globals::*;
use choco::{Constraint, IntVar, Problem};

use crate::{all_values, options, tuples};

#[track_caller]
fn agrees(arity: usize, constraint: impl Fn(&[IntVar]) -> Constraint, holds: impl Fn(&[i64]) -> bool) {
    let mut p = Problem::new();
    let vars = p.int_vars("x", arity, -1..=3).unwrap();
    p.post(constraint(&vars)).unwrap();
    let expected: Vec<_> = tuples(arity, -1..=3).into_iter().filter(|values| holds(values)).collect();
    assert!(!expected.is_empty());
    for seed in 0..2 {
        assert_eq!(all_values(&p.solver().options(options(seed)), &vars), expected);
    }
}

fn differ(v: &[i64]) -> bool {
    (0..v.len()).all(|at| !v[..at].contains(&v[at]))
}

fn times(v: &[i64], value: i64) -> i64 {
    v.iter().filter(|&&other| other == value).count() as i64
}

#[test]
fn distinct_values() {
    agrees(3, |x| all_different(x), differ);
    agrees(
        3,
        |x| all_different_except(x, &[0]),
        |v| v.iter().all(|&value| value == 0 || times(v, value) == 1),
    );
    agrees(4, |x| inverse(&x[..2], &x[2..]), |v| v == [0, 1, 0, 1] || v == [1, 0, 1, 0]);
    let tours = [[1, 2, 0], [2, 0, 1], [0, 1, 2], [1, 0, 2], [2, 1, 0], [0, 2, 1]];
    agrees(3, |x| circuit(x), |v| tours[..2].iter().any(|tour| tour == v));
    agrees(3, |x| subcircuit(x), |v| tours.iter().any(|tour| tour == v));
    let weights = [[0, 2, 1], [3, -1, 1]];
    let weight = |row: usize, column: i64| weights[row].get(usize::try_from(column).ok()?).copied();
    agrees(
        3,
        |x| weighted_matching(&x[..2], &weights, x[2]),
        |v| v[0] != v[1] && weight(0, v[0]).zip(weight(1, v[1])).is_some_and(|(a, b)| a + b == v[2]),
    );
}

#[test]
fn counts() {
    agrees(
        5,
        |x| global_cardinality(&x[..3], &[2, 0], &x[3..]),
        |v| [2, 0].map(|value| times(&v[..3], value)) == v[3..],
    );
    let load =
        |v: &[i64], bin| (0..3).filter(|&item| v[item] == bin).map(|item| [2, 1, 1][item]).sum::<i64>();
    agrees(
        5,
        |x| bin_packing(&x[..3], &[2, 1, 1], &x[3..]),
        |v| [load(v, 0), load(v, 1)] == v[3..] && v[3] + v[4] == 4,
    );
}

#[test]
fn automata() {
    let ends_in_two_zero = [(7, 0, 7), (7, 2, 7), (7, 2, -1), (-1, 0, 0)];
    agrees(3, |x| regular(x, 7, &ends_in_two_zero, &[0]), |v| v == [0, 2, 0] || v == [2, 2, 0]);
    let ones_after_zeros = [(1, 1, 1, 1), (0, 0, 0, 0), (0, 1, 1, 1)];
    agrees(
        4,
        |x| cost_regular(&x[1..], 0, &ones_after_zeros, &[1], x[0]),
        |v| [[1, 0, 0, 1], [2, 0, 1, 1], [3, 1, 1, 1]].iter().any(|row| row == v),
    );
}

#[test]
fn orders() {
    agrees(4, |x| lex_less_eq(&x[..2], &x[2..]), |v| v[..2] <= v[2..]);
    let precedes = |v: &[i64], a, b| (0..v.len()).all(|at| v[at] != b || v[..at].contains(&a));
    agrees(3, |x| value_precede_chain(&[2, 0], x), |v| precedes(v, 2, 0));
    agrees(3, |x| seq_precede_chain(x), |v| precedes(v, 1, 2) && precedes(v, 2, 3));
    agrees(3, |x| arg_max(&x[..2]).eq(x[2]), |v| v[2] == i64::from(v[1] > v[0]));
    agrees(3, |x| minimum(&x[..2]).eq(x[2]), |v| v[2] == v[0].min(v[1]));
}

#[test]
fn schedules() {
    let tasks = |x: &[IntVar]| [Task::new(x[0], 2), Task::optional(x[1], x[2], !x[3].eq(0))];
    let apart = |v: &[i64]| v[3] == 0 || v[0] + 2 <= v[1] || v[1] + v[2] <= v[0];
    agrees(4, |x| disjunctive_strict(&tasks(x)), |v| v[2] >= 0 && apart(v));
    agrees(4, |x| disjunctive(&tasks(x)), |v| v[2] == 0 || v[2] > 0 && apart(v));
    agrees(
        5,
        |x| cumulative(&tasks(x), [2, 1], x[4]),
        |v| v[2] >= 0 && v[4] >= if v[2] == 0 || apart(v) { 2 } else { 3 },
    );
    let boxes = |x: &[IntVar]| {
        [[Task::new(0, 2), Task::new(0, 3)], [Task::new(x[0], x[2].abs()), Task::new(x[1], 1)]]
    };
    let outside = |v: &[i64]| v[0] + v[2].abs() <= 0 || v[0] >= 2 || v[1] < 0 || v[1] >= 3;
    agrees(3, |x| diffn(&boxes(x)), outside);
    agrees(3, |x| diffn_nonstrict(&boxes(x)), |v| v[2] == 0 || outside(v));
}

#[test]
fn empty_arrays() {
    let none: &[IntVar] = &[];
    let all = [
        all_different(none),
        inverse(none, none),
        circuit(none),
        subcircuit(none),
        weighted_matching(none, &[[0; 0]; 0], 0),
        global_cardinality(none, &[], none),
        bin_packing(none, &[], none),
        sum(none).eq(0).and(count(none, 1).eq(0)).and(nvalue(none).eq(0)),
        !table([1], [[0; 1]; 0]),
        regular(none, 0, &[], &[0]),
        cost_regular(none, 0, &[], &[0], 0),
        lex_less_eq(none, none).and(!lex_less(none, none)),
        value_precede_chain(&[], none),
        seq_precede_chain(none),
        cumulative(&[], none, 0),
        disjunctive(&[]),
        diffn(&[]),
        Constraint::all([true; 0]).and(!Constraint::any([true; 0])),
    ];
    for constraint in all {
        agrees(1, |_| constraint.clone(), |_| true);
    }
}
