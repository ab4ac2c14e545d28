//! Large neighbourhood search: keep most of the best solution, and search the rest.
//!
//! What is kept is assumed, not posted, so every clause learned on the way holds everywhere and no
//! proof ever rests on a neighbourhood. Each shape's size adapts so that about half of its searches
//! end before their limit, and shapes that have lately paid are drawn more often.

use super::neighbourhood::{SHAPES, Shape, Structure};
use super::{Episode, Search};
use crate::kernel::{Fact, Lit};
use crate::search::board::Best;
use crate::search::tree::Exhausted;
use crate::search::worker::{Halt, Worker};

/// The failures allowed in one neighbourhood, which grow while nothing improves.
const LEAST_FAILURES: u64 = 50;
const MOST_FAILURES: u64 = 2000;
const GROWTH: f64 = 1.15;
/// The share of neighbourhoods that only seek an equally good solution, once progress has stalled.
const SIDEWAYS: f64 = 0.4;

#[derive(Clone, Copy)]
struct Arm {
    /// Free variables for each one kept.
    odds: f64,
    /// A fading count of improvements.
    success: f64,
}

pub struct LargeNeighbourhoods {
    structure: Structure,
    arms: [Arm; SHAPES.len()],
    arm: usize,
    only_suggested: bool,
    /// What the search is for, and then what it keeps.
    assumptions: Vec<Fact>,
    /// Set while a neighbourhood keeps paying: how much to ask of it next.
    next_gain: Option<u64>,
    fruitless: u64,
    random: fastrand::Rng,
}

impl LargeNeighbourhoods {
    pub fn new(worker: &mut Worker, only_suggested: bool) -> Self {
        worker.allows_ties = true;
        Self {
            structure: Structure::new(worker.problem, &worker.images, worker.tree.store()),
            arms: [Arm { odds: 0.2, success: 1.0 }; SHAPES.len()],
            arm: 0,
            only_suggested,
            assumptions: Vec::new(),
            next_gain: None,
            fruitless: 0,
            random: worker.brancher.random.fork(),
        }
    }

    fn draw_arm(&mut self) {
        let appeal = |arm: &Arm| arm.success + 0.05;
        let mut ticket = self.random.f64() * self.arms.iter().map(appeal).sum::<f64>();
        let passes = |arm: &Arm| {
            ticket -= appeal(arm);
            ticket <= 0.0
        };
        self.arm = self.arms.iter().position(passes).unwrap_or(0);
    }

    /// Fills `assumptions`. With `sideways`, asks only for another solution as good as `best`.
    fn draw_neighbourhood(&mut self, best: &Best, sideways: bool, worker: &Worker) {
        let (shape, odds, decisions) =
            (SHAPES[self.arm], self.arms[self.arm].odds, &self.structure.decisions);
        let free = ((decisions.len() as f64 * odds / (1.0 + odds)).ceil() as usize).clamp(1, decisions.len());
        let mut order =
            self.structure.rank(shape, free, &best.snapshot, worker.tree.store(), &mut self.random);
        self.random.shuffle(&mut order[free..]);
        let moved = decisions[order[self.random.usize(..free)]];
        self.assumptions.clear();
        self.assumptions.push(match worker.cost {
            Some(cost) if !sideways => cost.at_most(best.cost - 1),
            _ => {
                let value = best.snapshot.value(moved);
                let down = value > moved.root_range(worker.tree.store()).0
                    && (self.random.bool() || value >= moved.root_range(worker.tree.store()).1);
                if down { moved.at_most(value - 1) } else { moved.at_least(value + 1) }
            }
        });
        for x in order[free..].iter().map(|&at| decisions[at]) {
            let value = best.snapshot.value(x);
            match worker.tree.store().existing_literal(x.equals(value)) {
                _ if shape == Shape::WindowAndShift => self.assumptions.push(x.at_most(value)),
                Some(_) => self.assumptions.push(x.equals(value)),
                None => self.assumptions.extend([x.at_most(value), x.at_least(value)]),
            }
        }
    }

    /// Fills `assumptions` as one of the model's relaxations asks.
    fn draw_relaxation(&mut self, best: &Best, worker: &Worker) {
        self.assumptions = Vec::from_iter(worker.cost.map(|cost| cost.at_most(best.cost - 1)));
        let Some(relaxation) = self.random.choice(&worker.problem.strategy.relaxations) else { return };
        for x in relaxation.vars.iter().map(|x| worker.images[x.index()]) {
            if self.random.u8(..100) < relaxation.percent_kept {
                let value = best.snapshot.value(x);
                self.assumptions.extend([x.at_most(value), x.at_least(value)]);
            }
        }
    }

    /// Until the first failure, what propagation alone rules out is simply not kept.
    fn explore(&mut self, worker: &mut Worker) -> Result<Halt, Exhausted> {
        let start = worker.failures();
        let limit = start + (LEAST_FAILURES + self.fruitless / 4).min(MOST_FAILURES);
        loop {
            match worker.search(&self.assumptions, limit)? {
                Halt::Refuted(at) if at > 0 && worker.failures() == start => {
                    self.assumptions[at] = Lit::TRUE.into()
                }
                halt => return Ok(halt),
            }
        }
    }
}

impl Search for LargeNeighbourhoods {
    fn episode(&mut self, worker: &mut Worker) -> Result<Episode, Exhausted> {
        worker.tree.release();
        worker.restart();
        let (Some(best), Some(cost)) = (worker.best.clone(), worker.cost) else {
            // The other workers try the model's search, so this one looks for a start by activity alone.
            worker.brancher.free_turn = true;
            let halt = worker.search(&[], worker.failures() + 4 * LEAST_FAILURES)?;
            return Ok(if halt == Halt::Solution { Episode::Solution } else { Episode::Paused });
        };
        if self.structure.decisions.is_empty() {
            return Ok(Episode::Retired);
        }
        worker.brancher.take_turns();
        let repeated = self.next_gain.take();
        let sideways = repeated.is_none() && self.fruitless > 10 && self.random.f64() < SIDEWAYS;
        if let Some(gain) = repeated {
            self.assumptions[0] = cost.at_most(best.cost.saturating_sub_unsigned(gain));
        } else if self.only_suggested || !worker.problem.strategy.relaxations.is_empty() && self.random.bool()
        {
            self.draw_relaxation(&best, worker);
        } else {
            self.draw_arm();
            self.draw_neighbourhood(&best, sideways, worker);
        }
        let halt = self.explore(worker)?;
        let gain = if halt == Halt::Solution { best.cost.abs_diff(cost.inf(worker.tree.store())) } else { 0 };
        let arm = &mut self.arms[self.arm];
        if gain > 0 {
            (self.next_gain, self.fruitless) =
                (Some(if repeated.is_some() { gain.saturating_mul(2) } else { 1 }), 0);
        } else {
            self.fruitless += 1;
        }
        if repeated.is_none() {
            arm.success = 0.95 * arm.success + f64::from(gain > 0);
            match halt {
                Halt::Refuted(_) if !sideways => arm.odds = (arm.odds * GROWTH).min(20.0),
                Halt::Limit => arm.odds = (arm.odds / GROWTH).max(0.001),
                _ => {}
            }
        }
        Ok(if halt == Halt::Solution { Episode::Solution } else { Episode::Paused })
    }
}
