//! Constraints on the order of values and of sequences.

use super::Poster;
use crate::kernel::{Lit, Update};
use crate::model::globals::ordering::Ordering;

impl Poster {
    pub(super) fn ordering(&mut self, relation: &Ordering, _: Lit) -> Update {
        match *relation {}
    }
}
