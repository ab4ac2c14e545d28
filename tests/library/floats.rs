//! Float expressions against the standard library's arithmetic.

use std::ops::ControlFlow;

use choco::globals::float_element;
use choco::{Error, FloatExpr, FloatVar, Problem, SolveError, Status, ValueOrder, VarOrder};

/// An expression, and its value at `point`; `None` where it is undefined.
fn draw(random: &mut fastrand::Rng, point: &[(FloatVar, f64)], depth: u32) -> (FloatExpr, Option<f64>) {
    if depth == 0 {
        let (var, value) = point[random.usize(..point.len())];
        return (var.into(), Some(value));
    }
    let ((a, p), (b, q)) = (draw(random, point, depth - 1), draw(random, point, 0));
    let q = q.unwrap();
    match random.u8(..13) {
        0 => (a + b, p.map(|p| p + q)),
        1 => (0.5 - a - b * 3.0, p.map(|p| 0.5 - p - q * 3.0)),
        2 => (a * b, p.map(|p| p * q)),
        3 => (a / b, p.filter(|_| q != 0.0).map(|p| p / q)),
        4 => ((-a).abs().max(b), p.map(|p| p.abs().max(q))),
        5 => (a.min(b), p.map(|p| p.min(q))),
        6 => (a + b.sqrt(), p.filter(|_| q >= 0.0).map(|p| p + q.sqrt())),
        7 => (a + b.ln(), p.filter(|_| q > 0.0).map(|p| p + q.ln())),
        8 => (a.sin(), p.map(f64::sin)),
        9 => (a.cos(), p.map(f64::cos)),
        10 => (a.atan().exp(), p.map(|p| p.atan().exp())),
        11 => (a.pow(3), p.map(|p| p.powi(3))),
        _ => (float_element([b, a], 1), p),
    }
}

#[test]
fn random_expressions_have_the_value_of_direct_evaluation() -> Result<(), Error> {
    let mut undefined = 0;
    for seed in 0..200 {
        let (mut p, mut random) = (Problem::new(), fastrand::Rng::with_seed(seed));
        let mut point = Vec::new();
        for name in ["x", "y"] {
            let (var, value) = (p.float_var(name, -2.0..=2.0)?, f64::from(random.i8(-3..=3)) / 2.0);
            p.post(var.eq(value))?;
            point.push((var, value));
        }
        let (expression, value) = draw(&mut random, &point, 1 + seed as u32 % 3);
        let near = value.unwrap_or(0.0);
        let is_near = expression.gt(near - 1e-6).and(expression.lt(near + 1e-6));
        let is_defined = expression.le(0.0).or(expression.ge(-1.0));
        for (constraint, holds) in
            [(!&is_near, value.is_none()), (is_near, value.is_some()), (is_defined, value.is_some())]
        {
            assert_eq!(p.solver().assume(constraint).solve()?.solution.is_some(), holds, "seed {seed}");
        }
        undefined += u32::from(value.is_none());
    }
    assert!(undefined > 10);
    Ok(())
}

#[test]
fn floats_mix_with_integers_and_can_be_optimised() -> Result<(), Error> {
    let mut p = Problem::new();
    let (x, n) = (p.float_var("x", 0.0..=10.0)?, p.int_var("n", 1..=4)?);
    p.post((x * n).le(5.0))?;
    p.post(x.ge(2.0))?;
    let best = p.solver().maximize(x + 3.0 * FloatExpr::from(n), |_, _| ControlFlow::Continue(()))?;
    assert_eq!((best.status, best.solution.unwrap().value(n)?), (Status::Complete, 2));
    assert!((best.statistics.float_objective.unwrap() - 8.5).abs() < 1e-4);

    let mut explorer = p.propagate()?;
    explorer.restrict(x.le(2.25))?;
    assert_eq!(explorer.float_bounds(x)?, 2.0..=2.25);
    assert_eq!(x.lt(3.0).entailment(&explorer)?, Some(true));
    assert!((x + 0.1).eq(0.3).holds([0.2])? && (x + 1000.1).eq(1000.3).holds([0.2])?);
    assert!(!(x * x).eq(2.0).holds([1.5])? && !(x + 1.0).lt(3.0).holds([2.0])?);
    Ok(())
}

#[test]
fn a_tiny_objective_is_optimised_to_its_own_scale() -> Result<(), Error> {
    let mut p = Problem::new();
    let n = p.int_var("n", 0..=9)?;
    let solver = p.solver().branch_on([n], VarOrder::Input, ValueOrder::Min);
    let best = solver.maximize(1e-9 * FloatExpr::from(n), |_, _| ControlFlow::Continue(()))?;
    assert_eq!((best.status, best.solution.unwrap().value(n)?), (Status::Complete, 9));
    Ok(())
}

#[test]
fn a_result_past_the_range_is_an_error_where_its_size_matters() -> Result<(), Error> {
    let mut p = Problem::new();
    let (x, y) = (p.float_var("x", 0.0..=500.0)?, p.float_var("y", 0.0..=500.0)?);
    assert!(matches!(x.exp().eq(y.exp()).holds([400.0, 500.0]), Err(Error::Overflow)));
    assert!(x.exp().ge(5.0).holds([400.0])?);
    for harmless in [x.exp().eq(y.exp()), (x / y + x).ge(5.0), (x.ln() + y).le(1.0)] {
        assert!(p.solver().assume(harmless).solve()?.solution.is_some());
    }
    let answer = p.solver().assume(x.exp().eq(y.exp())).assume(x.eq(400.0)).assume(y.eq(500.0)).solve();
    assert!(matches!(answer, Err(Error::Solve(SolveError::OutOfRange(_)))), "{answer:?}");
    Ok(())
}
