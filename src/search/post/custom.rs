//! A user's own constraint.

use std::any::Any;

use super::Poster;
use crate::kernel::Update;
use crate::model::Custom;
use crate::search::custom::Prototype;

impl Poster {
    pub(super) fn custom(&mut self, Custom { vars, check }: &Custom) -> Update {
        let check: &dyn Any = &**check;
        let prototype = check.downcast_ref::<Prototype>().expect("every check is a prototype");
        let vars = self.ints(vars);
        prototype.post(vars, &mut self.kernel);
        Ok(())
    }
}
