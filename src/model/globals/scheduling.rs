//! Constraints on tasks in time and boxes in space.

use crate::model::{Assignment, Var};

#[derive(Clone, Debug)]
pub enum Scheduling {}

impl Scheduling {
    pub fn holds(&self, _: &Assignment) -> bool {
        match *self {}
    }

    pub fn for_each_var(&self, _: &mut dyn FnMut(Var)) {
        match *self {}
    }
}
