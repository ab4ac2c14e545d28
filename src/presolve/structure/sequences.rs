//! A permutation whose cost is that of going from each position's value to the next, as in `Σ distance[x[i], x[i + 1]]`.
//!
//! Each term could be the shortest distance of all, so the bound is nearly nothing. This gives each value a successor on a
//! `circuit`, and counts the same cost by those. Then the matching bounds it, the relaxation cuts subtours, and
//! neighbourhoods move stretches of the tour.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::inverses::permutations;
use super::legs::Legs;
use crate::model::globals::distinct::{Distinct, Indexed};
use crate::model::{Consistency, IntSet, Linear, Relation, Var};
use crate::presolve::draft::Draft;
use crate::presolve::objective::ObjectiveSums;
use crate::presolve::{Result, Rule};

/// Longer sequences are not proved anyway, and local search does better on them without successors.
const MOST_POSITIONS: usize = 40;

struct Route {
    /// By two nodes, unless no position allows that arc. An open route has a depot as its last node.
    costs: Vec<Vec<Option<i64>>>,
    /// The terms that add up to the same.
    priced: Vec<Var>,
}

pub fn add_successors(draft: &mut Draft) -> Result {
    let lengths = draft.settings.params.recover_successors..=MOST_POSITIONS;
    let mut sequences = permutations(draft);
    sequences.retain(|(vars, _)| lengths.contains(&vars.len()));
    if sequences.is_empty() {
        return Ok(());
    }
    let sums = ObjectiveSums::find(draft);
    let Some((top, equation)) = sums.top.zip(sums.flattened(draft)) else { return Ok(()) };
    let legs = Legs::read(draft, &equation);
    let routes =
        Vec::from_iter(sequences.iter().map(|(vars, first)| route(draft, vars, (*first).into(), &legs)));
    let (mut weights, mut costs) =
        (BTreeMap::from_iter(equation.terms.iter().map(|&(weight, x)| (x, weight))), Vec::new());
    for ((vars, first), route) in sequences.iter().zip(routes) {
        if let Some(route) = route.filter(|route| route.priced.iter().all(|x| weights.contains_key(x))) {
            weights.retain(|x, _| !route.priced.contains(x));
            costs.extend(post(draft, vars, *first, &route.costs));
            draft.note(Rule::Successors);
        }
    }
    if !costs.is_empty() {
        let terms =
            weights.into_iter().map(|(x, weight)| (weight, x)).chain(costs.into_iter().map(|cost| (1, cost)));
        // The first equation with the objective is the one that the search reads.
        let old = draft.constraints[top].clone().expect("it was just found");
        draft.rewrite(top, Linear::new(Vec::from_iter(terms), equation.comparison, equation.constant));
        draft.add(old);
    }
    Ok(())
}

/// If there is a leg for each step of the sequence, and they agree on what an arc costs.
fn route(draft: &Draft, vars: &[Var], first: i64, legs: &Legs) -> Option<Route> {
    let count = vars.len();
    let (head, tail) = (vars[0], vars[count - 1]);
    let steps = vars.windows(2).map(|pair| legs.between(pair[0], pair[1])).collect::<Option<Vec<_>>>()?;
    let closing = legs.between(tail, head);
    let nodes = count + usize::from(closing.is_none());
    let mut route = Route { costs: vec![vec![None; nodes]; nodes], priced: Vec::new() };
    let mut note = |term: Option<Var>, arcs: &mut dyn Iterator<Item = ([i64; 2], i64)>| {
        term.is_none_or(|term| !route.priced.contains(&term)).then_some(())?;
        route.priced.extend(term);
        let mut arcs = arcs.filter(|(ends, _)| ends[0] != ends[1]);
        arcs.try_for_each(|(ends, cost)| {
            let [from, to] = ends.map(|value| (value - first) as usize);
            (*route.costs[from][to].get_or_insert(cost) == cost).then_some(())
        })
    };
    if closing.is_none() {
        let depot = first + count as i64;
        for (end, x) in [head, tail].into_iter().enumerate() {
            let leg = legs.between(x, x);
            let term = leg.as_ref().map(|leg| leg.term);
            let free = || draft.domain(x).values().map(|value| ([value; 2], 0)).collect();
            let mut cases = leg.map_or_else(free, |leg| leg.cases);
            cases.iter_mut().for_each(|case| case.0[end] = depot);
            note(term, &mut cases.into_iter())?;
        }
    }
    for leg in steps.into_iter().chain(closing) {
        note(Some(leg.term), &mut leg.cases.into_iter())?;
    }
    // Without an arc from each node there is no solution, as the search will find.
    route.costs.iter().all(|row| row.iter().any(Option::is_some)).then_some(route)
}

/// Returns the cost of leaving each node.
fn post(draft: &mut Draft, vars: &[Var], first: i32, costs: &[Vec<Option<i64>>]) -> Vec<Var> {
    let (mut successors, mut results) = (Vec::new(), Vec::new());
    for row in costs {
        let arcs = (i64::from(first)..).zip(row).filter_map(|(value, cost)| cost.map(|_| value));
        let index = draft.new_var(IntSet::from_values(arcs));
        let result = draft.new_var(IntSet::from_values(row.iter().flatten().copied()));
        let array = row.iter().map(|cost| draft.constant(cost.unwrap_or(0))).collect();
        draft.add(Relation::Element { index, first, array, result });
        successors.push(index);
        results.push(result);
    }
    let depot = (costs.len() > vars.len()).then(|| draft.constant(i64::from(first) + vars.len() as i64));
    let (stops, array) = (Vec::from_iter(vars.iter().copied().chain(depot)), Arc::<[Var]>::from(successors));
    for (&index, &result) in stops.iter().zip(stops.iter().cycle().skip(1)) {
        draft.add(Relation::Element { index, first, array: array.clone(), result });
    }
    let successors = Indexed { vars: array, first: first.into() };
    let circuit = Distinct::Circuit { successors, optional: false, consistency: Consistency::Any };
    draft.add(Relation::Distinct(circuit.into()));
    results
}
