//! Adaptive LNS: a multi-armed bandit picks the family of neighbourhood to try next, and its size.
//!
//! Each family gets time in proportion to how well it has lately paid. Its size adapts so that about
//! half of its fruitless searches end before their limit.

use fastrand::Rng;

use super::neighbourhoods::Family;
use crate::params::Params;

/// Fading means of what a choice has earned, and of what it has cost.
#[derive(Clone, Copy)]
pub struct Payoff {
    reward: f64,
    work: Option<f64>,
}

pub struct Arm {
    pub family: Family,
    /// Most terms of the objective may get no worse. That propagates far better than a bound on their sum.
    pub caps_terms: bool,
    pub payoff: Payoff,
    /// Free variables for each one kept.
    odds: f64,
    resizings: u32,
}

impl Payoff {
    pub const UNTRIED: Self = Self { reward: 0.5, work: None };

    pub fn note(&mut self, reward: f64, work: u64) {
        self.reward = 0.95 * self.reward + 0.2 * reward;
        self.work = Some(0.9 * self.work.unwrap_or(work as f64) + 0.1 * work as f64);
    }
}

impl Arm {
    pub fn new(family: Family) -> Self {
        Self::with_odds(family, 0.15)
    }

    pub fn with_odds(family: Family, odds: f64) -> Self {
        Self { family, caps_terms: false, payoff: Payoff::UNTRIED, odds, resizings: 0 }
    }

    pub fn capping_terms(self) -> Self {
        Self { caps_terms: true, ..self }
    }

    /// The share of the variables to set free.
    pub fn fraction(&self) -> f64 {
        self.odds / (1.0 + self.odds)
    }

    /// In steps that start large.
    pub fn resize(&mut self, grow: bool) {
        self.resizings = self.resizings.saturating_add(1);
        let step = 1.0 + (1.0 / f64::from(self.resizings).sqrt()).max(0.12);
        self.odds = if grow { self.odds * step } else { self.odds / step }.clamp(0.0005, 20.0);
    }
}

/// The index of one of the `choices`, at least one. Each is tried once before any is tried again.
pub fn draw(mut choices: impl Iterator<Item = Payoff> + Clone, random: &mut Rng, params: &Params) -> usize {
    if let Some(untried) = choices.clone().position(|choice| choice.work.is_none()) {
        return untried;
    }
    let appeal =
        |choice: Payoff| (choice.reward + params.lns_exploration) / (1.0 + choice.work.unwrap_or_default());
    let mut ticket = random.f64() * choices.clone().map(appeal).sum::<f64>();
    let passes = |choice| {
        ticket -= appeal(choice);
        ticket <= 0.0
    };
    choices.position(passes).unwrap_or(0)
}
