//! Constraints under which variables take different values.

use super::Poster;
use crate::kernel::Update;
use crate::model::globals::distinct::Distinct;

impl Poster {
    pub(super) fn distinct(&mut self, relation: &Distinct) -> Update {
        match *relation {}
    }
}
