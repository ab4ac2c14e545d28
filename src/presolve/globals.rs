//! Taking out of a global constraint what is settled: fixed variables, and tasks that can meet no other. And refuting one
//! by parity, which no propagator sees.

use super::draft::Draft;
use super::{Halt, Result, Rule};
use crate::model::globals::distinct::Distinct;
use crate::model::globals::scheduling::{Scheduling, Task};
use crate::model::{Condition, Constraint, IntSet, Relation, Var};

pub fn trim(draft: &mut Draft) -> Result {
    for at in 0..draft.constraints.len() {
        let Some(Constraint { relation, condition: Condition::Always }) = &draft.constraints[at] else {
            continue;
        };
        let trimmed = match relation {
            Relation::Distinct(distinct) if leaves_one_unpaired(draft, distinct) => {
                return Err(Halt::Unsatisfiable);
            }
            Relation::Distinct(distinct) => {
                all_different(draft, Distinct::clone(distinct))?.map(|it| Relation::Distinct(it.into()))
            }
            Relation::Scheduling(scheduling) => {
                tasks(draft, scheduling).map(|it| Relation::Scheduling(it.into()))
            }
            _ => None,
        };
        if let Some(relation) = trimmed {
            draft.replace(at, Some(relation.into()));
            draft.note(Rule::TrimGlobal);
        }
    }
    Ok(())
}

/// An array that is its own inverse pairs its places off. An odd number of them needs one that is its own partner.
fn leaves_one_unpaired(draft: &Draft, relation: &Distinct) -> bool {
    let Distinct::Inverse { forward, backward, .. } = relation else { return false };
    let [there, back] = [forward, backward].map(|side| side.vars.iter().map(|&x| draft.plain(x)));
    forward.first == backward.first
        && there.eq(back)
        && forward.vars.len() % 2 == 1
        && (forward.first..).zip(&*forward.vars).all(|(place, &x)| !draft.contains(x, place))
}

fn all_different(draft: &mut Draft, relation: Distinct) -> Result<Option<Distinct>> {
    let Distinct::AllDifferent { vars, except, consistency } = relation else { return Ok(None) };
    let (fixed, open): (Vec<Var>, Vec<Var>) = vars.iter().partition(|&&x| draft.value(x).is_some());
    let taken =
        Vec::from_iter(fixed.iter().filter_map(|&x| draft.value(x)).filter(|&value| !except.contains(value)));
    if fixed.is_empty() || !draft.affords(taken.len() * open.len()) {
        return Ok(None);
    }
    let values = IntSet::from_values(taken.iter().copied());
    if values.size() < taken.len() as u64 {
        return Err(Halt::Unsatisfiable);
    }
    let left = values.complement();
    open.iter().try_for_each(|&x| draft.restrict(x, &left))?;
    Ok(Some(Distinct::AllDifferent { vars: open.into(), except, consistency }))
}

fn tasks(draft: &Draft, relation: &Scheduling) -> Option<Scheduling> {
    let never_negative = |x: Var| draft.bounds(x).0 >= 0;
    let is_absent = |task: &Task| draft.truth(task.present) == Some(false) && never_negative(task.duration);
    match relation {
        Scheduling::Cumulative { tasks, heights, capacity } => {
            let is_idle = |at: usize| {
                let (task, height) = (&tasks[at], heights[at]);
                let is_empty = [task.duration, height].iter().any(|&x| draft.value(x) == Some(0));
                (is_absent(task) || is_empty) && never_negative(task.duration) && never_negative(height)
            };
            let kept = Vec::from_iter((0..tasks.len()).filter(|&at| !is_idle(at)));
            (kept.len() < tasks.len()).then(|| Scheduling::Cumulative {
                tasks: kept.iter().map(|&at| tasks[at]).collect(),
                heights: kept.iter().map(|&at| heights[at]).collect(),
                capacity: *capacity,
            })
        }
        Scheduling::Disjunctive { tasks, strict } => {
            let mut windows =
                Vec::from_iter((0..tasks.len()).filter(|&at| !is_absent(&tasks[at])).map(|at| {
                    let (start, duration) = (draft.bounds(tasks[at].start), draft.bounds(tasks[at].duration));
                    (i128::from(start.0), i128::from(start.1) + i128::from(duration.1.max(0)), at)
                }));
            windows.sort_unstable();
            let (mut kept, mut reach) = (Vec::new(), i128::MIN);
            for (place, &(start, end, at)) in windows.iter().enumerate() {
                let meets_next = windows.get(place + 1).is_some_and(|next| next.0 < end);
                if start < reach || meets_next || !never_negative(tasks[at].duration) {
                    kept.push(at);
                }
                reach = reach.max(end);
            }
            kept.sort_unstable();
            (kept.len() < tasks.len()).then(|| Scheduling::Disjunctive {
                tasks: kept.iter().map(|&at| tasks[at]).collect(),
                strict: *strict,
            })
        }
        Scheduling::Diffn { .. } => None,
    }
}
