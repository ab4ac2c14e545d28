//! Random models in the families that MiniZinc writes: a few variables, and many defined from them.

use std::sync::Arc;

use super::builder::{Builder, linear};
use crate::model::Comparison::{Equal, Greater, LessEq, NotEqual};
use crate::model::globals::counting::{Counting, Quota};
use crate::model::globals::distinct::{Distinct, Indexed};
use crate::model::globals::extensional::Extensional;
use crate::model::globals::graph::Reachable;
use crate::model::globals::scheduling::Scheduling;
use crate::model::{
    Bool, Condition, Consistency, Constraint, IntSet, Operator, Problem, Relation, SetComparison,
    SetOperator, SetRelation, SetVar,
};
use crate::tests::relations;

pub fn expressions(builder: &mut Builder) {
    let min = builder.draw.int(-1..=0);
    builder.decisions(2, min, 2);
    builder.decisions(2, 0, 1);
    for _ in 0..builder.draw.len(2..=9) {
        match builder.draw.int(0..=12) {
            0..=4 => {
                let relation = builder.relation();
                if builder.draw.one_in(6) {
                    builder.reify(relation.clone(), true);
                }
                builder.reify(relation, true);
            }
            5 | 6 => {
                let count = builder.draw.len(1..=3);
                let terms = builder.terms(count);
                builder.define_sum(&terms, 15);
            }
            7 | 8 => builder.define_function(),
            9 => {
                let conditions =
                    [Condition::Always, Condition::If(builder.bool()), Condition::Iff(builder.bool())];
                let (relation, condition) = (builder.relation(), builder.draw.pick(&conditions));
                builder.post(Constraint { relation, condition });
            }
            10 if builder.draw.one_in(2) => {
                let (vars, except) = ([builder.int(), builder.int()].into(), IntSet::range(0, 0));
                let consistency = Consistency::Any;
                builder.post(Relation::Distinct(Box::new(Distinct::AllDifferent {
                    vars,
                    except,
                    consistency,
                })));
            }
            _ => {
                let operands = (0..builder.draw.len(2..=3)).map(|_| builder.bool()).collect();
                builder.post(Relation::Or(operands));
            }
        }
    }
    if builder.draw.one_in(3) {
        let objective = builder.int();
        builder.optimise(objective);
    }
}

pub fn builtins(Builder { draw, .. }: &mut Builder) {
    for at in 0..draw.len(1..=4) {
        let operator = draw.pick(&[Operator::Times, Operator::Div, Operator::Mod, Operator::Pow]);
        let relation = match draw.int(0..=8) {
            0..=2 => relations::small(draw),
            3 => relations::linear(draw),
            4 => relations::boolean_sum(draw),
            5 => relations::member(draw),
            6 => relations::element(draw),
            7 => relations::extremum(draw),
            _ => relations::arithmetic(draw, operator),
        };
        let condition = match draw.int(0..=2) {
            0 if relation.opposite().is_some() => Condition::If(draw.bool()),
            1 if relation.opposite().is_some() => Condition::Iff(draw.bool()),
            _ => Condition::Always,
        };
        draw.problem.post(Constraint { relation, condition });
        if at == 1 {
            draw.favour_repeats();
        }
    }
}

pub fn binary_clauses(builder: &mut Builder) {
    let vars = builder.decisions(8, 0, 1);
    let count = builder.draw.len(0..=6);
    let exclusive =
        Vec::from_iter(vars[..count].iter().map(|&x| Bool::new(x).negated_if(builder.draw.one_in(3))));
    for (i, j) in pairs(count) {
        if !builder.draw.one_in(12) {
            builder.post(Relation::Or([!exclusive[i], !exclusive[j]].into()));
        }
    }
    for _ in 0..builder.draw.len(0..=2) {
        let first = builder.draw.len(0..=4);
        let sign = |at: usize| if exclusive.get(at).is_some_and(|b| b.is_negated()) { -1 } else { 1 };
        let terms = Vec::from_iter((first..first + 3).map(|at| (sign(at), vars[at])));
        let constant = builder.mostly(1) - terms.iter().filter(|term| term.0 < 0).count() as i64;
        let comparison = builder.draw.pick(&[LessEq, LessEq, Equal]);
        builder.post(linear(&terms, comparison, constant));
    }
    if builder.draw.one_in(2) {
        let terms = builder.terms(3);
        let total = builder.define_sum(&terms, 25);
        builder.optimise(total);
    }
    let chain = Vec::from_iter((0..builder.draw.len(2..=5)).map(|_| builder.bool()));
    for (at, &b) in chain.iter().enumerate() {
        let next = if builder.draw.one_in(4) { builder.bool() } else { chain[(at + 1) % chain.len()] };
        builder.post(Relation::Or([!b, next].into()));
    }
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|j| (0..j).map(move |i| (i, j)))
}

