//! Models over the extensional constraints.

use std::ops::ControlFlow;

use choco::Options;
use choco::flatzinc::Model;

use crate::compare::check;
use crate::draw::{Draw, array_from, list, matrix_from};
use crate::minizinc::{Compiler, Library, has};

fn table(draw: &mut Draw, first: i64, xs: &[String], cell: impl Fn(&mut Draw) -> String) -> String {
    draw.include("table");
    let rows = draw.rng.usize(1..=6);
    let cells: Vec<_> = (0..rows * xs.len()).map(|_| cell(draw)).collect();
    let cells = matrix_from((draw.first_index(), rows), (first, xs.len()), &cells);
    format!("table({}, {cells})", array_from(first, xs))
}

/// The arguments that all automata share: `xs, Q, S, d, q0, F`.
fn automaton(draw: &mut Draw, first_symbol: i64, cell: impl Fn(&mut Draw) -> String) -> String {
    let length = draw.rng.usize(1..=4);
    let xs = draw.ints(length, first_symbol..=first_symbol + 2);
    let symbols =
        if first_symbol == 1 { "2".to_owned() } else { format!("{first_symbol}..{}", first_symbol + 1) };
    let next: Vec<_> = (0..6).map(|_| cell(draw)).collect();
    let (next, start) = (matrix_from((1, 3), (first_symbol, 2), &next), draw.rng.i64(1..=3));
    let accepting = draw.pick(&["{2}", "{1, 3}", "2..3", "1..3"]);
    format!("{}, 3, {symbols}, {next}, {start}, {accepting}", draw.array(&xs))
}

fn state(draw: &mut Draw) -> String {
    draw.rng.i64(0..=3).to_string()
}

#[test]
fn tables() {
    check(&["fzn_table_int", "fzn_table_int_reif"], 14, |draw| {
        let arity = draw.rng.usize(1..=3);
        let xs = draw.ints(arity, -1..=1);
        let first = draw.first_index();
        let call = table(draw, first, &xs, |draw| draw.rng.i64(-1..=2).to_string());
        // The standard library gets a reified table wrong unless its columns start at 1.
        if first == 1 { draw.in_any_context(&call) } else { call }
    });
    check(&["fzn_table_bool"], 4, |draw| {
        let xs = draw.bools(3);
        let first = draw.first_index();
        table(draw, first, &xs, |draw| draw.rng.bool().to_string())
    });
}

/// Tests "fzn_table_bool_reif". The standard library refuses these, so the oracle is the definition,
/// in a model that must fail.
#[test]
fn reified_boolean_tables() {
    let model = "include \"table.mzn\"; array [0..1] of var 0..2: x; var bool: b; var bool: c;
        array [0..2] of var bool: xs = array1d(0..2, [x[0] != 1, c, x[1] > 0]);
        array [1..2, 0..2] of bool: t = array2d(1..2, 0..2, [true, false, true, false, false, true]);
        constraint b <-> table(xs, t);
        constraint b != exists (i in 1..2) (forall (j in 0..2) (xs[j] = t[i, j]));";
    let count = |model: &str| {
        let (flat, _) = Compiler::new().flatten(model, Library::Ours).unwrap();
        let mut count = 0;
        let outcome = Model::read(flat.as_bytes()).unwrap().solve(&Options::default(), |_, _| {
            count += 1;
            ControlFlow::Continue(())
        });
        outcome.unwrap();
        count
    };
    assert_eq!(count(model), 0);
    assert_eq!(count(&model.replace("b != exists", "b = exists")), 18);
}

#[test]
fn deterministic_automata() {
    let reifies = has("reified regular", (2, 10));
    check(&["fzn_regular", "fzn_regular_set", "fzn_regular_reif", "fzn_regular_set_reif"], 12, |draw| {
        draw.include("regular");
        let call = format!("regular({})", automaton(draw, draw.in_turn(&[1, -1, 1, 4]), state));
        if reifies { draw.in_any_context(&call) } else { call }
    });
}

#[test]
fn regular_expressions() {
    check(&["fzn_regular"], 2, |draw| {
        draw.include("regular_regexp");
        let xs: Vec<_> = (0..4).map(|_| draw.var("1..3")).collect();
        format!("regular([{}], \"{}\")", list(&xs), draw.in_turn(&["1* (2|3)+ 1?", ". [^2]{2} 3*"]))
    });
}

#[test]
fn nondeterministic_automata() {
    check(&["fzn_regular_nfa", "fzn_regular_nfa_set"], 6, |draw| {
        draw.include("regular_nfa");
        format!("regular_nfa({})", automaton(draw, draw.in_turn(&[1, -1]), |draw| draw.set(1..=3)))
    });
}

#[test]
fn automata_with_costs() {
    check(&["fzn_cost_regular"], 6, |draw| {
        draw.include("cost_regular");
        let (automaton, costs) = (automaton(draw, 1, state), draw.constants(6, -1..=2));
        format!("cost_regular({automaton}, {}, {})", matrix_from((1, 3), (1, 2), &costs), draw.int(-2..=5))
    });
}

#[test]
fn decision_diagrams() {
    check(&["fzn_mdd"], 6, |draw| {
        draw.include("mdd");
        let xs = draw.ints(3, 0..=3);
        let halves = [["{0}", "{1}", "0..1"], ["{2}", "{3}", "2..3"]];
        let labels: Vec<_> = (0..8).map(|edge| draw.pick(&halves[edge % 2])).collect();
        let edges = format!("8, [1, 1, 2, 2, 3, 3, 4, 5], [{}], [2, 3, 4, 5, 5, 4, 0, 0]", list(&labels));
        let call = format!("mdd([{}], 5, [1, 2, 2, 3, 3], {edges})", list(&xs));
        draw.in_any_context(&call)
    });
}
