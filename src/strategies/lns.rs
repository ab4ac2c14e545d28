//! Large neighbourhood search (LNS): keep most of a solution, and search the rest. It revisits the early
//! decisions that a complete search of a large problem never comes back to.
//!
//! What is kept is assumed at one decision level, so the constraints propagate once, and no backjump undoes it.
//! Clauses are learned as if it were true for good, and forgotten afterwards. So no proof rests on a neighbourhood.
//! Larger ones become [subproblems](super::subproblems).
//!
//! The solution at the centre is the best one while that improves. When it stalls, the centre moves
//! to solutions as good, and then takes a short walk through worse ones, to descend from elsewhere.

use std::sync::Arc;

use fastrand::Rng;

use super::bandit::{self, Arm, Payoff};
use super::neighbourhoods::{Family, Neighbourhood, Neighbourhoods};
use super::objective_terms::ObjectiveTerms;
use super::subproblems::Subproblems;
use super::{Episode, Strategy};
use crate::kernel::Fact;
use crate::params::Params;
use crate::search::snapshot::Incumbent;
use crate::search::tree::Proved;
use crate::search::{Halt, Searcher};

pub struct Lns {
    /// Until the families are made from it, at the first solution. Without, only the model's are used.
    objective: Option<Arc<ObjectiveTerms>>,
    neighbourhoods: Option<Neighbourhoods>,
    arms: Vec<Arm>,
    /// Of searching a neighbourhood in the model's way, and by activity.
    branchings: [Payoff; 2],
    centre: Option<Incumbent>,
    /// The best centres at which it has stalled, each with another cost.
    pool: Vec<Incumbent>,
    /// The next step is a jump to a distant solution.
    jumps: bool,
    /// The cost of the best solution when the centre last was one.
    record: i64,
    /// A fading geometric mean, as its logarithm.
    usual_gain: Option<f64>,
    /// Neighbourhoods since the centre improved.
    stalled: u64,
    /// A count of neighbourhoods, which shrinks at each better solution.
    drought: f64,
    /// The steps left of a walk, and the cost that it may reach.
    walk: (u32, i64),
    subproblems: Subproblems,
    random: Rng,
}

/// What came of a neighbourhood.
struct Visit {
    found: Option<Incumbent>,
    /// Nothing more is to be found in it.
    exhausted: bool,
}

impl Lns {
    pub fn new(searcher: &mut Searcher, objective: Option<Arc<ObjectiveTerms>>) -> Self {
        let suggested = (0..searcher.problem.search.neighbourhoods.len()).map(Family::Suggested);
        Self {
            objective,
            neighbourhoods: None,
            arms: suggested.map(Arm::new).collect(),
            branchings: [Payoff::UNTRIED; 2],
            centre: None,
            pool: Vec::new(),
            jumps: false,
            record: i64::MAX,
            usual_gain: None,
            stalled: 0,
            drought: 0.0,
            walk: (0, 0),
            subproblems: Subproblems::default(),
            random: searcher.brancher.random.fork(),
        }
    }

    /// Follows `best` if it is new. Returns the centre and, if any other solution will do, the most
    /// that it may cost.
    fn plan(&mut self, best: &Incumbent, params: &Params) -> (Incumbent, Option<i64>) {
        let mut centre = self.centre.take().unwrap_or_else(|| best.clone());
        if best.cost < self.record {
            centre = best.clone();
            (self.record, self.stalled, self.walk.0) = (best.cost, 0, 0);
            self.drought *= 0.8;
        }
        if self.stalled > params.lns_patience {
            self.pool.extend([centre.clone(), best.clone()]);
            self.pool.sort_by_key(|solution| solution.cost);
            self.pool.dedup_by_key(|solution| solution.cost);
            self.pool.truncate(params.lns_pool);
            if centre.cost > best.cost && self.random.bool() {
                centre = self.pool[self.random.usize(..self.pool.len())].clone();
            }
            self.jumps = self.random.f64() < params.lns_jumps;
            let slack = (self.usual_gain.unwrap_or(0.0) + 3.0 * self.random.f64() - 0.5).exp().ceil() as i64;
            self.walk = (2 << self.random.u32(..5), centre.cost.saturating_add(slack));
            self.stalled = 0;
        }
        let sideways = self.stalled > params.lns_plateau && self.random.f64() < params.lns_sideways;
        let most = if self.walk.0 > 0 { Some(self.walk.1) } else { sideways.then_some(centre.cost) };
        (self.stalled, self.drought) = (self.stalled + 1, self.drought + 1.0);
        self.walk.0 = self.walk.0.saturating_sub(1);
        self.centre = Some(centre.clone());
        (centre, most)
    }

