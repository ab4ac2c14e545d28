//! Random expression graphs against direct evaluation.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use choco::globals::{arg_min, count, element, lex_less, maximum, nvalue, set_element, table};
use choco::{Constraint, Error, IntExpr, Problem, SetExpr, Status, Value, Var};

use crate::{options, tuples};

type Set = BTreeSet<i64>;

/// An expression, and its value at each point; `None` where it is undefined.
#[derive(Clone)]
struct Drawn<E, V>(E, Vec<Option<V>>);

impl<E, V: Clone> Drawn<E, V> {
    fn map<F, W>(&self, build: impl Fn(&E) -> F, value: impl Fn(V) -> Option<W>) -> Drawn<F, W> {
        Drawn(build(&self.0), self.1.iter().map(|a| value(a.clone()?)).collect())
    }

    fn with<G, U: Clone, F, W>(
        &self,
        other: &Drawn<G, U>,
        build: impl Fn(&E, &G) -> F,
        value: impl Fn(V, U) -> Option<W>,
    ) -> Drawn<F, W> {
        let values = self.1.iter().zip(&other.1).map(|(a, b)| value(a.clone()?, b.clone()?));
        Drawn(build(&self.0, &other.0), values.collect())
    }
}

struct Case {
    problem: Problem,
    vars: Vec<Var>,
    /// Every assignment of the variables.
    points: Vec<Vec<Value>>,
    /// All that were drawn, so that later ones share them.
    ints: Vec<Drawn<IntExpr, i64>>,
    sets: Vec<Drawn<SetExpr, Set>>,
    constraints: Vec<Drawn<Constraint, bool>>,
    random: fastrand::Rng,
}

impl Case {
    fn new(seed: u64) -> Self {
        let mut problem = Problem::new();
        let ys = [-3, 0, 1, 4];
        let (x, y) = (problem.int_var("x", -1..=2).unwrap(), problem.int_var_in("y", ys).unwrap());
        let (b, s) = (problem.bool_var("b"), problem.set_var("s", [0, 2]).unwrap());
        let raw = tuples(4, 0..=3).into_iter().filter(|t| t[2] < 2).map(|t| {
            (
                t[0] - 1,
                ys[t[1] as usize],
                t[2] == 1,
                Set::from_iter([0, 2].into_iter().filter(|e| t[3] >> (e / 2) & 1 == 1)),
            )
        });
        let raw: Vec<_> = raw.collect();
        Self {
            problem,
            vars: vec![x.into(), y.into(), b.into(), s.into()],
            ints: vec![
                Drawn(x.into(), raw.iter().map(|point| Some(point.0)).collect()),
                Drawn(y.into(), raw.iter().map(|point| Some(point.1)).collect()),
            ],
            constraints: vec![Drawn(b.into(), raw.iter().map(|point| Some(point.2)).collect())],
            sets: vec![Drawn(s.into(), raw.iter().map(|point| Some(point.3.clone())).collect())],
            points: raw
                .into_iter()
                .map(|(x, y, b, s)| vec![x.into(), y.into(), b.into(), s.into()])
                .collect(),
            random: fastrand::Rng::with_seed(seed),
        }
    }

    fn int(&mut self, depth: u32) -> Drawn<IntExpr, i64> {
        if depth == 0 {
            let constant = self.random.i64(-2..=3);
            let constant = Drawn(constant.into(), vec![Some(constant); self.points.len()]);
            return if self.random.u8(..4) == 0 {
                constant
            } else {
                self.random.choice(&self.ints).unwrap().clone()
            };
        }
        let lower = self.random.u32(..depth);
        let (a, b) = (self.int(depth - 1), self.int(lower));
        let drawn = match self.random.u8(..17) {
            0 => a.with(&b, |a, b| a + b, i64::checked_add),
            1 => a.with(&b, |a, b| a - b, i64::checked_sub),
            2 => a.with(&b, |a, b| a * b, i64::checked_mul),
            3 => a.with(&b, |a, b| a / b, i64::checked_div),
            4 => a.with(&b, |a, b| a % b, i64::checked_rem),
            5 => a.with(&b, |a, b| (a % 5).pow(b % 4), |a, b| Some((a % 5).pow((b % 4).try_into().ok()?))),
            6 => a.map(|a| 2 - 3 * -a, |a| Some(2 + 3 * a)),
            7 => a.map(IntExpr::abs, i64::checked_abs),
            8 => a.with(&b, |a, b| a.min(b), |a, b| Some(a.min(b))),
            9 => a.with(&b, |a, b| maximum([a, b, &1.into()]), |a, b| Some(a.max(b).max(1))),
            10 => a.with(
                &b,
                |a, b| element([a.clone(), 5.into(), -a], b),
                |a, b| [a, 5, -a].get(usize::try_from(b).ok()?).copied(),
            ),
            11 => a.with(&b, |a, b| count([a, b], 1), |a, b| Some(i64::from(a == 1) + i64::from(b == 1))),
            12 => a.with(&b, |a, b| nvalue([a, b]), |a, b| Some(1 + i64::from(a != b))),
            13 => a.with(&b, |a, b| arg_min([a, b]), |a, b| Some((b < a).into())),
            14 => self.set(depth - 1).map(SetExpr::size, |set| Some(set.len() as i64)),
            _ => self.constraint(depth - 1).map(|c| c.into(), |holds| Some(holds.into())),
        };
        self.ints.push(drawn.clone());
        drawn
    }

