//! Each fault in a file gets an error with its place and its cause.

use choco::flatzinc::{Model, ReadError};

const PREAMBLE: &str = "var 1..3: x; var bool: b;\narray [1..2] of var int: xs = [x, 2];\n";

#[track_caller]
pub fn refusal(text: impl AsRef<[u8]>) -> (u64, u64, String) {
    match Model::read(text.as_ref()) {
        Err(ReadError::Invalid { line, column, cause, .. }) => (line, column, cause),
        other => panic!("{other:?} for {}", String::from_utf8_lossy(text.as_ref())),
    }
}

#[test]
fn a_bad_item_is_named_with_its_line() {
    let deep = format!("solve :: a({}) satisfy;", "[".repeat(100_000));
    let cases = [
        ("constraint int_le(x, y);", "`y` is not declared"),
        ("var bool: x;", "`x` is declared twice"),
        ("constraint int_le(x);", "`int_le` takes 2 arguments, not 1"),
        ("constraint int_le_reif(x, 1);", "`int_le_reif` takes 3 arguments, not 2"),
        ("constraint int_le(x, b);", "`int_le`: argument 2 must be an integer, not a Boolean"),
        ("constraint int_le_imp(x, 1, x);", "`int_le_imp`: argument 3 must be a Boolean"),
        ("constraint bool_clause(xs, []);", "argument 1 has at index 1 an element that must be a Boolean"),
        ("constraint int_lin_le(xs, xs, 1);", "must be an integer constant"),
        ("constraint int_lin_le([1], xs, 1);", "arguments 1 and 2 must be equally long"),
        ("constraint array_bool_or([b, x], b);", "must be of one type"),
        ("constraint array_int_maximum(x, []);", "argument 2 must not be empty"),
        ("constraint int_le(xs[3], 1);", "`xs[3]` is outside"),
        ("constraint int_le(x[1], 1);", "`x` must be an array"),
        (
            "constraint gecode_circuit(1, xs);",
            "unknown predicate `gecode_circuit`; if the model was compiled for",
        ),
        ("constraint int_times_reif(x, x, x, b);", "unknown predicate"),
        ("constraint float_le(x, 2.0);", "argument 1 must be a float, not an integer variable"),
        ("var 0.0..1.0: f; constraint int_le(f, 1);", "must be an integer, not a float variable"),
        ("float: f = 1e999;", "fits in 64 bits"),
        ("var bool: c = 3;", "`c` must be a Boolean"),
        ("int: n;", "`n` is a parameter with no value"),
        ("array [1..3] of int: a = [1, 2];", "`a` is declared with 3 elements, but is given 2"),
        ("array [1..1] of var int: a :: output_array([1..2]) = [x];", "describes 2 elements"),
        ("solve minimize xs;", "the objective must be an integer"),
        ("solve satisfy; solve satisfy;", "second solve item"),
        ("solve :: int_search(zs, input_order, indomain_min, complete) satisfy;", "`zs` is not declared"),
        ("var bool: c :: a(\"open);", "no closing quote"),
        ("var bool: c :: a(1;", "lacks its `)`"),
        ("constraint x > 2;", "minizinc --solver choco"),
        ("include \"globals.mzn\";", "minizinc --solver choco"),
        ("var 0..4611686018427387905: y;", "`y` holds 4611686018427387905, which is outside"),
        ("var int: y = -4611686018427387905;", "`y` holds -4611686018427387905"),
        ("constraint int_le(x, 4611686018427387905);", "argument 2 holds"),
        ("int: n = 9223372036854775808;", "fits in 64 bits"),
        ("var int: y; constraint int_lin_le([4611686018427387904], [y], 0);", "could pass 2^120"),
        ("var set of int: s;", "`s` is a set variable, and needs a finite set"),
        ("var set of 1..4000000000: s;", "past the limit of 1000000"),
        ("constraint set_card(1..4000000000, x);", "past the limit of 1000000"),
        ("array [1..4000000000] of var int: a;", "past the limit of 1000000"),
        ("array [1..1000000] of var set of 1..1000000: a;", "past the limit of 50000000"),
        (&deep, "nest more than 200 deep"),
    ];
    for (item, expected) in cases {
        let (line, _, cause) = refusal(format!("{PREAMBLE}{item}\nsolve satisfy;"));
        assert!(line == 3 && cause.contains(expected), "line {line}: {cause}; expected {expected}");
    }
}

