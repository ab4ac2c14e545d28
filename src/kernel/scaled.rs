//! The small constraint `a·x ≥ b·y + c` with positive weights, such as `x ≥ 100·t` in Figure 5.

use super::{Conflict, Fact, IntVar, Lit, Past, Progress, Reason, Store, div_ceil};

/// One direction of it: `condition → to_weight · to ≥ from_weight · from + constant`.
/// No term, and no sum of them, may overflow.
#[derive(Clone, Copy, Debug)]
pub struct ScaledLink {
    pub to: (i64, IntVar),
    pub from: (i64, IntVar),
    pub constant: i64,
    pub condition: Lit,
}

impl ScaledLink {
    pub(super) fn reversed(self) -> Self {
        Self { to: (self.from.0, -self.from.1), from: (self.to.0, -self.to.1), ..self }
    }

    pub(super) fn awake(&self, id: u32, store: &mut Store) -> Result<Progress, Conflict> {
        let Self { to: (to_weight, to), from: (from_weight, from), constant, condition } = *self;
        let needed = from_weight * store.inf(from) + constant;
        if store.is_true(condition) {
            if to_weight * store.inf(to) < needed {
                store.update_inf(to, div_ceil(needed, to_weight), Reason::Scaled(id << 1))?;
            }
            return Ok(Progress::Active);
        }
        if to_weight * store.sup(to) < needed {
            store.set_true(!condition, Reason::Scaled(id << 1 | 1))?;
        }
        Ok(if store.is_false(condition) { Progress::Entailed } else { Progress::Active })
    }

    /// Explains `fact` on `to` or, if `refuted`, that the condition is false.
    pub(super) fn explain(&self, refuted: bool, fact: Fact, past: Past, facts: &mut Vec<Fact>) {
        let Self { to: (to_weight, to), from: (from_weight, from), constant, condition } = *self;
        let too_small = if refuted { past.sup(to) } else { to.value_in(fact) - 1 };
        facts.push(from.at_least((to_weight * too_small - constant).div_euclid(from_weight) + 1));
        facts.push(if refuted { to.at_most(too_small) } else { condition.into() });
    }
}
