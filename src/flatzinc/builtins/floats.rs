//! Floats. A float variable holds a code that is ordered as its value is, so whatever only compares
//! values (order, maximum, look-up) is the integer relation on codes. Arithmetic has relations of its own.

use super::linear::Order::{self, Eq, Ge, Gt, Le, Lt, Ne};
use super::{Args, Builtin, Result};
use crate::model::Function::{self, *};
use crate::model::{Comparison, Condition, Constraint, FloatLinear, FloatRelation, FloatVar};
use crate::model::{IntSet, MAX_FLOAT_CODE, Relation, Var, float_code};

pub const BUILTINS: &[Builtin] = &[
    Builtin::reifiable("float_eq", 2, |args| compare(args, Eq)),
    Builtin::reifiable("float_ne", 2, |args| compare(args, Ne)),
    Builtin::reifiable("float_le", 2, |args| compare(args, Le)),
    Builtin::reifiable("float_lt", 2, |args| compare(args, Lt)),
    Builtin::reifiable("float_ge", 2, |args| compare(args, Ge)),
    Builtin::reifiable("float_gt", 2, |args| compare(args, Gt)),
    Builtin::reifiable("float_lin_eq", 3, |args| weighted_sum(args, Eq)),
    Builtin::reifiable("float_lin_ne", 3, |args| weighted_sum(args, Ne)),
    Builtin::reifiable("float_lin_le", 3, |args| weighted_sum(args, Le)),
    Builtin::reifiable("float_lin_lt", 3, |args| weighted_sum(args, Lt)),
    Builtin::reifiable("float_lin_ge", 3, |args| weighted_sum(args, Ge)),
    Builtin::reifiable("float_lin_gt", 3, |args| weighted_sum(args, Gt)),
    Builtin::reifiable("float_plus", 3, |args| zero_sum(args, &[1.0, 1.0, -1.0])),
    Builtin::reifiable("float_minus", 3, |args| zero_sum(args, &[1.0, -1.0, -1.0])),
    Builtin::reifiable("float_negate", 2, |args| zero_sum(args, &[1.0, 1.0])),
    Builtin::reifiable("float_in", 3, |args| {
        let (min, max) = (float_code(args.float(1)?), float_code(args.float(2)?));
        member(args, IntSet::range(min, max))
    }),
    Builtin::reifiable("float_set_in", 2, |args| member(args, args.float_set(1)?)),
    Builtin::reifiable("float_dom", 2, |args| match args.floats(1)?.as_chunks() {
        (pairs, []) => {
            member(args, IntSet::from_intervals(pairs.iter().map(|pair| pair.map(float_code).into())))
        }
        _ => Err(args.error("argument 2 must hold pairs of bounds")),
    }),
    Builtin::plain("float_abs", 2, |args| {
        Ok(Relation::Abs { operand: args.float_var(0)?, result: args.float_var(1)? })
    }),
    Builtin::plain("float_max", 3, |args| {
        Ok(Relation::Maximum { operands: pair(args)?, result: args.float_var(2)? })
    }),
    Builtin::plain("float_min", 3, |args| {
        Ok(Relation::Minimum { operands: pair(args)?, result: args.float_var(2)? })
    }),
    Builtin::plain("array_float_maximum", 2, |args| {
        Ok(Relation::Maximum { result: args.float_var(0)?, operands: listed(args)? })
    }),
    Builtin::plain("array_float_minimum", 2, |args| {
        Ok(Relation::Minimum { result: args.float_var(0)?, operands: listed(args)? })
    }),
    Builtin::plain("array_float_element", 3, element),
    Builtin::plain("array_var_float_element", 3, element),
    Builtin::plain("array_var_float_element_nonshifted", 3, element),
    Builtin::plain("int2float", 2, |args| Ok(function(FromInt, &[args.var(0)?], args.float_var(1)?))),
    Builtin::plain("float_times", 3, times),
    Builtin::plain("float_div", 3, divide),
    Builtin::plain("float_pow", 3, |args| Ok(function(Power, &pair(args)?, args.float_var(2)?))),
    Builtin::plain("float_floor", 2, |args| rounded(args, (Ge, 0.0), (Lt, 1.0))),
    Builtin::plain("float_ceil", 2, |args| rounded(args, (Gt, -1.0), (Le, 0.0))),
    Builtin::plain("float_round", 2, round),
    Builtin::plain("float_sqrt", 2, |args| unary(args, Sqrt)),
    Builtin::plain("float_exp", 2, |args| unary(args, Exp)),
    Builtin::plain("float_ln", 2, |args| unary(args, Ln)),
    Builtin::plain("float_log2", 2, |args| unary(args, Log2)),
    Builtin::plain("float_log10", 2, |args| unary(args, Log10)),
    Builtin::plain("float_sin", 2, |args| unary(args, Sin)),
    Builtin::plain("float_cos", 2, |args| unary(args, Cos)),
    Builtin::plain("float_tan", 2, |args| unary(args, Tan)),
    Builtin::plain("float_asin", 2, |args| unary(args, Asin)),
    Builtin::plain("float_acos", 2, |args| unary(args, Acos)),
    Builtin::plain("float_atan", 2, |args| unary(args, Atan)),
    Builtin::plain("float_sinh", 2, |args| unary(args, Sinh)),
    Builtin::plain("float_cosh", 2, |args| unary(args, Cosh)),
    Builtin::plain("float_tanh", 2, |args| unary(args, Tanh)),
    Builtin::plain("float_asinh", 2, |args| unary(args, Asinh)),
    Builtin::plain("float_acosh", 2, |args| unary(args, Acosh)),
    Builtin::plain("float_atanh", 2, |args| unary(args, Atanh)),
];

