//! What the modeller calls the variables and the constraints. Kept only for those who ask.

use std::fmt;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Var;

#[derive(Debug, Default)]
pub struct Names {
    pub vars: FxHashMap<Var, VarName>,
    /// In the order of their constraints.
    pub statements: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub struct VarName {
    pub text: String,
    pub kind: VarKind,
    /// The compiler made the name up.
    pub is_introduced: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VarKind {
    Int,
    Bool,
    Float,
}

/// One constraint as it was written.
#[derive(Debug, Default)]
pub struct Statement {
    /// The places in the problem of what it became.
    pub constraints: Range<usize>,
    pub predicate: String,
    /// With its arguments, shortened if they are long.
    pub text: String,
    /// In the FlatZinc.
    pub line: usize,
    pub name: Option<String>,
    /// The file and the line in the MiniZinc model.
    pub origin: Option<String>,
}

impl Names {
    /// The place among the statements of the problem's constraint at `index`.
    pub fn statement_of(&self, index: usize) -> Option<usize> {
        let at = self.statements.partition_point(|statement| statement.constraints.end <= index);
        self.statements.get(at).is_some_and(|statement| statement.constraints.contains(&index)).then_some(at)
    }
}

impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.iter().try_for_each(|name| write!(f, "{name:?}: "))?;
        match &self.origin {
            Some(origin) => write!(f, "{} at {origin}", self.text),
            None => write!(f, "{} at line {}", self.text, self.line),
        }
    }
}