pub fn long_sums(builder: &mut Builder) {
    let mut vars = builder.decisions(7, 0, 1);
    vars.extend(builder.decisions(1, -1, 1));
    let terms = Vec::from_iter(vars.iter().map(|&x| (builder.draw.pick(&[1, 1, -1, 2, 2]), x)));
    for _ in 0..builder.draw.len(1..=3) {
        let factor = builder.draw.pick(&[1, 1, -1, 2]);
        let part = Vec::from_iter(terms[..builder.draw.len(3..=8)].iter().map(|&(a, x)| (factor * a, x)));
        if builder.draw.one_in(3) {
            let relation = linear(&part, builder.draw.pick(&[LessEq, Greater, Equal]), factor * 3);
            builder.reify(relation, true);
        } else {
            let total = builder.define_sum(&part, 12);
            if builder.draw.one_in(3) {
                builder.optimise(total);
            } else if builder.draw.one_in(2) {
                let objective = builder.define_sum(&[(2, total), (1, vars[0])], 30);
                builder.optimise(objective);
            }
        }
    }
}

pub fn assignment(builder: &mut Builder) {
    let (count, first) = (builder.draw.len(3..=4), builder.draw.int(-1..=1));
    let vars = builder.decisions(count, first, first + 3);
    if builder.draw.one_in(3) {
        let (successors, optional) = (Indexed { vars: vars[..].into(), first }, builder.draw.one_in(2));
        let circuit = Distinct::Circuit { successors, optional, consistency: Consistency::Any };
        builder.post(Relation::Distinct(Box::new(circuit)));
    } else {
        for (i, j) in pairs(count) {
            let gap = i64::from(builder.draw.one_in(12));
            builder.post(linear(&[(1, vars[i]), (-1, vars[j])], NotEqual, gap));
        }
    }
    let mut terms = Vec::new();
    for _ in 0..2 {
        for &x in &vars[builder.draw.len(0..=2)..] {
            let (array, first) = (builder.constants(9, -2, 4), -4);
            let index = if builder.draw.one_in(2) { x } else { builder.define_sum(&[(1, x)], 4) };
            let result = builder.new_int(-2, 4);
            builder.post(Relation::Element { index, first, array, result });
            let cost = if builder.draw.one_in(5) { builder.define_sum(&[(1, result)], 5) } else { result };
            terms.push((builder.draw.pick(&[1, 1, 2, -1]), cost));
        }
    }
    let total = builder.define_sum(&terms, 40);
    builder.optimise(total);
}

pub fn pairs_of_tasks(builder: &mut Builder) {
    let count = builder.draw.len(3..=4);
    let starts = builder.decisions(count, 0, 5);
    let durations = Vec::from_iter(starts.iter().map(|_| builder.draw.pick(&[1, 1, 2, 2, 1, 0, 3])));
    for (i, j) in pairs(count) {
        let [first, second] = [(i, j), (j, i)].map(|(a, b)| {
            (vec![(1, starts[a]), (-1, starts[b])], -durations[a] - i64::from(builder.draw.one_in(20)))
        });
        if builder.draw.one_in(3) {
            let b = builder.draw.problem.new_bool().var();
            builder.post(linear(&[&first.0[..], &[(20, b)]].concat(), LessEq, first.1 + 20));
            builder.post(linear(&[&second.0[..], &[(-20, b)]].concat(), LessEq, second.1));
        } else {
            let either =
                [first, second].map(|(terms, bound)| builder.reify(linear(&terms, LessEq, bound), true));
            builder.post(Relation::Or(either.into()));
        }
    }
}

