//! Users' constraints, branchings and queues, and the harness that tests the first.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use choco::custom::{Domains, Fact, Failure, Level, Propagator, check};
use choco::globals::sum;
use choco::{Constraint, Error, EventKind, EventQueue, Problem, QueuedEvent, Status};

use crate::{all_values, options, tuples};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Manner {
    Supports(Level),
    Idle,
    SwallowsFailures,
    RemovesTooMuch,
    ShortReason,
    UntrueReason,
}

/// `x0 · x1 + x2 ≡ 1 (mod 4)`.
#[derive(Clone)]
struct Residue(Manner);

fn has_residue(v: &[i64]) -> bool {
    (v[0] * v[1] + v[2]).rem_euclid(4) == 1
}

impl Propagator for Residue {
    fn holds(&self, values: &[i64]) -> bool {
        has_residue(values)
    }

    fn level(&self) -> Level {
        if let Manner::Supports(level) = self.0 { level } else { Level::Linear }
    }

    fn propagate(&mut self, domains: &mut Domains) -> Result<(), Failure> {
        let mut supports = Vec::new();
        for (a, b) in domains.values(0).flat_map(|a| domains.values(1).map(move |b| (a, b))) {
            supports.extend(domains.values(2).map(|c| [a, b, c]).filter(|values| has_residue(values)));
        }
        if self.0 == Manner::RemovesTooMuch {
            supports.truncate(5);
        }
        for var in domains.vars() {
            for value in
                domains.values(var).filter(|&value| supports.iter().all(|values| values[var] != value))
            {
                let fact = Fact::NotEqual(var, value);
                match self.0 {
                    Manner::Idle => {}
                    Manner::SwallowsFailures => drop(domains.infer(fact)),
                    Manner::ShortReason => {
                        domains.infer_because(fact, &[Fact::AtLeast(0, domains.inf(0))])?
                    }
                    Manner::UntrueReason => domains.infer_because(fact, &[Fact::AtLeast(0, i64::MAX)])?,
                    Manner::Supports(_) | Manner::RemovesTooMuch => domains.infer(fact)?,
                }
            }
        }
        Ok(())
    }
}

const SOUND: [Manner; 4] =
    [Manner::Supports(Level::Events), Manner::Supports(Level::Heavy), Manner::Idle, Manner::SwallowsFailures];

#[test]
fn the_harness_passes_sound_propagators_and_catches_the_others() {
    let ranges = [-2..=2, 0..=4, 0..=3];
    for manner in SOUND {
        check(Residue(manner), &ranges, 60).unwrap();
    }
    for (manner, words) in [
        (Manner::RemovesTooMuch, "propagation rejects the solution (x0 = "),
        (Manner::ShortReason, "rules out the solution"),
        (Manner::UntrueReason, "did not hold"),
    ] {
        let error = check(Residue(manner), &ranges, 60).unwrap_err();
        assert!(
            matches!(&error, Error::Counterexample(fault) if fault.contains(words)),
            "{manner:?}: {error}"
        );
    }
    for ranges in [[0..=0, 0..=0, 0..=0], [0..=1, 0..=1, 0..=1 << 40]] {
        assert!(matches!(check(Residue(Manner::Idle), &ranges, 10), Err(Error::InvalidArgument { .. })));
    }
}

/// Presolve would merge, drop or fix the hidden operands if it did not see that they are used.
#[test]
fn custom_constraints_hold_under_presolve_learning_and_threads() -> Result<(), Error> {
    let operands = |v: &[i64]| {
        [[v[0] + 1, v[1], v[2]], [v[2], v[3] * v[3], i64::from(v[4] > 1)], [-v[4], v[4], v[0] + v[1]]]
    };
    let expected: Vec<_> =
        tuples(5, 0..=4).into_iter().filter(|v| operands(v).iter().all(|v| has_residue(v))).collect();
    assert!(expected.len() > 10);
    for seed in 0..32 {
        let mut p = Problem::new();
        let x = p.int_vars("x", 5, 0..=4)?;
        let residue = Residue(if seed % 5 == 4 { Manner::UntrueReason } else { SOUND[seed as usize % 5] });
        p.post(Constraint::custom(residue.clone(), [x[0] + 1, x[1].into(), x[2].into()]))?;
        p.post(Constraint::custom(residue.clone(), [x[2].into(), x[3] * x[3], x[4].gt(1).into()]))?;
        p.post(Constraint::custom(residue, [-x[4], x[4].into(), x[0] + x[1]]))?;
        let solver = p.solver().options(options(seed));
        assert_eq!(all_values(&solver, &x), expected, "seed {seed}");
        let best = solver.maximize(sum(&x), |_, _| ControlFlow::Continue(()))?;
        assert_eq!(best.statistics.objective, expected.iter().map(|v| v.iter().sum()).max(), "seed {seed}");
    }
    Ok(())
}

#[test]
fn a_custom_constraint_has_the_services() -> Result<(), Error> {
    let mut p = Problem::new();
    let x = p.int_vars("x", 3, 0..=0)?;
    let constraint = Constraint::custom(Residue(Manner::RemovesTooMuch), &x);
    assert!(constraint.holds([2, 3, 3])? && !constraint.holds([2, 3, 4])?);
    assert_eq!(constraint.entailment(&p.propagate()?)?, Some(false));
    assert!(matches!(constraint.opposite(), Err(Error::NoOpposite(name)) if name.ends_with("Residue")));
    Ok(())
}

/// Copies the first variable's domain to the second, from events alone, and counts them in a cell.
#[derive(Clone)]
struct Follower;

