//! Literals that exclude one another in pairs, by clauses or by short at-most-ones: at most one is true.
//!
//! Merging such cliques saves clauses where they are large, and tightens the relaxation even where they are small.

use super::cliques::cover;
use crate::model::{Bool, Comparison, Condition, Linear, Relation};
use crate::presolve::draft::Draft;
use crate::presolve::{Result, Rule};

const MOST_EDGES_OF_SUMS: usize = 50_000;

pub fn recover(draft: &mut Draft) -> Result {
    let params = draft.settings.params;
    let is_relaxed = draft.settings.learning && draft.problem.objective().is_some();
    let fewest = if is_relaxed { params.merge_at_most_one } else { params.recover_at_most_one };
    let (mut edges, mut places) = (Vec::new(), Vec::new());
    for at in 0..draft.constraints.len() {
        let reads_sums = is_relaxed && edges.len() < MOST_EDGES_OF_SUMS;
        if let Some(literals) = exclusive(draft, at).filter(|it| it.len() == 2 || reads_sums) {
            for (before, &b) in literals.iter().enumerate() {
                edges.extend(literals[..before].iter().map(|&a| [a, b]));
            }
            places.resize(edges.len(), at);
        }
    }
    for clique in cover(draft, &edges, fewest) {
        let mut parts = Vec::from_iter(clique.edges.iter().map(|&edge| places[edge]));
        parts.sort_unstable();
        parts.dedup();
        let parts = Vec::from_iter(parts.into_iter().filter_map(|at| Some((at, exclusive(draft, at)?))));
        let is_inside = |literals: &[Bool]| literals.iter().all(|b| clique.nodes.binary_search(b).is_ok());
        if parts.iter().any(|(_, literals)| clique.nodes.iter().all(|b| literals.contains(b))) {
            continue;
        }
        for (at, literals) in parts {
            if is_inside(&literals) && draft.equation(at).is_none() {
                draft.replace(at, None);
            }
        }
        let terms: Vec<_> =
            clique.nodes.iter().map(|b| (if b.is_negated() { -1 } else { 1 }, b.var())).collect();
        let negated = clique.nodes.iter().filter(|b| b.is_negated()).count() as i64;
        draft.add(Relation::Linear(Linear::new(terms, Comparison::LessEq, 1 - negated)));
        draft.note(Rule::AtMostOne);
    }
    Ok(())
}

/// If the constraint `at` this place allows at most one of a few different literals.
fn exclusive(draft: &Draft, at: usize) -> Option<Vec<Bool>> {
    let constraint = draft.constraints[at].as_ref().filter(|it| it.condition == Condition::Always)?;
    match &constraint.relation {
        Relation::Or(operands) => {
            (operands.len() == 2 && operands[0] != operands[1]).then(|| vec![!operands[0], !operands[1]])
        }
        Relation::Linear(Linear {
            terms,
            comparison: Comparison::LessEq | Comparison::Equal,
            constant,
            ..
        }) => {
            let negated = terms.iter().filter(|term| term.0 < 0).count() as i64;
            let is_at_most_one = terms.len() <= draft.settings.params.at_most_one_pairs
                && *constant == 1 - negated
                && terms.iter().all(|&(weight, x)| matches!(weight, 1 | -1) && draft.is_boolean(x))
                && terms.is_sorted_by(|a, b| a.1 < b.1);
            is_at_most_one
                .then(|| terms.iter().map(|&(weight, x)| Bool::new(x).negated_if(weight < 0)).collect())
        }
        _ => None,
    }
}