pub fn encoded_integers(builder: &mut Builder) {
    let x = builder.decisions(1, -1, 3)[0];
    let literals =
        Vec::from_iter(builder.decisions(4, 0, 1).into_iter().map(|b| (builder.draw.pick(&[1, 1, -1]), b)));
    let negated = literals.iter().filter(|term| term.0 < 0).count() as i64;
    let comparison = builder.draw.pick(&[Equal, Equal, Equal, LessEq]);
    builder.post(linear(&literals, comparison, 1 - negated));
    for _ in 0..5 {
        let fact = linear(&[(1, x)], builder.draw.pick(&[Equal, NotEqual]), builder.draw.int(-1..=3));
        builder.reify(fact, false);
    }
    for _ in 0..2 {
        let terms = Vec::from_iter(builder.bools.iter().map(|b| (builder.draw.int(-2..=3), b.var())));
        let total = builder.define_sum(&terms, 14);
        builder.draw.problem.outputs.push(total);
    }
}

pub fn matrix_look_ups(builder: &mut Builder) {
    let (array, mut state) = (builder.constants(9, 0, 3), builder.new_int(1, 3));
    for symbol in builder.decisions(3, 0, 2) {
        let (last, sign) = (builder.draw.int(7..=10), builder.draw.pick(&[1, -1]));
        let index = builder.new_int(0, last);
        builder.post(linear(&[(3 * sign, state), (-sign, index), (sign, symbol)], Equal, 2 * sign));
        state = builder.new_int(1, 3);
        builder.post(Relation::Element { index, first: 1, array: array.clone(), result: state });
    }
}

pub fn products_of_look_ups(builder: &mut Builder) {
    let index = builder.decisions(1, -1, 3)[0];
    for _ in 0..2 {
        let (len, first) = (builder.draw.len(3..=5), builder.draw.int(-1..=0) as i32);
        let (array, index) = (
            builder.constants(len, -2, 2),
            builder.draw.pick(&[index, builder.ints[builder.ints.len() - 1]]),
        );
        let result = builder.new_int(-2, 2);
        builder.post(Relation::Element { index, first, array, result });
    }
    let fact =
        linear(&builder.terms(1), builder.draw.pick(&[Equal, LessEq, NotEqual]), builder.draw.int(-1..=1));
    builder.reify(fact, false);
    let (left, right) = (builder.bool().var(), builder.int());
    let result = builder.decisions(1, -2, 3)[0];
    builder.post(Relation::Arithmetic { operator: Operator::Times, left, right, result });
}

pub fn dense_tables(builder: &mut Builder) {
    builder.decisions(3, 0, 2);
    for _ in 0..builder.draw.len(1..=3) {
        let arity = builder.draw.len(2..=3);
        let vars = (0..arity).map(|_| builder.int()).collect();
        let tuple = |code: i64| (0..arity as u32).map(move |at| code / 3_i64.pow(at) % 3);
        let rows = (0..3_i64.pow(arity as u32)).filter(|_| !builder.draw.one_in(4)).flat_map(tuple).collect();
        builder.post(Relation::Extensional(Extensional::Table { vars, rows, allowed: true }.into()));
    }
}

pub fn connected_graph(builder: &mut Builder) {
    let is_directed = builder.draw.one_in(2);
    let bools = Vec::from_iter(builder.decisions(7, 0, 1).into_iter().map(Bool::new).chain([Problem::TRUE]));
    let draw = &mut builder.draw;
    let nodes =
        [Problem::TRUE, draw.pick(&bools), draw.pick(&bools), draw.pick(&bools), Problem::TRUE].into();
    let mut arcs = Vec::new();
    for _ in 0..draw.len(5..=9) {
        let (from, to, chosen) = (draw.len(0..=3), draw.len(1..=4), draw.pick(&bools));
        arcs.extend([(from, to, chosen)].into_iter().chain((!is_directed).then_some((to, from, chosen))));
    }
    let roots =
        is_directed.then(|| [bools[0], bools[1], !Problem::TRUE, !Problem::TRUE, !Problem::TRUE].into());
    builder.post(Relation::Reachable(Reachable { nodes, arcs: arcs.into(), roots }.into()));
}

