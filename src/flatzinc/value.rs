//! What an expression stands for, and its conversions to the model's types.
//!
//! A conversion's error completes a sentence about the value: "argument 2 ...".

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use super::error::Result;
use crate::model::{IntSet, MAX_VALUE, Problem, SetVar, Var};

/// The most elements in a set that is held as a Boolean for each.
pub const MAX_UNIVERSE: u64 = 1_000_000;

/// Two words, for a model may name millions.
#[derive(Clone)]
pub enum Value {
    Int(i64),
    Float(f64),
    IntVar(Var),
    /// A constant or a variable.
    Bool(Var),
    Set(Rc<IntSet>),
    SetVar(Rc<SetVar>),
    Array(Rc<Array>),
}

/// An array is converted once, and then shared by all the constraints that name it.
pub enum Array {
    Ints(Arc<[i64]>, OnceCell<Arc<[Var]>>),
    IntVars(Arc<[Var]>),
    Bools(Arc<[Var]>),
    /// Sets or floats.
    Others(Box<[Value]>, OnceCell<Arc<[SetVar]>>),
}

impl Array {
    pub fn new(values: Vec<Value>, problem: &mut Problem) -> Result<Self> {
        let all = |test: fn(&Value) -> bool| values.iter().all(test);
        Ok(if all(|value| matches!(value, Value::Int(_))) {
            Self::Ints(shared(&values, |value| value.int(problem))?, OnceCell::new())
        } else if all(|value| matches!(value, Value::Int(_) | Value::IntVar(_))) {
            Self::IntVars(
                shared(&values, |value| value.var(problem)).map_err(|why| format!("an array {why}"))?,
            )
        } else if all(|value| matches!(value, Value::Bool(_))) {
            Self::Bools(shared(&values, Value::bool)?)
        } else if all(|value| matches!(value, Value::Set(_) | Value::SetVar(_)))
            || all(|value| matches!(value, Value::Float(_) | Value::Int(_)))
        {
            Self::Others(values.into(), OnceCell::new())
        } else {
            return Err("an array's elements must be of one type, and not arrays".into());
        })
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Ints(values, _) => values.len(),
            Self::IntVars(vars) | Self::Bools(vars) => vars.len(),
            Self::Others(values, _) => values.len(),
        }
    }

    /// The element at `position`, from 0, which must exist.
    pub fn at(&self, position: usize) -> Value {
        match self {
            Self::Ints(values, _) => Value::Int(values[position]),
            Self::IntVars(vars) => Value::IntVar(vars[position]),
            Self::Bools(vars) => Value::Bool(vars[position]),
            Self::Others(values, _) => values[position].clone(),
        }
    }

    pub fn values(&self) -> impl Iterator<Item = Value> {
        (0..self.len()).map(|position| self.at(position))
    }
}

impl From<Array> for Value {
    fn from(array: Array) -> Self {
        Self::Array(Rc::new(array))
    }
}

impl Value {
    /// An integer constant, or the only value of a variable.
    pub fn int(&self, problem: &Problem) -> Result<i64> {
        match *self {
            Self::Int(value) => Ok(value),
            Self::IntVar(var) => {
                fixed_value(problem, var).ok_or_else(|| self.mismatch("an integer constant"))
            }
            _ => Err(self.mismatch("an integer constant")),
        }
    }

    pub fn var(&self, problem: &mut Problem) -> Result<Var> {
        match *self {
            Self::Int(value) => Ok(problem.constant(in_range(value)?)),
            Self::IntVar(var) => Ok(var),
            _ => Err(self.mismatch("an integer")),
        }
    }

    /// A Boolean, as a variable over `0..=1`.
    pub fn bool(&self) -> Result<Var> {
        match *self {
            Self::Bool(var) => Ok(var),
            _ => Err(self.mismatch("a Boolean")),
        }
    }

    pub fn int_set(&self) -> Result<IntSet> {
        match self {
            Self::Set(set) => Ok(IntSet::clone(set)),
            _ => Err(self.mismatch("a constant set of integers")),
        }
    }

