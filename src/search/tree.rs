//! The present branch of the search tree, and the two ways back up it.
//!
//! After a failure, learning jumps back to where its new clause propagates. Without learning, and
//! after each solution when all are wanted, the latest decision is *refuted* instead: its opposite
//! takes its place. No clause records why, so backjumps stop short of a refutation.

use super::Statistics;
use crate::kernel::{Conflict, Fact, Kernel, Lit, Reason, Store, Update};
use crate::learning::{Analyzer, Clauses};

#[derive(Clone, Copy)]
pub struct Choice {
    pub fact: Fact,
    /// The opposite branch is already done.
    refutation: bool,
}

/// No branch is left.
pub struct Exhausted;

pub struct Tree {
    pub kernel: Kernel,
    pub clauses: Clauses,
    pub analyzer: Analyzer,
    /// One for each choice point of the kernel.
    choices: Vec<Choice>,
    /// The depth of the latest refutation.
    floor: usize,
    /// Holds on every branch from now on: the objective must improve.
    cut: Fact,
    /// The last update failed, and has yet to be dealt with.
    failed: bool,
    pub statistics: Statistics,
}

impl Tree {
    pub fn new(kernel: Kernel, mut clauses: Clauses) -> Self {
        clauses.start_search(&kernel.store);
        let (analyzer, statistics) = Default::default();
        Self {
            kernel,
            clauses,
            analyzer,
            choices: Vec::new(),
            floor: 0,
            cut: Lit::TRUE.into(),
            failed: false,
            statistics,
        }
    }

    pub fn store(&self) -> &Store {
        &self.kernel.store
    }

    pub fn choices(&self) -> &[Choice] {
        &self.choices
    }

    pub fn propagate(&mut self) -> Update {
        if std::mem::take(&mut self.failed) {
            return Err(Conflict);
        }
        self.kernel.propagate(&mut self.clauses)
    }

    /// `fact` must be open.
    pub fn decide(&mut self, fact: Fact) {
        self.clauses.reduce(&mut self.kernel.store);
        self.push(Choice { fact, refutation: false });
    }

    /// Leaves the failed branch.
    pub fn recover(&mut self) -> Result<(), Exhausted> {
        self.statistics.failures += 1;
        if self.choices.is_empty() || !self.store().is_learning() {
            return self.refute(self.choices.len());
        }
        let depth = self.analyzer.explain_conflict(&self.kernel, &mut self.clauses);
        if depth <= self.floor {
            return self.refute(depth);
        }
        let lesson = self.analyzer.analyze(&mut self.kernel, &mut self.clauses, depth);
        let target = lesson.depth.max(self.floor);
        self.statistics.nogoods += 1;
        self.statistics.backjumps += u64::from(target + 1 < self.choices.len());
        self.backtrack(target);
        self.failed = self.analyzer.learn(&mut self.kernel, &mut self.clauses, lesson).is_err();
        Ok(())
    }

    /// Nothing is left below the first `depth` choices: takes the next branch.
    pub fn refute(&mut self, depth: usize) -> Result<(), Exhausted> {
        let latest = self.choices[..depth].iter().rposition(|choice| !choice.refutation).ok_or(Exhausted)?;
        let fact = !self.choices[latest].fact;
        self.backtrack(latest);
        if latest == 0 {
            self.statistics.nodes += 1;
            self.enforce(fact);
        } else {
            self.push(Choice { fact, refutation: true });
        }
        self.floor = self.choices.len();
        self.enforce(self.cut);
        Ok(())
    }

    /// Leaves a solution, and demands `cut` of all later ones.
    pub fn improve(&mut self, cut: Fact) -> Result<(), Exhausted> {
        self.cut = cut;
        if self.store().is_learning() {
            // At the root the cut needs no reason.
            self.restart();
            Ok(())
        } else {
            self.refute(self.choices.len())
        }
    }

    /// Leaves a solution whose distinguishing `facts` all held at `depth`, and makes sure that they
    /// never hold together again.
    pub fn block(&mut self, facts: &[Fact], depth: usize) -> Result<(), Exhausted> {
        let store = &mut self.kernel.store;
        let mut clause: Vec<_> = facts.iter().map(|&fact| !store.literal(fact)).collect();
        clause.sort_unstable_by_key(|&lit| (std::cmp::Reverse(store.position(lit)), lit));
        clause.dedup();
        // A lone literal needs a partner to be watched.
        clause.push(Lit::FALSE);
        self.clauses.attach(&clause, 0);
        self.refute(depth)
    }

    /// Whether a restart would lose nothing that is worth a clause for each refutation.
    pub fn can_restart(&self) -> bool {
        self.floor == 0 || !self.store().is_learning()
    }

    /// Returns to the root. Each refutation becomes a clause, so that no work is done twice.
    pub fn restart(&mut self) {
        let branch = self.choices[..self.floor].to_vec();
        if !self.choices.is_empty() {
            self.backtrack(0);
        }
        self.floor = 0;
        let mut decisions = Vec::new();
        for Choice { fact, refutation } in branch {
            let lit = self.kernel.store.literal(fact);
            if refutation {
                let mut clause = [&decisions[..], &[lit]].concat();
                self.failed |= self.clauses.add(&mut self.kernel.store, &mut clause).is_err();
            } else {
                decisions.push(!lit);
            }
        }
        self.enforce(self.cut);
    }

    fn push(&mut self, choice: Choice) {
        debug_assert!(!self.store().holds(choice.fact) && !self.store().holds(!choice.fact));
        self.kernel.push_choice_point();
        self.choices.push(choice);
        self.statistics.nodes += 1;
        self.statistics.peak_depth = self.statistics.peak_depth.max(self.choices.len() as u64);
        self.enforce(choice.fact);
    }

    fn enforce(&mut self, fact: Fact) {
        self.failed |= self.kernel.store.enforce(fact, Reason::None).is_err();
    }

    fn backtrack(&mut self, depth: usize) {
        self.kernel.backtrack(depth);
        self.choices.truncate(depth);
    }
}
