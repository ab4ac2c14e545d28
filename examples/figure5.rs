//! Figure 5 of the CHOCO paper: how many steps does it take to find that a problem is infeasible?

use choco::{Error, Options, Problem};

fn main() -> Result<(), Error> {
    let mut p = Problem::new();
    let x = p.int_var("xx", 1..=1000)?;
    let y = p.int_var("yy", 1..=1000)?;
    let t = p.int_var("tt", 1..=1000)?;
    p.post(x.gt(y))?;
    let cycle = p.post(y.gt(x))?;
    p.post(x.ge(100 * t))?;
    p.post(y.le(t))?;

    for (order, lifo_bounds) in [("oldest", false), ("newest", true)] {
        let mut options = Options::default();
        options.policy.lifo_bounds = lifo_bounds;
        let explorer = p.solver().options(options).propagate()?;
        let (failed, wakes) = (explorer.is_failed(), explorer.statistics().propagations);
        println!("{order} event first: failed = {failed}, after {wakes} wakes");
    }

    p.remove(cycle)?;
    let explorer = p.propagate()?;
    println!("without yy > xx:");
    for var in [x, y, t] {
        println!("  {} in {}", p.name(var)?, explorer.domain(var)?);
    }
    Ok(())
}
