//! Figure 1 of the CHOCO paper: three variables, three constraints, all solutions.

use choco::{Error, Problem};

fn main() -> Result<(), Error> {
    let mut p = Problem::new();
    let a = p.int_var("A", 1..=100)?;
    let b = p.int_var("B", 2..=7)?;
    let c = p.int_var("C", -5..=12)?;
    p.post(a.ge(3 * b - c))?;
    p.post((2 * a - 6 * b).eq(5 * c))?;
    p.post(a.le(10).implies((b + c).gt(14)))?;

    let mut solutions =
        p.solutions()?.map(|found| found?.values(&[a, b, c])).collect::<Result<Vec<_>, _>>()?;
    solutions.sort();
    println!(
        "{} solutions, from {:?} to {:?}",
        solutions.len(),
        solutions[0],
        solutions[solutions.len() - 1]
    );
    Ok(())
}
