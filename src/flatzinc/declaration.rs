//! Gives a declaration its value: new variables, or what it is assigned.

use std::rc::Rc;

use flatzinc::{Expr, SetLiteralExpr};

use super::error::Result;
use super::reader::{Base, NOT_FLATZINC, Type};
use super::symbols::Symbols;
use super::value::{Array, Value, check_bounds, check_universe};
use crate::model::{IntSet, MAX_VALUE, Problem, Relation, SetVar};

/// The most variables in a model. It stops a short file of wide sets from filling the memory.
const MAX_VARIABLES: u64 = 50_000_000;

/// The longest array that may be declared without its elements.
const MAX_UNLISTED: usize = 1_000_000;

/// What each element of a declaration may be. Errors complete a sentence about the declared name.
pub struct Declared {
    is_var: bool,
    kind: Kind,
}

enum Kind {
    Bool,
    Float,
    Int(Option<IntSet>),
    Set(Option<IntSet>),
}

impl Declared {
    pub fn new(declared: Type, symbols: &Symbols, problem: &mut Problem) -> Result<Self> {
        let integers = if declared.is_set { Kind::Set } else { Kind::Int };
        let kind = match declared.base {
            Base::Bool if declared.is_set => return Err("must be a set of integers, not of Booleans".into()),
            Base::Bool => Kind::Bool,
            Base::Int => integers(None),
            Base::Float | Base::Domain(Expr::Set(SetLiteralExpr::BoundedFloat(..))) => Kind::Float,
            Base::Domain(Expr::Set(SetLiteralExpr::SetFloats(values))) if !values.is_empty() => Kind::Float,
            Base::Domain(domain) => {
                let value =
                    symbols.evaluate(domain, problem).map_err(|why| format!("has a bad type: {why}"))?;
                let domain = value.int_set().map_err(|why| format!("has a domain that {why}"))?;
                check_bounds(&domain)?;
                integers(Some(domain))
            }
        };
        if declared.is_var && matches!(kind, Kind::Float) {
            return Err("is a float variable, and floats are not supported".into());
        }
        Ok(Self { is_var: declared.is_var, kind })
    }

    /// A new variable, or an array of `length` of them.
    pub fn create(&self, length: Option<usize>, problem: &mut Problem) -> Result<Value> {
        let Some(length) = length else {
            return self.create_one(1, problem);
        };
        if length > MAX_UNLISTED {
            return Err(format!("has {length} unlisted elements, past the limit of {MAX_UNLISTED}"));
        }
        let values = (1..=length as u64).rev().map(|to_come| self.create_one(to_come, problem));
        Ok(Array::new(values.collect::<Result<_>>()?, problem)?.into())
    }

    /// The first of `to_come` like variables, refused unless there is room for all.
    fn create_one(&self, to_come: u64, problem: &mut Problem) -> Result<Value> {
        let each = match &self.kind {
            Kind::Set(Some(universe)) => check_universe(universe).map(|()| universe.size())?,
            _ => 1,
        };
        if problem.vars().len() as u64 + to_come * each > MAX_VARIABLES {
            return Err(format!("takes the model past the limit of {MAX_VARIABLES} variables"));
        }
        match (self.is_var, &self.kind) {
            (false, _) | (_, Kind::Float) => Err(format!("is a parameter with no value; {NOT_FLATZINC}")),
            (_, Kind::Bool) => Ok(Value::Bool(problem.new_bool().var())),
            (_, Kind::Int(domain)) => {
                let domain = domain.clone().unwrap_or(IntSet::range(-MAX_VALUE, MAX_VALUE));
                Ok(Value::IntVar(problem.new_var(domain)))
            }
            (_, Kind::Set(Some(universe))) => {
                let elements = universe.values().map(|element| (element, problem.new_bool()));
                Ok(Value::SetVar(Rc::new(SetVar(elements.collect()))))
            }
            (_, Kind::Set(None)) => {
                Err("is a set variable, and needs a finite set of possible elements".into())
            }
        }
    }

    /// Checks the type and the length of an assigned value, and holds it to the declared domain.
    pub fn assign(&self, length: Option<usize>, value: &Value, problem: &mut Problem) -> Result<()> {
        let Some(length) = length else {
            return self.assign_one(value, problem);
        };
        let array = value.array()?;
        if array.len() != length {
            return Err(format!("is declared with {length} elements, but is given {}", array.len()));
        }
        array.values().try_for_each(|element| {
            self.assign_one(&element, problem).map_err(|why| format!("has an element that {why}"))
        })
    }

    fn assign_one(&self, value: &Value, problem: &mut Problem) -> Result<()> {
        match (&self.kind, value) {
            (Kind::Bool, _) => drop(value.bool()?),
            (Kind::Float, Value::Float(_) | Value::Int(_)) => {}
            (Kind::Float, _) => return Err(value.mismatch("a float")),
            (Kind::Int(None), _) if !self.is_var => drop(value.int(problem)?),
            (Kind::Int(domain), _) => {
                let var = value.var(problem)?;
                if let Some(domain) = domain.as_ref().filter(|domain| !within(problem.domain(var), domain)) {
                    problem.post(Relation::Member(var, domain.clone()));
                }
            }
            (Kind::Set(None), Value::Set(_) | Value::SetVar(_)) => {}
            (Kind::Set(None), _) => return Err(value.mismatch("a set of integers")),
            (Kind::Set(Some(universe)), _) => {
                let set = value.set_var()?;
                let outside = set.0.iter().filter(|&&(element, _)| !universe.contains(element));
                let absent: Box<[_]> = outside.map(|&(_, inside)| !inside).collect();
                if !absent.is_empty() {
                    problem.post(Relation::And(absent));
                }
            }
        }
        Ok(())
    }
}

fn within(inner: &IntSet, outer: &IntSet) -> bool {
    inner.intersection(outer) == *inner
}
