//! The roles that share one thread, and how its time is split among them.
//!
//! The first runs alone for a while, so an easy problem never pays for the others' kernels. After
//! that each gets a share that rises when it makes progress and fades when it does not. Time is
//! counted in work, so the same seed gives the same run.

use std::time::{Duration, Instant};

use super::board::Board;
use super::roles::{Episode, Role, Search};
use super::tree::Exhausted;
use super::worker::Worker;
use super::{Options, SolveError, Statistics};
use crate::model::{Assignment, Goal, Problem};

/// A turn's work, about a twentieth of a second, and how many of them the first role has alone.
/// In unit tests turns are tiny, so that every role gets to play on problems that brute force can solve.
const TURN: u64 = if cfg!(test) { 200 } else { 5_000_000 };
const HEAD_START: u64 = 4;

pub type Report<'a> = &'a mut dyn FnMut(Assignment, Statistics);

pub struct Team<'a> {
    pub problem: &'a Problem,
    pub options: &'a Options,
    pub board: &'a Board,
    pub started: Instant,
    /// The first member's identity; the others count on from it.
    pub first_id: usize,
    pub threads: usize,
}

struct Member<'a> {
    role: Role,
    playing: Option<(Worker<'a>, Box<dyn Search>)>,
    retired: bool,
    share: f64,
    /// Work done, each turn divided by the share at that time. The least goes next.
    clock: f64,
}

enum Interruption {
    Exhausted,
    Error(SolveError),
}

impl From<Exhausted> for Interruption {
    fn from(_: Exhausted) -> Self {
        Self::Exhausted
    }
}

/// What a team did.
pub struct Account {
    pub statistics: Statistics,
    /// Every member ran out of things to do.
    pub retired: bool,
}

impl<'a> Team<'a> {
    pub fn run(&self, roles: &[Role], report: Report) -> Result<Account, SolveError> {
        // Building a kernel takes about as long as this much search.
        let head_start = (HEAD_START * TURN + TURN / 10_000 * self.problem.constraints().len() as u64) as f64;
        let member = |(at, &role): (usize, &Role)| {
            let clock = if at == 0 { 0.0 } else { head_start * at as f64 };
            Member { role, playing: None, retired: false, share: 1.0, clock }
        };
        let mut members: Vec<_> = roles.iter().enumerate().map(member).collect();
        let mut init_time = Duration::ZERO;
        while !self.board.is_closed() {
            let active = members.iter_mut().enumerate().filter(|(_, member)| !member.retired);
            let Some((at, member)) = active.min_by(|a, b| a.1.clock.total_cmp(&b.1.clock)) else { break };
            let id = self.first_id + at;
            match self.take_turn(id, member, &mut init_time, report) {
                Ok(()) => {}
                Err(Interruption::Error(error)) => return Err(error),
                Err(Interruption::Exhausted) => {
                    let mut state = self.board.lock();
                    state.complete |= state.lister.is_none_or(|lister| lister == id);
                    member.retired = true;
                }
            }
            if self.board.lock().complete {
                self.board.close();
            }
        }
        let mut statistics = Statistics { init_time, ..Statistics::default() };
        members
            .iter()
            .flat_map(|member| &member.playing)
            .for_each(|(worker, _)| statistics.add(&worker.statistics()));
        Ok(Account { statistics, retired: members.iter().all(|member| member.retired) })
    }

    fn take_turn(
        &self,
        id: usize,
        member: &mut Member<'a>,
        init_time: &mut Duration,
        report: Report,
    ) -> Result<(), Interruption> {
        let before = self.standing();
        if member.playing.is_none() {
            member.retired = !member.role.suits(self.problem);
            if member.retired {
                return Ok(());
            }
            let mut worker = Worker::new(id, self.problem, self.options, self.board, member.role.style())?;
            let search = member.role.start(&mut worker, self.threads);
            member.playing = Some((worker, search));
            if id == self.first_id {
                *init_time = self.started.elapsed();
            }
        }
        let (worker, search) = member.playing.as_mut().expect("it was just started");
        let (start, mut improved) = (worker.work(), false);
        // An episode that does nothing must still end the turn in time.
        let mut episodes = 0;
        worker.exchange();
        while worker.work() - start + 1000 * episodes < TURN && !member.retired && !self.board.is_closed() {
            episodes += 1;
            match search.episode(worker)? {
                Episode::Paused => {}
                Episode::Retired => member.retired = true,
                Episode::Solution => {
                    let accepted = self.offer(worker, member.role, report).map_err(Interruption::Error)?;
                    improved |= accepted;
                    member.retired = !accepted && worker.cost.is_none();
                    if !member.retired {
                        search.leave_solution(worker)?;
                    }
                }
            }
            if worker.tree.kernel.is_abandoned() && !self.board.is_closed() {
                // The leader of the first thread is the one that the run cannot do without.
                if id == 0 || matches!(member.role, Role::Cubes(_)) || self.board.lock().lister == Some(id) {
                    return Err(Interruption::Error(SolveError::Crawling));
                }
                member.retired = true;
            }
            worker.exchange();
            if self.board.lock().complete {
                break;
            }
        }
        member.clock += (worker.work() - start).max(TURN) as f64 / member.share;
        member.share = next_share(member.role, member.share, improved, before, self.standing());
        Ok(())
    }

    fn standing(&self) -> Standing {
        let state = self.board.lock();
        Standing { cost: state.cost(), bound: state.bound }
    }

    /// Reports the worker's solution if it is news. That happens under the board's lock, so that
    /// reports come in the order of their costs.
    fn offer(&self, worker: &mut Worker, role: Role, report: Report) -> Result<bool, SolveError> {
        let found = worker.as_best();
        let is_tie =
            found.as_ref().zip(worker.best.as_ref()).is_some_and(|(found, best)| found.cost >= best.cost);
        found.iter().for_each(|found| worker.adopt(found.clone()));
        if is_tie {
            return Ok(false);
        }
        let solution = worker.checked_solution()?;
        let mut state = self.board.lock();
        let is_news = match &found {
            Some(found) => state.cost().is_none_or(|cost| found.cost < cost),
            None => matches!(role, Role::Cubes(_)) || *state.lister.get_or_insert(worker.id) == worker.id,
        };
        if is_news {
            (state.best, state.solutions) = (found, state.solutions + 1);
            let mut statistics = Statistics { strategy: role.name(), ..worker.statistics() };
            statistics.note_standing(&state, matches!(self.problem.goal, Goal::Maximize(_)));
            statistics.solve_time = self.started.elapsed();
            report(solution, statistics);
        }
        Ok(is_news)
    }
}

struct Standing {
    cost: Option<i64>,
    bound: Option<i64>,
}

fn next_share(role: Role, share: f64, improved: bool, before: Standing, after: Standing) -> f64 {
    match role {
        Role::Complete(_) | Role::Cubes(_) => 1.0,
        Role::Neighbourhoods | Role::Relaxations if after.cost.is_none() => 1.0,
        Role::Neighbourhoods | Role::Relaxations if improved => 4.0,
        Role::Neighbourhoods | Role::Relaxations => (share * 0.85).max(0.15),
        Role::Cores => {
            let raised = before.bound.zip(after.bound).map_or(0, |(old, new)| new.abs_diff(old));
            let gap = after.cost.zip(after.bound).map_or(0, |(cost, bound)| cost.abs_diff(bound));
            // At this rate the gap would close within some dozens of turns.
            if raised > gap / 50 { (share * 2.0).clamp(0.5, 2.0) } else { (share * 0.7).max(0.03) }
        }
    }
}