/// Each kind of constraint that symmetry detection draws, on variables and values that are nearly all alike.
pub fn symmetric(builder: &mut Builder) {
    let xs = builder.decisions(3, 0, 2);
    for _ in 0..builder.draw.len(1..=2) {
        let third = if builder.draw.one_in(4) { builder.int() } else { xs[2] };
        let (vars, value) = (Arc::from([xs[0], xs[1], third]), builder.draw.int(0..=2));
        let weights = [(); 3].map(|()| builder.mostly(1));
        let relation = match builder.draw.int(0..=13) {
            0 => {
                let except = IntSet::from_values((0..=2).filter(|_| builder.draw.one_in(4)));
                Relation::Distinct(
                    Distinct::AllDifferent { vars, except, consistency: Consistency::Any }.into(),
                )
            }
            1 => {
                let (quota, count) = (
                    builder.draw.pick(&[Quota::Exactly, Quota::AtMost, Quota::AtLeast]),
                    builder.constant(1),
                );
                Relation::Counting(Counting::Count { vars, value, quota, count }.into())
            }
            2 => {
                let (values, counts) = ([0, 1, 2].into(), builder.totals(2).into());
                Relation::Counting(
                    Counting::GlobalCardinality { vars, values, counts, consistency: Consistency::Any }
                        .into(),
                )
            }
            3 => {
                let loads = builder.totals(2).into();
                Relation::Counting(
                    Counting::BinPacking { loads, first: 0, bins: vars, weights: weights.into() }.into(),
                )
            }
            4 => Relation::Counting(Counting::NValue { vars, count: builder.constant(2) }.into()),
            5 => {
                let array = if builder.draw.one_in(2) {
                    builder.totals(1).into()
                } else {
                    builder.constants(3, 0, 1)
                };
                Relation::Element { index: vars[2], first: 0, array, result: builder.new_int(0, 1) }
            }
            6 => {
                let (tasks, heights) =
                    (builder.tasks(&vars, &weights), builder.constants(3, 1, 2)[..].into());
                Relation::Scheduling(
                    match value {
                        0 => Scheduling::Cumulative { tasks, heights, capacity: builder.constant(3) },
                        1 => Scheduling::Disjunctive { tasks, strict: false },
                        _ => Scheduling::Diffn {
                            rectangles: [[tasks[0], tasks[2]], [tasks[1], tasks[builder.draw.len(0..=2)]]]
                                .into(),
                            strict: true,
                        },
                    }
                    .into(),
                )
            }
            7 => {
                let rows: Arc<[i64]> = (0..6).map(|_| builder.draw.int(0..=2)).collect();
                let table = |x, y| {
                    Relation::Extensional(
                        Extensional::Table { vars: [x, y].into(), rows: rows.clone(), allowed: false }.into(),
                    )
                };
                builder.post(table(vars[0], vars[2]));
                if builder.draw.one_in(3) { table(vars[2], vars[1]) } else { table(vars[1], vars[2]) }
            }
            8 => {
                let operator = builder.draw.pick(&[Operator::Times, Operator::Pow]);
                Relation::Arithmetic { operator, left: vars[0], right: vars[1], result: vars[2] }
            }
            9 => {
                let signs = [1, builder.draw.pick(&[1, -1]), builder.draw.pick(&[1, -1])];
                let terms = Vec::from_iter((0..3).map(|at| (signs[at] * weights[at], vars[at])));
                linear(&terms, builder.draw.pick(&[LessEq, Greater, Equal, NotEqual]), value)
            }
            10 => {
                let [left, right, result] = [(); 3].map(|()| {
                    SetVar((0..2).map(|element| (element, builder.draw.problem.new_bool())).collect())
                });
                let operator = builder.draw.pick(&[SetOperator::Union, SetOperator::Difference]);
                let comparison = builder.draw.pick(&[
                    SetComparison::NotEqual,
                    SetComparison::NotSubset,
                    SetComparison::Less,
                ]);
                builder.post(Relation::Set(
                    SetRelation::Cardinality { set: result.clone(), size: vars[2] }.into(),
                ));
                builder.post(Relation::Set(
                    SetRelation::Compare { comparison, left: left.clone(), right: right.clone() }.into(),
                ));
                Relation::Set(SetRelation::Operation { operator, left, right, result }.into())
            }
            _ => {
                let (kind, comparison) =
                    (builder.draw.int(0..=2), builder.draw.pick(&[LessEq, Equal, NotEqual]));
                let operands = (0..3).map(|at| {
                    let value = if builder.draw.one_in(3) { at as i64 } else { value };
                    let relation = match kind {
                        0 => linear(&[(1, vars[at])], comparison, value),
                        1 => linear(&[(1, vars[at]), (-1, vars[(at + 1) % 3])], comparison, weights[at] - 1),
                        _ => Relation::Member(vars[at], IntSet::from_values([0, 2])),
                    };
                    builder.reify(relation, true)
                });
                let operands = operands.collect();
                if builder.draw.one_in(2) {
                    Relation::Or(operands)
                } else {
                    Relation::Parity { operands, odd: true }
                }
            }
        };
        builder.post(relation);
    }
    if builder.draw.one_in(3) {
        let terms = Vec::from_iter(xs.iter().map(|&x| (builder.mostly(1), x)));
        let total = builder.define_sum(&terms, 13);
        builder.optimise(total);
    }
}

