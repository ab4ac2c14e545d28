//! Neighbourhoods that are presolved, and searched on a small kernel of their own.
//!
//! That costs a pass over the model, and buys a search in which the kept part costs nothing, and to which any
//! constraint can be added. So these neighbourhoods are few and large, where those of [`lns`](super::lns) are many
//! and small. The two kinds share the time by what each has lately gained.

use fastrand::Rng;

use super::bandit::{self, Arm};
use super::complete::Complete;
use super::neighbourhoods::{Family, Neighbourhood, Neighbourhoods};
use super::{Episode, Strategy};
use crate::model::{Assignment, Comparison, Linear, Problem, Relation};
use crate::params::Params;
use crate::presolve::{Settings, presolve};
use crate::search::branching::Style;
use crate::search::snapshot::Incumbent;
use crate::search::techniques::Technique;
use crate::search::tree::Proved;
use crate::search::{Options, Searcher};

/// Presolving and compiling take about this much work for each variable and constraint.
const SETUP_WORK: usize = 100;
/// A gain is remembered for about so many turns of its own kind.
const MEMORY_TURNS: f64 = 40.0;

#[derive(Default)]
pub struct Subproblems {
    arms: Vec<Arm>,
    /// Of the small neighbourhoods, and of these.
    records: [Record; 2],
}

#[derive(Clone, Copy, Default)]
struct Record {
    /// Fading sums.
    gain: f64,
    work: f64,
    /// All its work, each part divided by its share at that time. The lesser goes next.
    clock: f64,
}

impl Subproblems {
    pub fn new(neighbourhoods: &Neighbourhoods, searcher: &Searcher) -> Self {
        let (problem, options) = (searcher.problem, searcher.options);
        if !problem.search.floats.is_empty()
            || !options.presolve
            || !options.without.allows(Technique::Subproblems)
        {
            return Self::default();
        }
        let mut families = neighbourhoods.applicable(searcher.tree.store());
        families.retain(|&family| family != Family::Repair);
        if families.contains(&Family::Window) {
            families.extend([Family::OrderOfWindow, Family::Order]);
        }
        let clock = options.params.subproblem_delay * (SETUP_WORK * size(problem)) as f64;
        let arms = neighbourhoods.arms(&families, |family| Arm::with_odds(family, 0.7), &options.params);
        Self { arms, records: [Record::default(), Record { clock, ..Record::default() }] }
    }

    pub fn is_due(&self) -> bool {
        !self.arms.is_empty() && self.records[1].clock < self.records[0].clock
    }

    /// After a neighbourhood of either kind.
    pub fn note(&mut self, is_subproblem: bool, gain: u64, work: u64, params: &Params) {
        let (record, work) = (&mut self.records[usize::from(is_subproblem)], work as f64);
        let fade = (-work / (MEMORY_TURNS * params.turn_work as f64)).exp();
        (record.gain, record.work) = (fade * record.gain + gain as f64, fade * record.work + work);
        let rates = self.records.map(|record| (record.gain + 0.1) / (record.work + 1.0));
        let share = rates[usize::from(is_subproblem)] / (rates[0] + rates[1]);
        self.records[usize::from(is_subproblem)].clock +=
            work / share.clamp(params.lns_kind_share, 1.0 - params.lns_kind_share);
    }

    /// At the root's fix-point: seeks a better solution near `centre`.
    pub fn visit(
        &mut self,
        neighbourhoods: &mut Neighbourhoods,
        centre: &Incumbent,
        searcher: &mut Searcher,
        random: &mut Rng,
    ) -> Result<Option<Incumbent>, Proved> {
        let start = searcher.work();
        let arm = bandit::draw(self.arms.iter().map(|arm| arm.payoff), random, searcher.params());
        let arm = &mut self.arms[arm];
        let neighbourhood = neighbourhoods.draw_for(arm, &centre.snapshot, searcher, random);
        searcher.tree.propagate_root()?;
        let (solution, is_exhausted) = match subproblem(&neighbourhood, centre, searcher) {
            Some(problem) => solve(&problem, centre, searcher, random.u64(..)),
            None => (None, true),
        };
        let mut found = None;
        if let Some(solution) = solution {
            let values = searcher.problem.vars().map(|x| (x, solution[x]));
            let (snapshot, is_solution) =
                searcher.solution_near(values, searcher.params().lns_start_failures)?;
            let cost = searcher
                .cost
                .map(|cost| snapshot.value(cost))
                .filter(|&cost| is_solution && cost < centre.cost);
            found = cost.map(|cost| Incumbent { cost, snapshot });
        }
        let (gain, work) =
            (found.as_ref().map_or(0, |found| centre.cost.abs_diff(found.cost)), searcher.work() - start);
        arm.payoff.note(if gain > 0 { 1.0 } else { 0.0 }, work);
        if is_exhausted || gain == 0 {
            arm.resize(is_exhausted);
        }
        self.note(true, gain, work, searcher.params());
        Ok(found)
    }
}

