//! The figures of a report.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use crate::model::Names;

/// Beyond this many standings, every other one is dropped.
const MOST_STANDINGS: usize = 2000;

pub struct Profile {
    pub started: Instant,
    pub names: Arc<Names>,
    pub standings: Vec<Standing>,
    /// Clauses have no level, and so come first.
    pub levels: BTreeMap<Option<u8>, Effort>,
    pub classes: BTreeMap<String, Effort>,
    pub conflicts: u64,
    /// By source: the number of conflicts that it had a part in.
    pub blame: FxHashMap<usize, u64>,
}

#[derive(Clone, Copy)]
pub struct Standing {
    pub seconds: f64,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
}

#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub runs: u64,
    pub time: Duration,
    pub prunings: u64,
}

impl Profile {
    pub fn new() -> Self {
        let (names, standings, levels, classes, blame) = Default::default();
        Self { started: Instant::now(), names, standings, levels, classes, conflicts: 0, blame }
    }

    pub fn class(&mut self, name: &str) -> &mut Effort {
        if !self.classes.contains_key(name) {
            self.classes.insert(name.into(), Effort::default());
        }
        self.classes.get_mut(name).expect("it was just inserted")
    }

    pub fn note_standing(&mut self, objective: Option<f64>, bound: Option<f64>) {
        let last = self.standings.last().map(|last| (last.objective, last.bound)).unwrap_or_default();
        if last == (objective, bound) {
            return;
        }
        if self.standings.len() >= MOST_STANDINGS {
            self.standings = self.standings.iter().copied().step_by(2).collect();
        }
        self.standings.push(Standing { seconds: self.started.elapsed().as_secs_f64(), objective, bound });
    }
}
