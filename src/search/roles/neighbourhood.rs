//! Which decision variables to set free around a solution, by the structure of the model.

use super::objective_terms::objective_terms;
use crate::kernel::Store;
use crate::model::{Branching, Goal, Problem, Var};
use crate::search::image::Image;
use crate::search::snapshot::Snapshot;

/// A constraint on more variables than this says little about which belong together.
const MAX_ARITY: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Random,
    /// Two stretches of the list of variables: rows of a matrix.
    Rows,
    /// The same positions in each search array, or in each row of a matrix.
    Columns,
    /// Variables close in the constraint graph.
    Linked,
    /// Variables close to a term of the objective that is far from its best.
    Costly,
    /// Variables with neighbouring values: a time window.
    Window,
    /// Variables that take one of a few values: the contents of some bins.
    Values,
    /// A window again, while the other variables may still move down: a schedule can shrink.
    WindowAndShift,
}

pub const SHAPES: [Shape; 8] = [
    Shape::Random,
    Shape::Rows,
    Shape::Columns,
    Shape::Linked,
    Shape::Costly,
    Shape::Window,
    Shape::Values,
    Shape::WindowAndShift,
];

pub struct Structure {
    /// The search variables or, failing those, the outputs.
    pub decisions: Vec<Image>,
    /// For each decision: its position in its array, and that array's length.
    places: Vec<(usize, usize)>,
    vars: Vec<Var>,
    /// By variable of the model.
    decision_of: Vec<Option<u32>>,
    constraints_of: Vec<Vec<u32>>,
    scopes: Vec<Box<[Var]>>,
    objective: Vec<(i64, Var, Image)>,
}

impl Structure {
    pub fn new(problem: &Problem, images: &[Image], store: &Store) -> Self {
        let mut arrays: Vec<Vec<Var>> =
            Vec::from_iter(problem.strategy.branchings.iter().map(|branching| match branching {
                Branching::Ints { vars, .. } => vars.clone(),
                Branching::Sets { sets, .. } => {
                    sets.iter().flat_map(|set| set.0.iter()).map(|(_, b)| b.var()).collect()
                }
            }));
        let is_open = |x: Var| !images[x.index()].is_fixed(store);
        let is_decision =
            |x| is_open(x) && problem.goal != Goal::Minimize(x) && problem.goal != Goal::Maximize(x);
        for fallback in [problem.outputs.clone(), problem.vars().collect()] {
            if arrays.iter().flatten().filter(|&&x| is_decision(x)).count() < 2 {
                arrays = vec![fallback];
            }
        }
        let (mut vars, mut places, mut decision_of) = (Vec::new(), Vec::new(), vec![None; images.len()]);
        for array in &arrays {
            for (at, &x) in array.iter().enumerate() {
                if is_decision(x) && decision_of[x.index()].is_none() {
                    decision_of[x.index()] = Some(vars.len() as u32);
                    vars.push(x);
                    places.push((at, array.len()));
                }
            }
        }
        let (mut constraints_of, mut scopes) = (vec![Vec::new(); images.len()], Vec::new());
        for constraint in problem.constraints() {
            let mut scope = Vec::new();
            constraint.for_each_var(&mut |x| scope.extend(is_open(x).then_some(x)));
            if (2..=MAX_ARITY).contains(&scope.len()) {
                scope.iter().for_each(|x| constraints_of[x.index()].push(scopes.len() as u32));
                scopes.push(scope.into());
            }
        }
        let objective = objective_terms(problem)
            .terms
            .iter()
            .map(|&(weight, x)| (weight, x, images[x.index()]))
            .collect();
        let decisions = vars.iter().map(|x| images[x.index()]).collect();
        Self { decisions, places, vars, decision_of, constraints_of, scopes, objective }
    }

    /// The indices of all decisions, with those to set free first.
    pub fn rank(
        &self,
        shape: Shape,
        wanted: usize,
        around: &Snapshot,
        store: &Store,
        random: &mut fastrand::Rng,
    ) -> Vec<usize> {
        let count = self.decisions.len();
        let mut order: Vec<_> = (0..count).collect();
        random.shuffle(&mut order);
        let (first, second) = (order[0], order[count - 1]);
        let value = |at: usize| around.value(self.decisions[at]);
        match shape {
            Shape::Random => {}
            Shape::Rows => order.sort_by_key(|at| at.abs_diff(first).min(at.abs_diff(second))),
            Shape::Columns => {
                let len = self.places[first].1;
                let width = random
                    .choice(Vec::from_iter((2..=len).filter(|width| len.is_multiple_of(*width))))
                    .unwrap_or(1);
                let (salt, start, adjacent) = (random.u64(..), random.usize(..width), random.bool());
                let column = |at: usize| (self.places[at].0 + start) % width;
                order.sort_by_cached_key(|&at| {
                    if adjacent { column(at) as u64 } else { scramble(column(at) as i64, salt) }
                });
            }
            Shape::Linked | Shape::Costly => {
                let seed =
                    if shape == Shape::Costly { self.costly_term(around, store, random) } else { None };
                let near = self.explore(seed.unwrap_or(self.vars[first]), &order, wanted, random);
                order.sort_by_key(|&at| !near[at]);
            }
            Shape::Window | Shape::WindowAndShift => {
                order.sort_by_cached_key(|&at| value(at).abs_diff(value(first)))
            }
            Shape::Values => {
                let salt = random.u64(..);
                order.sort_by_cached_key(|&at| scramble(value(at), salt));
            }
        }
        order
    }

    /// The worst of a few random terms.
    fn costly_term(&self, around: &Snapshot, store: &Store, random: &mut fastrand::Rng) -> Option<Var> {
        let excess = |&&(weight, _, x): &&(i64, Var, Image)| {
            let (min, max) = x.root_range(store);
            i128::from(weight)
                * (i128::from(around.value(x)) - i128::from(if weight > 0 { min } else { max }))
        };
        Some((0..8).filter_map(|_| random.choice(&self.objective)).max_by_key(excess)?.1)
    }

    /// Marks `wanted` decisions by a random flood from `seed`, and from `others` if that dries up.
    fn explore(&self, seed: Var, others: &[usize], wanted: usize, random: &mut fastrand::Rng) -> Vec<bool> {
        let (mut near, mut found) = (vec![false; self.vars.len()], 0);
        let (mut seen, mut crossed) = (vec![false; self.decision_of.len()], vec![false; self.scopes.len()]);
        let (mut frontier, mut others) = (vec![seed], others.iter());
        while found < wanted {
            frontier.extend(frontier.is_empty().then(|| others.next()).flatten().map(|&at| self.vars[at]));
            if frontier.is_empty() {
                break;
            }
            let x = frontier.swap_remove(random.usize(..frontier.len()));
            if std::mem::replace(&mut seen[x.index()], true) {
                continue;
            }
            if let Some(at) = self.decision_of[x.index()] {
                near[at as usize] = true;
                found += 1;
            }
            for &constraint in &self.constraints_of[x.index()] {
                if !std::mem::replace(&mut crossed[constraint as usize], true) {
                    frontier.extend(self.scopes[constraint as usize].iter().filter(|y| !seen[y.index()]));
                }
            }
        }
        near
    }
}

/// A random order on values, the same for the same salt.
fn scramble(value: i64, salt: u64) -> u64 {
    fastrand::Rng::with_seed(salt.wrapping_add(value as u64)).u64(..)
}
