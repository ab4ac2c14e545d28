//! The results as text.

use crate::options::{Library, Mode};
use crate::results::{Confirmation, Known, Results, Row, Run};
use crate::score::Duel;

const LOSSES_SHOWN: usize = 8;

pub fn full(results: &Results, with_table: bool) -> String {
    let mut sections = vec![heading(results)];
    if with_table {
        sections.push(instance_table(results));
    }
    sections.push(totals(results));
    sections.extend((1..results.solvers.len()).map(|peer| duel(results, peer)));
    sections.push(left_out(results));
    sections.push(remarks(results, "Unconfirmed", unconfirmed));
    sections.push(remarks(results, "Crashes", |run| run.crash.as_ref()));
    sections.push(remarks(results, "WRONG ANSWERS", |run| run.wrong.as_ref()));
    sections.retain(|section| !section.is_empty());
    sections.join("\n")
}

pub fn flattening(results: &Results) -> String {
    let failures = remarks(results, "Failures", |run| run.crash.as_ref());
    format!("Instances flattened: {}\n{}{failures}", results.instances.len(), left_out(results))
}

fn heading(results: &Results) -> String {
    let search = match results.mode {
        Mode::Fixed => "fixed search".into(),
        Mode::Free => "free search".into(),
        Mode::Parallel => format!("parallel search on {} threads", results.threads),
    };
    let library = match results.library {
        Library::Own => "each solver's own library",
        Library::Std => "the standard library",
    };
    let (count, limit, version) = (results.instances.len(), results.time_limit, &results.minizinc);
    format!("{count} instances, {search}, {limit} s, {library}, MiniZinc {version}\n")
}

fn instance_table(results: &Results) -> String {
    let mut header = vec!["instance".to_owned()];
    for solver in &results.solvers {
        header.extend(["|", solver, "objective", "s", "MiB", "failures"].map(String::from));
    }
    let lines = results.instances.iter().map(|row| {
        let mut cells = vec![row.name.clone()];
        for run in &row.runs {
            cells.extend([
                "|".into(),
                status(run),
                run.objective.map_or("-".into(), |objective| objective.to_string()),
                format!("{:.2}", run.seconds),
                format!("{:.1}", run.peak_kib as f64 / 1024.0),
                run.statistics.get("failures").map_or("-".into(), String::clone),
            ]);
        }
        cells
    });
    align([header].into_iter().chain(lines).collect())
}

fn totals(results: &Results) -> String {
    type Test<'a> = &'a dyn Fn(&Row, &Run) -> bool;
    let columns: [(&str, Test); 8] = [
        ("proved", &|_, run| run.is_proved(results.time_limit)),
        ("with solution", &|_, run| run.status.has_solution() && run.wrong.is_none()),
        ("best known", &reaches_best_known),
        ("confirmed", &|_, run| matches!(run.confirmation, Some(Confirmation::Confirmed { .. }))),
        ("unconfirmed", &|_, run| unconfirmed(run).is_some()),
        ("killed", &|_, run| run.killed),
        ("crashes", &|_, run| run.crash.is_some()),
        ("wrong", &|_, run| run.wrong.is_some()),
    ];
    let mut lines =
        vec![["solver"].into_iter().chain(columns.map(|(title, _)| title)).map(String::from).collect()];
    for (index, solver) in results.solvers.iter().enumerate() {
        let count = |test: Test| results.instances.iter().filter(|row| test(row, &row.runs[index])).count();
        lines.push(
            [solver.clone()].into_iter().chain(columns.map(|(_, test)| count(test).to_string())).collect(),
        );
    }
    align(lines)
}

fn reaches_best_known(row: &Row, run: &Run) -> bool {
    let (Known::Optimal(best) | Known::Feasible(best)) = row.known else { return false };
    run.wrong.is_none() && run.objective.is_some_and(|objective| !row.goal.prefers(best, objective))
}

