//! Constraints under which variables take different values.

use crate::model::{Assignment, Var};

#[derive(Clone, Debug)]
pub enum Distinct {}

impl Distinct {
    pub fn holds(&self, _: &Assignment) -> bool {
        match *self {}
    }

    pub fn for_each_var(&self, _: &mut dyn FnMut(Var)) {
        match *self {}
    }
}
