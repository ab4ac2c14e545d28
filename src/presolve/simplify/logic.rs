//! Clauses, conjunctions and parities. A reified conjunction becomes a reified clause.

use super::{Draft, Simplified, settle};
use crate::model::{Bool, Condition, Constraint, Relation};

/// Leaves the open operands of a clause, in order. Returns whether it is already true.
fn tidy(draft: &Draft, operands: &mut Vec<Bool>) -> bool {
    let mut holds = false;
    operands.retain_mut(|b| {
        *b = draft.literal(*b);
        let truth = draft.truth(*b);
        holds |= truth == Some(true);
        truth.is_none()
    });
    operands.sort_unstable();
    operands.dedup();
    holds || operands.windows(2).any(|pair| pair[0] == !pair[1])
}

pub fn or(draft: &mut Draft, mut operands: Vec<Bool>, mut condition: Condition) -> Simplified {
    if let Condition::If(b) = condition {
        operands.push(!b);
        condition = Condition::Always;
    }
    if tidy(draft, &mut operands) {
        return settle(draft, true, condition);
    }
    match (&operands[..], condition) {
        ([], _) => settle(draft, false, condition),
        (&[only], Condition::Always) => draft.set_true(only).map(|()| None),
        (&[only], Condition::Iff(b)) if draft.merge_literals(only, b)? => Ok(None),
        _ => Ok(Some(Constraint { relation: Relation::Or(operands.into()), condition })),
    }
}

pub fn and(draft: &mut Draft, operands: Vec<Bool>, condition: Condition) -> Simplified {
    let negated = |operands: Vec<Bool>| operands.into_iter().map(|b| !b).collect::<Vec<_>>();
    match condition {
        Condition::Always => operands.into_iter().try_for_each(|b| draft.set_true(b)).map(|()| None),
        Condition::Iff(b) => or(draft, negated(operands), Condition::Iff(!b)),
        Condition::If(_) => {
            let mut opposites = negated(operands);
            match (tidy(draft, &mut opposites), opposites.len()) {
                (true, _) => settle(draft, false, condition),
                (_, 0) => Ok(None),
                (_, 1) => or(draft, negated(opposites), condition),
                _ => Ok(Some(Constraint { relation: Relation::And(negated(opposites).into()), condition })),
            }
        }
    }
}

pub fn parity(draft: &mut Draft, operands: &[Bool], mut odd: bool, condition: Condition) -> Simplified {
    let mut open = Vec::new();
    for b in operands.iter().map(|&b| draft.literal(b)) {
        match draft.truth(b) {
            Some(truth) => odd ^= truth,
            None => {
                odd ^= b.is_negated();
                open.push(Bool::new(b.var()));
            }
        }
    }
    open.sort_unstable();
    let open: Vec<_> =
        open.chunk_by(Bool::eq).filter(|same| same.len() % 2 == 1).map(|same| same[0]).collect();
    match (&open[..], condition) {
        ([], _) => settle(draft, !odd, condition),
        (&[only], _) => or(draft, vec![only.negated_if(!odd)], condition),
        (&[a, b], Condition::Always) if draft.merge_literals(a, b.negated_if(odd))? => Ok(None),
        _ => Ok(Some(Constraint { relation: Relation::Parity { operands: open.into(), odd }, condition })),
    }
}
