//! The trailing stack (§2.2): every change since the root, in order, with its reason.

use super::{Fact, Lit, Reason, Side};

#[derive(Clone, Copy, Debug)]
pub enum Change {
    /// A plain Boolean, or the literal of `x = v`, was set. The literals of bounds follow their
    /// variable's `Bound` entries, and have none of their own.
    Literal(Lit),
    /// `inf(side)` rose from `old`, which the entry at `previous` had set.
    Bound { side: Side, previous: u32, old: i64 },
    /// An inner value was removed.
    Hole { var: u32, value: i64 },
}

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub change: Change,
    pub reason: Reason,
    /// The number of decisions open when the change was made.
    pub depth: u32,
}

/// A backtrackable integer, for a propagator's own state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell(pub(super) u32);

#[derive(Clone, Copy)]
struct ChoicePoint {
    entries: u32,
    recorded: u32,
    saved_cells: u32,
}

pub struct Trail {
    /// Position 0 stands for everything that holds at the root, which is never undone.
    pub entries: Vec<Entry>,
    pub recorded: Vec<Fact>,
    /// For a journal: the changes at the root, which are otherwise not kept.
    pub root_changes: Option<Vec<Entry>>,
    cells: Vec<i64>,
    saved_cells: Vec<(Cell, i64)>,
    choice_points: Vec<ChoicePoint>,
}

impl Trail {
    pub fn new() -> Self {
        Self {
            entries: vec![Entry { change: Change::Literal(Lit::TRUE), reason: Reason::None, depth: 0 }],
            recorded: Vec::new(),
            root_changes: None,
            cells: Vec::new(),
            saved_cells: Vec::new(),
            choice_points: Vec::new(),
        }
    }

    pub fn depth(&self) -> usize {
        self.choice_points.len()
    }

    /// Returns the change's position.
    #[inline]
    pub fn push(&mut self, change: Change, reason: Reason) -> u32 {
        if self.depth() == 0 {
            return self.push_at_root(change, reason);
        }
        let position = self.entries.len() as u32;
        self.entries.push(Entry { change, reason, depth: self.depth() as u32 });
        position
    }

    #[cold]
    fn push_at_root(&mut self, change: Change, reason: Reason) -> u32 {
        self.root_changes.iter_mut().for_each(|changes| changes.push(Entry { change, reason, depth: 0 }));
        0
    }

    pub fn push_choice_point(&mut self) {
        self.choice_points.push(ChoicePoint {
            entries: self.entries.len() as u32,
            recorded: self.recorded.len() as u32,
            saved_cells: self.saved_cells.len() as u32,
        });
    }

    /// The position of the first entry made deeper than `depth`.
    pub fn end_of(&self, depth: usize) -> u32 {
        self.choice_points.get(depth).map_or(self.entries.len() as u32, |point| point.entries)
    }

    /// Closes the choice points past `depth`, whose entries the store has already undone.
    pub fn pop_choice_points(&mut self, depth: usize) {
        let Some(&point) = self.choice_points.get(depth) else { return };
        self.choice_points.truncate(depth);
        self.recorded.truncate(point.recorded as usize);
        for (cell, old) in self.saved_cells.drain(point.saved_cells as usize..).rev() {
            self.cells[cell.0 as usize] = old;
        }
    }

    pub fn new_cell(&mut self, value: i64) -> Cell {
        self.cells.push(value);
        Cell(self.cells.len() as u32 - 1)
    }

    #[inline]
    pub fn get(&self, cell: Cell) -> i64 {
        self.cells[cell.0 as usize]
    }

    /// A cell and the next.
    #[inline]
    pub fn pair(&self, first: Cell) -> [i64; 2] {
        let at = first.0 as usize;
        let pair = &self.cells[at..at + 2];
        [pair[0], pair[1]]
    }

    #[inline]
    pub fn set(&mut self, cell: Cell, value: i64) {
        let old = std::mem::replace(&mut self.cells[cell.0 as usize], value);
        if old != value && self.depth() > 0 {
            self.saved_cells.push((cell, old));
        }
    }
}
