//! Assumptions, and search that the model steers at restarts.

use choco::flatzinc::Model;

use crate::support::{options, run};

#[test]
fn a_core_is_printed_before_the_verdict() {
    let model = |assumed: &str| {
        format!(
            "var 1..9: x :: output_var; var bool: low; var bool: odd; var bool: high;
            constraint int_le_imp(x, 3, low); constraint set_in_imp(x, {{3,5}}, odd); constraint int_le_imp(6, x, high);
            constraint fzn_assume([{assumed}]); solve satisfy;"
        )
    };
    assert_eq!(run(&[], &model("low, odd")).clean(), "x = 3;\n----------\n");
    assert_eq!(
        run(&[], &model("low, high, low")).clean(),
        "%%%mzn-core: [low, high]\n=====UNSATISFIABLE=====\n"
    );
    assert_eq!(run(&[], &model("odd, false")).clean(), "%%%mzn-core: [false]\n=====UNSATISFIABLE=====\n");
}

#[test]
fn cores_of_random_clauses_are_minimal() {
    let mut cores = 0;
    for seed in 0..200 {
        let mut random = fastrand::Rng::with_seed(seed);
        let clauses: Vec<[(u32, bool); 2]> =
            (0..14).map(|_| [(); 2].map(|()| (random.u32(..4), random.bool()))).collect();
        let is_possible = |chosen: &[usize]| {
            (0..16).any(|bits| {
                chosen.iter().all(|&at| clauses[at].iter().any(|&(x, sign)| (bits >> x & 1 == 1) == sign))
            })
        };
        let mut text = "array [1..4] of var bool: x;".to_string();
        for (at, clause) in clauses.iter().enumerate() {
            let [yes, no] = [true, false].map(|sign| {
                clause
                    .iter()
                    .filter(|literal| literal.1 == sign)
                    .map(|literal| format!("x[{}],", literal.0 + 1))
                    .collect::<String>()
            });
            text += &format!(
                "var bool: a{at}; constraint bool_clause_imp([{yes}], [{no}], a{at}); constraint fzn_assume([a{at}]);"
            );
        }
        let model = Model::read((text + "solve satisfy;").as_bytes()).unwrap();
        let Some(names) = model.core(&options(seed % 2 == 0)) else {
            assert!(is_possible(&Vec::from_iter(0..clauses.len())), "seed {seed}");
            continue;
        };
        let core: Vec<usize> = names.iter().map(|name| name[1..].parse().unwrap()).collect();
        assert!(!is_possible(&core), "seed {seed}");
        assert!(
            (0..core.len()).all(|at| is_possible(&[&core[..at], &core[at + 1..]].concat())),
            "seed {seed}"
        );
        cores += 1;
    }
    assert!(cores > 50, "only {cores} cores");
}

#[test]
fn each_run_sees_the_last_solution_until_the_model_is_complete() {
    let model = "var 1..5: status :: output_var; var 0..9: x :: output_var; var 0..9: before; var bool: later; var bool: done;
        constraint fzn_on_restart_status(status); constraint fzn_on_restart_sol_int(x, before);
        constraint int_ne_reif(status, 1, later); constraint int_lin_eq_imp([1, -1], [x, before], 2, later);
        constraint int_le_reif(4, x, done); constraint fzn_on_restart_complete(done);
        solve :: int_search([x], input_order, indomain_min, complete) satisfy;";
    for flags in [&["-a"][..], &["-a", "--no-learning"]] {
        let expected =
            [(1, 0), (4, 2), (4, 4)].map(|(status, x)| format!("status = {status};\nx = {x};\n----------\n"));
        assert_eq!(run(flags, model).clean(), expected.concat() + "==========\n");
    }
}

#[test]
fn a_last_value_outlives_a_run_that_fails() {
    let model = "var 1..5: status :: output_var; var 0..9: count :: output_var; var 0..9: before;
        var bool: first; var bool: later; var bool: late; var bool: a;
        constraint fzn_on_restart_status(status); constraint fzn_on_restart_last_val_int(count, before);
        constraint int_eq_reif(status, 1, first); constraint bool_not(first, later);
        constraint int_eq_imp(count, 0, first); constraint int_lin_eq_imp([1, -1], [count, before], 1, later);
        constraint int_le_reif(3, count, late); var bool: b;
        constraint bool_clause([late, a, b], []); constraint bool_clause([late, a], [b]);
        constraint bool_clause([late, b], [a]); constraint bool_clause([late], [a, b]); solve satisfy;";
    assert_eq!(run(&[], model).clean(), "status = 3;\ncount = 3;\n----------\n");
}

#[test]
fn random_values_cover_their_range() {
    let model = "var 0..9: n :: output_var; var float: f :: output_var;
        constraint fzn_on_restart_uniform_int(2, 4, n); constraint fzn_on_restart_uniform_float(7.0, 8.0, f); solve satisfy;";
    let out = run(&["-n", "40"], model).clean();
    let counts = ["n = 2;", "n = 3;", "n = 4;"].map(|line| out.matches(line).count());
    assert!(
        counts.iter().sum::<usize>() == 40 && !counts.contains(&0) && out.matches("f = 7.").count() == 40,
        "{out}"
    );
}
