//! Random models of routes and permutations, in the ways that people write them.

use std::sync::Arc;

use super::builder::{Builder, linear};
use crate::model::Comparison::{Equal, Greater, LessEq, NotEqual};
use crate::model::globals::distinct::{Distinct, Indexed};
use crate::model::{Condition, Consistency, Constraint, IntSet, Relation, Var};

fn look_up(builder: &mut Builder, index: Var, first: i64, array: Arc<[Var]>, reach: i64) -> Var {
    let result = builder.draw.problem.new_var(IntSet::range(-reach, reach));
    builder.post(Relation::Element { index, first: first as i32, array, result });
    result
}

fn constants(builder: &mut Builder, values: impl IntoIterator<Item = i64>) -> Arc<[Var]> {
    values.into_iter().map(|value| builder.constant(value)).collect()
}

fn permutation(builder: &mut Builder, count: usize, first: i64) -> Vec<Var> {
    let last = builder.mostly(first + count as i64 - 1);
    let vars = builder.decisions(count, first, last);
    let (except, consistency) = (IntSet::from_values([]), Consistency::Any);
    builder.post(Relation::Distinct(
        Distinct::AllDifferent { vars: vars[..].into(), except, consistency }.into(),
    ));
    vars
}

pub fn times_along_a_tour(builder: &mut Builder) {
    let (times, index) = (builder.decisions(3, 0, 3), builder.decisions(1, 0, 3)[0]);
    let (mut terms, first) = (vec![(-1, times[0])], builder.draw.int(0..=1));
    for array in [times[..].into(), builder.constants(3, 0, 2)] {
        terms.push((builder.draw.pick(&[1, -1, 2]), look_up(builder, index, first, array, 3)));
    }
    let (comparison, constant) = (builder.draw.pick(&[LessEq, Equal]), builder.draw.int(-1..=2));
    let (sign, test) = (builder.draw.pick(&[1, -1]), builder.draw.pick(&[LessEq, Greater, Equal, NotEqual]));
    let b = builder.reify(linear(&[(sign, index)], test, sign), true).negated_if(builder.draw.one_in(2));
    let condition = builder.draw.pick(&[Condition::Always, Condition::If(b), Condition::Iff(b)]);
    builder.post(Constraint { relation: linear(&terms, comparison, constant), condition });
}

/// By successors or by predecessors, with one depot or two, arc by arc or through look-ups, with waiting or without.
pub fn time_windows(builder: &mut Builder) {
    let (count, first) = (builder.draw.len(4..=5), builder.draw.int(0..=1));
    let links = builder.decisions(count, first, first + count as i64 - 1);
    let successors = Indexed { vars: links[..].into(), first };
    let circuit =
        Distinct::Circuit { successors, optional: builder.draw.one_in(10), consistency: Consistency::Any };
    builder.post(Relation::Distinct(circuit.into()));
    let depots = Vec::from_iter((0..builder.mostly(1)).map(|_| builder.draw.len(0..=count - 1)));
    let [is_reversed, by_arcs, waits] = [(); 3].map(|()| builder.draw.one_in(2));
    let (mut arrivals, mut departures) = (Vec::new(), Vec::new());
    for node in 0..count {
        let opens = if depots.contains(&node) { 0 } else { builder.draw.int(0..=5) };
        let width = if depots.contains(&node) { 0 } else { builder.draw.pick(&[0, 1, 2, 2, 3]) };
        let arrival = builder.decisions(1, opens, opens + width)[0];
        arrivals.push(arrival);
        departures.push(arrival);
        if waits && width > 1 {
            departures[node] = builder.new_int(0, 9);
            let operands = [arrival, builder.constant(opens + 1)].into();
            builder.post(Relation::Maximum { operands, result: departures[node] });
        }
    }
    for (node, &link) in links.iter().enumerate() {
        let distances =
            Vec::from_iter(links.iter().map(|_| builder.draw.pick(&[1, 1, 1, 1, 2, 2, 0, 0, -1])));
        let comparison = builder.draw.pick(&[LessEq, LessEq, LessEq, LessEq, LessEq, Equal]);
        if by_arcs {
            for (other, distance) in distances.into_iter().enumerate() {
                let (from, to) = if is_reversed { (other, node) } else { (node, other) };
                if from != to && !depots.contains(&to) {
                    let b = builder.reify(linear(&[(1, link)], Equal, first + other as i64), false);
                    let relation =
                        linear(&[(1, departures[from]), (-1, arrivals[to])], comparison, -distance);
                    builder.post(Constraint { relation, condition: Condition::If(b) });
                }
            }
        } else if !is_reversed || !depots.contains(&node) {
            let distances = constants(builder, distances);
            let distance = look_up(builder, link, first, distances, 2);
            let time = look_up(
                builder,
                link,
                first,
                if is_reversed { &departures[..] } else { &arrivals[..] }.into(),
                9,
            );
            let (from, to) = if is_reversed { (time, arrivals[node]) } else { (departures[node], time) };
            let relation = linear(&[(1, from), (1, distance), (-1, to)], comparison, 0);
            let returns = builder.reify(linear(&[(1, link)], Equal, first + depots[0] as i64), false);
            let condition = if is_reversed { Condition::Always } else { Condition::If(!returns) };
            builder.post(Constraint { relation, condition });
        }
    }
}

