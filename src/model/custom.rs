//! A user's own relation. The model knows only its variables and its feasibility check.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use super::{Assignment, Var};

/// Posting finds the propagator behind it by its type.
pub trait Check: Any + Debug + Send + Sync {
    fn holds(&self, values: &[i64]) -> bool;
}

#[derive(Clone, Debug)]
pub struct Custom {
    pub vars: Box<[Var]>,
    pub check: Arc<dyn Check>,
}

impl Custom {
    pub fn holds(&self, values: &Assignment) -> bool {
        self.check.holds(&self.vars.iter().map(|&x| values[x]).collect::<Vec<_>>())
    }
}
