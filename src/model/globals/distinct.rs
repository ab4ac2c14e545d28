//! Constraints under which variables take different values.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::model::{Assignment, Consistency, IntSet, Var};

#[derive(Clone, Debug)]
pub enum Distinct {
    /// No value is taken twice, other than those of `except`.
    AllDifferent { vars: Arc<[Var]>, except: IntSet, consistency: Consistency },
    /// `forward[i] = j` exactly when `backward[j] = i`. Each array holds indices of the other.
    Inverse { forward: Indexed, backward: Indexed, consistency: Consistency },
    /// Following the successors from any node visits every node. If nodes are `optional`, those
    /// that are their own successor are left out. Otherwise no node is its own successor.
    Circuit { successors: Indexed, optional: bool, consistency: Consistency },
    /// The variables pick different columns, numbered from `first`, of a matrix that has a row for
    /// each variable. The `weights` picked add up to `cost`.
    WeightedMatching { vars: Arc<[Var]>, first: i64, weights: Arc<[i64]>, cost: Var },
}

/// An array whose indices start at `first`.
#[derive(Clone, Debug)]
pub struct Indexed {
    pub vars: Arc<[Var]>,
    pub first: i64,
}

impl Distinct {
    pub fn holds(&self, values: &Assignment) -> bool {
        match self {
            Self::AllDifferent { vars, except, .. } => {
                all_different(vars.iter().map(|&x| values[x]).filter(|&value| !except.contains(value)))
            }
            Self::Inverse { forward, backward, .. } => {
                undoes(forward, backward, values) && undoes(backward, forward, values)
            }
            Self::Circuit { successors: Indexed { vars, first }, optional, .. } => {
                positions(vars, *first, vars.len(), values).is_some_and(|next| is_circuit(&next, *optional))
            }
            Self::WeightedMatching { vars, first, weights, cost } => {
                let width = weights.len() / vars.len().max(1);
                positions(vars, *first, width, values).is_some_and(|columns| {
                    let picked =
                        columns.iter().enumerate().map(|(row, column)| weights[row * width + column]);
                    picked.map(i128::from).sum::<i128>() == values[*cost].into() && all_different(&columns)
                })
            }
        }
    }

    pub fn for_each_var(&self, visit: &mut dyn FnMut(Var)) {
        match self {
            Self::AllDifferent { vars, .. } | Self::Circuit { successors: Indexed { vars, .. }, .. } => {
                vars.iter().copied().for_each(visit);
            }
            Self::Inverse { forward, backward, .. } => {
                forward.vars.iter().chain(&*backward.vars).copied().for_each(visit);
            }
            Self::WeightedMatching { vars, cost, .. } => vars.iter().chain([cost]).copied().for_each(visit),
        }
    }
}

fn all_different<T: Eq + std::hash::Hash>(values: impl IntoIterator<Item = T>) -> bool {
    let mut seen = FxHashSet::default();
    values.into_iter().all(|value| seen.insert(value))
}

/// The values of `vars` counted from `first`, if they are all among the `len` that start there.
fn positions(vars: &[Var], first: i64, len: usize, values: &Assignment) -> Option<Vec<usize>> {
    let position = |x: Var| usize::try_from(values[x].checked_sub(first)?).ok().filter(|&at| at < len);
    vars.iter().copied().map(position).collect()
}

fn undoes(there: &Indexed, back: &Indexed, values: &Assignment) -> bool {
    positions(&there.vars, back.first, back.vars.len(), values)
        .is_some_and(|images| (there.first..).zip(images).all(|(i, j)| values[back.vars[j]] == i))
}

fn is_circuit(next: &[usize], optional: bool) -> bool {
    let on_tour: Vec<_> = (0..next.len()).filter(|&node| next[node] != node).collect();
    let cycle_length = |&start: &usize| {
        std::iter::successors(Some(start), |&node| Some(next[node]).filter(|&node| node != start)).count()
    };
    all_different(next)
        && (optional || on_tour.len() == next.len())
        && on_tour.first().map_or(0, cycle_length) == on_tour.len()
}
