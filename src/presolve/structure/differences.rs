//! What the model says of the difference of two variables.

use crate::model::{Bool, Comparison, Condition, Constraint, Linear, MAX_VALUE, Relation, Var};
use crate::presolve::draft::Draft;

/// `earlier + lag ≤ later`, whenever the condition is true.
#[derive(Clone, Copy)]
pub struct Difference {
    pub condition: Option<Bool>,
    pub earlier: Var,
    pub lag: i64,
    pub later: Var,
}

/// From inequalities, equations and maxima.
pub fn differences(draft: &Draft) -> Vec<Difference> {
    let mut found = Vec::new();
    for (_, constraint) in draft.live() {
        let condition = match constraint.condition {
            Condition::Always => None,
            Condition::If(b) | Condition::Iff(b) => Some(b),
        };
        let mut note =
            |condition, earlier, lag, later| found.push(Difference { condition, earlier, lag, later });
        match &constraint.relation {
            Relation::Maximum { operands, result } => {
                operands.iter().for_each(|&x| note(condition, x, 0, *result))
            }
            Relation::Linear(Linear { terms, comparison, constant, .. })
                if constant.unsigned_abs() < MAX_VALUE as u64 =>
            {
                let ([(1, x), (-1, y)] | [(-1, y), (1, x)]) = terms[..] else { continue };
                if matches!(comparison, Comparison::LessEq | Comparison::Equal) {
                    note(condition, x, -constant, y);
                }
                match (comparison, constraint.condition) {
                    (Comparison::Equal, _) => note(condition, y, *constant, x),
                    (Comparison::LessEq, Condition::Iff(b)) => note(Some(!b), y, constant + 1, x),
                    _ => {}
                }
            }
            _ => {}
        }
    }
    found
}

impl From<Difference> for Constraint {
    fn from(Difference { condition, earlier, lag, later }: Difference) -> Self {
        let relation = Relation::Linear(Linear::new([(1, earlier), (-1, later)], Comparison::LessEq, -lag));
        Self { relation, condition: condition.map_or(Condition::Always, Condition::If) }
    }
}

/// By two nodes: the lag from the first to the second, if there is a way.
pub type Paths = Vec<Vec<Option<i64>>>;

/// Turns the lags of arcs into those of the `best` paths that do not pass the node to `avoid`, by Floyd and Warshall's
/// method. False if going round a cycle would better them without end, or if the budget runs out.
pub fn close(
    draft: &mut Draft,
    paths: &mut Paths,
    best: impl Fn(i64, i64) -> i64,
    avoid: Option<usize>,
) -> bool {
    let nodes = Vec::from_iter((0..paths.len()).filter(|&node| Some(node) != avoid));
    nodes.iter().all(|&middle| {
        let onward = paths[middle].clone();
        for row in paths.iter_mut() {
            let Some(first) = row[middle] else { continue };
            for (lag, second) in row.iter_mut().zip(&onward) {
                *lag = lag.iter().copied().chain(second.map(|second| first + second)).reduce(&best);
            }
        }
        draft.affords(nodes.len().pow(2) / 512)
            && nodes.iter().all(|&node| paths[node][node].is_none_or(|lag| best(lag, 0) == 0))
    })
}

pub fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |a| (0..count).map(move |b| (a, b)))
}