    fn draw(&mut self, arm: usize, centre: &Incumbent, searcher: &mut Searcher) -> Neighbourhood {
        let (around, random) = (&centre.snapshot, &mut self.random);
        match &mut self.neighbourhoods {
            Some(neighbourhoods) => neighbourhoods.draw_for(&self.arms[arm], around, searcher, random),
            None => Neighbourhood::suggested(
                &searcher.problem.search.neighbourhoods[arm],
                around,
                searcher,
                random,
            ),
        }
    }

    /// That one of the free variables differs from the centre.
    fn some_change(
        &mut self,
        neighbourhood: &Neighbourhood,
        centre: &Incumbent,
        searcher: &Searcher,
    ) -> Option<Fact> {
        let x = *self.random.choice(&neighbourhood.free)?;
        let (value, (min, max)) = (centre.snapshot.value(x), x.root_range(searcher.tree.store()));
        let down = value > min && (value >= max || self.random.bool());
        Some(if down { x.at_most(value - 1) } else { x.at_least(value + 1) })
    }

    fn failures(&self, params: &Params) -> u64 {
        let extra = 2.0 * self.drought.sqrt();
        (params.lns_least_failures + extra).min(params.lns_most_failures) as u64
    }

    /// Seeks the best solution of the neighbourhood that the tree is restricted to. After each one it
    /// asks for a greater gain, so that a wide objective does not improve one unit at a time.
    fn descend(&mut self, centre: &Incumbent, searcher: &mut Searcher) -> Visit {
        let cost = searcher.cost.expect("a best solution has a cost");
        let (decision_level, mut least, mut now) =
            (searcher.tree.choices().len(), cost.inf(searcher.tree.store()), centre.cost);
        let usual = self.usual_gain.filter(|_| self.stalled < 4).map_or(0.0, f64::exp);
        let (mut step, mut found) = ((usual / 4.0) as u64, None);
        let mut limit = searcher.failures() + self.failures(searcher.params());
        while least <= searcher.next_better(now) {
            let target =
                now.saturating_sub_unsigned(step.min(now.abs_diff(least) / 2)).min(searcher.next_better(now));
            let is_open = searcher.tree.restrict_at_once(&[cost.at_most(target)]);
            match is_open.then(|| searcher.search(&[], limit).ok()).flatten() {
                Some(Halt::Solution) => {
                    let better = searcher.as_incumbent().expect("a solution has a cost");
                    (now, step) = (better.cost, centre.cost.abs_diff(better.cost).saturating_mul(3));
                    limit = limit.max(searcher.failures() + self.failures(searcher.params()) / 2);
                    searcher.charge(searcher.views.len() / 4);
                    searcher.guide(&better);
                    found = Some(better);
                }
                Some(_) => break,
                None => (least, step) = (target + 1, if found.is_some() { step / 8 } else { 1 }),
            }
            searcher.tree.widen(decision_level);
        }
        Visit { found, exhausted: least > searcher.next_better(now) }
    }

    /// With `most`, takes any other solution that costs no more.
    fn visit(
        &mut self,
        arm: usize,
        centre: &Incumbent,
        most: Option<i64>,
        searcher: &mut Searcher,
    ) -> Result<Visit, Proved> {
        let neighbourhood = self.draw(arm, centre, searcher);
        searcher.tree.propagate_root()?;
        let mut demands = Vec::from_iter(
            searcher.cost.map(|cost| cost.at_most(most.unwrap_or(searcher.next_better(centre.cost)))),
        );
        demands.extend(most.and_then(|_| self.some_change(&neighbourhood, centre, searcher)));
        let repairs = self.arms[arm].family == Family::Repair;
        demands.extend(if repairs { &[][..] } else { &neighbourhood.kept });
        searcher.charge(5 * neighbourhood.kept.len());
        if !searcher.tree.restrict_at_once(&demands) {
            return Ok(Visit { found: None, exhausted: true });
        }
        if repairs {
            searcher.tree.restrict_where_possible(&neighbourhood.kept);
        }
        searcher.charge(2 * searcher.tree.store().now() as usize);
        searcher.guide(centre);
        searcher.tree.learn_locally();
        let visit = if most.is_some() {
            let halt =
                searcher.search(&[], searcher.failures() + searcher.params().lns_least_failures as u64);
            let found = if matches!(halt, Ok(Halt::Solution)) { searcher.as_incumbent() } else { None };
            Visit { found, exhausted: halt.is_err() }
        } else {
            self.descend(centre, searcher)
        };
        searcher.tree.release();
        Ok(visit)
    }

