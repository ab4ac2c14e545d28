//! Sums of floats. Coefficients are positive: a mirrored view holds the code of the negated value.

use super::float_pace::Pace;
use crate::kernel::{Conflict, Event, Fact, IntVar, Lazy, Level, Lit, Past, Progress};
use crate::kernel::{Propagator, Store, Subscriber, Woken};
use crate::model::{End, Interval, least_sum, least_term};

/// In a reason: the condition was refuted. Otherwise the word is the index of the term.
const CONDITION: u32 = u32::MAX;

/// `Σ terms ≤ limit`.
#[derive(Clone)]
pub struct Inequality {
    pub terms: Box<[(Interval, IntVar)]>,
    pub limit: End,
}

impl Inequality {
    /// Whether it can hold of the reals that these codes stand for.
    fn admits(&self, code: impl Fn(IntVar) -> i64) -> bool {
        least_sum(self.terms.iter().map(|&(a, x)| (a, code(x)))).reaches(self.limit)
    }

    /// What the reals must satisfy where this cannot hold.
    pub fn reversed(&self) -> Self {
        Self { terms: self.terms.iter().map(|&(a, x)| (a, -x)).collect(), limit: End::open(-self.limit.at) }
    }
}

/// `condition → inequality`.
pub struct FloatAtMost {
    inequality: Inequality,
    condition: Lit,
    pace: Pace,
    /// For each term, the least sum of those after it. Subtracting a term from the whole sum
    /// would lose the others beside an infinite one.
    after: Vec<End>,
}

impl FloatAtMost {
    pub fn new(inequality: Inequality, condition: Lit) -> Self {
        Self { inequality, condition, pace: Pace::default(), after: Vec::new() }
    }
}

impl Propagator for FloatAtMost {
    fn level(&self) -> Level {
        Level::Linear
    }

    fn subscribe(&self, subscriber: &mut Subscriber) {
        subscriber.mark_on_true(self.condition, Woken::CHANGED);
        self.inequality.terms.iter().for_each(|&(_, x)| subscriber.mark(x, &[Event::IncInf], Woken::CHANGED));
    }

    fn propagate(&mut self, store: &mut Store, _: Woken) -> Result<Progress, Conflict> {
        if store.is_false(self.condition) || !self.inequality.admits(|x| store.inf(x)) {
            return store.set_true(!self.condition, Lazy(CONDITION)).map(|()| Progress::Entailed);
        }
        if store.is_open(self.condition) {
            return Ok(Progress::Active);
        }
        self.pace.start_run(store);
        let Inequality { terms, limit } = &self.inequality;
        self.after.clear();
        terms.iter().rev().fold(End::closed(0.0), |sum, &(a, x)| {
            self.after.push(sum);
            sum.plus_down(least_term(a, store.inf(x)))
        });
        let mut before = -*limit;
        for ((&(a, x), &after), at) in terms.iter().zip(self.after.iter().rev()).zip(0..) {
            let excess = before.plus_down(after);
            let most = -excess.over_down(if excess.at < 0.0 { a.low } else { a.high });
            before = before.plus_down(least_term(a, store.inf(x)));
            if !End::below(store.sup(x)).reaches(most) && self.pace.is_worth(store, -x, -most.last_code()) {
                store.update_sup(x, most.last_code(), Lazy(at))?;
            }
        }
        Ok(Progress::Active)
    }

    fn explain(&self, _: Fact, pruned: u32, past: Past, facts: &mut Vec<Fact>) {
        let others = self.inequality.terms.iter().zip(0..).filter(|&(_, at)| at != pruned);
        facts.extend(others.map(|(&(_, x), _)| past.inf_fact(x)));
        facts.extend((pruned != CONDITION).then_some(Fact::from(self.condition)));
    }
}

/// `condition →` one of the inequalities cannot hold. It only checks.
pub struct FloatBeyond {
    pub inequalities: Box<[Inequality]>,
    pub condition: Lit,
}

impl FloatBeyond {
    fn vars(&self) -> impl Iterator<Item = IntVar> {
        self.inequalities.iter().flat_map(|inequality| &inequality.terms).map(|&(_, x)| x)
    }
}

impl Propagator for FloatBeyond {
    fn level(&self) -> Level {
        Level::Linear
    }

    fn subscribe(&self, subscriber: &mut Subscriber) {
        self.vars().for_each(|x| subscriber.mark(x, &[Event::DecSup], Woken::CHANGED));
    }

    fn propagate(&mut self, store: &mut Store, _: Woken) -> Result<Progress, Conflict> {
        if store.is_false(self.condition)
            || self.inequalities.iter().all(|each| each.admits(|x| store.sup(x)))
        {
            return store.set_true(!self.condition, Lazy(CONDITION)).map(|()| Progress::Entailed);
        }
        Ok(Progress::Active)
    }

    fn explain(&self, _: Fact, _: u32, past: Past, facts: &mut Vec<Fact>) {
        facts.extend(self.vars().map(|x| past.sup_fact(x)));
    }
}
