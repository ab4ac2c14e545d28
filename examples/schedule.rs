//! The shortest schedule for a crew of four, and which wishes stand in one another's way.

use std::ops::ControlFlow;
use std::time::Duration;

use choco::globals::{Task, cumulative, maximum};
use choco::{Error, Problem};

/// Name, days, workers, and the jobs that must be over first.
const JOBS: [(&str, i64, i64, &[usize]); 6] = [
    ("foundations", 3, 4, &[]),
    ("walls", 4, 3, &[0]),
    ("roof", 2, 3, &[1]),
    ("plumbing", 3, 2, &[1]),
    ("wiring", 2, 2, &[1]),
    ("garden", 5, 1, &[0]),
];

fn main() -> Result<(), Error> {
    let mut p = Problem::new();
    let mut tasks: Vec<Task> = Vec::new();
    for (name, days, _, earlier) in JOBS {
        let start = p.int_var(name, 0..=20)?;
        for &job in earlier {
            p.post(tasks[job].end().le(start))?;
        }
        tasks.push(Task::new(start, days));
    }
    p.post(cumulative(&tasks, JOBS.map(|job| job.2), 4))?;
    let end = maximum(tasks.iter().map(Task::end));

    let solver = p.solver().time_limit(Duration::from_secs(60));
    let best = solver.minimize(&end, |solution, statistics| {
        eprintln!("after {} failures: {solution}", statistics.failures);
        ControlFlow::Continue(())
    })?;
    println!("{:?}: {:?} days", best.status, best.statistics.objective);

    let wishes = [
        ("roof by day 9", tasks[2].end().le(9)),
        ("garden by day 15", tasks[5].end().le(15)),
        ("plumbing by day 11", tasks[3].end().le(11)),
    ];
    let solver = wishes.iter().fold(solver, |solver, (_, wish)| solver.assume(wish));
    for wish in solver.core()?.unwrap_or_default() {
        println!("in conflict: {}", wishes[wish].0);
    }
    Ok(())
}
