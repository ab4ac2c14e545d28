//! Parses a tidied item with the `flatzinc` crate.
//!
//! The crate parses constraints whole. Declarations and the solve item are put together here from its
//! expressions: its own parsers for those refuse `var set of int`, a name that starts with `true`, and
//! an annotation as another's argument.

use flatzinc::Expr;
use flatzinc::constraints::constraint_item;
use flatzinc::expressions::expr;
use flatzinc::primitive_literals::{index_set, var_par_identifier};

/// Parsers fail at each alternative that they try, so their error must cost nothing. The input that
/// they leave says where the fault is.
type NoDetail = ();

pub enum Item {
    /// A predicate declaration, or nothing at all before the `;`.
    Ignored,
    Declaration(Declaration),
    Constraint {
        predicate: String,
        arguments: Vec<Expr>,
        annotations: Vec<Annotation>,
    },
    Solve {
        objective: Option<Objective>,
        annotations: Vec<Annotation>,
    },
}

pub struct Declaration {
    pub name: String,
    /// The length, if this is an array.
    pub length: Option<usize>,
    pub kind: Type,
    pub value: Option<Expr>,
    pub annotations: Vec<Annotation>,
}

pub struct Type {
    pub is_var: bool,
    pub is_set: bool,
    pub base: Base,
}

pub enum Base {
    Bool,
    Int,
    Float,
    Domain(Expr),
}

pub enum Objective {
    Minimize(Expr),
    Maximize(Expr),
}

pub enum Annotation {
    Call(String, Vec<Annotation>),
    List(Vec<Annotation>),
    /// A literal, or a bare name.
    Value(Expr),
    String,
}

impl Annotation {
    /// The name and the arguments, of which a bare name has none.
    pub fn as_call(&self) -> Option<(&str, &[Annotation])> {
        match self {
            Self::Call(name, arguments) => Some((name, arguments)),
            Self::Value(Expr::VarParIdentifier(name)) => Some((name, &[])),
            _ => None,
        }
    }
}

/// On failure, `text` is left at the fault.
pub fn item(text: &mut &str, annotations: Vec<Annotation>) -> Option<Item> {
    if text.starts_with("constraint ") {
        let item = constraint_item::<NoDetail>(text).ok()?;
        return Some(Item::Constraint { predicate: item.id, arguments: item.exprs, annotations });
    }
    if *text == ";" || keyword(text, "predicate") {
        return Some(Item::Ignored);
    }
    let item = if keyword(text, "solve") {
        Item::Solve { objective: goal(text)?, annotations }
    } else {
        Item::Declaration(declaration(text, annotations)?)
    };
    (*text == ";").then_some(item)
}

fn goal(text: &mut &str) -> Option<Option<Objective>> {
    if keyword(text, "minimize") {
        Some(Some(Objective::Minimize(expression(text)?)))
    } else if keyword(text, "maximize") {
        Some(Some(Objective::Maximize(expression(text)?)))
    } else {
        keyword(text, "satisfy").then_some(None)
    }
}

fn declaration(text: &mut &str, annotations: Vec<Annotation>) -> Option<Declaration> {
    let mut length = None;
    if symbol(text, "array[") {
        length = Some(usize::try_from(index_set::<NoDetail>(text).ok()?.0.max(0)).ok()?);
        (symbol(text, "]") && keyword(text, "of")).then_some(())?;
    }
    let is_var = keyword(text, "var");
    let is_set = keyword(text, "set of");
    let base = if keyword(text, "bool") {
        Base::Bool
    } else if keyword(text, "int") {
        Base::Int
    } else if keyword(text, "float") {
        Base::Float
    } else {
        Base::Domain(expression(text)?)
    };
    symbol(text, ":").then_some(())?;
    let name = var_par_identifier::<NoDetail>(text).ok()?;
    let value = if symbol(text, "=") { Some(expression(text)?) } else { None };
    Some(Declaration { name, length, kind: Type { is_var, is_set, base }, value, annotations })
}

/// Parses annotations that are each followed by a comma.
pub fn annotations(mut text: &str) -> Option<Vec<Annotation>> {
    let mut all = Vec::new();
    while !text.is_empty() {
        all.push(annotation(&mut text)?);
        symbol(&mut text, ",").then_some(())?;
    }
    Some(all)
}

fn annotation(text: &mut &str) -> Option<Annotation> {
    if symbol(text, "\"\"") {
        return Some(Annotation::String);
    }
    if symbol(text, "[") {
        return Some(Annotation::List(annotations_until(text, "]")?));
    }
    Some(match expression(text)? {
        Expr::VarParIdentifier(name) if symbol(text, "(") => {
            Annotation::Call(name, annotations_until(text, ")")?)
        }
        value => Annotation::Value(value),
    })
}

fn annotations_until(text: &mut &str, closing: &str) -> Option<Vec<Annotation>> {
    let mut all = Vec::new();
    while !symbol(text, closing) {
        (all.is_empty() || symbol(text, ",")).then_some(())?;
        all.push(annotation(text)?);
        // An annotation's own annotations mean nothing to us.
        while symbol(text, "::") {
            annotation(text)?;
        }
    }
    Some(all)
}

fn expression(text: &mut &str) -> Option<Expr> {
    let start = *text;
    expr::<NoDetail>(text).inspect_err(|_| *text = start).ok()
}

fn symbol(text: &mut &str, symbol: &str) -> bool {
    text.strip_prefix(symbol).map(|rest| *text = rest).is_some()
}

fn keyword(text: &mut &str, word: &str) -> bool {
    let rest =
        text.strip_prefix(word).filter(|rest| !rest.bytes().next().is_some_and(super::tokens::in_word));
    rest.map(|rest| *text = rest.trim_ascii_start()).is_some()
}
