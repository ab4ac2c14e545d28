//! Constant sets of integers, which also serve as declared domains.

use std::sync::Arc;

/// A set of integers as sorted, disjoint, non-adjacent intervals. A plain range allocates nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IntSet(Intervals);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Intervals {
    Empty,
    One([(i64, i64); 1]),
    Several(Arc<[(i64, i64)]>),
}

impl IntSet {
    /// The values from `min` to `max`, both included; empty if `min > max`.
    pub fn range(min: i64, max: i64) -> Self {
        Self(if min > max { Intervals::Empty } else { Intervals::One([(min, max)]) })
    }

    pub fn from_values(values: impl IntoIterator<Item = i64>) -> Self {
        Self::from_intervals(values.into_iter().map(|value| (value, value)))
    }

    /// The union of inclusive intervals, given in any order.
    pub fn from_intervals(intervals: impl IntoIterator<Item = (i64, i64)>) -> Self {
        let mut sorted: Vec<_> = intervals.into_iter().filter(|(min, max)| min <= max).collect();
        sorted.sort_unstable();
        sorted.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1.saturating_add(1);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self(match sorted[..] {
            [] => Intervals::Empty,
            [only] => Intervals::One([only]),
            _ => Intervals::Several(sorted.into()),
        })
    }

    pub fn intervals(&self) -> &[(i64, i64)] {
        match &self.0 {
            Intervals::Empty => &[],
            Intervals::One(one) => one,
            Intervals::Several(several) => several,
        }
    }

    /// The smallest and the largest value, unless the set is empty.
    pub fn bounds(&self) -> Option<(i64, i64)> {
        Some((self.intervals().first()?.0, self.intervals().last()?.1))
    }

    /// The number of values, saturating.
    pub fn size(&self) -> u64 {
        let sizes = self.intervals().iter().map(|&(min, max)| max.abs_diff(min).saturating_add(1));
        sizes.fold(0, u64::saturating_add)
    }

    pub fn contains(&self, value: i64) -> bool {
        let intervals = self.intervals();
        let at = intervals.partition_point(|&(_, max)| max < value);
        intervals.get(at).is_some_and(|&(min, _)| min <= value)
    }

    pub fn values(&self) -> impl Iterator<Item = i64> + '_ {
        self.intervals().iter().flat_map(|&(min, max)| min..=max)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let (mut left, mut right) = (self.intervals(), other.intervals());
        if let ([a], [b]) = (left, right) {
            return Self::range(a.0.max(b.0), a.1.min(b.1));
        }
        let mut common = Vec::new();
        while let (Some(a), Some(b)) = (left.first(), right.first()) {
            common.push((a.0.max(b.0), a.1.min(b.1)));
            if a.1 < b.1 {
                left = &left[1..];
            } else {
                right = &right[1..];
            }
        }
        Self::from_intervals(common)
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        let theirs = other.intervals();
        self.intervals().iter().all(|&(min, max)| {
            let covering = theirs.get(theirs.partition_point(|interval| interval.1 < min));
            covering.is_some_and(|interval| interval.0 <= min && max <= interval.1)
        })
    }

    /// Every other 64-bit integer.
    pub fn complement(&self) -> Self {
        let mut gaps = Vec::new();
        let mut start = Some(i64::MIN);
        for &(min, max) in self.intervals() {
            gaps.extend(start.zip(min.checked_sub(1)));
            start = max.checked_add(1);
        }
        gaps.extend(start.map(|start| (start, i64::MAX)));
        Self::from_intervals(gaps)
    }
}
