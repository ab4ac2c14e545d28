//! Models solved through the `minizinc` on the path. `tests/run` installs one.

use std::fs;
use std::process::Command;

use crate::registration::register;
use crate::support::{Run, sorted};

pub fn minizinc(flags: &[&str], model: &str) -> Run {
    let folder = tempfile::Builder::new().prefix("choco é ").tempdir().unwrap();
    register(folder.path()).clean();
    let path = folder.path().join("model.mzn");
    fs::write(&path, model).unwrap();
    let mut command = Command::new("minizinc");
    // With a home of its own, MiniZinc cannot pick up a choco that the user has registered.
    command.env("MZN_SOLVER_PATH", folder.path()).env("HOME", folder.path());
    let output = command.args(["--solver", "choco"]).args(flags).arg(path).output();
    output.expect("cannot run `minizinc`; `tests/run` installs it").into()
}

/// Every solution of a model whose output is one line.
pub fn all_solutions(model: &str) -> Vec<String> {
    let out = minizinc(&["-a"], model).clean();
    let solutions = out.strip_suffix("==========\n").unwrap_or_else(|| panic!("not complete: {out}"));
    sorted(solutions.split_terminator("\n----------\n").map(String::from).collect())
}

#[test]
fn eight_queens_have_92_solutions() {
    let model = r#"include "all_different.mzn";
        array [1..8] of var 1..8: q;
        constraint all_different(q);
        constraint all_different([q[i] + i | i in 1..8]) /\ all_different([q[i] - i | i in 1..8]);
        output [show(q)];"#;
    assert_eq!(all_solutions(model).len(), 92);
}

#[test]
fn every_flag_is_passed_on() {
    let ruler = include_str!("../../examples/ruler.mzn");
    for flags in [&[][..], &["-f", "-r", "3", "-p", "2"], &["--no-learning", "-t", "600000"], &["-i"]] {
        let out = minizinc(flags, ruler).clean();
        assert!(out.ends_with(", 25];\n----------\n==========\n"), "{flags:?}: {out}");
    }
    let out = minizinc(&["-s", "--no-learning"], ruler).clean();
    assert!(out.contains("%%%mzn-stat: objective=25\n") && out.contains("%%%mzn-stat: nogoods=0\n"), "{out}");
    assert!(minizinc(&["--verbose-solving"], ruler).err.contains(" 25 "));
    assert_eq!(minizinc(&["-n", "2"], "var 1..5: x;").clean().matches("----------").count(), 2);
}

#[test]
fn arrays_are_indexed_from_anywhere_in_one_or_two_dimensions() {
    let model = r#"var -9..9: i; var -9..9: row; var -9..9: column; var 7..8: x;
        array [-1..1] of var int: line = array1d(-1..1, [5, x, 6]);
        array [2..3, 0..2] of var int: grid = array2d(2..3, 0..2, [1, 6, x, 5, 2, 3]);
        constraint line[i] = grid[row, column];
        output ["\(i) \(row) \(column)"];"#;
    assert_eq!(all_solutions(model), ["-1 3 0", "0 2 2", "1 2 1"]);
}

#[test]
fn the_library_keeps_native_builtins_whole() {
    let model = "array [1..3] of var -2..2: x; var set of 1..2: s;
        constraint max(x) - min(x) = pow(x[1], 3);
        constraint x[1] < x[2] \\/ x[3] in s;";
    let flat = minizinc(&["-c", "--output-fzn-to-stdout", "--no-output-ozn"], model).clean();
    for predicate in
        ["array_int_maximum", "array_int_minimum", "int_pow_fixed", "int_lin_le_imp", "set_in_imp"]
    {
        assert!(flat.contains(&format!("constraint {predicate}(")), "no {predicate} in {flat}");
    }
}

#[test]
fn conditions_mean_the_same_in_every_context() {
    type Meaning = fn(i64, i64, bool, bool) -> bool;
    let conditions: [(&str, Meaning); 11] = [
        ("x = 1", |x, _, _, _| x == 1),
        ("x != y", |x, y, _, _| x != y),
        ("2 * x + y <= 1", |x, y, _, _| 2 * x + y <= 1),
        ("x in {-1, 2}", |x, _, _, _| x == -1 || x == 2),
        ("x div y = 1", |x, y, _, _| y != 0 && x / y == 1),
        ("a xor b", |_, _, a, b| a != b),
        ("a < b", |_, _, a, b| !a & b),
        ("a /\\ x > y", |x, y, a, _| a && x > y),
        ("a <-> (b \\/ x < 0)", |x, _, a, b| a == (b || x < 0)),
        ("xorall([a, b, x > 0])", |x, _, a, b| a ^ b ^ (x > 0)),
        ("iffall([a, b, x > 0])", |x, _, a, b| !(a ^ b ^ (x > 0))),
    ];
    type Context = fn(bool, bool) -> bool;
    let contexts: [(&str, Context); 3] =
        [("\\/", |p, q| p || q), ("->", |p, q| !p || q), ("<->", |p, q| p == q)];
    for (condition, meaning) in conditions {
        for (connective, combine) in contexts {
            let model = format!(
                r#"var -1..2: x; var -1..2: y; var bool: a; var bool: b;
                constraint ({condition}) {connective} y = 2; output ["\(x) \(y) \(a) \(b)"];"#
            );
            let cases = (0..64).map(|n| (n % 4 - 1, n / 4 % 4 - 1, n & 16 != 0, n & 32 != 0));
            let holding = cases.filter(|&(x, y, a, b)| combine(meaning(x, y, a, b), y == 2));
            let expected = sorted(holding.map(|(x, y, a, b)| format!("{x} {y} {a} {b}")).collect());
            assert_eq!(all_solutions(&model), expected, "{model}");
        }
    }
}

#[test]
fn set_variables_reach_the_output() {
    let model = "var set of 1..4: s; constraint card(s) = 2 /\\ 1 in s /\\ not (3 in s); output [show([e | e in fix(s)])];";
    assert_eq!(all_solutions(model), ["[1, 2]", "[1, 4]"]);
}

#[test]
fn an_impossible_model_is_unsatisfiable() {
    let model = "array [1..3] of var 1..2: x; constraint forall (i, j in 1..3 where i < j) (x[i] != x[j]);";
    assert_eq!(minizinc(&[], model).clean(), "=====UNSATISFIABLE=====\n");
}

#[test]
fn floats_mix_with_integers() {
    let model =
        "var 1..9: n; var 0.0..1.0: share; constraint share * n = 0.75 /\\ n > 2; solve maximize share;";
    assert_eq!(minizinc(&[], model).clean(), "n = 3;\nshare = 0.25;\n----------\n==========\n");
}

#[test]
fn the_standard_library_will_do() {
    let out = minizinc(&["-G", "std"], include_str!("../../examples/ruler.mzn")).clean();
    assert!(out.ends_with(", 25];\n----------\n==========\n"), "{out}");
}
