//! The domains as they were just before an update: what a lazy explanation is built from.

use super::{Fact, IntVar, Lit, Side, Store};

#[derive(Clone, Copy)]
pub struct Past<'a> {
    store: &'a Store,
    position: u32,
}

impl<'a> Past<'a> {
    pub fn before(store: &'a Store, position: u32) -> Self {
        Self { store, position }
    }

    #[inline]
    pub fn inf(self, x: IntVar) -> i64 {
        self.store.inf_before(x.side(), self.position) + x.offset()
    }

    #[inline]
    pub fn sup(self, x: IntVar) -> i64 {
        -self.inf(-x)
    }

    /// The fact `x ≥ inf(x)`.
    pub fn inf_fact(self, x: IntVar) -> Fact {
        x.at_least(self.inf(x))
    }

    /// The fact `x ≤ sup(x)`.
    pub fn sup_fact(self, x: IntVar) -> Fact {
        self.inf_fact(-x)
    }

    #[inline]
    pub fn root_inf(self, x: IntVar) -> i64 {
        self.store.root_inf(x)
    }

    pub fn root_sup(self, x: IntVar) -> i64 {
        self.store.root_sup(x)
    }

    pub fn value(self, x: IntVar) -> Option<i64> {
        Some(self.inf(x)).filter(|&inf| inf == self.sup(x))
    }

    pub fn contains(self, x: IntVar, value: i64) -> bool {
        !self.store.was_hole(Side::positive(x.side().var()), x.on_var(value), self.position)
            && (self.inf(x)..=self.sup(x)).contains(&value)
    }

    #[inline]
    pub fn is_true(self, lit: Lit) -> bool {
        self.store.is_true(lit) && self.store.position(lit) < self.position
    }

    /// The position on the trail at which `lit` became true, if it had; 0 at the root.
    #[inline]
    pub fn true_since(self, lit: Lit) -> Option<u32> {
        self.is_true(lit).then(|| self.store.position(lit))
    }

    /// Whether `lit` is true at present, as it must be to have been true then. A cheaper test.
    #[inline]
    pub fn is_true_now(self, lit: Lit) -> bool {
        self.store.is_true(lit)
    }

    #[inline]
    pub fn is_true_at_root(self, lit: Lit) -> bool {
        self.store.is_true(lit) && self.store.position(lit) == 0
    }
}
