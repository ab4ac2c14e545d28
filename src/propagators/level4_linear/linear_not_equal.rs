//! `condition → Σ wᵢ·xᵢ ≠ constant`: nothing follows until all variables but one are fixed.

use crate::kernel::{Conflict, Event, Fact, IntVar, Lazy, Level, Lit, Past, Progress};
use crate::kernel::{Propagator, Store, Subscriber, Woken};

/// In a reason: every variable is fixed, and the condition must be false.
const ALL_FIXED: u32 = u32::MAX;

pub struct LinearNotEqual {
    pub terms: Box<[(i128, IntVar)]>,
    pub constant: i128,
    pub condition: Lit,
}

impl Propagator for LinearNotEqual {
    fn level(&self) -> Level {
        Level::Linear
    }

    fn subscribe(&self, subscriber: &mut Subscriber) {
        subscriber.mark_on_true(self.condition, Woken::CHANGED);
        self.terms.iter().for_each(|&(_, x)| subscriber.mark(x, &[Event::Instantiate], Woken::CHANGED));
    }

    fn propagate(&mut self, store: &mut Store, _: Woken) -> Result<Progress, Conflict> {
        if store.is_false(self.condition) {
            return Ok(Progress::Entailed);
        }
        let (mut rest, mut open) = (self.constant, None);
        for (index, &(weight, x)) in self.terms.iter().enumerate() {
            match store.value(x) {
                Some(value) => rest -= weight * i128::from(value),
                None if open.is_none() => open = Some(index),
                None => return Ok(Progress::Active),
            }
        }
        match open {
            None if rest == 0 => store.set_true(!self.condition, Lazy(ALL_FIXED))?,
            None => {}
            Some(_) if !store.is_true(self.condition) => return Ok(Progress::Active),
            Some(index) => {
                let (weight, x) = self.terms[index];
                if rest % weight == 0
                    && let Ok(value) = i64::try_from(rest / weight)
                {
                    store.remove_val(x, value, Lazy(index as u32))?;
                }
            }
        }
        Ok(Progress::Entailed)
    }

    fn explain(&self, _: Fact, pruned: u32, past: Past, facts: &mut Vec<Fact>) {
        let others = self.terms.iter().zip(0..).filter(|&(_, index)| index != pruned);
        facts.extend(others.map(|(&(_, x), _)| x.equals(past.inf(x))));
        if pruned != ALL_FIXED {
            facts.push(self.condition.into());
        }
    }
}
