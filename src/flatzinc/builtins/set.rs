//! Membership, comparisons and operations on sets.

use super::{Args, Builtin, Result};
use crate::flatzinc::value::Value;
use crate::model::{Relation, SetComparison, SetOperator, SetRelation};

pub const BUILTINS: &[Builtin] = &[
    Builtin::reifiable("set_in", 2, member),
    Builtin::plain("set_card", 2, |args| {
        Ok(on_sets(SetRelation::Cardinality { set: args.set_var(0)?, size: args.var(1)? }))
    }),
    Builtin::reifiable("set_eq", 2, |args| compare(args, 0, SetComparison::Equal, 1)),
    Builtin::reifiable("set_ne", 2, |args| compare(args, 0, SetComparison::NotEqual, 1)),
    Builtin::reifiable("set_subset", 2, |args| compare(args, 0, SetComparison::Subset, 1)),
    Builtin::reifiable("set_superset", 2, |args| compare(args, 1, SetComparison::Subset, 0)),
    Builtin::reifiable("set_le", 2, |args| compare(args, 0, SetComparison::LessEq, 1)),
    Builtin::reifiable("set_lt", 2, |args| compare(args, 0, SetComparison::Less, 1)),
    Builtin::reifiable("set_ge", 2, |args| compare(args, 1, SetComparison::LessEq, 0)),
    Builtin::reifiable("set_gt", 2, |args| compare(args, 1, SetComparison::Less, 0)),
    Builtin::plain("set_union", 3, |args| operation(args, SetOperator::Union)),
    Builtin::plain("set_intersect", 3, |args| operation(args, SetOperator::Intersection)),
    Builtin::plain("set_diff", 3, |args| operation(args, SetOperator::Difference)),
    Builtin::plain("set_symdiff", 3, |args| operation(args, SetOperator::SymmetricDifference)),
];

fn member(args: &mut Args) -> Result<Relation> {
    let element = args.var(0)?;
    Ok(match args.values[1] {
        Value::Set(_) => Relation::Member(element, args.int_set(1)?),
        _ => on_sets(SetRelation::Member { element, set: args.set_var(1)?, inside: true }),
    })
}

fn compare(args: &Args, left: usize, comparison: SetComparison, right: usize) -> Result<Relation> {
    Ok(on_sets(SetRelation::Compare { comparison, left: args.set_var(left)?, right: args.set_var(right)? }))
}

fn operation(args: &Args, operator: SetOperator) -> Result<Relation> {
    let (left, right, result) = (args.set_var(0)?, args.set_var(1)?, args.set_var(2)?);
    Ok(on_sets(SetRelation::Operation { operator, left, right, result }))
}

fn on_sets(relation: SetRelation) -> Relation {
    Relation::Set(Box::new(relation))
}
