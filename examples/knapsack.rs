//! Solves a FlatZinc model from Rust: `cargo run --example knapsack`.

use std::ops::ControlFlow;

use choco::flatzinc::Model;
use choco::{Options, Status};

const KNAPSACK: &str = "
    var 0..3: tents; var 0..3: stoves; var 0..3: lamps;
    array [1..3] of var int: packed :: output_array([1..3]) = [tents, stoves, lamps];
    var 0..100: worth :: output_var;
    constraint int_lin_le([7, 4, 3], packed, 17);
    constraint int_lin_eq([12, 7, 4, -1], [tents, stoves, lamps, worth], 0);
    solve maximize worth;";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = Model::read(KNAPSACK.as_bytes())?;
    let outcome = model.solve(&Options::default(), |solution, statistics| {
        println!("After {} failures:\n{solution}", statistics.failures);
        ControlFlow::Continue(())
    })?;
    if outcome.status == Status::Complete {
        println!("That is the best.");
    }
    Ok(())
}
