//! Indices that find given values in a permutation, as in `x[position[v]] = v`. They form a permutation too.
//!
//! A search for a value may have an extra entry, for when no place has it. In a permutation some place does.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::globals::distinct::Distinct;
use crate::model::{Condition, Consistency, IntSet, Relation, Var};
use crate::presolve::draft::Draft;
use crate::presolve::equalities::Causes;
use crate::presolve::simplify::functions::entries;
use crate::presolve::{Result, Rule};

/// `array[index] = value`.
struct Search {
    index: Var,
    value: i64,
    /// What is left of the array, by index.
    entries: Vec<(i64, Var)>,
}

/// The variables of each `all_different` that must take every value from some least one, and that value.
pub fn permutations(draft: &Draft) -> Vec<(Arc<[Var]>, i32)> {
    let permutation = |relation: &Relation| {
        let Relation::Distinct(distinct) = relation else { return None };
        let Distinct::AllDifferent { vars, except, .. } = &**distinct else { return None };
        let (first, last) =
            vars.iter().map(|&x| draft.bounds(x)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        (except.size() == 0 && last.abs_diff(first) + 1 == vars.len() as u64)
            .then_some((vars.clone(), i32::try_from(first).ok()?))
    };
    draft.live().filter_map(|(_, constraint)| permutation(&constraint.relation)).collect()
}

pub fn add(draft: &mut Draft) -> Result {
    let permutations = permutations(draft);
    let mut known =
        FxHashSet::from_iter(permutations.iter().flat_map(|it| it.0.iter().map(|&x| draft.view(x).root)));
    let mut searches = FxHashMap::<usize, Vec<Search>>::default();
    let owners = permutations.iter().enumerate().flat_map(|(at, it)| it.0.iter().map(move |&x| (x, at)));
    let owners = FxHashMap::from_iter(owners.map(|(x, at)| (draft.plain(x), at)));
    for (_, constraint) in draft.live() {
        if let Relation::Element { index, first, ref array, result } = constraint.relation
            && let Some(value) = draft.value(result)
            && let Some(&owner) = array.last().and_then(|&x| owners.get(&draft.plain(x)))
            && let Some(entries) = entries(draft, index, first, array)
            && known.insert(draft.view(index).root)
        {
            searches.entry(owner).or_default().push(Search { index, value, entries });
        }
    }
    if searches.is_empty() {
        return Ok(());
    }
    let conflicts = Conflicts::read(draft);
    for (owner, mut searches) in searches {
        let (vars, first) = &permutations[owner];
        let values = i64::from(*first)..i64::from(*first) + vars.len() as i64;
        searches.sort_by_key(|search| search.value);
        if !searches.iter().map(|search| search.value).eq(values) {
            continue;
        }
        let (mut by_index, mut is_one_array) = (FxHashMap::default(), true);
        for Search { index, value, entries } in &searches {
            for &(at, entry) in entries {
                let is_extra = owners.get(&draft.plain(entry)) != Some(&owner);
                if is_extra && vars.iter().all(|&x| conflicts.excludes(draft, (*index, at), (x, *value))) {
                    draft.restrict(*index, &IntSet::range(at, at).complement())?;
                } else {
                    is_one_array &= *by_index.entry(at).or_insert(draft.plain(entry)) == draft.plain(entry);
                }
            }
        }
        if is_one_array {
            let vars = searches.iter().map(|search| search.index).collect();
            let (except, consistency) = (IntSet::from_values([]), Consistency::Value);
            draft.add(Relation::Distinct(Distinct::AllDifferent { vars, except, consistency }.into()));
            draft.note(Rule::Inverse);
        }
    }
    Ok(())
}

/// By two roots: values of each that a binary clause keeps from going together.
struct Conflicts(FxHashMap<[Var; 2], Vec<[IntSet; 2]>>);

impl Conflicts {
    fn read(draft: &Draft) -> Self {
        let (causes, mut conflicts) = (Causes::read(draft), FxHashMap::<_, Vec<_>>::default());
        for (_, constraint) in draft.live().filter(|(_, it)| it.condition == Condition::Always) {
            if let Relation::Or(operands) = &constraint.relation
                && let [a, b] = operands[..]
                && let Some((a, b)) = causes.of(!a).zip(causes.of(!b))
            {
                for (a, b) in [(a, b), (b, a)] {
                    conflicts.entry([a.0, b.0]).or_default().push([a.1.clone(), b.1.clone()]);
                }
            }
        }
        Self(conflicts)
    }

    fn excludes(&self, draft: &Draft, (x, of_x): (Var, i64), (y, of_y): (Var, i64)) -> bool {
        let (x_view, y_view) = (draft.view(x), draft.view(y));
        let mut conflicts = self.0.get(&[x_view.root, y_view.root]).into_iter().flatten();
        !draft.contains(y, of_y)
            || conflicts
                .any(|sets| sets[0].contains(x_view.invert(of_x)) && sets[1].contains(y_view.invert(of_y)))
    }
}
