//! Constraints that count or weigh the variables taking each value.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::model::{Assignment, Consistency, IntSet, Var};

#[derive(Clone, Debug)]
pub enum Counting {
    /// The number of `vars` that take `value` is exactly, at most or at least `count`.
    Count { vars: Arc<[Var]>, value: i64, quota: Quota, count: Var },
    /// `counts[k]` of the `vars` take `values[k]`. Other values are free.
    GlobalCardinality { vars: Arc<[Var]>, values: Arc<[i64]>, counts: Arc<[Var]>, consistency: Consistency },
    /// Each item goes into one of the bins, numbered from `first`, and `loads` are their total
    /// weights. No weight is negative.
    BinPacking { loads: Arc<[Var]>, first: i64, bins: Arc<[Var]>, weights: Arc<[i64]> },
    /// The `vars` take `count` different values.
    NValue { vars: Arc<[Var]>, count: Var },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quota {
    Exactly,
    AtMost,
    AtLeast,
}

impl Counting {
    pub fn holds(&self, assignment: &Assignment) -> bool {
        let occurrences =
            |vars: &[Var], value| vars.iter().filter(|&&x| assignment[x] == value).count() as i64;
        match self {
            Self::Count { vars, value, quota, count } => {
                match occurrences(vars, *value).cmp(&assignment[*count]) {
                    Ordering::Less => *quota == Quota::AtMost,
                    Ordering::Equal => true,
                    Ordering::Greater => *quota == Quota::AtLeast,
                }
            }
            Self::GlobalCardinality { vars, values, counts, .. } => values
                .iter()
                .zip(&**counts)
                .all(|(&value, &count)| occurrences(vars, value) == assignment[count]),
            Self::BinPacking { loads, first, bins, weights } => {
                let mut unfilled: Vec<i128> = loads.iter().map(|&load| assignment[load].into()).collect();
                for (&bin, &weight) in bins.iter().zip(&**weights) {
                    let at = usize::try_from(i128::from(assignment[bin]) - i128::from(*first));
                    let Some(room) = at.ok().and_then(|at| unfilled.get_mut(at)) else { return false };
                    *room -= i128::from(weight);
                }
                unfilled.iter().all(|&room| room == 0)
            }
            Self::NValue { vars, count } => {
                IntSet::from_values(vars.iter().map(|&x| assignment[x])).size() as i64 == assignment[*count]
            }
        }
    }

    pub fn for_each_var(&self, visit: &mut dyn FnMut(Var)) {
        let (vars, totals) = match self {
            Self::Count { vars, count, .. } | Self::NValue { vars, count } => {
                (vars, std::slice::from_ref(count))
            }
            Self::GlobalCardinality { vars, counts, .. } => (vars, &**counts),
            Self::BinPacking { loads, bins, .. } => (bins, &**loads),
        };
        vars.iter().chain(totals).copied().for_each(visit);
    }
}