    fn set(&mut self, depth: u32) -> Drawn<SetExpr, Set> {
        if depth == 0 {
            let elements = Vec::from_iter((-1..=2).filter(|_| self.random.bool()));
            let constant =
                Drawn(elements.clone().into(), vec![Some(Set::from_iter(elements)); self.points.len()]);
            return if self.random.bool() {
                constant
            } else {
                self.random.choice(&self.sets).unwrap().clone()
            };
        }
        let (a, b) = (self.set(depth - 1), self.set(0));
        let drawn = match self.random.u8(..5) {
            0 => a.with(&b, |a, b| a | b, |a, b| Some(&a | &b)),
            1 => a.with(&b, |a, b| a & b, |a, b| Some(&a & &b)),
            2 => a.with(&b, |a, b| a - b, |a, b| Some(&a - &b)),
            3 => a.with(&b, |a, b| a ^ b, |a, b| Some(&a ^ &b)),
            _ => a.with(&b, |a, b| [a.clone(), b.clone()], |a, b| Some([a, b])).with(
                &self.int(0),
                |array, index| set_element(array, index),
                |array, index| array.get(usize::try_from(index).ok()?).cloned(),
            ),
        };
        self.sets.push(drawn.clone());
        drawn
    }

    fn constraint(&mut self, depth: u32) -> Drawn<Constraint, bool> {
        if depth == 0 {
            return self.random.choice(&self.constraints).unwrap().clone();
        }
        let (kind, lower) = (self.random.u8(..21), self.random.u32(..depth));
        let drawn = if kind < 8 {
            let (a, b) = (self.int(depth - 1), self.int(lower));
            match kind {
                0 => a.with(&b, |a, b| a.eq(b), |a, b| Some(a == b)),
                1 => a.with(&b, |a, b| a.ne(b), |a, b| Some(a != b)),
                2 => a.with(&b, |a, b| a.le(b), |a, b| Some(a <= b)),
                3 => a.with(&b, |a, b| a.lt(b), |a, b| Some(a < b)),
                4 => a.with(&b, |a, b| a.ge(b), |a, b| Some(a >= b)),
                5 => a.with(&b, |a, b| a.gt(b), |a, b| Some(a > b)),
                6 => a.with(&b, |a, b| lex_less([a, b], [1, 0]), |a, b| Some([a, b] < [1, 0])),
                _ => {
                    let rows = [[0, 0], [1, 0], [0, 1], [2, 4]];
                    a.with(&b, |a, b| table([a, b], rows), |a, b| Some(rows.contains(&[a, b])))
                }
            }
        } else if kind < 13 {
            let (a, b) = (self.set(depth - 1), self.set(lower));
            match kind {
                8 => a.with(&b, |a, b| a.eq(b), |a, b| Some(a == b)),
                9 => a.with(&b, |a, b| a.ne(b), |a, b| Some(a != b)),
                10 => a.with(&b, |a, b| a.is_subset(b), |a, b| Some(a.is_subset(&b))),
                11 => a.with(&b, |a, b| a.lex_less(b), |a, b| Some(a < b)),
                _ => b.with(&self.int(lower), |set, x| set.contains(x), |set, x| Some(set.contains(&x))),
            }
        } else {
            let (a, b) = (self.constraint(depth - 1), self.constraint(lower));
            match kind {
                13 => a.with(&b, |a, b| a.and(b), |a, b| Some(a && b)),
                14 | 15 => a.with(&b, |a, b| a.or(b), |a, b| Some(a || b)),
                16 => a.with(&b, |a, b| a.implies(b), |a, b| Some(!a || b)),
                17 => a.with(&b, |a, b| a.iff(b), |a, b| Some(a == b)),
                18 => a.map(|a| a.or(false).and(true).iff(true), Some),
                _ => a.map(|a| !a, |a| Some(!a)),
            }
        };
        let drawn = Drawn(drawn.0, drawn.1.into_iter().map(|holds| Some(holds == Some(true))).collect());
        self.constraints.push(drawn.clone());
        drawn
    }

    fn solutions(&self, seed: u64) -> Vec<usize> {
        let place = |solution: Result<choco::Solution, Error>| {
            let values = solution.unwrap().values(&self.vars).unwrap();
            self.points.iter().position(|point| *point == values).unwrap()
        };
        let mut places: Vec<_> =
            self.problem.solver().options(options(seed)).solutions().unwrap().map(place).collect();
        places.sort_unstable();
        places
    }
}

