//! The table from FlatZinc predicates to the model's relations.
//!
//! Each family has a file with a `BUILTINS` list, named in [`FAMILIES`]. An entry only translates:
//! choosing a specialised propagator is left to posting. For MiniZinc to send a predicate that is not a
//! standard builtin, `mznlib` must declare it.

mod arithmetic;
mod boolean;
mod counting;
mod distinct;
mod element;
mod extensional;
mod linear;
mod ordering;
mod scheduling;
mod set;

use rustc_hash::FxHashMap;

use super::args::Args;
use super::error::Result;
use super::value::Value;
use crate::model::{Bool, Condition, Consistency, Constraint, Problem, Relation};

const FAMILIES: &[&[Builtin]] = &[
    // One a line.
    arithmetic::BUILTINS,
    boolean::BUILTINS,
    element::BUILTINS,
    linear::BUILTINS,
    set::BUILTINS,
    counting::BUILTINS,
    distinct::BUILTINS,
    extensional::BUILTINS,
    ordering::BUILTINS,
    scheduling::BUILTINS,
];

type Translate = fn(&mut Args) -> Result<Relation>;

pub struct Builtin {
    name: &'static str,
    /// The number of arguments, a condition aside.
    arity: usize,
    forms: Forms,
    translate: Translate,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Forms {
    Plain,
    Reifiable,
    Connective,
}

impl Builtin {
    /// A predicate that must simply hold.
    const fn plain(name: &'static str, arity: usize, translate: Translate) -> Self {
        Self { name, arity, forms: Forms::Plain, translate }
    }

    /// A predicate that also has the forms `NAME_reif` and `NAME_imp`. Its relation needs an opposite.
    const fn reifiable(name: &'static str, arity: usize, translate: Translate) -> Self {
        Self { name, arity, forms: Forms::Reifiable, translate }
    }

    /// A reifiable predicate that is reified under its plain name too, as in `bool_and(a, b, result)`.
    const fn connective(name: &'static str, arity: usize, translate: Translate) -> Self {
        Self { name, arity, forms: Forms::Connective, translate }
    }
}

pub struct Builtins(FxHashMap<&'static str, &'static Builtin>);

/// A predicate in one of its forms.
pub struct Call<'a> {
    predicate: &'a str,
    builtin: &'static Builtin,
    condition: Option<fn(Bool) -> Condition>,
}

impl Builtins {
    pub fn new() -> Self {
        let mut by_name = FxHashMap::default();
        for builtin in FAMILIES.iter().copied().flatten() {
            let earlier = by_name.insert(builtin.name, builtin);
            debug_assert!(earlier.is_none(), "`{}` is listed twice", builtin.name);
        }
        Self(by_name)
    }

    /// The predicate of this name, which must take `given` arguments.
    pub fn find<'a>(&self, predicate: &'a str, given: usize) -> Result<Call<'a>> {
        let with_suffix = |suffix| {
            let builtin = *self.0.get(predicate.strip_suffix(suffix)?)?;
            (builtin.forms != Forms::Plain).then_some(builtin)
        };
        let call = if let Some(&builtin) = self.0.get(predicate) {
            let reified = builtin.forms == Forms::Connective && given != builtin.arity;
            Call { predicate, builtin, condition: reified.then_some(Condition::Iff) }
        } else if let Some(builtin) = with_suffix("_reif") {
            Call { predicate, builtin, condition: Some(Condition::Iff) }
        } else if let Some(builtin) = with_suffix("_imp") {
            Call { predicate, builtin, condition: Some(Condition::If) }
        } else if predicate.contains("float") {
            return Err(format!("`{predicate}` is a constraint on floats, and floats are not supported"));
        } else {
            return Err(format!(
                "unknown predicate `{predicate}`; if the model was compiled for another solver, \
                 recompile it with `minizinc --compile --solver choco MODEL.mzn`"
            ));
        };
        match call.builtin.arity + usize::from(call.condition.is_some()) {
            arity if arity == given => Ok(call),
            arity => Err(format!("`{predicate}` takes {arity} arguments, not {given}")),
        }
    }
}

impl Call<'_> {
    pub fn post(&self, values: &[Value], consistency: Consistency, problem: &mut Problem) -> Result<()> {
        let mut args = Args { predicate: self.predicate, values, consistency, problem };
        let mut relation = (self.builtin.translate)(&mut args)?;
        if let Relation::Linear(linear) = &mut relation {
            linear.consistency = consistency;
        }
        let condition = match self.condition {
            Some(condition) => condition(args.bool(self.builtin.arity)?),
            None => Condition::Always,
        };
        debug_assert!(condition == Condition::Always || relation.opposite().is_some());
        problem.post(Constraint { relation, condition });
        Ok(())
    }
}
