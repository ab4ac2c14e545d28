//! Models over the distinct constraints.

use choco::Options;

use crate::check;
use crate::compare::solutions;
use crate::draw::{Draw, array_from, matrix_from};
use crate::minizinc::{Compiler, Library, version};

fn annotation(draw: &mut Draw) -> &'static str {
    draw.pick(&["", "", " :: bounds", " :: domain"])
}

/// An array indexed from `first`, over the `width` values from `from` and now and then one more.
fn indices(draw: &mut Draw, (first, length): (i64, usize), (from, width): (i64, usize)) -> String {
    let last = from + width.max(1) as i64 - i64::from(!draw.one_in(3));
    array_from(first, &draw.ints(length, from..=last))
}

#[test]
fn all_different() {
    check(&["fzn_all_different_int"], 8, |draw| {
        draw.include("all_different");
        let length = draw.length(4);
        let xs = draw.ints(length, -1..=3);
        let call = format!("all_different({}){}", draw.array(&xs), annotation(draw));
        draw.in_any_context(&call)
    });
}

#[test]
fn all_different_except() {
    check(&["fzn_alldifferent_except"], 10, |draw| {
        draw.include("alldifferent_except");
        draw.include("alldifferent_except_0");
        let length = draw.length(4);
        let xs = draw.ints(length, -1..=2);
        let (xs, except) = (draw.array(&xs), draw.set(-1..=2));
        let calls = [format!("alldifferent_except({xs}, {except})"), format!("alldifferent_except_0({xs})")];
        let call = draw.in_turn(&calls) + annotation(draw);
        draw.in_any_context(&call)
    });
}

#[test]
fn inverse() {
    check(&["fzn_inverse"], 12, |draw| {
        draw.include("inverse");
        let f = (draw.first_index(), draw.length(3));
        let g = (draw.first_index(), if draw.one_in(6) { draw.length(3) } else { f.1 });
        let call = format!("inverse({}, {})", indices(draw, f, g), indices(draw, g, f));
        draw.in_any_context(&call)
    });
}

/// The standard library cannot reify these.
fn tour(name: &str, draw: &mut Draw) -> String {
    draw.include(name);
    // The library of 2.6 is undefined on an empty graph.
    let nodes = (draw.first_index(), draw.length(5).max(usize::from(version() < (2, 9))));
    format!("{name}({})", indices(draw, nodes, nodes))
}

#[test]
fn circuit() {
    check(&["fzn_circuit"], 10, |draw| tour("circuit", draw));
}

#[test]
fn subcircuit() {
    check(&["fzn_subcircuit"], 10, |draw| tour("subcircuit", draw));
}

/// The standard library has no such constraint, so it is compared with its definition.
#[test]
fn min_weight_all_different() {
    let (compiler, mut satisfiable) = (Compiler::new(), 0);
    for number in 0..8 {
        let mut draw = Draw::new(&["choco"], number);
        draw.include("choco");
        let (rows, columns) =
            ((draw.first_index(), draw.length(3)), (draw.first_index(), draw.length(4).max(1)));
        let (xs, weights) = (indices(&mut draw, rows, columns), draw.constants(rows.1 * columns.1, -2..=3));
        draw.item(&format!("array [int] of var int: xs = {xs}"));
        draw.item(&format!("array [int, int] of int: w = {}", matrix_from(rows, columns, &weights)));
        let (cost, context) = (draw.var("-3..5"), draw.in_any_context("CALL"));
        let model = draw.into_model(&context);
        let solve = |call: String| {
            let model = model.replace("CALL", &call);
            let (flat, _) =
                compiler.flatten(&model, Library::Ours).unwrap_or_else(|why| panic!("{model}{why}"));
            solutions(&flat, &Options::default(), &model)
        };
        let expected =
            solve(format!("all_different(xs) /\\ {cost} = sum (i in index_set(xs)) (w[i, xs[i]])"));
        assert_eq!(solve(format!("choco_min_weight_all_different(xs, w, {cost})")), expected, "{model}");
        satisfiable += usize::from(!expected.is_empty());
    }
    assert!(satisfiable > 0);
}
