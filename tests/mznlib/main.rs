//! Compares `mznlib/` with MiniZinc's own library: on small random models, both must give the same
//! solutions. It uses the `minizinc` on the path, which `tests/run` installs.
//!
//! A test is a generator of models, handed to [`compare::check`]. `CHOCO_MODELS=N` draws N models
//! from each generator, in place of the number that it asks for.

mod compare;
mod draw;
mod minizinc;

mod counting;
mod decompositions;
mod distinct;
mod extensional;
mod ordering;
mod scheduling;

use compare::check;

#[test]
fn half_reified_builtins() {
    check(&[], 8, |draw| {
        let (xs, flags) = (draw.ints(2, -1..=2), draw.bools(2));
        let (xs, flags) = (draw.array(&xs), draw.array(&flags));
        draw.in_any_context(&format!("sum({xs}) <= 1 /\\ exists({flags})"))
    });
}
