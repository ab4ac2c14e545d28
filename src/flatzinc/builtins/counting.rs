//! Constraints that count or weigh the variables taking each value.

use super::{Args, Builtin, Result};
use crate::model::Relation;
use crate::model::globals::counting::{Counting, Quota};

pub const BUILTINS: &[Builtin] = &[
    Builtin::plain("choco_count_exactly", 3, |args| count(args, Quota::Exactly)),
    Builtin::plain("choco_count_at_most", 3, |args| count(args, Quota::AtMost)),
    Builtin::plain("choco_count_at_least", 3, |args| count(args, Quota::AtLeast)),
    Builtin::plain("choco_global_cardinality", 3, global_cardinality),
    Builtin::plain("choco_bin_packing", 4, bin_packing),
    Builtin::plain("choco_nvalue", 2, |args| {
        counting(Counting::NValue { count: args.var(0)?, vars: args.vars(1)? })
    }),
];

fn counting(relation: Counting) -> Result<Relation> {
    Ok(Relation::Counting(Box::new(relation)))
}

fn count(args: &mut Args, quota: Quota) -> Result<Relation> {
    counting(Counting::Count { vars: args.vars(0)?, value: args.int(1)?, quota, count: args.var(2)? })
}

fn global_cardinality(args: &mut Args) -> Result<Relation> {
    args.same_length(&[1, 2])?;
    let (vars, values, counts) = (args.vars(0)?, args.ints(1)?, args.vars(2)?);
    counting(Counting::GlobalCardinality { vars, values, counts, consistency: args.consistency })
}

fn bin_packing(args: &mut Args) -> Result<Relation> {
    args.same_length(&[2, 3])?;
    let (loads, first, bins, weights) = (args.vars(0)?, args.int(1)?, args.vars(2)?, args.ints(3)?);
    if let Some(weight) = weights.iter().find(|&&weight| weight < 0) {
        return Err(args.error(format_args!("argument 4 holds the negative weight {weight}")));
    }
    if weights.iter().try_fold(0_i64, |total, &weight| total.checked_add(weight)).is_none() {
        return Err(args.error("the weights of argument 4 add up to more than 64 bits hold"));
    }
    counting(Counting::BinPacking { loads, first, bins, weights })
}