/// Sums within the objective, over variables that little else holds back.
pub fn loose_objective(builder: &mut Builder) {
    builder.decisions(3, -1, 1);
    builder.decisions(1, 0, 1);
    let relation = builder.relation();
    builder.post(relation);
    let inner = builder.terms(2);
    let (reach, mut outer) = (builder.draw.pick(&[3, 15]), builder.terms(2));
    outer.push((builder.draw.pick(&[1, -1, 2]), builder.define_sum(&inner, reach)));
    let total = builder.define_sum(&outer, 4 * reach);
    builder.optimise(total);
}

pub fn two_values(builder: &mut Builder) {
    builder.decisions(2, 0, 1);
    for _ in 0..3 {
        let (x, b) = (builder.new_int(-2, 3), builder.bool());
        match builder.draw.int(0..=2) {
            0 => builder.draw.problem.set_domain(x, IntSet::from_values([-2, 1])),
            1 => {
                let array = builder.constants(2, -2, 3);
                builder.post(Relation::Element { index: b.var(), first: 0, array, result: x });
            }
            _ => {
                for b in [b, !b] {
                    let relation = linear(&[(1, x)], Equal, builder.draw.int(-2..=3));
                    builder.post(Constraint { relation, condition: Condition::If(b) });
                }
            }
        }
    }
    let terms = builder.terms(3);
    let total = builder.define_sum(&terms, 20);
    builder.draw.problem.outputs.push(total);
}

pub fn resources(builder: &mut Builder) {
    let starts = Vec::from_iter((0..4).flat_map(|_| {
        let first = builder.draw.pick(&[0, 0, 0, 1, 5]);
        let slack = builder.draw.pick(&[0, 4, 4, 4]);
        builder.decisions(1, first, first + slack)
    }));
    let durations = Vec::from_iter(starts.iter().map(|_| builder.draw.pick(&[0, 1, 1, 2, 2])));
    for _ in 0..2 {
        let (tasks, most) = (builder.tasks(&starts, &durations), builder.draw.int(3..=7));
        let (heights, capacity) = (builder.constants(4, 0, most)[..].into(), builder.constant(most));
        let resource = match builder.draw.int(0..=4) {
            0 => Scheduling::Disjunctive { tasks, strict: builder.draw.one_in(2) },
            _ => Scheduling::Cumulative { tasks, heights, capacity },
        };
        builder.post(Relation::Scheduling(resource.into()));
        let (first, second) = (builder.draw.len(0..=1), builder.draw.len(1..=3));
        let gap = durations[first] - builder.draw.int(0..=1);
        builder.post(linear(&[(1, starts[first]), (-1, starts[second])], LessEq, -gap));
    }
}

/// Tasks between a first and a last, that need more time than any chain of them.
pub fn tasks_between(builder: &mut Builder) {
    let starts = Vec::from_iter([1, 4, 4, 4, 7].into_iter().flat_map(|last| builder.decisions(1, 0, last)));
    let durations = Vec::from_iter(starts.iter().map(|_| builder.draw.pick(&[1, 1, 2])));
    let count = builder.draw.len(4..=5);
    let (tasks, heights) =
        (builder.tasks(&starts[..count], &durations), builder.constants(count, 1, 3)[..].into());
    let capacity = builder.new_int(3, 4);
    builder.post(Relation::Scheduling(Scheduling::Cumulative { tasks, heights, capacity }.into()));
    for (first, second) in (1..4).flat_map(|middle| [(0, middle), (middle, 4)]) {
        let gap = builder.draw.pick(&[durations[first], durations[first], durations[first], 0, -1]);
        builder.post(linear(&[(1, starts[first]), (-1, starts[second])], LessEq, -gap));
    }
}
