//! Constraints that count or weigh the variables taking each value.

use super::Poster;
use crate::kernel::{Lit, Update};
use crate::model::globals::counting::Counting;

impl Poster {
    pub(super) fn counting(&mut self, relation: &Counting, _: Lit) -> Update {
        match *relation {}
    }
}