    pub fn set_var(&self) -> Result<SetVar> {
        match self {
            Self::Set(set) => {
                check_universe(set)?;
                Ok(SetVar(set.values().map(|element| (element, Problem::TRUE)).collect()))
            }
            Self::SetVar(set) => Ok(SetVar::clone(set)),
            _ => Err(self.mismatch("a set of integers")),
        }
    }

    pub fn array(&self) -> Result<&Array> {
        match self {
            Self::Array(array) => Ok(array),
            _ => Err(self.mismatch("an array")),
        }
    }

    pub fn ints(&self, problem: &Problem) -> Result<Arc<[i64]>> {
        match self.array()? {
            Array::Ints(values, _) => Ok(values.clone()),
            _ => self.each(|value| value.int(problem)),
        }
    }

    pub fn vars(&self, problem: &mut Problem) -> Result<Arc<[Var]>> {
        match self.array()? {
            Array::IntVars(vars) => Ok(vars.clone()),
            Array::Ints(_, cache) => cached(cache, || self.each(|value| value.var(problem))),
            _ => self.each(|value| value.var(problem)),
        }
    }

    /// Booleans, as variables over `0..=1`.
    pub fn bools(&self) -> Result<Arc<[Var]>> {
        match self.array()? {
            Array::Bools(vars) => Ok(vars.clone()),
            _ => self.each(Self::bool),
        }
    }

    pub fn int_sets(&self) -> Result<Arc<[IntSet]>> {
        self.each(Self::int_set)
    }

    pub fn set_vars(&self) -> Result<Arc<[SetVar]>> {
        match self.array()? {
            Array::Others(_, cache) => cached(cache, || self.each(Self::set_var)),
            _ => self.each(Self::set_var),
        }
    }

    fn each<T>(&self, mut convert: impl FnMut(&Self) -> Result<T>) -> Result<Arc<[T]>> {
        let converted = self.array()?.values().enumerate().map(|(position, value)| {
            convert(&value).map_err(|why| format!("has at index {} an element that {why}", position + 1))
        });
        converted.collect()
    }

    pub fn mismatch(&self, expected: &str) -> String {
        let found = match self {
            Self::Int(_) => "an integer",
            Self::Float(_) => "a float",
            Self::IntVar(_) => "an integer variable",
            Self::Bool(_) => "a Boolean",
            Self::Set(_) => "a set",
            Self::SetVar(_) => "a set variable",
            Self::Array(_) => "an array",
        };
        format!("must be {expected}, not {found}")
    }
}

fn shared<T>(values: &[Value], convert: impl FnMut(&Value) -> Result<T>) -> Result<Arc<[T]>> {
    values.iter().map(convert).collect()
}

fn cached<T: Clone>(cache: &OnceCell<T>, compute: impl FnOnce() -> Result<T>) -> Result<T> {
    if let Some(known) = cache.get() {
        return Ok(known.clone());
    }
    let computed = compute()?;
    Ok(cache.get_or_init(|| computed).clone())
}

pub fn fixed_value(problem: &Problem, var: Var) -> Option<i64> {
    problem.domain(var).bounds().filter(|(min, max)| min == max).map(|(value, _)| value)
}

/// Passes a value that a variable can take.
pub fn in_range(value: i64) -> Result<i64> {
    if (-MAX_VALUE..=MAX_VALUE).contains(&value) {
        Ok(value)
    } else {
        Err(format!("holds {value}, which is outside the range of integer variables, -2^62..2^62"))
    }
}

/// Passes a set whose elements can each have a Boolean.
pub fn check_universe(set: &IntSet) -> Result<()> {
    if set.size() > MAX_UNIVERSE {
        return Err(format!("has {} possible elements, past the limit of {MAX_UNIVERSE}", set.size()));
    }
    check_bounds(set)
}

/// Passes a set of values that a variable can take.
pub fn check_bounds(set: &IntSet) -> Result<()> {
    let (min, max) = set.bounds().unwrap_or_default();
    in_range(min).and(in_range(max)).map(drop)
}
