//! The declared names, and the evaluation of expressions over them.

use std::hash::BuildHasher;
use std::rc::Rc;

use flatzinc::{Expr, IntExpr, SetLiteralExpr};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::error::Result;
use super::reader::{Annotation, ESCAPE, array_access};
use super::value::{Array, Value};
use crate::model::{IntSet, Problem};

/// All names lie end to end in one string, which is freed in one piece when reading ends.
#[derive(Default)]
pub struct Symbols {
    names: String,
    /// Where each name ends, and its value.
    entries: Vec<(usize, Value)>,
    /// Positions in `entries`.
    table: HashTable<u32>,
}

fn name_at<'a>(names: &'a str, entries: &[(usize, Value)], position: u32) -> &'a [u8] {
    let position = position as usize;
    let start = position.checked_sub(1).map_or(0, |previous| entries[previous].0);
    &names.as_bytes()[start..entries[position].0]
}

fn hash(name: &[u8]) -> u64 {
    FxBuildHasher.hash_one(name)
}

impl Symbols {
    pub fn declare(&mut self, name: &str, value: Value) -> Result<()> {
        if self.get(name).is_some() {
            return Err(format!("`{name}` is declared twice"));
        }
        let position = u32::try_from(self.entries.len()).map_err(|_| "the model has too many names")?;
        self.names.push_str(name);
        self.entries.push((self.names.len(), value));
        let rehash = |&position: &u32| hash(name_at(&self.names, &self.entries, position));
        self.table.insert_unique(hash(name.as_bytes()), position, rehash);
        Ok(())
    }

    fn get(&self, name: &str) -> Option<&Value> {
        let matches = |&position: &u32| name_at(&self.names, &self.entries, position) == name.as_bytes();
        let &position = self.table.find(hash(name.as_bytes()), matches)?;
        Some(&self.entries[position as usize].1)
    }

    fn look_up(&self, name: &str) -> Result<Value> {
        if let Some(value) = self.get(name) {
            return Ok(value.clone());
        }
        if let Some(name) = name.strip_prefix(ESCAPE) {
            return self.look_up(name);
        }
        let (name, index) = array_access(name).ok_or_else(|| format!("`{name}` is not declared"))?;
        let value = self.look_up(name)?;
        let array = value.array().map_err(|why| format!("`{name}` {why}"))?;
        if !(1..=array.len()).contains(&index) {
            return Err(format!("`{name}[{index}]` is outside the array's indices, 1..{}", array.len()));
        }
        Ok(array.at(index - 1))
    }

    pub fn evaluate(&self, expression: Expr, problem: &mut Problem) -> Result<Value> {
        match expression {
            Expr::VarParIdentifier(name) => self.look_up(&name),
            Expr::Bool(truth) => Ok(Value::Bool(problem.constant(truth.into()))),
            Expr::Int(value) => Ok(Value::Int(narrow(value)?)),
            Expr::Float(value) => Ok(Value::Float(value)),
            Expr::Set(set) => Ok(Value::Set(Rc::new(self.set(set, problem)?))),
            // The crate guesses the type of an array of names, so only the elements can tell.
            Expr::ArrayOfBool(elements) => self.array(elements, problem),
            Expr::ArrayOfInt(elements) => self.array(elements, problem),
            Expr::ArrayOfFloat(elements) => self.array(elements, problem),
            Expr::ArrayOfSet(elements) => self.array(elements, problem),
        }
    }

    /// The value of an annotation's argument.
    pub fn evaluate_argument(&self, argument: &Annotation, problem: &mut Problem) -> Result<Value> {
        match argument {
            Annotation::Value(expression) => self.evaluate(expression.clone(), problem),
            Annotation::List(elements) => {
                let values = elements.iter().map(|element| self.evaluate_argument(element, problem));
                Ok(Array::new(values.collect::<Result<_>>()?, problem)?.into())
            }
            Annotation::Call(name, _) => Err(format!("expected a value, not the annotation `{name}`")),
            Annotation::String => Err("expected a value, not a string".into()),
        }
    }

    fn array(&self, elements: Vec<impl Into<Expr>>, problem: &mut Problem) -> Result<Value> {
        let mut values = Vec::with_capacity(elements.len());
        for element in elements {
            values.push(self.evaluate(element.into(), problem)?);
        }
        Ok(Array::new(values, problem)?.into())
    }

    pub fn set(&self, set: SetLiteralExpr, problem: &Problem) -> Result<IntSet> {
        let int = |element| match element {
            IntExpr::Int(value) => narrow(value),
            IntExpr::VarParIdentifier(name) => {
                self.look_up(&name)?.int(problem).map_err(|why| format!("`{name}` {why}"))
            }
        };
        match set {
            SetLiteralExpr::IntInRange(min, max) => Ok(IntSet::range(int(min)?, int(max)?)),
            SetLiteralExpr::SetInts(elements) => {
                Ok(IntSet::from_values(elements.into_iter().map(int).collect::<Result<Vec<_>>>()?))
            }
            SetLiteralExpr::SetFloats(elements) if elements.is_empty() => Ok(IntSet::from_values([])),
            _ => Err("floats are not supported".into()),
        }
    }
}

fn narrow(value: i128) -> Result<i64> {
    i64::try_from(value).map_err(|_| format!("{value} does not fit in 64 bits"))
}
