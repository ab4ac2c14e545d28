//! Gives a declaration its value: new variables, or what it is assigned.

use std::rc::Rc;
use std::sync::Arc;

use super::error::NOT_FLATZINC;
use super::error::Result;
use super::symbols::shown;
use super::value::{Array, MAX_VARIABLES, Value, check_universe, in_range};
use crate::model::{FloatVar, IntSet, MAX_FLOAT_CODE, Problem, Relation, SetVar, Unbounded};

/// The longest array that may be declared without its elements.
const MAX_UNLISTED: usize = 1_000_000;

pub struct Declaration<'a> {
    pub name: &'a [u8],
    /// The length, if this is an array.
    pub length: Option<usize>,
    pub is_var: bool,
    pub is_set: bool,
    pub base: Base,
    pub value: Option<Value>,
}

pub enum Base {
    Bool,
    Int,
    Float,
    Domain(Value),
    /// Of floats, even if its bounds are written as integers.
    FloatDomain(Value),
}

/// What each element of a declaration may be. Errors complete a sentence about the declared name.
pub struct Declared {
    is_var: bool,
    /// A float's bound may lie past the range. Its code is the last one, yet it is a bound.
    is_bounded_float: bool,
    kind: Kind,
}

enum Kind {
    Bool,
    /// With the codes that it may take.
    Float(IntSet),
    FloatSet,
    /// The least and the greatest 64-bit integers stand for no bound.
    Int(IntSet),
    Set(Option<IntSet>),
}

impl Declared {
    pub fn new(declaration: &Declaration) -> Result<Self> {
        let bad_domain = |why| format!("has a domain that {why}");
        let kind = match (&declaration.base, declaration.is_set) {
            (Base::Bool, true) => return Err("must be a set of integers, not of Booleans".into()),
            (Base::Bool, false) => Kind::Bool,
            (Base::Int, true) => Kind::Set(None),
            (Base::Int, false) => Kind::Int(IntSet::range(i64::MIN, i64::MAX)),
            (Base::Float | Base::FloatDomain(_) | Base::Domain(Value::FloatSet(_)), true) => Kind::FloatSet,
            (Base::Float, false) => Kind::Float(IntSet::range(-MAX_FLOAT_CODE, MAX_FLOAT_CODE)),
            (Base::FloatDomain(domain) | Base::Domain(domain @ Value::FloatSet(_)), false) => {
                Kind::Float(domain.float_set().map_err(bad_domain)?)
            }
            (Base::Domain(domain), is_set) => {
                let domain = domain.int_set().map_err(bad_domain)?;
                let bounds =
                    domain.intervals().iter().flat_map(|&(min, max)| [(min, i64::MIN), (max, i64::MAX)]);
                bounds
                    .filter(|(bound, none)| bound != none)
                    .try_for_each(|(bound, _)| in_range(bound).map(drop))?;
                if is_set { Kind::Set(Some(domain)) } else { Kind::Int(domain) }
            }
        };
        let is_bounded_float = matches!(kind, Kind::Float(_)) && !matches!(declaration.base, Base::Float);
        Ok(Self { is_var: declaration.is_var, is_bounded_float, kind })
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
        Ok(Array::new(&values.collect::<Result<Vec<_>>>()?, problem)?.into())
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
            (false, _) => Err(format!("is a parameter with no value; {NOT_FLATZINC}")),
            (_, Kind::Bool) => Ok(Value::Bool(problem.new_bool().var())),
            (_, Kind::Int(domain)) => Ok(Value::IntVar(problem.new_var(domain.clone()))),
            (_, Kind::Float(codes)) => Ok(Value::FloatVar(FloatVar::create(codes.clone(), problem))),
            (_, Kind::Set(Some(universe))) => {
                let elements = universe.values().map(|element| (element, problem.new_bool()));
                Ok(Value::SetVar(Rc::new(SetVar(elements.collect()))))
            }
            (_, Kind::Set(None) | Kind::FloatSet) => {
                Err("is a set variable, and needs a finite set of possible integers".into())
            }
        }
    }

    /// Adds the variables just `created` to `unbounded`, if their type leaves a side open.
    pub fn note_missing_bounds(&self, name: &[u8], created: &Value, unbounded: &mut Vec<Unbounded>) {
        let (domain, (least, greatest)) = match &self.kind {
            Kind::Int(domain) => (domain, (i64::MIN, i64::MAX)),
            Kind::Float(codes) => (codes, (-MAX_FLOAT_CODE, MAX_FLOAT_CODE)),
            _ => return,
        };
        let (below, above) =
            domain.bounds().map_or((false, false), |(min, max)| (min == least, max == greatest));
        if below || above {
            let (below, above) = (below && !self.is_bounded_float, above && !self.is_bounded_float);
            let name: Arc<str> = shown(name).into();
            let mut note = |value: &Value| {
                if let Value::IntVar(var) | Value::FloatVar(var) = *value {
                    unbounded.push(Unbounded { var, below, above, name: name.clone() });
                }
            };
            note(created);
            created.array().into_iter().flat_map(Array::values).for_each(|element| note(&element));
        }
    }

    /// Checks the type and the length of an assigned value, and holds it to the declared domain.
    pub fn assign(&self, length: Option<usize>, value: Value, problem: &mut Problem) -> Result<Value> {
        let Some(length) = length else {
            self.assign_one(&value, problem)?;
            return Ok(self.coerced(value));
        };
        let array = value.array()?;
        if array.len() != length {
            return Err(format!("is declared with {length} elements, but is given {}", array.len()));
        }
        array.values().try_for_each(|element| {
            self.assign_one(&element, problem).map_err(|why| format!("has an element that {why}"))
        })?;
        if matches!(self.kind, Kind::Float(_)) {
            let elements: Vec<_> = array.values().map(|element| self.coerced(element)).collect();
            return Ok(Array::new(&elements, problem)?.into());
        }
        Ok(value)
    }

    fn coerced(&self, value: Value) -> Value {
        match (&self.kind, value) {
            (Kind::Float(_), Value::Int(value)) => Value::Float(value as f64),
            (_, value) => value,
        }
    }

    fn assign_one(&self, value: &Value, problem: &mut Problem) -> Result<()> {
        match (&self.kind, value) {
            (Kind::Bool, _) => drop(value.bool()?),
            (Kind::Float(_), _) if !self.is_var => drop(value.float(problem)?),
            (Kind::Int(domain), _) if !self.is_var && domain.size() == u64::MAX => drop(value.int(problem)?),
            (Kind::Int(domain) | Kind::Float(domain), _) => {
                let is_float = matches!(self.kind, Kind::Float(_));
                let var = if is_float { value.float_var(problem)? } else { value.var(problem)? };
                if problem.domain(var).intersection(domain) != *problem.domain(var) {
                    problem.post(Relation::Member(var, domain.clone()));
                }
            }
            (Kind::FloatSet, _) => drop(value.float_set()?),
            (Kind::Set(None), Value::Set(_) | Value::SetVar(_)) => {}
            (Kind::Set(Some(universe)), Value::Set(set)) => {
                if set.intersection(universe) != **set {
                    problem.post(Relation::Or([].into()));
                }
            }
            (Kind::Set(Some(universe)), Value::SetVar(set)) => {
                let outside = set.0.iter().filter(|&&(element, _)| !universe.contains(element));
                let absent: Box<[_]> = outside.map(|&(_, inside)| !inside).collect();
                if !absent.is_empty() {
                    problem.post(Relation::And(absent));
                }
            }
            (Kind::Set(_), _) => return Err(value.mismatch("a set of integers")),
        }
        Ok(())
    }
}
