//! Constraints on tasks in time and boxes in space.

use crate::model::{Assignment, Bool, Var};

/// If present, it occupies the points from `start` up to but not including `start + duration`.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub start: Var,
    pub duration: Var,
    pub present: Bool,
}

#[derive(Clone, Debug)]
pub enum Scheduling {
    /// At every point the heights of the tasks there sum to at most `capacity`. No duration, height
    /// or capacity is negative.
    Cumulative { tasks: Box<[Task]>, heights: Box<[Var]>, capacity: Var },
    /// Of any two present tasks, one ends before the other starts. Unless `strict`, a task of
    /// duration 0 is exempt. No duration is negative.
    Disjunctive { tasks: Box<[Task]>, strict: bool },
    /// A rectangle is a task on each axis. Of any two, one ends before the other starts on some
    /// axis. Unless `strict`, a rectangle with a side of length 0 is exempt.
    Diffn { rectangles: Box<[[Task; 2]]>, strict: bool },
}

impl Task {
    fn span(self, values: &Assignment) -> (i128, i128) {
        let start = i128::from(values[self.start]);
        (start, start + i128::from(values[self.duration]))
    }

    fn counts(self, strict: bool, values: &Assignment) -> bool {
        values.is_true(self.present) && (strict || values[self.duration] != 0)
    }
}

impl Scheduling {
    pub fn holds(&self, values: &Assignment) -> bool {
        let no_negative_duration = |tasks: &[Task]| tasks.iter().all(|task| values[task.duration] >= 0);
        match self {
            Self::Cumulative { tasks, heights, capacity } => {
                no_negative_duration(tasks)
                    && heights.iter().all(|&height| values[height] >= 0)
                    && peak(tasks, heights, values) <= values[*capacity].into()
            }
            Self::Disjunctive { tasks, strict } => {
                let counted = tasks.iter().filter(|task| task.counts(*strict, values));
                let mut spans: Vec<_> = counted.map(|task| task.span(values)).collect();
                spans.sort_unstable();
                no_negative_duration(tasks) && spans.windows(2).all(|pair| pair[0].1 <= pair[1].0)
            }
            Self::Diffn { rectangles, strict } => {
                let counted =
                    rectangles.iter().filter(|sides| sides.iter().all(|side| side.counts(*strict, values)));
                let spans: Vec<_> = counted.map(|sides| sides.map(|side| side.span(values))).collect();
                spans.iter().enumerate().all(|(at, one)| {
                    spans[..at]
                        .iter()
                        .all(|other| one.iter().zip(other).any(|(a, b)| a.1 <= b.0 || b.1 <= a.0))
                })
            }
        }
    }

    pub fn for_each_var(&self, visit: &mut dyn FnMut(Var)) {
        let tasks = match self {
            Self::Cumulative { tasks, heights, capacity } => {
                heights.iter().chain([capacity]).for_each(|&x| visit(x));
                &tasks[..]
            }
            Self::Disjunctive { tasks, .. } => tasks,
            Self::Diffn { rectangles, .. } => rectangles.as_flattened(),
        };
        tasks.iter().flat_map(|task| [task.start, task.duration, task.present.var()]).for_each(visit);
    }
}

/// The greatest load at any point.
fn peak(tasks: &[Task], heights: &[Var], values: &Assignment) -> i128 {
    let mut changes = Vec::new();
    for (task, &height) in tasks.iter().zip(heights).filter(|(task, _)| task.counts(false, values)) {
        let ((start, end), height) = (task.span(values), i128::from(values[height]));
        changes.extend([(start, height), (end, -height)]);
    }
    changes.sort_unstable();
    let (mut load, mut peak) = (0, 0);
    for (_, change) in changes {
        load += change;
        peak = peak.max(load);
    }
    peak
}
