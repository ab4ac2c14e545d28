//! Constraints on tasks in time and boxes in space.

use super::Poster;
use crate::kernel::Update;
use crate::model::globals::scheduling::Scheduling;

impl Poster {
    pub(super) fn scheduling(&mut self, relation: &Scheduling) -> Update {
        match *relation {}
    }
}
