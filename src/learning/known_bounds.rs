//! The strongest bounds that follow from a set of facts.

use crate::kernel::{Fact, Side, Store};

#[derive(Default)]
pub struct KnownBounds {
    inf: Vec<i64>,
    raised: Vec<Side>,
}

impl KnownBounds {
    /// Makes room for every variable.
    pub fn cover(&mut self, store: &Store) {
        self.inf.resize(2 * store.int_count(), i64::MIN);
    }

    #[inline]
    pub fn imply(&self, fact: Fact) -> bool {
        match fact {
            Fact::AtLeast(side, value) => self.inf[side.index()] >= value,
            Fact::NotEqual(var, value) => self.inf[var.index()] > value || self.inf[(-var).index()] > -value,
            Fact::Lit(_) | Fact::Equal(..) => false,
        }
    }

    #[inline]
    pub fn add(&mut self, fact: Fact) {
        let mut raise = |side: Side, value: i64| {
            self.inf[side.index()] = value.max(self.inf[side.index()]);
            self.raised.push(side);
        };
        match fact {
            Fact::AtLeast(side, value) => raise(side, value),
            Fact::Equal(var, value) => {
                raise(var, value);
                raise(-var, -value);
            }
            Fact::Lit(_) | Fact::NotEqual(..) => {}
        }
    }

    pub fn clear(&mut self) {
        self.raised.drain(..).for_each(|side| self.inf[side.index()] = i64::MIN);
    }
}