/// `x[position[v]] = v`. The array may start with an entry for when no place has the value.
pub fn positions(builder: &mut Builder) {
    let first = builder.draw.int(-1..=1);
    let (vars, has_default) = (permutation(builder, 3, first), builder.draw.one_in(2));
    for value in first..first + 3 {
        let (index, result) = (builder.decisions(1, 0, 3)[0], builder.constant(value));
        let mut array = Vec::from_iter(has_default.then_some(result).into_iter().chain(vars.iter().copied()));
        if builder.draw.one_in(10) {
            array.swap(0, 1);
        }
        builder.post(Relation::Element { index, first: 0, array: array.into(), result });
        for (place, &x) in (0..).zip(&vars).filter(|_| has_default) {
            let differs = builder.reify(linear(&[(1, x)], NotEqual, value), true);
            let least = place - builder.mostly(0);
            let is_later = builder.reify(linear(&[(1, index)], Greater, least), true);
            builder.post(Relation::Or([differs, is_later].into()));
        }
    }
}

/// An open or closed route by positions, whose distances are the objective or a part of it.
pub fn priced_sequence(builder: &mut Builder) {
    let (count, first) = (builder.draw.len(3..=4), builder.draw.int(-1..=1));
    let (vars, width) = (permutation(builder, count, first), count as i64);
    let (matrix, weight) = (builder.constants(count * count, -1, 4), builder.draw.pick(&[1, 2, -1]));
    let mut terms = Vec::new();
    for at in 0..count - builder.draw.len(0..=1) {
        let ends = [vars[at], vars[(at + 1) % count]];
        let index = builder.draw.problem.new_var(IntSet::range(0, width * width - 1));
        if builder.draw.one_in(2) {
            builder.post(linear(&[(width, ends[0]), (1, ends[1]), (-1, index)], Equal, (width + 1) * first));
        } else {
            for (result, step) in ends.into_iter().zip([width, 1]) {
                let array = constants(builder, (0..width * width).map(|cell| first + cell / step % width));
                builder.post(Relation::Element { index, first: 0, array, result });
            }
        }
        let array =
            if builder.draw.one_in(15) { builder.constants(count * count, -1, 4) } else { matrix.clone() };
        let reach = builder.draw.pick(&[4, 4, 4, 3]);
        terms.push((weight, look_up(builder, index, 0, array, reach)));
    }
    for end in [vars[0], vars[count - 1]] {
        if builder.draw.one_in(2) {
            let array = builder.constants(count + 1, 0, 3);
            terms.push((builder.draw.pick(&[1, -1]), look_up(builder, end, first, array, 3)));
        }
    }
    if builder.draw.one_in(2) {
        let part = builder.define_sum(&terms.split_off(1), 30);
        terms.push((builder.draw.pick(&[1, 1, 1, -1]), part));
    }
    let total = builder.define_sum(&terms, 40);
    builder.optimise(total);
}

/// An `inverse`, often of an array with itself, in which few places may point to themselves.
pub fn pairings(builder: &mut Builder) {
    let (count, first) = (builder.draw.len(2..=3), builder.draw.int(0..=1));
    let sides = [(); 2].map(|()| builder.decisions(count, 0, 3));
    for (place, &x) in (first..).zip(&sides[0]) {
        let barred = builder.mostly(place);
        builder.post(linear(&[(1, x)], NotEqual, barred));
    }
    let forward = Indexed { vars: sides[0][..].into(), first };
    let backward = Indexed { vars: sides[builder.draw.len(0..=1)][..].into(), first: builder.mostly(first) };
    builder.post(Relation::Distinct(
        Distinct::Inverse { forward, backward, consistency: Consistency::Any }.into(),
    ));
}
