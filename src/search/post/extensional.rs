//! Constraints given by their tuples, or by an automaton that accepts them.

use super::Poster;
use crate::kernel::{Lit, Update};
use crate::model::globals::extensional::Extensional;

impl Poster {
    pub(super) fn extensional(&mut self, relation: &Extensional, _: Lit) -> Update {
        match *relation {}
    }
}
