//! A constraint of one's own, which reacts to events, keeps trailed state and explains itself.

use choco::custom::{Domains, Fact, Failure, Level, Propagator, check};
use choco::globals::sum;
use choco::{Constraint, Error, EventKind, Problem};

/// At most `limit` of the variables take `value`.
#[derive(Clone)]
struct AtMost {
    limit: i64,
    value: i64,
}

/// The cell that counts the variables that have taken the value.
const TAKEN: usize = 0;

impl AtMost {
    fn takers(&self, domains: &Domains) -> Vec<Fact> {
        let takers = domains.vars().filter(|&var| domains.value(var) == Some(self.value));
        takers.map(|var| Fact::Equal(var, self.value)).collect()
    }

    fn prune(&self, domains: &mut Domains) -> Result<(), Failure> {
        if domains.cell(TAKEN) < self.limit {
            return Ok(());
        }
        let takers = self.takers(domains);
        if takers.len() as i64 > self.limit {
            return domains.fail_because(&takers);
        }
        for var in domains.vars() {
            if domains.value(var).is_none() {
                domains.infer_because(Fact::NotEqual(var, self.value), &takers)?;
            }
        }
        Ok(())
    }
}

impl Propagator for AtMost {
    fn holds(&self, values: &[i64]) -> bool {
        values.iter().filter(|&&value| value == self.value).count() as i64 <= self.limit
    }

    fn level(&self) -> Level {
        Level::Events
    }

    fn listens_to(&self, _var: usize, event: EventKind) -> bool {
        event == EventKind::Instantiate
    }

    fn cells(&self) -> Vec<i64> {
        vec![0]
    }

    fn propagate(&mut self, domains: &mut Domains) -> Result<(), Failure> {
        domains.set_cell(TAKEN, self.takers(domains).len() as i64);
        self.prune(domains)
    }

    fn awake_on_inst(&mut self, domains: &mut Domains, var: usize) -> Result<(), Failure> {
        if domains.value(var) != Some(self.value) {
            return Ok(());
        }
        domains.set_cell(TAKEN, domains.cell(TAKEN) + 1);
        self.prune(domains)
    }
}

fn main() -> Result<(), Error> {
    let at_most_two_threes = AtMost { limit: 2, value: 3 };
    check(at_most_two_threes.clone(), &vec![1..=4; 4], 100)?;
    println!("it agrees with brute force");

    let mut p = Problem::new();
    let xs = p.int_vars("x", 5, 1..=3)?;
    p.post(Constraint::custom(at_most_two_threes, &xs))?;
    p.post(sum(&xs).ge(12))?;
    println!("{} solutions", p.solutions()?.collect::<Result<Vec<_>, _>>()?.len());
    Ok(())
}