fn compare(args: &mut Args, order: Order) -> Result<Relation> {
    Ok(sum(vec![(1.0, args.float_var(0)?), (-1.0, args.float_var(1)?)], order, 0.0))
}

fn weighted_sum(args: &mut Args, order: Order) -> Result<Relation> {
    args.same_length(&[0, 1])?;
    let (coefficients, vars, constant) = (args.floats(0)?, args.float_vars(1)?, args.float(2)?);
    if !coefficients.iter().chain([&constant]).all(|value| value.is_finite()) {
        return Err(args.error("the coefficients and the constant must be finite"));
    }
    Ok(sum(coefficients.iter().copied().zip(vars.iter().copied()).collect(), order, constant))
}

fn zero_sum(args: &mut Args, coefficients: &[f64]) -> Result<Relation> {
    let terms = coefficients.iter().enumerate().map(|(index, &a)| Ok((a, args.float_var(index)?)));
    Ok(sum(terms.collect::<Result<_>>()?, Eq, 0.0))
}

fn sum(mut terms: Vec<(f64, Var)>, order: Order, constant: f64) -> Relation {
    let (comparison, sign) = match order {
        Eq => (Comparison::Equal, 1.0),
        Ne => (Comparison::NotEqual, 1.0),
        Le => (Comparison::LessEq, 1.0),
        Gt => (Comparison::Greater, 1.0),
        Ge => (Comparison::LessEq, -1.0),
        Lt => (Comparison::Greater, -1.0),
    };
    terms.retain(|&(a, _)| a != 0.0);
    terms.iter_mut().for_each(|(a, _)| *a *= sign);
    FloatLinear { terms: terms.into(), comparison, constant: sign * constant }.into_relation()
}

fn member(args: &mut Args, codes: IntSet) -> Result<Relation> {
    Ok(Relation::Member(args.float_var(0)?, codes))
}

fn pair(args: &mut Args) -> Result<Box<[Var]>> {
    Ok([args.float_var(0)?, args.float_var(1)?].into())
}

fn listed(args: &mut Args) -> Result<Box<[Var]>> {
    match &*args.float_vars(1)? {
        [] => Err(args.error("argument 2 must not be empty")),
        operands => Ok(operands.into()),
    }
}

fn element(args: &mut Args) -> Result<Relation> {
    Ok(Relation::Element {
        index: args.var(0)?,
        first: 1,
        array: args.float_vars(1)?,
        result: args.float_var(2)?,
    })
}

fn function(function: Function, operands: &[Var], result: Var) -> Relation {
    FloatRelation::Function { function, operands: operands.into(), result }.into()
}

fn unary(args: &mut Args, which: Function) -> Result<Relation> {
    Ok(function(which, &[args.float_var(0)?], args.float_var(1)?))
}

fn times(args: &mut Args) -> Result<Relation> {
    let (left, right, result) = (args.float_var(0)?, args.float_var(1)?, args.float_var(2)?);
    if left == right {
        return Ok(function(Power, &[left, args.problem.constant(float_code(2.0))], result));
    }
    Ok(function(Times, &[left, right], result))
}

fn divide(args: &mut Args) -> Result<Relation> {
    let (dividend, divisor, quotient) = (args.float_var(0)?, args.float_var(1)?, args.float_var(2)?);
    args.problem.post(sum(vec![(1.0, divisor)], Ne, 0.0));
    Ok(function(Times, &[quotient, divisor], dividend))
}

/// The terms of the first argument minus the second, which is an integer.
fn remainder(args: &mut Args) -> Result<Vec<(f64, Var)>> {
    let (x, integer) = (args.float_var(0)?, args.var(1)?);
    let whole = FloatVar::create(IntSet::range(-MAX_FLOAT_CODE, MAX_FLOAT_CODE), args.problem);
    args.problem.post(function(FromInt, &[integer], whole));
    Ok(vec![(1.0, x), (-1.0, whole)])
}

fn rounded(args: &mut Args, least: (Order, f64), most: (Order, f64)) -> Result<Relation> {
    let terms = remainder(args)?;
    args.problem.post(sum(terms.clone(), least.0, least.1));
    Ok(sum(terms, most.0, most.1))
}

/// Halves go away from zero.
fn round(args: &mut Args) -> Result<Relation> {
    let (terms, negative) = (remainder(args)?, args.problem.new_bool());
    for (relation, condition) in [
        (sum(vec![terms[0]], Lt, 0.0), Condition::Iff(negative)),
        (sum(terms.clone(), Gt, -0.5), Condition::If(negative)),
        (sum(terms.clone(), Lt, 0.5), Condition::If(!negative)),
        (sum(terms.clone(), Ge, -0.5), Condition::Always),
    ] {
        args.problem.post(Constraint { relation, condition });
    }
    Ok(sum(terms, Le, 0.5))
}
