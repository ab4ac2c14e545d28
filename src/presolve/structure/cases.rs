//! A short sum over several look-ups by one index, case by case.
//!
//! A tour's `time[next[i]] ≥ time[i] + distance[i, next[i]]` is such a sum. Its look-ups each take their best entry,
//! whichever the other takes. A precedence for each successor keeps them together, so time windows rule out arcs.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::model::{Comparison, Condition, Constraint, Relation, Var};
use crate::presolve::draft::Draft;
use crate::presolve::equalities::{Causes, Equalities};
use crate::presolve::simplify::functions::entries;
use crate::presolve::sum::{NormalForm, is_modest};
use crate::presolve::{Result, Rule};

const MOST_TERMS: usize = 4;

pub fn add(draft: &mut Draft) -> Result {
    let mut look_ups = FxHashMap::<Var, (Var, i32, Arc<[Var]>)>::default();
    for (_, constraint) in draft.live() {
        if let Relation::Element { index, first, array, result } = &constraint.relation {
            look_ups.insert(*result, (*index, *first, array.clone()));
        }
    }
    if look_ups.is_empty() {
        return Ok(());
    }
    let causes = Causes::read(draft);
    let (mut equalities, mut left) = (Equalities::default(), draft.settings.params.case_constraints);
    for at in 0..draft.constraints.len() {
        let Some((linear, condition)) = draft.linear(at) else { continue };
        if linear.terms.len() > MOST_TERMS
            || linear.comparison == Comparison::NotEqual
            || !is_modest(draft, linear)
        {
            continue;
        }
        let found =
            Vec::from_iter(linear.terms.iter().filter_map(|term| Some((term.1, look_ups.get(&term.1)?))));
        let Some(index) = found.iter().find(|it| !draft.is_constant(&it.1.2)).map(|it| it.1.0) else {
            continue;
        };
        // The condition may be that the successor is no depot.
        let view = draft.view(index);
        let applies_to = match condition {
            Condition::Always => None,
            Condition::If(b) | Condition::Iff(b) => match causes.of(b) {
                Some((root, values)) if *root == view.root => Some(values),
                _ => continue,
            },
        };
        let alike = found.iter().filter(|it| it.1.0 == index);
        let columns = alike.map(|(x, (_, first, array))| Some((*x, entries(draft, index, *first, array)?)));
        let Some(columns) = columns.collect::<Option<Vec<_>>>().filter(|it| it.len() > 1) else {
            continue;
        };
        let Some(fewer) = left.checked_sub(columns[0].1.len()) else { break };
        let linear = linear.clone();
        left = fewer;
        for (case, &(value, _)) in columns[0].1.iter().enumerate() {
            if applies_to.is_some_and(|values| !values.contains(view.invert(value))) {
                continue;
            }
            let entry =
                |x: Var| columns.iter().find(|column| column.0 == x).map_or(x, |column| column.1[case].1);
            let terms = linear.terms.iter().map(|&(weight, x)| (weight.into(), entry(x)));
            if let Some(linear) =
                NormalForm::new(draft, terms, linear.constant.into()).replacing(&linear, draft)
            {
                let b = equalities.get(draft, index, value);
                draft.add(Constraint { relation: Relation::Linear(linear), condition: Condition::If(b) });
                draft.note(Rule::Case);
            }
        }
    }
    Ok(())
}