fn unconfirmed(run: &Run) -> Option<&String> {
    match &run.confirmation {
        Some(Confirmation::Unconfirmed { reason }) => Some(reason),
        _ => None,
    }
}

fn duel(results: &Results, peer: usize) -> String {
    let duel = Duel::new(results, peer);
    let score = duel.percentage().map_or("no points".into(), |share| format!("{share:.1}% of the points"));
    let (us, them) = (&results.solvers[0], &results.solvers[peer]);
    let mut text =
        format!("{us} against {them}: {score} ({:.2} to {:.2})\n", duel.our_points, duel.their_points);
    if let (Some(time), Some(memory)) = (duel.time_ratio, duel.memory_ratio) {
        let count = duel.both_proved;
        text += &format!(
            "  geometric means on the {count} that both prove: time {time:.2} x, memory {memory:.2} x\n"
        );
    }
    if !duel.losses.is_empty() {
        text += "  worst losses:\n";
        let lines = duel.losses.iter().take(LOSSES_SHOWN).map(|(row, lost)| {
            let (ours, theirs) = (answer(&row.runs[0]), answer(&row.runs[peer]));
            vec![format!("    {}", row.name), format!("-{lost:.2}"), ours, "against".into(), theirs]
        });
        text += &align(lines.collect());
    }
    text
}

fn status(run: &Run) -> String {
    let status = format!("{:?}", run.status).to_lowercase();
    match (&run.wrong, &run.crash) {
        (Some(_), _) => format!("WRONG:{status}"),
        (_, Some(_)) => format!("crash:{status}"),
        _ => status,
    }
}

fn answer(run: &Run) -> String {
    let objective = run.objective.map_or(String::new(), |objective| format!(" {objective}"));
    format!("{}{objective} in {:.2} s", status(run), run.seconds)
}

fn left_out(results: &Results) -> String {
    list(
        "Left out",
        results.left_out.iter().map(|instance| format!("{}: {}", instance.name, instance.reason)),
    )
}

fn remarks(results: &Results, title: &str, remark: fn(&Run) -> Option<&String>) -> String {
    let lines = results.instances.iter().flat_map(|row| {
        let runs = results.solvers.iter().zip(&row.runs);
        runs.filter_map(|(solver, run)| Some(format!("{}, {solver}: {}", row.name, remark(run)?)))
    });
    list(title, lines)
}

fn list(title: &str, lines: impl Iterator<Item = String>) -> String {
    let body: String = lines.map(|line| format!("  {line}\n")).collect();
    if body.is_empty() { body } else { format!("{title}:\n{body}") }
}

/// Pads the first column on the right, and the others on the left.
fn align(lines: Vec<Vec<String>>) -> String {
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..lines.first().map_or(0, Vec::len)).map(width).collect();
    let pad = |(column, cell): (usize, &String)| match (column, widths[column]) {
        (0, width) => format!("{cell:<width$}"),
        (_, width) => format!("  {cell:>width$}"),
    };
    lines.iter().map(|line| line.iter().enumerate().map(pad).collect::<String>() + "\n").collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::tests::fixture;

    #[test]
    fn the_report_gives_scores_totals_and_every_fault() {
        let report =
            full(&fixture(), true).split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
        for expected in [
            "2020/shop/1 | optimal 7 1.00 1.0 10 | optimal 7 3.00 8.0 40\n",
            "\na 3 3 2 2 1 1 0 0\nb -f 2 2 1 1 0 0 1 1\n",
            "a against b -f: 75.0% of the points (3.00 to 1.00)",
            "time 1.00 x, memory 0.25 x",
            "Left out:\n 2020/big/1",
            "Crashes:\n 2020/pack/1, b -f: signal",
            "WRONG ANSWERS:\n 2020/pack/2, b -f: ",
        ] {
            assert!(report.contains(expected), "no `{expected}` in\n{report}");
        }
    }
}
