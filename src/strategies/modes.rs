//! Sharing free search among its modes.
//!
//! A mode's share of the work follows how short its learned clauses are, for low LBD is the best sign of
//! progress towards a proof. A mode that has just found a solution keeps a full share.

use crate::model::Restarts;
use crate::params::Params;
use crate::search::branching::Mode;
use crate::search::restarts::RestartSchedule;

struct Turn {
    mode: Mode,
    runs: RestartSchedule,
    /// Work done, each run divided by the share at that time. The least goes next.
    clock: f64,
    /// A fading mean.
    lbd: f64,
    /// Fades from 1 after each solution.
    luck: f64,
}

pub struct Modes {
    modes: Vec<Turn>,
    current: usize,
}

impl Modes {
    pub fn new(modes: impl IntoIterator<Item = Mode>, params: &Params) -> Self {
        let modes = modes
            .into_iter()
            .map(|mode| Turn {
                mode,
                runs: RestartSchedule::new(Restarts::Luby(if mode == Mode::Sampling {
                    params.sampling_scale
                } else {
                    params.luby_scale
                })),
                clock: 0.0,
                lbd: 0.0,
                luck: 1.0,
            })
            .collect();
        Self { modes, current: 0 }
    }

    pub fn mode(&self) -> Mode {
        self.modes[self.current].mode
    }

    /// The schedule of the present mode.
    pub fn runs(&mut self) -> &mut RestartSchedule {
        &mut self.modes[self.current].runs
    }

    pub fn note_solution(&mut self) {
        self.modes[self.current].luck = 1.0;
    }

    pub fn stop_sampling(&mut self) {
        self.modes
            .iter_mut()
            .filter(|turn| turn.mode == Mode::Sampling)
            .for_each(|turn| turn.clock = f64::INFINITY);
    }

    /// Ends a run that took `work` and whose learned clauses had this mean `lbd`.
    pub fn pass(&mut self, work: u64, lbd: f64, params: &Params) {
        let turn = &mut self.modes[self.current];
        if turn.mode == Mode::Sampling {
            turn.clock += work.max(1) as f64 / params.sampling_share;
            return self.choose();
        }
        let annotated = turn.mode == Mode::Annotations;
        let lbd = lbd.max(1.0) * if annotated { params.annotation_handicap } else { 1.0 };
        turn.lbd = if turn.lbd == 0.0 { lbd } else { 0.7 * turn.lbd + 0.3 * lbd };
        let least = self.modes.iter().map(|turn| turn.lbd).filter(|&lbd| lbd > 0.0).fold(f64::MAX, f64::min);
        let turn = &mut self.modes[self.current];
        let share = (least / turn.lbd).powi(2).max(turn.luck).max(if annotated {
            params.annotation_least_share
        } else {
            params.mode_least_share
        });
        turn.luck *= 0.7;
        turn.clock += work.max(1) as f64 / share;
        self.choose();
    }

    fn choose(&mut self) {
        let clock = |&at: &usize| self.modes[at].clock;
        self.current = (0..self.modes.len()).min_by(|a, b| clock(a).total_cmp(&clock(b))).unwrap_or(0);
    }
}
