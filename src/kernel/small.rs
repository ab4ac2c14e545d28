//! The small constraints of levels 0 to 2: `x ≥ y + c`, `x = y + c` and `x ≠ y + c`, each under a
//! condition.
//!
//! They are plain data in the wake lists. A constraint is a pair of links, one for each of its
//! variables, so the link that an event wakes plays the part of the paper's variable index.

use super::{Conflict, Fact, IntVar, Lit, Past, Progress, Reason, Side, Store};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// `to ≥ from`, woken by INCINF.
    AtLeast,
    /// `to ≠ from`, woken by INSTANTIATE.
    NotEqual,
    /// The inner values of `to = from`, woken by REMOVAL. `AtLeast` links keep the bounds.
    Equal,
}

/// One direction of a small constraint: what `from` implies for `to`, if `condition` is true.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub rule: Rule,
    pub from: Side,
    pub to: IntVar,
    pub condition: Lit,
}

impl Link {
    /// `None` if the views' offsets are too far apart.
    pub fn new(rule: Rule, from: IntVar, to: IntVar, condition: Lit) -> Option<Self> {
        // Events on values speak of the variable, not of its mirror.
        let (from, to) =
            if rule != Rule::AtLeast && from.side().is_mirrored() { (-from, -to) } else { (from, to) };
        Some(Self { rule, from: from.side(), to: to.checked_add(-from.offset())?, condition })
    }

    /// Brings the link up to date from the domains alone: at the start, or when its condition is set.
    #[inline(always)]
    pub fn awake(self, id: u32, store: &mut Store) -> Result<Progress, Conflict> {
        let from = IntVar::from(self.from);
        match self.rule {
            Rule::AtLeast => self.awake_on_inf(id, store.inf(from), store),
            Rule::NotEqual if store.is_fixed(from) => self.awake_on_inst(id, store.inf(from), store),
            Rule::NotEqual => Ok(Progress::Active),
            Rule::Equal => self.copy_holes(id, store),
        }
    }

    fn copy_holes(self, id: u32, store: &mut Store) -> Result<Progress, Conflict> {
        let from = IntVar::from(self.from);
        if !store.may_have_holes(self.from) {
            return Ok(Progress::Active);
        }
        let mut next = store.next_value(self.to, store.inf(from));
        while let Some(value) = next.filter(|&value| value <= store.sup(from)) {
            if !store.contains(from, value) {
                self.awake_on_rem(id, value, store)?;
            }
            next = store.next_value(self.to, value + 1);
        }
        Ok(Progress::Active)
    }

    #[inline(always)]
    pub fn awake_on_inf(self, id: u32, inf: i64, store: &mut Store) -> Result<Progress, Conflict> {
        if store.is_true(self.condition) {
            if store.inf(self.to) >= store.sup(self.from.into()) {
                return Ok(Progress::Entailed);
            }
            store.update_inf(self.to, inf, Reason::Link(id << 1))?;
        } else if store.is_false(self.condition) {
            return Ok(Progress::Entailed);
        } else if inf > store.sup(self.to) {
            return self.refute(id, store);
        }
        Ok(Progress::Active)
    }

    /// INSTANTIATE comes once on a branch, so there is nothing to gain by disconnecting after it.
    #[inline]
    pub fn awake_on_inst(self, id: u32, value: i64, store: &mut Store) -> Result<Progress, Conflict> {
        let (violated, holds) = match self.rule {
            Rule::Equal => (!store.contains(self.to, value), false),
            _ => (store.value(self.to) == Some(value), store.is_true(self.condition)),
        };
        if holds {
            store.remove_val(self.to, value, Reason::Link(id << 1))?;
        } else if violated {
            self.refute(id, store)?;
        }
        Ok(Progress::Active)
    }

    #[inline]
    pub fn awake_on_rem(self, id: u32, value: i64, store: &mut Store) -> Result<Progress, Conflict> {
        if store.is_true(self.condition) {
            store.remove_val(self.to, value, Reason::Link(id << 1))?;
        } else if store.is_false(self.condition) {
            return Ok(Progress::Entailed);
        } else if store.value(self.to) == Some(value) {
            return self.refute(id ^ 1, store);
        }
        Ok(Progress::Active)
    }

    fn refute(self, id: u32, store: &mut Store) -> Result<Progress, Conflict> {
        store.set_true(!self.condition, Reason::Link(id << 1 | 1))?;
        Ok(Progress::Entailed)
    }

    /// Explains `fact` on `to` or, if `refuted`, that the condition is false.
    pub fn explain(self, refuted: bool, fact: Fact, past: Past, facts: &mut Vec<Fact>) {
        let (from, to) = (IntVar::from(self.from), self.to);
        if refuted {
            let value = past.inf(from);
            facts.extend(match self.rule {
                Rule::AtLeast => [from.at_least(past.sup(to) + 1), past.sup_fact(to)],
                Rule::NotEqual => [from.equals(value), to.equals(value)],
                Rule::Equal => [from.equals(value), to.differs(value)],
            });
        } else {
            let value = to.value_in(fact);
            let premise = match self.rule {
                Rule::AtLeast => from.at_least(value),
                Rule::NotEqual => from.equals(value),
                Rule::Equal => from.differs(value),
            };
            facts.extend([premise, self.condition.into()]);
        }
    }
}
