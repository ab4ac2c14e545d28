//! Reads what a FlatZinc solver printed.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::mem;
use std::path::Path;

#[derive(Debug, Default)]
pub struct Transcript {
    /// The last solution that was printed in full.
    pub solution: Option<String>,
    pub solution_count: u64,
    pub is_complete: bool,
    pub is_unsatisfiable: bool,
    pub has_error: bool,
    /// The last value of each statistic.
    pub statistics: BTreeMap<String, String>,
}

impl Transcript {
    pub fn read(file: &Path) -> io::Result<Self> {
        Self::parse(BufReader::new(File::open(file)?))
    }

    pub fn parse(output: impl BufRead) -> io::Result<Self> {
        let mut transcript = Self::default();
        let mut unfinished = String::new();
        for line in output.split(b'\n') {
            match String::from_utf8_lossy(&line?).trim() {
                "----------" => {
                    transcript.solution = Some(mem::take(&mut unfinished));
                    transcript.solution_count += 1;
                }
                "==========" => transcript.is_complete = true,
                "=====UNSATISFIABLE=====" => transcript.is_unsatisfiable = true,
                "=====ERROR=====" => transcript.has_error = true,
                line if line.is_empty() || line.starts_with(['%', '=']) => {
                    let statistic = line.strip_prefix("%%%mzn-stat:").and_then(|rest| rest.split_once('='));
                    if let Some((name, value)) = statistic {
                        transcript.statistics.insert(name.trim().into(), value.trim().into());
                    }
                }
                line => unfinished.extend([line, "\n"]),
            }
        }
        Ok(transcript)
    }
}

/// The `name = value;` items of a solution, as pairs.
pub fn assignments(solution: &str) -> impl Iterator<Item = (&str, &str)> {
    solution
        .split(';')
        .filter_map(|item| item.split_once('='))
        .map(|(name, value)| (name.trim(), value.trim()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solution_cut_short_is_ignored() {
        let output = "x = 1;\n----------\n% note\nx = 2;\n\ny = [1,\n2];\n----------\nx = 3;\n-----";
        let transcript = Transcript::parse(output.as_bytes()).unwrap();
        let solution = transcript.solution.unwrap();
        assert_eq!(assignments(&solution).collect::<Vec<_>>(), [("x", "2"), ("y", "[1,\n2]")]);
        assert_eq!((transcript.solution_count, transcript.is_complete), (2, false));
    }

    #[test]
    fn the_last_value_of_a_statistic_counts() {
        let output =
            "%%%mzn-stat: failures=1\n%%%mzn-stat-end\n=====UNKNOWN=====\n%%%mzn-stat: failures=9\r\n";
        let transcript = Transcript::parse(output.as_bytes()).unwrap();
        assert_eq!(transcript.statistics["failures"], "9");
        assert_eq!(transcript.solution, None);
    }
}
