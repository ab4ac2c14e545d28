//! A solver against itself under other flags: the `--vary` arguments, and their table.

use crate::results::{Results, Run};
use crate::score::Duel;

/// `--policy a b` stands for `--policy a` and `--policy b`, and a flag alone for itself.
pub fn expand(arguments: &[String]) -> Vec<String> {
    let mut variants = Vec::new();
    for argument in arguments {
        match argument.split_whitespace().collect::<Vec<_>>()[..] {
            [] => {}
            [flag] => variants.push(flag.to_owned()),
            [flag, ref values @ ..] => variants.extend(values.iter().map(|value| format!("{flag} {value}"))),
        }
    }
    variants
}

/// Each solver, and then its variants.
pub fn line_up(solvers: &[String], variants: &[String]) -> Vec<String> {
    let family = |solver: &String| {
        let varied = variants.iter().map(|flags| format!("{solver} {flags}"));
        [solver.clone()].into_iter().chain(varied).collect::<Vec<_>>()
    };
    solvers.iter().flat_map(family).collect()
}

/// In Markdown, a table for each solver that was varied.
pub fn tables(results: &Results, statistics: &[String]) -> String {
    let bases = (0..results.solvers.len()).step_by(results.variants.len() + 1);
    bases.map(|base| table(results, base, statistics)).collect::<Vec<_>>().join("\n")
}

fn table(results: &Results, base: usize, statistics: &[String]) -> String {
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let mut titles = vec![format!("`{}` with", results.solvers[base])];
    titles.extend(["Points", "Proved", "Both prove", "Time"].map(String::from));
    titles.extend(statistics.iter().map(|name| format!("`{name}`")));
    let mut text = line(titles.clone()) + &line(vec!["---".into(); titles.len()]);

    let flags = results.variants.iter().map(|flags| format!("`{flags}`"));
    for (solver, flags) in (base..).zip(["nothing more".into()].into_iter().chain(flags)) {
        let duel = Duel::between(results, solver, base);
        let proved = results.instances.iter().filter(|row| row.runs[solver].is_proved(results.time_limit));
        let times = |ratio: Option<f64>| ratio.map_or("-".into(), |ratio| format!("{ratio:.2} ×"));
        let mut cells = vec![
            flags,
            duel.percentage().map_or("-".into(), |share| format!("{share:.1}%")),
            proved.count().to_string(),
            duel.both_proved.len().to_string(),
            times(duel.time_ratio()),
        ];
        cells.extend(statistics.iter().map(|name| times(duel.mean_ratio(|run| statistic(run, name)))));
        text += &line(cells);
    }
    text
}

/// Nought has no logarithm, so it counts as one.
fn statistic(run: &Run, name: &str) -> Option<f64> {
    run.statistics.get(name)?.parse().ok().map(|value| if value == 0.0 { 1.0 } else { value })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::tests::{fixture, run};
    use crate::results::{Row, Status};

    #[test]
    fn each_solver_is_followed_by_its_variants() {
        let variants = expand(&["--x 1  2".into(), "--y".into()]);
        assert_eq!(
            line_up(&["a".into(), "b -f".into()], &variants),
            ["a", "a --x 1", "a --x 2", "a --y", "b -f", "b -f --x 1", "b -f --x 2", "b -f --y"]
        );
    }

    #[test]
    fn a_variant_is_measured_against_its_own_solver() {
        let runs = [(1.0, "10"), (3.0, "40"), (4.0, "0"), (1.0, "0")].map(|(seconds, failures)| Run {
            statistics: [("failures".into(), failures.into())].into(),
            ..run(Status::Satisfied, None, seconds)
        });
        let variants = vec!["--x".to_owned()];
        let results = Results {
            solvers: line_up(&["a".into(), "b".into()], &variants),
            variants,
            instances: vec![Row { runs: runs.into(), ..Row::default() }],
            ..fixture()
        };
        let text = tables(&results, &["failures".into(), "absent".into()]);
        let (first, second) = text.split_once("\n\n| `b` with | Points |").unwrap();
        assert!(first.ends_with("| `--x` | 25.0% | 1 | 1 | 3.00 × | 4.00 × | - |"), "{text}");
        assert!(second.ends_with("| `--x` | 80.0% | 1 | 1 | 0.25 × | 1.00 × | - |\n"), "{text}");
    }
}
