//! Typed access to the arguments of a constraint, with errors that name the predicate and the argument.

use std::fmt::Display;
use std::sync::Arc;

use super::error::Result;
use super::value::Value;
use crate::model::{Bool, Consistency, IntSet, Problem, SetVar, Var};

/// The strength of propagation that a constraint's annotation asks for.
pub fn consistency_named(annotation: &str) -> Option<Consistency> {
    match annotation {
        "value_propagation" => Some(Consistency::Value),
        "bounds" | "bounds_propagation" => Some(Consistency::Bounds),
        "domain" | "domain_propagation" => Some(Consistency::Domain),
        _ => None,
    }
}

/// The arguments of one constraint, indexed from 0. Their number has been checked against the table.
pub struct Args<'a> {
    pub(super) predicate: &'a str,
    pub(super) values: &'a [Value],
    pub consistency: Consistency,
    /// For domains, new variables, and constraints besides the one that is returned.
    pub problem: &'a mut Problem,
}

impl Args<'_> {
    /// An integer constant.
    pub fn int(&self, index: usize) -> Result<i64> {
        self.about(index, self.values[index].int(self.problem))
    }

    /// An integer variable or constant.
    pub fn var(&mut self, index: usize) -> Result<Var> {
        let var = self.values[index].var(self.problem);
        self.about(index, var)
    }

    pub fn bool(&self, index: usize) -> Result<Bool> {
        self.bool_var(index).map(Bool::new)
    }

    /// A Boolean as an integer variable over `0..=1`.
    pub fn bool_var(&self, index: usize) -> Result<Var> {
        self.about(index, self.values[index].bool())
    }

    /// A constant set.
    pub fn int_set(&self, index: usize) -> Result<IntSet> {
        self.about(index, self.values[index].int_set())
    }

    /// A set variable or constant.
    pub fn set_var(&self, index: usize) -> Result<SetVar> {
        self.about(index, self.values[index].set_var())
    }

    /// Integer constants. A named array is shared, not copied.
    pub fn ints(&self, index: usize) -> Result<Arc<[i64]>> {
        self.about(index, self.values[index].ints(self.problem))
    }

    /// Integer variables or constants. A named array is shared, not copied.
    pub fn vars(&mut self, index: usize) -> Result<Arc<[Var]>> {
        let vars = self.values[index].vars(self.problem);
        self.about(index, vars)
    }

    pub fn bools(&self, index: usize) -> Result<Box<[Bool]>> {
        Ok(self.bool_vars(index)?.iter().map(|&var| Bool::new(var)).collect())
    }

    /// Booleans as integer variables over `0..=1`. A named array is shared, not copied.
    pub fn bool_vars(&self, index: usize) -> Result<Arc<[Var]>> {
        self.about(index, self.values[index].bools())
    }

    /// Constant sets.
    pub fn int_sets(&self, index: usize) -> Result<Arc<[IntSet]>> {
        self.about(index, self.values[index].int_sets())
    }

    /// Set variables or constants. A named array is shared, not copied.
    pub fn set_vars(&self, index: usize) -> Result<Arc<[SetVar]>> {
        self.about(index, self.values[index].set_vars())
    }

    /// Checks that these arguments are arrays of one length.
    pub fn same_length(&self, indices: &[usize]) -> Result<()> {
        let length = |index: usize| self.about(index, self.values[index].array()).map(|array| array.len());
        for pair in indices.windows(2) {
            let (left, right) = (length(pair[0])?, length(pair[1])?);
            if left != right {
                let (first, second) = (pair[0] + 1, pair[1] + 1);
                return Err(self.error(format_args!(
                    "arguments {first} and {second} must be equally long, but have {left} and {right} elements"
                )));
            }
        }
        Ok(())
    }

    /// An error about this constraint. The loader adds its line and its text.
    pub fn error(&self, cause: impl Display) -> String {
        format!("`{}`: {cause}", self.predicate)
    }

    /// Makes the error of a conversion name the argument.
    pub(super) fn about<T>(&self, index: usize, converted: Result<T>) -> Result<T> {
        converted.map_err(|why| self.error(format_args!("argument {} {why}", index + 1)))
    }
}
