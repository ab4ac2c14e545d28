//! Constraints on tasks in time and boxes in space.

use super::{Args, Builtin, Result};
use crate::model::globals::scheduling::{Scheduling, Task};
use crate::model::{Bool, Problem, Relation};

pub const BUILTINS: &[Builtin] = &[
    Builtin::plain("choco_cumulative", 5, cumulative),
    Builtin::plain("choco_disjunctive", 4, disjunctive),
    Builtin::plain("choco_diffn", 5, diffn),
];

/// `(start, duration, present, height, capacity)`.
fn cumulative(args: &mut Args) -> Result<Relation> {
    args.same_length(&[0, 1, 2, 3])?;
    let tasks = tasks(args, 0, 1, args.bools(2)?)?;
    let (heights, capacity) = (args.vars(3)?[..].into(), args.var(4)?);
    Ok(Relation::Scheduling(Box::new(Scheduling::Cumulative { tasks, heights, capacity })))
}

/// `(start, duration, present, strict)`.
fn disjunctive(args: &mut Args) -> Result<Relation> {
    args.same_length(&[0, 1, 2])?;
    let (tasks, strict) = (tasks(args, 0, 1, args.bools(2)?)?, flag(args, 3)?);
    Ok(Relation::Scheduling(Box::new(Scheduling::Disjunctive { tasks, strict })))
}

/// `(x, y, width, height, strict)`.
fn diffn(args: &mut Args) -> Result<Relation> {
    args.same_length(&[0, 1, 2, 3])?;
    let across = tasks(args, 0, 2, std::iter::repeat(Problem::TRUE))?;
    let up = tasks(args, 1, 3, std::iter::repeat(Problem::TRUE))?;
    let rectangles = across.iter().zip(up).map(|(&across, up)| [across, up]).collect();
    Ok(Relation::Scheduling(Box::new(Scheduling::Diffn { rectangles, strict: flag(args, 4)? })))
}

fn tasks(
    args: &mut Args,
    starts: usize,
    durations: usize,
    present: impl IntoIterator<Item = Bool>,
) -> Result<Box<[Task]>> {
    let (starts, durations) = (args.vars(starts)?, args.vars(durations)?);
    let parts = starts.iter().zip(durations.iter()).zip(present);
    Ok(parts.map(|((&start, &duration), present)| Task { start, duration, present }).collect())
}

/// A Boolean constant.
fn flag(args: &Args, index: usize) -> Result<bool> {
    match args.problem.domain(args.bool_var(index)?).bounds() {
        Some((min, max)) if min == max => Ok(min == 1),
        _ => Err(args.error(format_args!("argument {} must be `true` or `false`", index + 1))),
    }
}