impl Follower {
    fn follow(domains: &mut Domains, var: usize, fact: Fact) -> Result<(), Failure> {
        if var == 0 {
            domains.set_cell(0, domains.cell(0) + 1);
            domains.infer(Fact::AtLeast(2, domains.cell(0)))?;
            domains.infer(fact)?;
        }
        Ok(())
    }
}

impl Propagator for Follower {
    fn holds(&self, _: &[i64]) -> bool {
        true
    }

    fn level(&self) -> Level {
        Level::Events
    }

    fn cells(&self) -> Vec<i64> {
        vec![0]
    }

    fn propagate(&mut self, _: &mut Domains) -> Result<(), Failure> {
        Ok(())
    }

    fn awake_on_inf(&mut self, domains: &mut Domains, var: usize) -> Result<(), Failure> {
        Self::follow(domains, var, Fact::AtLeast(1, domains.inf(0)))
    }

    fn awake_on_sup(&mut self, domains: &mut Domains, var: usize) -> Result<(), Failure> {
        Self::follow(domains, var, Fact::AtMost(1, domains.sup(0)))
    }

    fn awake_on_inst(&mut self, domains: &mut Domains, var: usize) -> Result<(), Failure> {
        Self::follow(domains, var, Fact::Equal(1, domains.inf(0)))
    }

    fn awake_on_rem(&mut self, domains: &mut Domains, var: usize, value: i64) -> Result<(), Failure> {
        Self::follow(domains, var, Fact::NotEqual(1, value))
    }
}

#[test]
fn each_event_comes_once_and_cells_backtrack() -> Result<(), Error> {
    for width in [9, 1 << 40] {
        let mut p = Problem::new();
        let (x, y, events) =
            (p.int_var("x", 0..=width)?, p.int_var("y", -width..=0)?, p.int_var("events", 0..=9)?);
        p.post(Constraint::custom(Follower, [-x, y.into(), events.into()]))?;
        let mut explorer = p.propagate()?;
        for _ in 0..2 {
            explorer.push();
            for (count, fact) in (1..).zip([x.ne(4), x.ge(2), x.ne(6), x.le(8), x.ne(2), x.eq(5)]) {
                explorer.restrict(fact)?;
                let (leader, follower) = (explorer.domain(x)?, explorer.domain(y)?);
                assert!((0..=9).all(|value| leader.contains(value) == follower.contains(-value)));
                assert_eq!((leader.size(), explorer.domain(events)?.inf()), (follower.size(), count));
            }
            explorer.pop()?;
        }
    }
    Ok(())
}

#[test]
fn a_custom_branching_sees_its_expressions_and_cannot_lose_solutions() -> Result<(), Error> {
    let mut p = Problem::new();
    let x = p.int_vars("x", 3, 0..=4)?;
    p.post(sum(&x).eq(7))?;
    // Nothing but the branching uses the product.
    let greatest = p.solver().branch_with([x[0] * x[1]], |domains| Some(Fact::Equal(0, domains.sup(0))));
    let first = greatest.solve()?.solution.unwrap().values(&x)?;
    assert_eq!(first[0] * first[1], 12);

    let expected: Vec<_> = tuples(3, 0..=4).into_iter().filter(|v| v.iter().sum::<i64>() == 7).collect();
    for seed in 0..32 {
        let mut random = fastrand::Rng::with_seed(seed);
        let wild = move |_: &Domains| {
            let kind = [Fact::AtLeast, Fact::AtMost, Fact::Equal, Fact::NotEqual][random.usize(..4)];
            Some(kind(random.usize(..3), [i64::MIN, 0, 1, 2, 3, i64::MAX][random.usize(..6)]))
        };
        assert_eq!(all_values(&p.solver().options(options(seed)).branch_with(&x, wild), &x), expected);
    }
    Ok(())
}

/// Pops a random event, and counts the instantiations.
struct Lottery(Vec<QueuedEvent>, fastrand::Rng, Arc<AtomicU32>);

impl EventQueue for Lottery {
    fn push(&mut self, event: QueuedEvent) {
        self.2.fetch_add((event.kind() == EventKind::Instantiate).into(), Ordering::Relaxed);
        self.0.push(event);
    }

    fn pop(&mut self) -> Option<QueuedEvent> {
        self.1.choice(0..self.0.len()).map(|at| self.0.swap_remove(at))
    }
}

#[test]
fn a_custom_queue_gets_the_events_and_changes_no_solution() -> Result<(), Error> {
    let mut p = Problem::new();
    let x = p.int_vars("x", 4, 0..=5)?;
    p.post(x[0].lt(x[1]).and(x[1].ne(x[2])).and(sum(&x).le(11)))?;
    p.post(Constraint::custom(Residue(Manner::Supports(Level::Events)), &x[1..]))?;
    let expected = all_values(&p.solver(), &x);
    for seed in 0..32 {
        let heard = Arc::new(AtomicU32::new(0));
        let counter = heard.clone();
        let create = move || Lottery(Vec::new(), fastrand::Rng::with_seed(seed), counter.clone());
        let solver = p.solver().options(options(seed)).event_queue(create);
        assert_eq!(all_values(&solver, &x), expected, "seed {seed}");
        assert!(heard.swap(0, Ordering::Relaxed) > 0);
        solver.propagate()?.restrict(x[1].eq(2))?;
        assert!(heard.load(Ordering::Relaxed) > 0);
        assert_eq!(solver.assume(x[0].eq(5)).solve()?.status, Status::Unsatisfiable);
    }
    Ok(())
}
