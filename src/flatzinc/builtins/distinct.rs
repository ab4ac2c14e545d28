//! Constraints under which variables take different values.

use super::{Args, Builtin, Result};
use crate::model::globals::distinct::{Distinct, Indexed};
use crate::model::{MAX_VALUE, Relation};

pub const BUILTINS: &[Builtin] = &[
    Builtin::plain("choco_all_different", 2, all_different),
    Builtin::plain("choco_inverse", 4, inverse),
    Builtin::plain("choco_circuit", 2, |args| circuit(args, false)),
    Builtin::plain("choco_subcircuit", 2, |args| circuit(args, true)),
    Builtin::plain("choco_weighted_matching", 4, weighted_matching),
];

fn all_different(args: &mut Args) -> Result<Relation> {
    let (vars, except, consistency) = (args.vars(0)?, args.int_set(1)?, args.consistency);
    Ok(Relation::Distinct(Box::new(Distinct::AllDifferent { vars, except, consistency })))
}

fn inverse(args: &mut Args) -> Result<Relation> {
    let (forward, backward, consistency) = (indexed(args, 0)?, indexed(args, 2)?, args.consistency);
    Ok(Relation::Distinct(Box::new(Distinct::Inverse { forward, backward, consistency })))
}

fn circuit(args: &mut Args, optional: bool) -> Result<Relation> {
    let (successors, consistency) = (indexed(args, 0)?, args.consistency);
    Ok(Relation::Distinct(Box::new(Distinct::Circuit { successors, optional, consistency })))
}

fn weighted_matching(args: &mut Args) -> Result<Relation> {
    let (Indexed { vars, first }, weights, cost) = (indexed(args, 0)?, args.ints(2)?, args.var(3)?);
    if weights.len().checked_rem(vars.len()).unwrap_or(weights.len()) != 0 {
        return Err(args.error(format_args!(
            "argument 3 must have a row for each of the {} variables, but has {} elements",
            vars.len(),
            weights.len()
        )));
    }
    if let Some(weight) = weights.iter().find(|weight| weight.unsigned_abs() > MAX_VALUE.unsigned_abs()) {
        return Err(args.error(format_args!("argument 3 has the weight {weight}, which is beyond ±2^62")));
    }
    Ok(Relation::Distinct(Box::new(Distinct::WeightedMatching { vars, first, weights, cost })))
}

/// An array, and the first index in the argument after it.
fn indexed(args: &mut Args, index: usize) -> Result<Indexed> {
    let (vars, first) = (args.vars(index)?, args.int(index + 1)?);
    if first.unsigned_abs() > MAX_VALUE.unsigned_abs() {
        return Err(args.error(format_args!("argument {} is {first}, which is beyond ±2^62", index + 2)));
    }
    Ok(Indexed { vars, first })
}
