//! A very long sum becomes a sum of partial sums.
//!
//! A reason then names a few of those in place of thousands of terms, and a nogood holds however
//! each is made up.

use super::draft::Draft;
use super::objective::ObjectiveSums;
use super::sum::{Sum, is_modest};
use super::variables::clamped;
use super::{Result, Rule};
use crate::model::{Comparison, Linear, Relation, Var};

/// In unit tests, sums that brute force can solve count as long.
const FEWEST_TERMS: usize = if cfg!(test) { 7 } else { 200 };

pub fn split(draft: &mut Draft) -> Result {
    if !draft.settings.learning {
        return Ok(());
    }
    let objective = ObjectiveSums::find(draft);
    for at in (0..draft.constraints.len()).filter(|at| !objective.inner.contains(at)) {
        draft.check_stop()?;
        let Some((linear, _)) = draft.linear(at).filter(|(linear, _)| is_worth_splitting(draft, linear))
        else {
            continue;
        };
        let (linear, sum) = (linear.clone(), Sum::of(draft, linear));
        let (mut terms, parts): (Vec<_>, Vec<_>) =
            sum.terms.into_iter().partition(|term| Some(term.1) == draft.problem.objective());
        for part in parts.chunks(parts.len().isqrt().max(2)) {
            terms.push(partial_sum(draft, part));
        }
        if let Some(new) = (Sum { terms, constant: sum.constant }).replacing(&linear, draft) {
            draft.rewrite(at, new);
            draft.note(Rule::Split);
        }
    }
    Ok(())
}

fn is_worth_splitting(draft: &Draft, linear: &Linear) -> bool {
    if linear.terms.len() < FEWEST_TERMS
        || linear.comparison == Comparison::NotEqual
        || !is_modest(draft, linear)
    {
        return false;
    }
    // Where few terms can move before the sum is tight, its reasons are short already.
    let sum = Sum::of(draft, linear);
    let (min, max) = sum.range(draft);
    let lightest = sum.terms.iter().map(|term| term.0.abs()).min().unwrap_or(0);
    let room = (sum.constant - min).min(max - sum.constant);
    room > lightest && max - min < 1 << 60
}

/// One term that equals the sum of `part`.
fn partial_sum(draft: &mut Draft, part: &[(i128, Var)]) -> (i128, Var) {
    if let [only] = *part {
        return only;
    }
    let mut sum = Sum { terms: part.to_vec(), constant: 0 };
    let divisor = sum.divisor();
    sum.terms.iter_mut().for_each(|term| term.0 /= divisor);
    let (min, max) = sum.range(draft);
    let total = draft.new_var(clamped(min, max));
    sum.terms.push((-1, total));
    draft.add(Relation::Linear(sum.compared(Comparison::Equal).expect("the weights are modest")));
    (divisor, total)
}
