//! Each misuse is a typed error, and leaves the problem as it was.

use std::ops::ControlFlow;

use choco::globals::*;
use choco::{Error, IntVar, Problem, ValueOrder, VarOrder};

macro_rules! assert_error {
    ($error:pat, $($result:expr),+ $(,)?) => {$(
        let result = $result.map(drop);
        assert!(matches!(result, Err($error)), "{} gave {result:?}", stringify!($result));
    )+};
}

#[test]
fn variables_of_another_problem() -> Result<(), Error> {
    let (mut p, mut other) = (Problem::new(), Problem::new());
    let (x, stranger) = (p.int_var("x", 0..=3)?, other.int_var("x", 0..=3)?);
    let (solution, mut explorer) = (p.solve()?.unwrap(), p.propagate()?);
    let late = p.int_var("late", 0..=3)?;
    assert_error!(
        Error::ForeignVariable,
        p.post(x.le(stranger)),
        p.post((0 * stranger).eq(0)),
        p.name(stranger),
        solution.value(stranger),
        solution.value(late),
        explorer.domain(stranger),
        explorer.domain(late),
        explorer.restrict(stranger.eq(1)),
        stranger.eq(1).entailment(&explorer),
        x.le(stranger).holds([1, 2]),
        p.solver().assume(stranger.eq(1)).solve(),
        p.solver().minimize(stranger, |_, _| ControlFlow::Continue(())),
        p.solver().branch_on([stranger], VarOrder::Input, ValueOrder::Min).solve(),
    );
    let (own, foreign) = (p.post(true)?, other.post(true)?);
    assert_error!(Error::NotPosted, p.remove(foreign), p.remove(own).and_then(|()| p.remove(own)));
    assert_eq!(p.constraints().count(), 0);
    Ok(())
}

#[test]
fn numbers_out_of_range() -> Result<(), Error> {
    let (mut p, max) = (Problem::new(), 1_i64 << 62);
    let (x, f, s) = (p.int_var("x", -max..=max)?, p.float_var("f", 0.0..=1.0)?, p.set_var("s", 1..=3)?);
    assert_error!(
        Error::Overflow,
        p.int_var("y", 0..=i64::MAX),
        p.int_var_in("y", [i64::MIN]),
        p.set_var("t", [i64::MAX]),
        p.float_var("g", 0.0..=f64::INFINITY),
        p.float_var("g", f64::NAN..=1.0),
        p.post(x.ge(i64::MIN)),
        p.post((x * x).ge(0)),
        p.post((x + 1).abs().ge(0)),
        p.post((x * max * 4).eq(0)),
        p.post((x * max).eq(0)),
        p.post((x % 3).pow(x).eq(1)),
        p.post((f * 1e100 * 1e100).le(1.0)),
        p.post(f.le(f64::NAN)),
        p.post(bin_packing([0, 0], &[max, max], [x])),
        x.ge(0).holds([i64::MAX]),
    );
    assert_error!(Error::SetTooLarge, p.set_var("t", 0..), p.post(s.is_subset(0..=max)));
    let (low, high) = (1, 0);
    assert_error!(
        Error::EmptyDomain(_),
        p.int_var("y", low..=high),
        p.int_var_in("y", []),
        p.float_var("g", 1.0..=0.0)
    );

    p.post((3 * x).gt(max).and(x.is_in(i64::MIN..=i64::MAX)))?;
    let least = p.solver().minimize(x, |_, _| ControlFlow::Continue(()))?;
    assert_eq!(least.statistics.objective, Some(max / 3 + 1));
    Ok(())
}

#[test]
fn malformed_globals() -> Result<(), Error> {
    let mut p = Problem::new();
    let (xs, none): (_, &[IntVar]) = (p.int_vars("x", 3, 0..=2)?, &[]);
    let (task, optional) = (Task::new(xs[0], 1), Task::optional(xs[0], 1, xs[1].eq(0)));
    assert_error!(
        Error::LengthMismatch { .. },
        p.post(table(&xs, [[1, 2]])),
        p.post(inverse(&xs, &xs[1..])),
        p.post(lex_less(&xs, &xs[1..])),
        p.post(global_cardinality(&xs, &[1], &xs)),
        p.post(bin_packing(&xs, &[1], &xs)),
        p.post(weighted_matching(&xs[1..], &[vec![1, 2], vec![1]], 0)),
        p.post(cumulative([&task], [1, 1], 1)),
        lex_less(&xs, none).opposite(),
        xs[0].le(xs[1]).holds([1]),
    );
    assert_error!(
        Error::InvalidArgument { .. },
        p.post(maximum(none).eq(0)),
        p.post(arg_min(none).eq(0)),
        p.post(element(none, xs[0]).eq(0)),
        p.post(table(none, [[0; 0]])),
        p.post(bin_packing(&xs, &[1, -1, 1], &xs)),
        p.post(cost_regular(&xs, 0, &[(0, 1, 0, 1), (0, 1, 1, 1)], &[0], 0)),
        p.post(diffn(&[[task, optional]])),
        xs[0].le(1).holds([true]),
    );
    let different = all_different(&xs);
    assert_error!(
        Error::NoOpposite("all_different"),
        different.opposite(),
        different.and(true).opposite(),
        p.post(!&different),
        p.post(different.or(xs[0].eq(0))),
        p.post((xs[0] + &different).eq(1)),
        p.solver().assume(&different).solve(),
    );
    p.post(different.and(xs[0].eq(0)))?;
    assert_eq!(p.solutions()?.count(), 2);
    Ok(())
}

#[test]
fn exploring() -> Result<(), Error> {
    let mut p = Problem::new();
    let (x, y) = (p.int_var("x", 0..=3)?, p.int_var("y", 0..=3)?);
    let mut explorer = p.propagate()?;
    assert_error!(Error::NoChoicePoint, explorer.pop());
    assert_error!(
        Error::InvalidArgument { .. },
        explorer.restrict(x.le(y)),
        explorer.restrict((x * y).le(2)),
        explorer.restrict(x.eq(1).or(x.eq(2))),
    );
    explorer.restrict(x.gt(3))?;
    assert_error!(Error::Failed, explorer.domain(y), y.eq(1).entailment(&explorer));
    Ok(())
}
