//! Time windows along a circuit: a Boolean for the order of each two visits.
//!
//! The arcs say only who comes next, so time propagates only along paths that are already fixed. An order pushes two
//! times apart by the shortest way between them, and rules out each arc that would skip a visit. The search then branches
//! on orders and learns about them, as it does in a `disjunctive`.

use rustc_hash::FxHashMap;

use super::differences::{Difference, Paths, close, differences, pairs};
use crate::model::globals::distinct::{Distinct, Indexed};
use crate::model::{Bool, Problem, Relation, Var};
use crate::presolve::draft::Draft;
use crate::presolve::equalities::{Causes, Equalities};
use crate::presolve::{Halt, Result, Rule};

const MOST_NODES: usize = 250;
/// Times and lags below this leave room to add them along any path.
const LARGEST: i64 = 1 << 40;

/// `arrival + stay ≤ departure`.
#[derive(Clone, Copy)]
struct Visit {
    arrival: Var,
    stay: i64,
    departure: Var,
}

struct Order {
    /// By two nodes. The depot comes before each visit, and again after it.
    before: Vec<Vec<Bool>>,
    depot: usize,
}

/// A circuit, read forwards or backwards.
struct Tour<'a> {
    circuit: &'a Indexed,
    is_reversed: bool,
}

pub fn add_orders(draft: &mut Draft) -> Result {
    let circuits = draft.live().filter_map(|(_, constraint)| match &constraint.relation {
        Relation::Distinct(distinct) => match &**distinct {
            Distinct::Circuit { successors, optional: false, .. } => Some(successors.clone()),
            _ => None,
        },
        _ => None,
    });
    let mut clauses_left = draft.settings.params.order_clauses;
    for circuit in Vec::from_iter(circuits.filter(|it| (4..=MOST_NODES).contains(&it.vars.len()))) {
        for is_reversed in [false, true] {
            let tour = Tour { circuit: &circuit, is_reversed };
            if draft.affords(draft.constraints.len())
                && let Some((visits, lags)) = tour.timing(draft)
                && let Some(order) = order(draft, &visits, lags)?
            {
                tour.link(draft, &order, &mut clauses_left);
                draft.note(Rule::Order);
                break;
            }
        }
    }
    Ok(())
}