fn places(truths: &[Option<bool>], wanted: bool) -> Vec<usize> {
    (0..truths.len()).filter(|&at| truths[at] == Some(wanted)).collect()
}

#[test]
fn a_constraint_and_its_opposite_have_the_solutions_of_direct_evaluation() {
    let mut informative = 0;
    for seed in 0..1500 {
        let mut case = Case::new(seed);
        let Drawn(constraint, truths) = case.constraint(2 + seed as u32 % 3);
        for (constraint, wanted) in [(constraint.opposite().unwrap(), false), (constraint, true)] {
            let id = case.problem.post(constraint).unwrap();
            assert_eq!(case.solutions(seed), places(&truths, wanted), "seed {seed}, {wanted}");
            case.problem.remove(id).unwrap();
        }
        informative += u32::from(truths.contains(&Some(true)) && truths.contains(&Some(false)));
    }
    assert!(informative > 600, "only {informative} constraints were neither always nor never true");
}

#[test]
fn the_feasibility_check_agrees_with_direct_evaluation() {
    for seed in 0..400 {
        let mut case = Case::new(seed);
        let Drawn(constraint, truths) = case.constraint(3);
        for at in [(); 5].map(|()| case.random.usize(..truths.len())) {
            let value =
                |var| case.points[at][case.vars.iter().position(|&known| known == var).unwrap()].clone();
            let holds = constraint.holds(constraint.vars().into_iter().map(value));
            assert_eq!(holds.ok(), truths[at], "seed {seed}");
        }
    }
}

#[test]
fn entailment_is_sound_and_decides_once_all_is_fixed() {
    let mut decided_early = 0;
    for seed in 0..300 {
        let mut case = Case::new(seed);
        let Drawn(constraint, truths) = case.constraint(2 + seed as u32 % 2);
        let (mut explorer, goal) =
            (case.problem.propagate().unwrap(), case.random.choice(&case.points).unwrap());
        for (fixed, pair) in (1..).zip(case.vars.iter().zip(goal)) {
            let facts = match pair {
                (Var::Int(x), Value::Int(value)) => vec![x.eq(value)],
                (Var::Bool(b), Value::Bool(value)) => vec![if *value { b.into() } else { !b }],
                (Var::Set(s), Value::Set(set)) => {
                    [0, 2].map(|e| if set.contains(&e) { s.contains(e) } else { !s.contains(e) }).into()
                }
                _ => unreachable!(),
            };
            facts.into_iter().for_each(|fact| explorer.restrict(fact).unwrap());
            let verdict = constraint.entailment(&explorer).unwrap();
            let mut left = (0..truths.len()).filter(|&at| case.points[at][..fixed] == goal[..fixed]);
            assert!(verdict.is_none() && fixed < 4 || left.all(|at| truths[at] == verdict), "seed {seed}");
            decided_early += u32::from(fixed == 1 && verdict.is_some());
        }
    }
    assert!(decided_early > 30, "{decided_early}");
}

#[test]
fn optima_are_those_of_direct_evaluation_where_the_objective_is_defined() {
    for seed in 0..300 {
        let mut case = Case::new(seed);
        let (Drawn(objective, values), Drawn(constraint, truths)) = (case.int(3), case.constraint(2));
        let feasible = || places(&truths, true).into_iter().filter_map(|at| values[at]);
        let (solver, mut seen) =
            (case.problem.solver().options(options(seed)).assume(constraint), Vec::new());
        let least = solver.minimize(&objective, |_, statistics| {
            seen.push(statistics.objective);
            ControlFlow::Continue(())
        });
        let (least, most) =
            (least.unwrap(), solver.maximize(&objective, |_, _| ControlFlow::Continue(())).unwrap());
        assert_eq!(least.statistics.objective, feasible().min(), "seed {seed}");
        assert_eq!(most.statistics.objective, feasible().max(), "seed {seed}");
        assert_eq!(least.status, if seen.is_empty() { Status::Unsatisfiable } else { Status::Complete });
        assert!(seen.is_sorted_by(|a, b| a > b));
    }
}

#[test]
fn depth_and_sharing_cost_no_stack_and_no_doubling() -> Result<(), Error> {
    let mut p = Problem::new();
    let (x, b) = (p.int_var("x", 0..=9)?, p.bool_var("b"));
    let long = (0..50_000).fold(IntExpr::from(0), |sum, _| sum + x);
    let deep = (0..10_000).fold(Constraint::from(b), |inner, _| x.ge(0).iff(inner));
    let doubled = (0..40).fold(IntExpr::from(x), |half, _| &half + &half);
    let shared = (0..100).fold(x.ge(1), |inner, _| inner.or(&inner).and(&inner));
    p.post(Constraint::all([long.eq(150_000), deep, doubled.eq(3 << 40), shared]))?;
    assert_eq!(p.solve()?.unwrap().to_string(), "x = 3, b = true");
    Ok(())
}
