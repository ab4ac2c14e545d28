//! The value of an array.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use super::error::Result;
use super::value::Value;
use crate::model::{Problem, SetVar, Var};

/// An array is converted once, and then shared by all the constraints that name it.
pub enum Array {
    Ints(Arc<[i64]>, OnceCell<Arc<[Var]>>),
    IntVars(Arc<[Var]>),
    Bools(Arc<[Var]>),
    /// Constants or variables.
    Floats(Box<[Value]>, OnceCell<Arc<[Var]>>),
    Sets(Box<[Value]>, OnceCell<Arc<[SetVar]>>),
}

impl Array {
    pub fn new(values: &[Value], problem: &mut Problem) -> Result<Self> {
        let all = |test: fn(&Value) -> bool| values.iter().all(test);
        Ok(
            if let Some(ints) =
                shared(values, |value| if let Value::Int(int) = *value { Some(int) } else { None })
            {
                Self::Ints(ints, OnceCell::new())
            } else if let Some(vars) =
                shared(values, |value| if let Value::IntVar(x) = *value { Some(x) } else { None })
            {
                Self::IntVars(vars)
            } else if let Some(vars) =
                shared(values, |value| if let Value::Bool(b) = *value { Some(b) } else { None })
            {
                Self::Bools(vars)
            } else if all(|value| matches!(value, Value::Int(_) | Value::IntVar(_))) {
                let vars = values.iter().map(|value| value.var(problem)).collect::<Result<_>>();
                Self::IntVars(vars.map_err(|why| format!("an array {why}"))?)
            } else if all(|value| matches!(value, Value::Set(_) | Value::SetVar(_) | Value::FloatSet(_))) {
                Self::Sets(values.into(), OnceCell::new())
            } else if all(|value| matches!(value, Value::Float(_) | Value::FloatVar(_) | Value::Int(_))) {
                let float = |value: &Value| {
                    if let Value::Int(int) = *value { Value::Float(int as f64) } else { value.clone() }
                };
                Self::Floats(values.iter().map(float).collect(), OnceCell::new())
            } else {
                return Err("an array's elements must be of one type, and not arrays".into());
            },
        )
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Ints(values, _) => values.len(),
            Self::IntVars(vars) | Self::Bools(vars) => vars.len(),
            Self::Floats(values, _) | Self::Sets(values, _) => values.len(),
        }
    }

    /// The element at `position`, from 0, which must exist.
    pub fn at(&self, position: usize) -> Value {
        match self {
            Self::Ints(values, _) => Value::Int(values[position]),
            Self::IntVars(vars) => Value::IntVar(vars[position]),
            Self::Bools(vars) => Value::Bool(vars[position]),
            Self::Floats(values, _) | Self::Sets(values, _) => values[position].clone(),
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

/// Converts in one allocation, which a fallible conversion would not.
fn shared<T: Copy>(values: &[Value], convert: impl Fn(&Value) -> Option<T>) -> Option<Arc<[T]>> {
    let convertible = values.iter().all(|value| convert(value).is_some());
    convertible.then(|| values.iter().map(|value| convert(value).expect("it was checked")).collect())
}