impl Tour<'_> {
    /// The variable and the value that take the arc.
    fn choice(&self, from: usize, to: usize) -> (Var, i64) {
        let (from, to) = if self.is_reversed { (to, from) } else { (from, to) };
        (self.circuit.vars[from], self.circuit.first + to as i64)
    }

    fn arcs(&self, draft: &Draft) -> Vec<(usize, usize)> {
        let is_arc = |&(from, to): &(usize, usize)| {
            let (x, value) = self.choice(from, to);
            from != to && draft.contains(x, value)
        };
        pairs(self.circuit.vars.len()).filter(is_arc).collect()
    }

    /// The times of each visit, and the lags between the departures at the ends of each arc. Any choice of variables is sound,
    /// since their bounds give a lag where no constraint does. The useful ones are those that most of a node's arcs name.
    fn timing(&self, draft: &mut Draft) -> Option<(Vec<Visit>, Paths)> {
        let (causes, arcs, zero) = (Causes::read(draft), self.arcs(draft), draft.constant(0));
        let mut by_root = FxHashMap::<Var, Vec<_>>::default();
        for &(from, to) in &arcs {
            let (x, value) = self.choice(from, to);
            let view = draft.view(x);
            by_root.entry(view.root).or_default().push((view.invert(value), from, to));
        }
        // By an arc, or by none if it always holds, and by its two variables.
        let mut known = FxHashMap::default();
        let mut votes = vec![<[FxHashMap<Var, usize>; 2]>::default(); self.circuit.vars.len()];
        for Difference { condition, earlier, lag, later } in differences(draft) {
            let mut note = |arc| {
                let most = known.entry((arc, earlier, later)).or_insert(i64::MIN);
                *most = lag.min(LARGEST).max(*most);
            };
            let Some(b) = condition else {
                note(None);
                continue;
            };
            let Some((root, values)) = causes.of(b) else { continue };
            for &(_, from, to) in by_root.get(root).into_iter().flatten().filter(|arc| values.contains(arc.0))
            {
                note(Some((from, to)));
                *votes[to][0].entry(later).or_default() += 1;
                *votes[from][1].entry(earlier).or_default() += 1;
            }
        }
        let lag = |arc, earlier: Var, later: Var| {
            let by_bounds =
                if earlier == later { 0 } else { draft.bounds(later).0 - draft.bounds(earlier).1 };
            let stated = [arc, None].into_iter().filter_map(|arc| known.get(&(arc, earlier, later)));
            stated.copied().fold(by_bounds, i64::max)
        };
        let elect = |votes: &FxHashMap<Var, usize>| {
            let is_modest = |x: Var| -LARGEST < draft.bounds(x).0 && draft.bounds(x).1 < LARGEST;
            votes.iter().filter(|it| is_modest(*it.0)).max_by_key(|it| (it.1, it.0)).map(|it| *it.0)
        };
        votes.iter().flatten().any(|votes| !votes.is_empty()).then_some(())?;
        let visits = Vec::from_iter(votes.iter().map(|votes| {
            let [arrival, departure] =
                [0, 1].map(|end| elect(&votes[end]).or(elect(&votes[1 - end])).unwrap_or(zero));
            Visit { arrival, stay: lag(None, arrival, departure), departure }
        }));
        let mut lags = vec![vec![None; visits.len()]; visits.len()];
        for (from, to) in arcs {
            lags[from][to] =
                Some(lag(Some((from, to)), visits[from].departure, visits[to].arrival) + visits[to].stay);
        }
        Some((visits, lags))
    }

    /// An arc puts its ends in order, with no visit between them.
    fn link(&self, draft: &mut Draft, Order { before, depot }: &Order, clauses_left: &mut usize) {
        let mut equalities = Equalities::default();
        for (from, to) in self.arcs(draft) {
            let others = (0..before.len()).filter(|&node| ![from, to, *depot].contains(&node));
            let mut nogoods = Vec::from_iter(others.map(|node| [before[from][node], before[node][to]]));
            nogoods.retain(|nogood| !nogood.contains(&!Problem::TRUE));
            if nogoods.contains(&[Problem::TRUE; 2]) {
                nogoods = vec![[Problem::TRUE; 2]];
            } else {
                nogoods.truncate(*clauses_left);
                *clauses_left -= nogoods.len();
                nogoods.push([!before[from][to], Problem::TRUE]);
            }
            let (x, value) = self.choice(from, to);
            let arc = equalities.get(draft, x, value);
            for [first, second] in nogoods {
                draft.add(Relation::Or([!arc, !first, !second].into()));
            }
        }
    }
}

/// Adds the orders, if the windows settle some part of them.
fn order(draft: &mut Draft, visits: &[Visit], mut lags: Paths) -> Result<Option<Order>> {
    let count = visits.len();
    // Time starts afresh at the depot, so the way through it goes furthest back.
    let through = |&node: &usize| {
        Some(lags.iter().filter_map(|row| row[node]).min()? + lags[node].iter().flatten().min()?)
    };
    let depot = (0..count).min_by_key(through).expect("a tour has nodes");
    // A second depot leaves a negative cycle.
    if !close(draft, &mut lags, i64::min, Some(depot)) {
        return Ok(None);
    }
    let precedence = |a: usize, b: usize| {
        let (earlier, later, lag) = (visits[a].departure, visits[b].arrival, lags[a][b]? - visits[b].stay);
        Some(Difference { condition: None, earlier, lag, later })
    };
    let is_possible = |it: &Difference| draft.bounds(it.earlier).0 + it.lag <= draft.bounds(it.later).1;
    let ways = pairs(count).filter(|&(a, b)| a < b && a != depot && b != depot);
    let ways = Vec::from_iter(
        ways.map(|(a, b)| (a, b, [precedence(a, b), precedence(b, a)].map(|it| it.filter(is_possible)))),
    );
    if 10 * ways.iter().filter(|pair| pair.2.iter().any(Option::is_none)).count() < ways.len() {
        return Ok(None);
    }
    let mut before = vec![vec![Problem::TRUE; count]; count];
    for (a, b, ways) in ways {
        let order = match ways {
            [None, None] => return Err(Halt::Unsatisfiable),
            [Some(_), Some(_)] => draft.new_bool(),
            [forwards, _] => Problem::TRUE.negated_if(forwards.is_none()),
        };
        (before[a][b], before[b][a]) = (order, !order);
        for (way, order) in ways.into_iter().zip([order, !order]) {
            way.into_iter().for_each(|way| draft.add(Difference { condition: Some(order), ..way }));
        }
    }
    Ok(Some(Order { before, depot }))
}
