//! Constraints on the order of values and of sequences.

use crate::model::{Assignment, Var};

#[derive(Clone, Debug)]
pub enum Ordering {}

impl Ordering {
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
