//! `--explain`.

use std::sync::atomic::Ordering;

use choco::Options;
use choco::flatzinc::Model;

use crate::support::{run, solutions};

#[test]
fn a_conflict_goes_by_the_modellers_names_and_lines_in_both_formats() {
    let text = r#"var 1..5: x; var 1..5: y;
        constraint int_lt(x, y) :: mzn_constraint_name("say \"less\"");
        constraint int_ne(x, 3);
        constraint int_lt(y, x) :: mzn_path("/models/order.mzn|12|1|12|9|bin|'<';std/a.mzn|1|1|1|1|ca|b;");
        solve satisfy;"#;
    let json = r#"{"variables": {"x": {"type": "int", "domain": [[1, 5]]}, "y": {"type": "int", "domain": [[1, 5]]}},
        "constraints": [{"id": "int_lt", "args": ["x", "y"], "ann": [{"id": "mzn_constraint_name", "args": [{"string": "say \"less\""}]}]},
        {"id": "int_ne", "args": ["x", 3]},
        {"id": "int_lt", "args": ["y", "x"], "ann": [{"id": "mzn_path", "args": [{"string": "/models/order.mzn|12|1|12|9|bin|'<';"}]}]}],
        "arrays": {}, "output": [], "solve": {"method": "satisfy"}}"#;
    let expected = r#"% These constraints conflict, and none can be spared:
%   "say \"less\"": int_lt(x, y) at line 2
%   int_lt(y, x) at order.mzn:12
=====UNSATISFIABLE=====
"#;
    assert_eq!(run(&["--explain"], text).clean(), expected);
    assert_eq!(run(&["--explain"], json).clean(), expected);
    assert!(run(&["--explain"], "var 2..1: x; solve satisfy;").clean().starts_with("% The declarations"));
    assert_eq!(
        run(&["--explain"], "var 1..1: x :: output_var; solve satisfy;").clean(),
        "x = 1;\n----------\n"
    );
}

fn model(constraints: &[String]) -> String {
    let declarations = "var 1..3: a; var 1..3: b; var 1..3: c; var 1..3: d; var 1..3: e;";
    format!("{declarations}\n{}\nsolve satisfy;", constraints.join("\n"))
}

fn random_constraints(seed: u64) -> Vec<String> {
    let mut random = fastrand::Rng::with_seed(seed);
    let constraint = |_| {
        let mut vars = ["a", "b", "c", "d", "e"];
        random.shuffle(&mut vars);
        let predicate = ["int_ne", "int_ne", "int_le", "int_lt"][random.usize(..4)];
        format!("constraint {predicate}({}, {});", vars[0], vars[1])
    };
    (0..12).map(constraint).collect()
}

#[test]
fn a_conflict_has_no_solution_and_needs_every_member() {
    let mut conflicts = 0;
    for constraints in (0..40).map(random_constraints) {
        let read = Model::read_with_names(model(&constraints).as_bytes()).unwrap();
        let explanation = read.explain(&Options::default(), |_| {});
        assert_eq!(explanation.is_some(), solutions(model(&constraints)).is_empty());
        let Some(explanation) = explanation else { continue };
        let written = |text: &String| {
            constraints[text.rsplit(' ').next().unwrap().parse::<usize>().unwrap() - 2].clone()
        };
        let members = Vec::from_iter(explanation.constraints.iter().map(written));
        assert!(explanation.is_minimal && solutions(model(&members)).is_empty());
        for at in 0..members.len() {
            assert!(!solutions(model(&[&members[..at], &members[at + 1..]].concat())).is_empty());
        }
        conflicts += 1;
    }
    assert!((10..40).contains(&conflicts), "{conflicts}");
}

#[test]
fn a_search_that_is_cut_short_gives_its_smallest_conflict_and_says_so() {
    let mut constraints = vec!["constraint int_ne(c, d);".to_string(); 14];
    constraints.extend(["constraint int_lt(a, b);".into(), "constraint int_lt(b, a);".into()]);
    let (read, options) =
        (Model::read_with_names(model(&constraints).as_bytes()).unwrap(), Options::default());
    let explanation = read.explain(&options, |_| options.stop.store(true, Ordering::Relaxed)).unwrap();
    assert_eq!((explanation.constraints.len(), explanation.is_minimal), (8, false));
}
