//! An event queue of one's own (§4.1). It changes the work, and never the solutions.

use std::ops::ControlFlow;

use choco::{Error, EventQueue, Options, Problem, QueuedEvent, ValueOrder, VarOrder};

/// Depth first: the newest event goes next, whatever its kind.
#[derive(Default)]
struct Stack(Vec<QueuedEvent>);

impl EventQueue for Stack {
    fn push(&mut self, event: QueuedEvent) {
        self.0.push(event);
    }

    fn pop(&mut self) -> Option<QueuedEvent> {
        self.0.pop()
    }
}

fn main() -> Result<(), Error> {
    let mut p = Problem::new();
    let xs = p.int_vars("x", 6, 0..=12)?;
    for (at, x) in xs.iter().enumerate() {
        for (gap, later) in (1..).zip(&xs[at + 1..]) {
            p.post((x + gap + 1).le(later))?;
        }
    }

    let mut options = Options::default();
    options.presolve = false;
    let solver = p.solver().options(options).branch_on(&xs, VarOrder::Input, ValueOrder::Max);
    for (name, solver) in
        [("the paper's queues", solver.clone()), ("one stack", solver.event_queue(Stack::default))]
    {
        let statistics = solver.for_each(|_, _| ControlFlow::Continue(()))?.statistics;
        println!("{name}: {} solutions, after {} wakes", statistics.solutions, statistics.propagations);
    }
    Ok(())
}
