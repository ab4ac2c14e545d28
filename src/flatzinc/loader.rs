//! Builds a model from items, in one pass.

use std::io::Read;
use std::sync::Arc;

use flatzinc::Expr;

use super::args::consistency_named;
use super::builtins::Builtins;
use super::declaration::Declared;
use super::error::Result;
use super::output::Layout;
use super::reader::{Annotation, Declaration, Item, Objective, Reader, array_access};
use super::symbols::Symbols;
use super::value::Value;
use super::{Model, ReadError, strategy};
use crate::model::{Goal, IntSet, Problem, Var};

pub fn load(input: &mut dyn Read) -> std::result::Result<Model, ReadError> {
    let mut reader = Reader::new(input)?;
    let mut loader = Loader {
        problem: Problem::new(),
        symbols: Symbols::default(),
        builtins: Builtins::new(),
        layout: Layout::default(),
        warnings: Vec::new(),
        has_solve_item: false,
    };
    while let Some(item) = reader.next_item()? {
        loader.add(item).map_err(|cause| reader.error(cause))?;
    }
    let Loader { mut problem, layout, warnings, has_solve_item, .. } = loader;
    if !has_solve_item {
        return Err(reader.error("there is no solve item: is the input empty, or cut off?".into()));
    }
    problem.outputs = layout.distinct_vars(&problem);
    Ok(Model { problem, layout: Arc::new(layout), warnings })
}

struct Loader {
    problem: Problem,
    symbols: Symbols,
    builtins: Builtins,
    layout: Layout,
    warnings: Vec<String>,
    has_solve_item: bool,
}

impl Loader {
    fn add(&mut self, item: Item) -> Result<()> {
        match item {
            Item::Ignored => Ok(()),
            Item::Declaration(declaration) => self.declare(declaration),
            Item::Constraint { predicate, arguments, annotations } => {
                self.constrain(&predicate, arguments, &annotations)
            }
            Item::Solve { objective, annotations } => self.solve(objective, &annotations),
        }
    }

    fn declare(&mut self, declaration: Declaration) -> Result<()> {
        let Declaration { name, length, kind, value, annotations } = declaration;
        if let Some((array, index)) = array_access(&name) {
            return Err(format!("`{array}[{index}]` is not a name"));
        }
        let named = |why| format!("`{name}` {why}");
        let declared = Declared::new(kind, &self.symbols, &mut self.problem).map_err(named)?;
        let value = match value {
            None => declared.create(length, &mut self.problem).map_err(named)?,
            Some(expression) => {
                let value = self.symbols.evaluate(expression, &mut self.problem)?;
                declared.assign(length, &value, &mut self.problem).map_err(named)?;
                value
            }
        };
        let mut calls = annotations.iter().filter_map(Annotation::as_call);
        if let Some((_, arguments)) = calls.find(|(name, _)| matches!(*name, "output_var" | "output_array")) {
            let index_sets =
                self.index_sets(arguments, length).map_err(|why| format!("`output_array` {why}"))?;
            self.layout.add(&name, index_sets, &value, &mut self.problem).map_err(named)?;
        }
        self.symbols.declare(&name, value)
    }

    /// The index sets that an array is printed with; none for a scalar.
    fn index_sets(&mut self, arguments: &[Annotation], length: Option<usize>) -> Result<Vec<IntSet>> {
        let Some(length) = length else {
            return Ok(Vec::new());
        };
        let [argument] = arguments else {
            return Ok(vec![IntSet::range(1, length as i64)]);
        };
        let listed = self.symbols.evaluate_argument(argument, &mut self.problem);
        let index_sets = listed.map_err(|why| format!("has a bad argument: {why}"))?.int_sets()?;
        if index_sets.is_empty() || index_sets.iter().any(|set| set.intervals().len() > 1) {
            return Err("needs a range for each dimension".into());
        }
        match index_sets.iter().map(IntSet::size).fold(1, u64::saturating_mul) {
            size if size == length as u64 => Ok(index_sets.to_vec()),
            size => Err(format!("describes {size} elements, but the array has {length}")),
        }
    }

    fn constrain(&mut self, predicate: &str, arguments: Vec<Expr>, annotations: &[Annotation]) -> Result<()> {
        let call = self.builtins.find(predicate, arguments.len())?;
        let mut values = Vec::with_capacity(arguments.len());
        for argument in arguments {
            values.push(self.symbols.evaluate(argument, &mut self.problem)?);
        }
        let consistency =
            annotations.iter().find_map(|annotation| consistency_named(annotation.as_call()?.0));
        call.post(&values, consistency.unwrap_or_default(), &mut self.problem)
    }

    fn solve(&mut self, objective: Option<Objective>, annotations: &[Annotation]) -> Result<()> {
        if std::mem::replace(&mut self.has_solve_item, true) {
            return Err("this is a second solve item".into());
        }
        self.problem.goal = match objective {
            None => Goal::Satisfy,
            Some(Objective::Minimize(expression)) => Goal::Minimize(self.objective(expression)?),
            Some(Objective::Maximize(expression)) => Goal::Maximize(self.objective(expression)?),
        };
        self.warnings = strategy::read(annotations, &self.symbols, &mut self.problem)?;
        Ok(())
    }

    fn objective(&mut self, expression: Expr) -> Result<Var> {
        match self.symbols.evaluate(expression, &mut self.problem)? {
            Value::Bool(var) => Ok(var),
            value => value.var(&mut self.problem).map_err(|why| format!("the objective {why}")),
        }
    }
}