    /// Gives some variables random values, and takes any solution that follows.
    fn jump(&mut self, centre: &Incumbent, searcher: &mut Searcher) -> Option<Incumbent> {
        let fraction = 0.5 * self.random.f64().powi(2);
        let free = self
            .neighbourhoods
            .as_mut()?
            .draw(Family::Random, fraction, &centre.snapshot, searcher, &mut self.random)
            .free;
        searcher.tree.propagate().ok()?;
        let store = searcher.tree.store();
        let values = free.iter().map(|x| x.equals(self.random.i64(x.inf(store)..=x.sup(store))));
        let values = Vec::from_iter(values);
        searcher.tree.restrict_where_possible(&values);
        searcher.guide(centre);
        let halt = searcher.search(&[], searcher.failures() + searcher.params().lns_start_failures);
        let found = if halt == Ok(Halt::Solution) { searcher.as_incumbent() } else { None };
        searcher.tree.release();
        found
    }

    /// Moves the centre to the solution `found`, and returns the reward that it earns.
    fn accept(&mut self, found: &Incumbent, centre: &Incumbent) -> f64 {
        self.centre = Some(found.clone());
        if found.cost >= centre.cost || self.walk.0 > 0 {
            return 0.0;
        }
        self.stalled = 0;
        if found.cost >= self.record {
            return 0.2;
        }
        let size = (centre.cost.abs_diff(found.cost) as f64).ln();
        let usual = self.usual_gain.get_or_insert(size);
        *usual += 0.2 * (size - *usual);
        (size - *usual).exp().clamp(0.1, 4.0)
    }
}

impl Strategy for Lns {
    fn episode(&mut self, searcher: &mut Searcher, incumbent: Option<&Incumbent>) -> Result<Episode, Proved> {
        searcher.restart();
        let Some(best) = incumbent else {
            // The other workers try the model's search, so this one looks for a start by activity alone.
            searcher.brancher.free_turn = true;
            let halt = searcher.search(&[], searcher.failures() + searcher.params().lns_start_failures)?;
            return Ok(if halt == Halt::Solution { Episode::Solution } else { Episode::Paused });
        };
        searcher.tree.propagate_root()?;
        if let Some(objective) = self.objective.take() {
            let neighbourhoods = Neighbourhoods::new(&objective, &best.snapshot, searcher, &mut self.random);
            self.arms.extend(neighbourhoods.arms(
                &neighbourhoods.applicable(searcher.tree.store()),
                Arm::new,
                searcher.params(),
            ));
            self.subproblems = Subproblems::new(&neighbourhoods, searcher);
            self.neighbourhoods = Some(neighbourhoods);
        }
        if self.arms.is_empty() {
            return Ok(Episode::Retired);
        }
        if let Some(neighbourhoods) = self.neighbourhoods.as_mut().filter(|_| self.subproblems.is_due()) {
            let centre = self.centre.as_ref().filter(|centre| centre.cost == best.cost).unwrap_or(best);
            let found = self.subproblems.visit(neighbourhoods, centre, searcher, &mut self.random)?;
            return Ok(found.map_or(Episode::Paused, Episode::Better));
        }
        let (start, (centre, most)) = (searcher.work(), self.plan(best, searcher.params()));
        if std::mem::take(&mut self.jumps)
            && self.arms.iter().any(|arm| arm.family == Family::Random)
            && let Some(found) = self.jump(&centre, searcher)
        {
            (self.centre, self.walk.0) = (Some(found.clone()), 0);
            let is_better = found.cost <= searcher.next_better(best.cost);
            return Ok(if is_better { Episode::Better(found) } else { Episode::Paused });
        }
        let arm = bandit::draw(self.arms.iter().map(|arm| arm.payoff), &mut self.random, searcher.params());
        let branching = bandit::draw(self.branchings.into_iter(), &mut self.random, searcher.params());
        searcher.brancher.free_turn = branching == 1;
        let Visit { found, exhausted } = self.visit(arm, &centre, most, searcher)?;

        let reward = found.as_ref().map_or(0.0, |found| self.accept(found, &centre));
        self.arms[arm].payoff.note(reward, searcher.work() - start);
        self.branchings[branching].note(reward, searcher.work() - start);
        let gain = found.as_ref().map_or(0, |found| best.cost.abs_diff(found.cost.min(best.cost)));
        self.subproblems.note(false, gain, searcher.work() - start, searcher.params());
        if most.is_none() && (exhausted || found.is_none()) {
            self.arms[arm].resize(exhausted);
        }
        Ok(found
            .filter(|found| found.cost <= searcher.next_better(best.cost))
            .map_or(Episode::Paused, Episode::Better))
    }
}
