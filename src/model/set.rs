//! Set variables, a Boolean per element, and the relations on them.

use std::sync::Arc;

use super::{Assignment, Bool, Var};

/// A set variable: each possible element, in ascending order, with the Boolean that says it is in.
/// A constant set is one whose Booleans are all [`Problem::TRUE`](super::Problem::TRUE).
#[derive(Clone, Debug)]
pub struct SetVar(pub Arc<[(i64, Bool)]>);

impl SetVar {
    /// The Boolean of `element`, if the set may hold it.
    pub fn membership(&self, element: i64) -> Option<Bool> {
        let at = self.0.binary_search_by_key(&element, |&(element, _)| element).ok()?;
        Some(self.0[at].1)
    }

    /// The elements that `values` puts in the set, in ascending order.
    pub fn value(&self, values: &Assignment) -> Vec<i64> {
        self.0.iter().filter(|&&(_, b)| values.is_true(b)).map(|&(element, _)| element).collect()
    }
}

#[derive(Clone, Debug)]
pub enum SetRelation {
    /// `element` is in the set, or else (`inside` false) is not.
    Member {
        element: Var,
        set: SetVar,
        inside: bool,
    },
    Cardinality {
        set: SetVar,
        size: Var,
    },
    Compare {
        comparison: SetComparison,
        left: SetVar,
        right: SetVar,
    },
    /// `result = left operator right`.
    Operation {
        operator: SetOperator,
        left: SetVar,
        right: SetVar,
        result: SetVar,
    },
    /// `result = array[index]`, where the array's first index is `first`.
    Element {
        index: Var,
        first: i32,
        array: Arc<[SetVar]>,
        result: SetVar,
    },
}

/// Sets are ordered as their sorted lists of elements are, lexicographically.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SetComparison {
    Equal,
    NotEqual,
    Subset,
    NotSubset,
    LessEq,
    Less,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SetOperator {
    Union,
    Intersection,
    Difference,
    SymmetricDifference,
}

impl SetOperator {
    /// Whether an element is in the result, given whether it is in each operand.
    pub fn keeps(self, in_left: bool, in_right: bool) -> bool {
        match self {
            Self::Union => in_left || in_right,
            Self::Intersection => in_left && in_right,
            Self::Difference => in_left && !in_right,
            Self::SymmetricDifference => in_left != in_right,
        }
    }
}

impl SetRelation {
    pub fn holds(&self, values: &Assignment) -> bool {
        let has = |set: &SetVar, element| set.membership(element).is_some_and(|b| values.is_true(b));
        match self {
            Self::Member { element, set, inside } => has(set, values[*element]) == *inside,
            Self::Cardinality { set, size } => set.value(values).len() as i64 == values[*size],
            Self::Compare { comparison, left, right } => {
                let (listed_left, listed_right) = (left.value(values), right.value(values));
                let subset = || listed_left.iter().all(|&element| has(right, element));
                match comparison {
                    SetComparison::Equal => listed_left == listed_right,
                    SetComparison::NotEqual => listed_left != listed_right,
                    SetComparison::Subset => subset(),
                    SetComparison::NotSubset => !subset(),
                    SetComparison::LessEq => listed_left <= listed_right,
                    SetComparison::Less => listed_left < listed_right,
                }
            }
            Self::Operation { operator, left, right, result } => {
                [left, right, result].iter().flat_map(|set| set.0.iter()).all(|&(element, _)| {
                    operator.keeps(has(left, element), has(right, element)) == has(result, element)
                })
            }
            Self::Element { index, first, array, result } => {
                let position = usize::try_from(values[*index] - i64::from(*first));
                let chosen = position.ok().and_then(|at| array.get(at));
                chosen.is_some_and(|set| set.value(values) == result.value(values))
            }
        }
    }

    pub fn for_each_var(&self, visit: &mut dyn FnMut(Var)) {
        let (int, sets) = match self {
            Self::Member { element: int, set, .. } | Self::Cardinality { set, size: int } => {
                (Some(*int), vec![set])
            }
            Self::Compare { left, right, .. } => (None, vec![left, right]),
            Self::Operation { left, right, result, .. } => (None, vec![left, right, result]),
            Self::Element { index, array, result, .. } => {
                (Some(*index), array.iter().chain([result]).collect())
            }
        };
        sets.into_iter().flat_map(|set| set.0.iter()).map(|(_, b)| b.var()).chain(int).for_each(visit);
    }

    pub fn opposite(&self) -> Option<Self> {
        match self.clone() {
            Self::Member { element, set, inside } => Some(Self::Member { element, set, inside: !inside }),
            Self::Compare { comparison, left, right } => {
                let (comparison, left, right) = match comparison {
                    SetComparison::Equal => (SetComparison::NotEqual, left, right),
                    SetComparison::NotEqual => (SetComparison::Equal, left, right),
                    SetComparison::Subset => (SetComparison::NotSubset, left, right),
                    SetComparison::NotSubset => (SetComparison::Subset, left, right),
                    SetComparison::LessEq => (SetComparison::Less, right, left),
                    SetComparison::Less => (SetComparison::LessEq, right, left),
                };
                Some(Self::Compare { comparison, left, right })
            }
            _ => None,
        }
    }
}
