//! Constraints that say the same: one is enough, and their Booleans or their results are equal.

use std::collections::hash_map::Entry;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::draft::Draft;
use super::simplify::functions;
use super::{Result, Rule};
use crate::model::{Comparison, Condition, Consistency, Constraint, Relation, Var};

/// A longer array is known by its address, as reading it for each look-up would cost too much.
const SHORT_ARRAY: usize = 32;

pub fn merge(draft: &mut Draft) -> Result {
    let mut first_with: FxHashMap<u64, u32> = FxHashMap::default();
    let (mut key, mut earlier_key) = (Vec::new(), Vec::new());
    for at in 0..draft.constraints.len() {
        draft.check_stop()?;
        if describe(draft.constraints[at].as_ref(), &mut key).is_none() {
            continue;
        }
        match first_with.entry(FxBuildHasher.hash_one(&key)) {
            Entry::Vacant(entry) => drop(entry.insert(at as u32)),
            Entry::Occupied(mut entry) => {
                let earlier = *entry.get() as usize;
                describe(draft.constraints[earlier].as_ref(), &mut earlier_key);
                if key != earlier_key {
                    continue;
                }
                if absorbs(draft, earlier, at)? {
                    draft.note(Rule::Duplicate);
                } else if absorbs(draft, at, earlier)? {
                    draft.note(Rule::Duplicate);
                    entry.insert(at as u32);
                }
            }
        }
    }
    Ok(())
}

/// Writes out all of a relation but a function's result, and the bound of an inequality that always holds.
fn describe(constraint: Option<&Constraint>, key: &mut Vec<i64>) -> Option<()> {
    let code = |x: &Var| x.index() as i64;
    key.clear();
    match &constraint?.relation {
        Relation::Linear(linear) => {
            key.extend([0, linear.comparison as i64]);
            key.extend(linear.terms.iter().flat_map(|(weight, x)| [*weight, code(x)]));
            key.extend(upper_bound(constraint?).is_none().then_some(linear.constant));
        }
        Relation::Member(x, set) => {
            key.extend([1, code(x)].into_iter().chain(set.intervals().iter().flat_map(|&(a, b)| [a, b])));
        }
        Relation::Or(operands) => {
            key.extend([2].into_iter().chain(operands.iter().map(|b| b.index() as i64)))
        }
        Relation::And(operands) => {
            key.extend([3].into_iter().chain(operands.iter().map(|b| b.index() as i64)))
        }
        Relation::Parity { operands, odd } => {
            key.extend([4, i64::from(*odd)].into_iter().chain(operands.iter().map(|b| b.index() as i64)));
        }
        Relation::Arithmetic { operator, left, right, .. } => {
            key.extend([5, *operator as i64, code(left), code(right)]);
        }
        Relation::Abs { operand, .. } => key.extend([6, code(operand)]),
        Relation::Maximum { operands, .. } => key.extend([7].into_iter().chain(operands.iter().map(code))),
        Relation::Minimum { operands, .. } => key.extend([8].into_iter().chain(operands.iter().map(code))),
        Relation::Element { index, first, array, .. } if array.len() <= SHORT_ARRAY => {
            key.extend([9, code(index), i64::from(*first)].into_iter().chain(array.iter().map(code)));
        }
        Relation::Element { index, first, array, .. } => {
            key.extend([10, code(index), i64::from(*first), array.as_ptr().addr() as i64]);
        }
        _ => return None,
    }
    Some(())
}

fn upper_bound(constraint: &Constraint) -> Option<i64> {
    match (&constraint.relation, constraint.condition) {
        (Relation::Linear(linear), Condition::Always) if linear.comparison == Comparison::LessEq => {
            Some(linear.constant)
        }
        _ => None,
    }
}

/// Of two constraints with one description, removes the second if the first can do its work.
fn absorbs(draft: &mut Draft, kept: usize, other: usize) -> Result<bool> {
    let [Some(first), Some(second)] = [kept, other].map(|at| draft.constraints[at].as_ref()) else {
        return Ok(false);
    };
    let wants_domain = |constraint: &Constraint| matches!(&constraint.relation, Relation::Linear(linear) if linear.consistency == Consistency::Domain);
    if upper_bound(first) > upper_bound(second) || wants_domain(second) && !wants_domain(first) {
        return Ok(false);
    }
    let results = functions::result(&first.relation).zip(functions::result(&second.relation));
    let mut replacement = None;
    let is_absorbed = match (first.condition, second.condition) {
        _ if results.is_some() => results.map_or(Ok(false), |(x, y)| draft.merge(x, 1, y, 0))?,
        (Condition::Always, Condition::Iff(b)) => draft.set_true(b).map(|()| true)?,
        (Condition::Always, _) => true,
        (Condition::Iff(a), Condition::Iff(b)) => draft.merge_literals(a, b)?,
        (Condition::Iff(a), Condition::If(b)) => {
            replacement = Some(Relation::Or([a, !b].into()).into());
            true
        }
        (a, b) => a == b,
    };
    if is_absorbed {
        draft.replace(other, replacement);
    }
    Ok(is_absorbed)
}
