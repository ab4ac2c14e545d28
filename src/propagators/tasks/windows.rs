//! A snapshot of the bounds of the tasks on one machine. Bounds only tighten, so reasons built
//! from it stay true.

use super::Task;
use crate::kernel::{Fact, Store};

/// Earliest and latest start, and earliest and latest completion.
#[derive(Clone, Copy)]
pub struct Window {
    pub task: Task,
    /// The task's place in the constraint.
    pub index: u32,
    pub est: i64,
    pub lst: i64,
    pub ect: i64,
    pub lct: i64,
    pub duration: i64,
    pub present: bool,
    pub absent: bool,
}

impl Window {
    /// The facts that make the task take up its duration.
    pub fn work(&self) -> [Fact; 2] {
        [self.task.present.into(), self.task.duration.at_least(self.duration)]
    }
}

/// In order of earliest start.
pub struct Windows(Box<[Window]>);

impl Windows {
    /// For time running forwards, and backwards.
    pub fn both_ways(tasks: &[Task]) -> [Self; 2] {
        let blank = |(task, index)| Window {
            task,
            index,
            est: 0,
            lst: 0,
            ect: 0,
            lct: 0,
            duration: 0,
            present: false,
            absent: false,
        };
        [|task| task, Task::mirrored]
            .map(|turn| Self(tasks.iter().copied().map(turn).zip(0..).map(blank).collect()))
    }

    pub fn refresh(&mut self, store: &Store) {
        for window in &mut self.0 {
            let Task { start, duration, end, present } = window.task;
            (window.est, window.lst) = (store.inf(start), store.sup(start));
            (window.ect, window.lct) = (store.inf(end), store.sup(end));
            window.duration = store.inf(duration);
            (window.present, window.absent) = (store.is_true(present), store.is_false(present));
        }
        self.0.sort_unstable_by_key(|window| window.est);
    }

    /// Fills `order` with the positions of the tasks that are not absent, by rising `key`.
    pub fn sort_into(&self, order: &mut Vec<(i64, usize)>, key: impl Fn(&Window) -> i64) {
        order.clear();
        order.extend(
            self.iter()
                .enumerate()
                .filter(|(_, window)| !window.absent)
                .map(|(at, window)| (key(window), at)),
        );
        order.sort_unstable_by_key(|&(key, _)| key);
    }
}

impl std::ops::Deref for Windows {
    type Target = [Window];

    fn deref(&self) -> &[Window] {
        &self.0
    }
}
