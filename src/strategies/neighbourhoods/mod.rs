//! The families of neighbourhoods: what to keep of a solution, by the structure of the model.

mod closeness;
mod decisions;
mod graph;
mod paths;
mod schedule;

use fastrand::Rng;

use super::bandit::Arm;
use super::objective_terms::ObjectiveTerms;
use crate::compile::View;
use crate::kernel::{Fact, Store};
use crate::model::{SuggestedNeighbourhood, Var};
use crate::params::Params;
use crate::search::Searcher;
use crate::search::snapshot::Snapshot;
use closeness::Closeness;
use decisions::Decisions;
use graph::Graph;
use paths::Tours;
use schedule::Schedule;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// The model's relaxation at this index.
    Suggested(usize),
    Random,
    /// Random variables, and whichever others propagation finds in the way of a better solution.
    Repair,
    /// Random variables, while the others may still move up: more can be packed.
    Rise,
    /// The same, down.
    Fall,
    /// Two stretches of the list of variables: rows of a matrix.
    Rows,
    /// The same positions in each search array, or in each row of a matrix.
    Columns,
    /// Keeps some of the search array at this index, and nothing else.
    Part(usize),
    /// Variables close in the constraint graph.
    Linked,
    /// Variables close to a term of the objective that is far from its best.
    Costly,
    /// Variables whose domains shrink when one another's values are tried.
    Propagation,
    /// Variables with neighbouring values.
    Window,
    /// Variables that take one of a few values: the contents of some bins.
    Values,
    /// A window again, while the other variables may still move down: a schedule can shrink.
    WindowAndShift,
    /// The tasks of a time window. The others keep their order, but not their times.
    TimeWindow,
    /// The same for random tasks.
    Tasks,
    /// A few stretches of a tour.
    Paths,
    /// Random variables. Those others that have many values keep their order, but not their values.
    Order,
    /// The same for a window of values.
    OrderOfWindow,
}

#[derive(Default)]
pub struct Neighbourhood {
    pub kept: Vec<Fact>,
    /// Some variables that it sets free.
    pub free: Vec<View>,
    /// The first variable stays at least so far below the second. Only a subproblem can hold these.
    pub orders: Vec<(Var, Var, i64)>,
}

impl Neighbourhood {
    /// Names both bounds, unless the value has a literal already.
    pub fn keep(&mut self, x: View, value: i64, store: &Store) {
        match store.existing_literal(x.equals(value)) {
            Some(_) => self.kept.push(x.equals(value)),
            None => self.kept.extend([x.at_most(value), x.at_least(value)]),
        }
    }

    pub fn suggested(
        relaxation: &SuggestedNeighbourhood,
        around: &Snapshot,
        searcher: &Searcher,
        random: &mut Rng,
    ) -> Self {
        let mut neighbourhood = Self::default();
        for x in relaxation.vars.iter().map(|x| searcher.views[x.index()]) {
            if random.u8(..100) < relaxation.percent_kept {
                neighbourhood.keep(x, around.value(x), searcher.tree.store());
            } else {
                neighbourhood.free.push(x);
            }
        }
        neighbourhood
    }
}

pub struct Neighbourhoods {
    decisions: Decisions,
    graph: Graph,
    closeness: Closeness,
    schedule: Schedule,
    tours: Tours,
    objective: Vec<(i64, Var)>,
}

impl Neighbourhoods {
    /// At the root's fix-point.
    pub fn new(
        objective: &ObjectiveTerms,
        solution: &Snapshot,
        searcher: &mut Searcher,
        random: &mut Rng,
    ) -> Self {
        let decisions = Decisions::new(solution, searcher);
        Self {
            graph: Graph::new(&decisions, searcher),
            closeness: Closeness::new(&decisions, solution, searcher, random),
            schedule: Schedule::new(&decisions, searcher),
            tours: Tours::new(searcher),
            objective: objective.terms.clone(),
            decisions,
        }
    }

    /// Those of our own families that mean something on this model.
    pub fn applicable(&self, store: &Store) -> Vec<Family> {
        use Family::*;
        let widest = self.decisions.views.iter().map(|x| x.size(store)).max();
        let Some(widest) = widest else { return Vec::new() };
        let neighbourhoods = [
            (Random, true),
            (Repair, true),
            (Rise, widest <= 4),
            (Fall, widest <= 4),
            (Rows, true),
            (Columns, self.decisions.have_columns()),
            (Linked, !self.graph.is_empty()),
            (Costly, !self.graph.is_empty() && self.objective.len() > 1),
            (Propagation, self.closeness.is_informative()),
            (Window, widest > 4),
            (Values, widest > 2),
            (WindowAndShift, widest > 4),
            (TimeWindow, !self.schedule.is_empty()),
            (Tasks, !self.schedule.is_empty()),
            (Paths, !self.tours.is_empty()),
        ];
        let parts = (0..self.decisions.parts.len()).map(Part);
        neighbourhoods
            .into_iter()
            .filter_map(|(family, applies)| applies.then_some(family))
            .chain(parts)
            .collect()
    }

    /// An arm for each of the `families`, and another that caps the terms, if the objective has enough.
    pub fn arms(&self, families: &[Family], arm: fn(Family) -> Arm, params: &Params) -> Vec<Arm> {
        let capped = families.iter().filter(|_| self.objective.len() >= params.lns_capped_terms);
        families
            .iter()
            .map(|&family| arm(family))
            .chain(capped.map(|&family| arm(family).capping_terms()))
            .collect()
    }