fn size(problem: &Problem) -> usize {
    problem.vars().len() + problem.constraints().len()
}

/// What is left of the problem, with the centre still in it. `None` if propagation finds nothing better there.
fn subproblem(neighbourhood: &Neighbourhood, centre: &Incumbent, searcher: &mut Searcher) -> Option<Problem> {
    let (whole, cost) = (searcher.problem, searcher.cost?);
    searcher.charge(5 * neighbourhood.kept.len());
    let is_open =
        searcher.tree.restrict_at_once(&[&neighbourhood.kept[..], &[cost.at_most(centre.cost)]].concat());
    let (store, mut part) = (searcher.tree.store(), whole.without_constraints());
    whole.vars().for_each(|x| part.set_domain(x, searcher.views[x.index()].domain(store)));
    let is_promising = is_open && searcher.tree.restrict_at_once(&[cost.at_most(centre.cost - 1)]);
    searcher.tree.release();
    searcher.charge(4 * whole.vars().len());
    if !is_promising {
        return None;
    }
    for constraint in whole.constraints() {
        let mut is_open = false;
        constraint.for_each_var(&mut |x| is_open = is_open || part.domain(x).size() > 1);
        if is_open {
            part.post(constraint.clone());
        }
    }
    for &(low, high, gap) in &neighbourhood.orders {
        part.post(Relation::Linear(Linear::new([(1, low), (-1, high)], Comparison::LessEq, -gap)));
    }
    part.search.warm_start.clear();
    searcher.charge(SETUP_WORK / 4 * size(whole) + 2 * SETUP_WORK * part.constraints().len());
    Some(part)
}

/// The best solution found that is better than `centre`, and whether there is surely no better one.
fn solve(
    problem: &Problem,
    centre: &Incumbent,
    outer: &mut Searcher,
    seed: u64,
) -> (Option<Assignment>, bool) {
    let options = Options { seed, threads: 1, ..outer.options.for_side_search() };
    let (params, stop) = (&options.params, outer.stop.clone());
    // The whole model has the orders of its tours already.
    let allows = &|pass: &str| !pass.contains("::tours::");
    let settings = Settings { learning: true, keeps_one: false, params, stop: &options.stop, allows };
    let Ok(presolved) = presolve(problem, settings) else { return (None, true) };
    let Ok(mut searcher) = Searcher::new(1, &presolved.problem, &options, &stop, Style::Alternating) else {
        return (None, true);
    };
    searcher.relax_as_earned(true);
    let mut best = None;
    let mut improve = || -> Result<(), Proved> {
        let values = problem.frozen().map(|x| (x, centre.snapshot.value(outer.views[x.index()])));
        let snapshot = searcher.solution_near(values, params.lns_start_failures)?.0;
        let centre = Incumbent { cost: centre.cost, snapshot };
        searcher.improve_on(&centre);
        searcher.restart();
        let mut search = Complete::new(&mut searcher, None);
        let most_work = 4 * params.turn_work;
        while searcher.failures() < params.subproblem_failures
            && searcher.work() < most_work
            && !stop.is_set()
            && !searcher.tree.engine.kernel.is_abandoned()
        {
            if let Episode::Solution = search.episode(&mut searcher, Some(&centre))? {
                best = Some(searcher.solution(None));
                searcher.improve_on(&searcher.as_incumbent().expect("a solution has a cost"));
                search.leave_solution(&mut searcher)?;
            }
            searcher.charge(1000);
        }
        Ok(())
    };
    let is_exhausted = improve().is_err();
    outer.charge(searcher.work() as usize);
    outer.tree.statistics.failures += searcher.failures();
    outer.tree.statistics.nodes += searcher.tree.statistics.nodes;
    (best.map(|best| presolved.restore(&best)), is_exhausted)
}
