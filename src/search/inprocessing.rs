//! Work at the root between restarts: probing, vivification, subsumption and simplification.
//!
//! None of it runs until the search has met some failures, so an easy problem pays nothing. Each
//! technique then gets a share of the work done since, which shrinks while it finds nothing.

use super::Options;
use super::probing::Prober;
use super::sharing::Sharing;
use super::techniques::Technique;
use super::tree::{Exhausted, Tree};

/// Round `n` comes `n` times this many failures after the one before.
const INTERVAL: u64 = if cfg!(test) { 2 } else { 1000 };
const LONGEST_INTERVAL: u64 = 10 * INTERVAL;
const PROBING_SHARE: f64 = 0.1;
const VIVIFICATION_SHARE: f64 = 0.2;
/// A sweep over all clauses waits until the search has done this many times its work.
const SWEEP_PATIENCE: u64 = if cfg!(test) { 1 } else { 20 };
/// In unit tests the problems are tiny, and must still be probed and vivified.
const LEAST_WORK: u64 = if cfg!(test) { 1000 } else { 0 };

pub struct Inprocessing {
    probing: Option<(Prober, Allowance)>,
    vivification: Option<Allowance>,
    rounds: u64,
    due: u64,
    work_at_last_round: u64,
    work_at_last_sweep: u64,
}

struct Allowance {
    share: f64,
    most: f64,
}

impl Allowance {
    fn new(most: f64) -> Self {
        Self { share: most, most }
    }

    fn of(&self, work: u64) -> u64 {
        LEAST_WORK + (work as f64 * self.share) as u64
    }

    fn note(&mut self, findings: u64) {
        self.share = if findings > 0 { self.most } else { (self.share / 2.0).max(self.most / 16.0) };
    }
}

impl Inprocessing {
    pub fn new(tree: &Tree, options: &Options) -> Self {
        let allowed = |technique| options.learning && options.without.allows(technique);
        Self {
            probing: (options.presolve && allowed(Technique::Probing))
                .then(|| (Prober::new(tree), Allowance::new(PROBING_SHARE))),
            vivification: allowed(Technique::Vivification).then(|| Allowance::new(VIVIFICATION_SHARE)),
            rounds: 0,
            due: if options.learning && !options.watch.follows_kernel() { INTERVAL } else { u64::MAX },
            work_at_last_round: 0,
            work_at_last_sweep: 0,
        }
    }

    pub fn is_due(&self, tree: &Tree) -> bool {
        tree.statistics.failures >= self.due
    }

    /// At the root. What it finds is offered to the other workers.
    pub fn run(&mut self, tree: &mut Tree, sharing: &mut Sharing) -> Result<(), Exhausted> {
        self.rounds += 1;
        self.due = tree.statistics.failures + (INTERVAL * self.rounds).min(LONGEST_INTERVAL);
        let searched = tree.work() - self.work_at_last_round;
        tree.propagate().map_err(|_| Exhausted)?;
        if let Some((prober, allowance)) = &mut self.probing {
            let limit = tree.work() + allowance.of(searched);
            let fruitful = prober.run(tree, |tree| tree.work() < limit && !tree.kernel.must_stop())?;
            prober.found.drain(..).for_each(|fact| sharing.offer(&[!fact], 1));
            allowance.note(fruitful);
        }
        if let Some(allowance) = &mut self.vivification {
            let Tree { kernel, clauses, .. } = tree;
            let limit = kernel.work() + clauses.visits + allowance.of(searched);
            let shortened = clauses.vivify(kernel, |kernel, clauses| {
                kernel.work() + clauses.visits < limit && !kernel.must_stop()
            });
            let shortened = shortened.map_err(|_| Exhausted)?;
            for clause in &shortened {
                let nogood = Vec::from_iter(clause.iter().map(|&lit| kernel.store.meaning(!lit)));
                sharing.offer(&nogood, nogood.len() as u32);
            }
            allowance.note(shortened.len() as u64);
        }
        if tree.work() - self.work_at_last_sweep + LEAST_WORK > SWEEP_PATIENCE * tree.clauses.size()
            && !tree.kernel.must_stop()
        {
            if self.vivification.is_some() {
                tree.clauses.subsume(&tree.kernel.store);
            }
            tree.clauses.simplify(&tree.kernel.store);
            self.work_at_last_sweep = tree.work();
        }
        self.work_at_last_round = tree.work();
        Ok(())
    }
}
