//! Queens, placed by a branching of one's own: the tightest column first, on the row nearest the middle.

use choco::custom::{Domains, Fact};
use choco::globals::all_different;
use choco::{Error, Options, Problem};

const SIZE: i64 = 8;

fn from_the_middle(domains: &Domains) -> Option<Fact> {
    let open = domains.vars().filter(|&column| domains.size(column) > 1);
    let column = open.min_by_key(|&column| domains.size(column))?;
    let row = domains.values(column).min_by_key(|row| (row - SIZE / 2).abs())?;
    Some(Fact::Equal(column, row))
}

fn main() -> Result<(), Error> {
    let mut p = Problem::new();
    let queens = p.int_vars("queen", SIZE as usize, 0..=SIZE - 1)?;
    for slope in [-1, 0, 1] {
        p.post(all_different(queens.iter().zip(0..SIZE).map(|(row, column)| row + slope * column)))?;
    }

    let mut options = Options::default();
    options.learning = false;
    let solver = p.solver().options(options).branch_with(&queens, from_the_middle);
    if let Some(solution) = solver.solve()?.solution {
        println!("first: {:?}", solution.values(&queens)?);
    }
    println!("{} in all", solver.solutions()?.collect::<Result<Vec<_>, _>>()?.len());
    Ok(())
}
