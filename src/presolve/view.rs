//! A variable in terms of another.

use crate::model::Var;

/// `sign · root + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct View {
    /// The variable that stands for its class.
    pub root: Var,
    pub sign: i32,
    pub offset: i64,
}

impl View {
    pub fn apply(self, value: i64) -> i64 {
        value.saturating_mul(self.sign.into()).saturating_add(self.offset)
    }

    /// The root's value, when the view has `value`.
    pub fn invert(self, value: i64) -> i64 {
        value.saturating_sub(self.offset).saturating_mul(self.sign.into())
    }

    pub fn is_plain(self) -> bool {
        (self.sign, self.offset) == (1, 0)
    }
}
