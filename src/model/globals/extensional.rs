//! Constraints given by their tuples, or by an automaton that accepts them.

use crate::model::{Assignment, Var};

#[derive(Clone, Debug)]
pub enum Extensional {}

impl Extensional {
    pub fn holds(&self, _: &Assignment) -> bool {
        match *self {}
    }

    pub fn for_each_var(&self, _: &mut dyn FnMut(Var)) {
        match *self {}
    }

    pub fn opposite(&self) -> Option<Self> {
        match *self {}
    }
}
