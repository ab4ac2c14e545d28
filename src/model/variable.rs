//! Variables, and assignments of values to them.

use std::ops::{Index, Not};

/// The largest magnitude of a variable's value.
pub const MAX_VALUE: i64 = 1 << 62;

/// An integer variable. A Boolean is one over `0..=1`, and a constant is one with a single value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub(super) u32);

impl Var {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A variable over `0..=1` read as a truth value, or the negation of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bool(u32);

impl Bool {
    /// True when `var`, whose domain must lie within `0..=1`, is 1.
    pub const fn new(var: Var) -> Self {
        Self(var.0 << 1)
    }

    pub fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, negated: bool) -> Self {
        Self(self.0 ^ u32::from(negated))
    }

    /// Below twice the number of variables.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn from_index(index: usize) -> Self {
        Self(index as u32)
    }
}

impl Not for Bool {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A value for each variable of a problem, in the order of their creation.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Assignment(pub Vec<i64>);

impl Assignment {
    pub fn is_true(&self, b: Bool) -> bool {
        (self[b.var()] == 1) != b.is_negated()
    }
}

impl Index<Var> for Assignment {
    type Output = i64;

    fn index(&self, var: Var) -> &i64 {
        &self.0[var.index()]
    }
}
