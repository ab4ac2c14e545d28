//! Makes a run end at its first decisions, so that the whole process measures loading.
//!
//! Solvers differ in what their `initTime` includes and in when they look at the clock, so neither can be
//! compared. Instead the FlatZinc gets a few new Booleans, which are searched first, and a clause against
//! each of their assignments. Propagation and probing see nothing wrong. So a solver reads, presolves, posts
//! and propagates the whole model, and then refutes it in a few dozen trivial nodes.

use anyhow::{Context, Result};

use crate::results::{Run, Status};

const BOOLEANS: usize = 5;

/// MiniZinc writes one item a line: the variables, then the constraints, then the solve item.
pub fn add_dead_end(fzn: &str) -> Result<String> {
    let start_of = |item: &str| {
        fzn.starts_with(item).then_some(0).or_else(|| fzn.find(&format!("\n{item}")).map(|at| at + 1))
    };
    let solve = start_of("solve ").context("the FlatZinc has no solve item")?;
    let constraints = start_of("constraint ").unwrap_or(solve);
    let names = |chosen: usize| {
        let chosen = (0..BOOLEANS).filter(|bit| chosen >> bit & 1 == 1);
        chosen.map(|bit| format!("X_DEAD_END_{bit}_")).collect::<Vec<_>>().join(",")
    };
    let mut text = fzn[..constraints].to_owned();
    text.extend((0..BOOLEANS).map(|bit| format!("var bool: {};\n", names(1 << bit))));
    text += &fzn[constraints..solve];
    text.extend(
        (0..1 << BOOLEANS)
            .map(|set| format!("constraint bool_clause([{}],[{}]);\n", names(set), names(!set))),
    );
    text += &format!("solve :: bool_search([{}],input_order,indomain_min,complete)", names(!0));
    Ok(text + &fzn[solve + "solve".len()..])
}

/// Why the run's time is not that of its first decision, if it ended in some other way than intended.
pub fn flaw(run: &Run) -> Option<&'static str> {
    let count = |name| run.statistics.get(name).and_then(|count: &String| count.parse::<u64>().ok());
    match count("nodes") {
        _ if run.status != Status::Unsatisfiable => None,
        None => Some("does not count its nodes"),
        // Some solvers count the root.
        Some(0 | 1) => Some("ends before any decision"),
        Some(nodes) if nodes > 4 << BOOLEANS => Some("does not start with the added search annotation"),
        Some(_) => None,
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::results::tests::run;

    #[test]
    fn the_dead_end_is_searched_first_and_the_items_stay_in_order() {
        let text = add_dead_end("var 1..3: x;\nconstraint int_ne(x,2);\nsolve :: a minimize x;\n").unwrap();
        let lines: Vec<_> = text.lines().collect();
        assert_eq!(lines[..2], ["var 1..3: x;", "var bool: X_DEAD_END_0_;"]);
        assert_eq!(lines[1 + BOOLEANS], "constraint int_ne(x,2);");
        let clauses: HashSet<_> = lines.iter().filter(|line| line.contains("bool_clause")).collect();
        assert_eq!(clauses.len(), 1 << BOOLEANS);
        assert!(clauses.iter().all(|clause| clause.matches("X_DEAD_END").count() == BOOLEANS));
        assert!(lines[lines.len() - 1].starts_with("solve :: bool_search([X_DEAD_END_0_,"));
        assert!(text.ends_with("complete) :: a minimize x;\n"));
        assert!(add_dead_end("solve  satisfy;\n").unwrap().starts_with("var bool"));
    }

    #[test]
    fn a_refutation_with_too_few_or_too_many_nodes_measures_nothing() {
        let is_flawed = |nodes: &str| {
            let statistics = [("nodes".into(), nodes.into())].into();
            flaw(&Run { statistics, ..run(Status::Unsatisfiable, None, 1.0) }).is_some()
        };
        assert_eq!(["0", "30", "5000", ""].map(is_flawed), [true, false, true, true]);
    }
}