#[test]
fn a_bad_call_of_a_global_is_named_with_its_line() {
    let cases = [
        ("choco_count_exactly(xs, x, 1)", "argument 2 must be an integer constant"),
        ("choco_global_cardinality(xs, [1], xs)", "arguments 2 and 3 must be equally long"),
        ("choco_bin_packing(xs, 1, xs, [1])", "arguments 3 and 4 must be equally long"),
        ("choco_all_different(xs, 1)", "argument 2 must be"),
        ("choco_circuit(xs)", "takes 2 arguments, not 1"),
        ("choco_weighted_matching(xs, 1, [1, 2, 3], x)", "a row for each of the 2 variables"),
        ("choco_table(xs, xs)", "must be an integer constant"),
        ("choco_table(xs, [1, 2, 3])", "argument 2 must hold rows of 2"),
        ("choco_regular(xs, 1..2, [1, 1, 1], 1, {1})", "argument 3 must hold rows of 2"),
        ("choco_arg_max(xs, 1, b)", "argument 3 must be an integer"),
        ("choco_lex_less(xs, [x])", "arguments 1 and 2 must be equally long"),
        ("choco_disjunctive(xs, xs, xs, true)", "must be a Boolean"),
        ("choco_cumulative(xs, xs, [b, b], [1], 2)", "must be equally long"),
        ("choco_diffn(xs, xs, xs, xs, b)", "argument 5 must be `true` or `false`"),
    ];
    for (call, expected) in cases {
        let (line, _, cause) = refusal(format!("{PREAMBLE}constraint {call};\nsolve satisfy;"));
        let name = format!("`{}`", call.split_once('(').unwrap().0);
        assert!(
            line == 3 && cause.contains(&name) && cause.contains(expected),
            "{call}, line {line}: {cause}"
        );
    }
}

#[test]
fn a_syntax_error_is_placed_within_its_item() {
    let (line, column, cause) =
        refusal("% note\r\nvar 1..3: x; constraint % why\n int_le(x,\n /* é */ 2) ? ;");
    assert_eq!((line, column), (4, 13), "{cause}");
    let (line, column, _) = refusal("var bool: a; var bool: a;");
    assert_eq!((line, column), (1, 24));
}

#[test]
fn an_error_points_at_the_offending_text() {
    for (item, offending) in [
        ("constraint int_lin_le([1, 1], [x, nobody], 2);", "nobody], 2);"),
        ("constraint int_le(x, b) :: domain;", "b) :: domain;"),
        ("constraint  other(x);", "other(x);"),
        (
            "solve :: int_search([x, zs], input_order, indomain_min) satisfy;",
            "zs], input_order, indomain_min) satisfy;",
        ),
        ("solve minimize xs;", "xs;"),
    ] {
        for ending in ["\n", "\r\n", "\r"] {
            let error = Model::read(format!("{PREAMBLE}{item}").replace('\n', ending).as_bytes())
                .unwrap_err()
                .to_string();
            let place = format!("line 3, column {}: ", item.len() - offending.len() + 1);
            assert!(error.starts_with(&place) && error.ends_with(&format!("\n    {offending}")), "{error}");
        }
    }
}

#[test]
fn other_kinds_of_file_are_told_apart() {
    assert!(refusal("").2.contains("no solve item"));
    assert!(refusal(PREAMBLE).2.contains("no solve item"));
    assert!(refusal("{\"variables\": {}}").2.contains("no solve item"));
    assert!(refusal(b"\x1f\x8b\x08\0\0").2.contains("not a text file"));
}

const SAMPLE: &str = "int: n = 0x2; % note\nvar {1,3}: x :: output_var :: p(\"s\\\"\"); var set of 1..n: s;
    array [1..2] of var int: a :: output_array([1..2]) = [x, -1]; /* c */
    constraint int_lin_le_reif([1, n], [a[1], x], 4, true) :: domain;
    solve :: seq_search([set_search([s], first_fail, indomain_min, complete)])
          :: restart_geometric(1.5e0, 9) minimize x;";

#[test]
fn a_file_cut_off_anywhere_is_refused() {
    assert!(Model::read(SAMPLE.as_bytes()).is_ok());
    for length in 0..SAMPLE.len() {
        refusal(&SAMPLE[..length]);
    }
}

#[test]
fn a_damaged_file_is_read_or_refused_at_one_of_its_lines() {
    const BYTES: &[u8] = b" ;:,.=-_()[]{}\"\\%/*\n019exs\xff\0";
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let mut text = SAMPLE.as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let start = random.usize(..text.len());
            let end = text.len().min(start + random.usize(..4));
            text.splice(start..end, (0..random.usize(..3)).map(|_| BYTES[random.usize(..BYTES.len())]));
        }
        if let Err(error) = Model::read(&text[..]) {
            let lines = 1..=text.split(|&byte| byte == b'\n').count() as u64;
            assert!(matches!(error, ReadError::Invalid { line, .. } if lines.contains(&line)), "{error}");
        }
    }
}