    /// At the root's fix-point: sets about the arm's fraction of the solution free. It may post constraints.
    pub fn draw_for(
        &mut self,
        arm: &Arm,
        around: &Snapshot,
        searcher: &mut Searcher,
        random: &mut Rng,
    ) -> Neighbourhood {
        let mut neighbourhood = self.draw(arm.family, arm.fraction(), around, searcher, random);
        if arm.caps_terms {
            let uncapped = 0.5 * random.f64().powi(3);
            for &(weight, x) in self.objective.iter().filter(|_| random.f64() >= uncapped) {
                let x = if weight > 0 { searcher.views[x.index()] } else { -searcher.views[x.index()] };
                neighbourhood.kept.push(x.at_most(around.value(x)));
            }
        }
        neighbourhood
    }

    /// The same with no caps.
    pub fn draw(
        &mut self,
        family: Family,
        fraction: f64,
        around: &Snapshot,
        searcher: &mut Searcher,
        random: &mut Rng,
    ) -> Neighbourhood {
        let decisions = &self.decisions;
        let mut order = Vec::from_iter(match family {
            Family::Suggested(at) => {
                return Neighbourhood::suggested(
                    &searcher.problem.search.neighbourhoods[at],
                    around,
                    searcher,
                    random,
                );
            }
            Family::Paths => return self.tours.draw(fraction, around, searcher, random),
            Family::TimeWindow | Family::Tasks => {
                return self.schedule.draw(family == Family::TimeWindow, fraction, around, searcher, random);
            }
            Family::Part(at) => decisions.parts[at].clone(),
            _ => 0..decisions.views.len(),
        });
        random.shuffle(&mut order);
        let wanted = portion(order.len(), fraction);
        let ranking = match family {
            Family::Part(_) => {
                [Family::Random, Family::Rows, Family::Window, Family::Values][random.usize(..4)]
            }
            Family::Order => [Family::Random, Family::Rows, Family::Columns, Family::Linked]
                [random.usize(..3 + usize::from(!self.graph.is_empty()))],
            Family::OrderOfWindow => Family::Window,
            _ => family,
        };
        self.rank(ranking, &mut order, wanted, around, searcher, random);

        let (free, kept) = order.split_at_mut(wanted);
        random.shuffle(kept);
        let view = |&at: &usize| self.decisions.views[at];
        let mut neighbourhood =
            Neighbourhood { free: free.iter().map(view).collect(), ..Neighbourhood::default() };
        if matches!(family, Family::Order | Family::OrderOfWindow) {
            self.decisions.keep_order(kept, around, searcher.tree.store(), &mut neighbourhood);
            return neighbourhood;
        }
        for x in kept.iter().map(view) {
            match family {
                Family::WindowAndShift | Family::Fall => neighbourhood.kept.push(x.at_most(around.value(x))),
                Family::Rise => neighbourhood.kept.push(x.at_least(around.value(x))),
                _ => neighbourhood.keep(x, around.value(x), searcher.tree.store()),
            }
        }
        neighbourhood
    }

    /// Brings the `wanted` decisions to the front of a shuffled `order`.
    fn rank(
        &mut self,
        family: Family,
        order: &mut [usize],
        wanted: usize,
        around: &Snapshot,
        searcher: &mut Searcher,
        random: &mut Rng,
    ) {
        let (decisions, first, second) = (&self.decisions, order[0], order[order.len() - 1]);
        let (value, salt) = (|at: usize| around.value(decisions.views[at]), random.u64(..));
        match family {
            Family::Rows => order.sort_by_cached_key(|at| at.abs_diff(first).min(at.abs_diff(second))),
            Family::Columns => {
                let width = decisions.some_width(first, random);
                let (start, adjacent) = (random.usize(..width), random.bool());
                let column = |at: usize| (decisions.position(at) + start) % width;
                order.sort_by_cached_key(|&at| {
                    if adjacent { column(at) as u64 } else { scramble(column(at) as i64, salt) }
                });
            }
            Family::Linked | Family::Costly => {
                let term = (family == Family::Costly).then(|| self.costly_term(around, searcher, random));
                let others = order.iter().map(|&at| decisions.vars[at]);
                let near =
                    self.graph.flood(term.flatten().into_iter().chain(others), wanted, searcher, random);
                order.sort_by_key(|&at| !near[at]);
            }
            Family::Propagation => {
                let near = self.closeness.flood(order, wanted, decisions, around, searcher, random);
                order.sort_by_key(|&at| !near[at]);
            }
            Family::Window | Family::WindowAndShift => {
                order.sort_by_cached_key(|&at| value(at).abs_diff(value(first)))
            }
            Family::Values => order.sort_by_cached_key(|&at| scramble(value(at), salt)),
            _ => {}
        }
    }

    /// The worst of a few random terms.
    fn costly_term(&self, around: &Snapshot, searcher: &Searcher, random: &mut Rng) -> Option<Var> {
        let excess = |&&(weight, x): &&(i64, Var)| {
            let x = searcher.views[x.index()];
            let (min, max) = x.root_range(searcher.tree.store());
            i128::from(weight)
                * (i128::from(around.value(x)) - i128::from(if weight > 0 { min } else { max }))
        };
        Some((0..8).filter_map(|_| random.choice(&self.objective)).max_by_key(excess)?.1)
    }
}

/// At least one of a positive `count`.
fn portion(count: usize, fraction: f64) -> usize {
    ((count as f64 * fraction).ceil() as usize).clamp(1, count)
}

/// A random order on values, the same for the same salt.
fn scramble(value: i64, salt: u64) -> u64 {
    Rng::with_seed(salt.wrapping_add(value as u64)).u64(..)
}
