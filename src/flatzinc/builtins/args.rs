//! Typed access to the arguments of a constraint, with errors that name the predicate and the argument.

use std::cell::Cell;
use std::fmt::Display;
use std::sync::Arc;

use super::Predicate;
use crate::flatzinc::error::Result;
use crate::flatzinc::value::{MAX_VARIABLES, Value, check_universe};
use crate::model::{Bool, Consistency, Extensions, IntSet, Problem, SetVar, Var};

/// The arguments of one constraint, indexed from 0. Their number has been checked against the table.
pub struct Args<'a> {
    pub predicate: Predicate,
    pub values: &'a [Value],
    pub consistency: Consistency,
    /// For domains, new variables, and constraints besides the one that is returned.
    pub problem: &'a mut Problem,
    pub extensions: &'a mut Extensions,
    /// How many elements of constant sets the model has spelled out as set variables.
    pub spelled_out: &'a Cell<u64>,
    /// The argument that an error is about.
    pub blamed: Cell<Option<usize>>,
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
        self.spell_out(index)?;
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
        self.spell_out(index)?;
        self.about(index, self.values[index].set_vars())
    }

    /// Keeps a short file of wide constant sets from filling the memory.
    fn spell_out(&self, index: usize) -> Result<()> {
        let value = &self.values[index];
        if let Value::Set(set) = value {
            self.about(index, check_universe(set))?;
        }
        self.spelled_out.update(|count| count.saturating_add(value.unspelled_elements()));
        if self.spelled_out.get() > MAX_VARIABLES {
            return self.about(
                index,
                Err(format!("takes the model's sets past the limit of {MAX_VARIABLES} elements")),
            );
        }
        Ok(())
    }

    /// A float constant.
    pub fn float(&self, index: usize) -> Result<f64> {
        self.about(index, self.values[index].float(self.problem))
    }

    /// Float constants.
    pub fn floats(&self, index: usize) -> Result<Arc<[f64]>> {
        self.about(index, self.values[index].floats(self.problem))
    }

    /// The codes of a constant set of floats.
    pub fn float_set(&self, index: usize) -> Result<IntSet> {
        self.about(index, self.values[index].float_set())
    }

    /// A float variable or constant.
    pub fn float_var(&mut self, index: usize) -> Result<Var> {
        let var = self.values[index].float_var(self.problem);
        self.about(index, var)
    }

    /// Float variables or constants. A named array is shared, not copied.
    pub fn float_vars(&mut self, index: usize) -> Result<Arc<[Var]>> {
        let vars = self.values[index].float_vars(self.problem);
        self.about(index, vars)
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

    /// An error about this constraint. The reader adds its place and its text.
    pub fn error(&self, cause: impl Display) -> String {
        format!("`{}`: {cause}", self.predicate)
    }

    /// Makes the error of a conversion name the argument.
    pub fn about<T>(&self, index: usize, converted: Result<T>) -> Result<T> {
        converted.map_err(|why| {
            self.blamed.set(Some(index));
            self.error(format_args!("argument {} {why}", index + 1))
        })
    }
}
