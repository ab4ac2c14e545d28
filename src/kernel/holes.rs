//! The inside of a wide domain: which values between the bounds are left. Also, for a domain of any
//! width, the literals of `x = v`.
//!
//! Moving a bound changes nothing here, so every answer is only good between the current bounds.

use std::collections::BTreeMap;

use super::Lit;

/// A domain with at most this many values gets a bit vector.
const BIT_VECTOR_LIMIT: u64 = 4096;

pub enum Holes {
    Bits(BitVector),
    Intervals(IntervalList),
}

/// A bit for each value: `base, base + 1, ...` or else, for a wide and sparse domain, `listed`.
pub struct BitVector {
    base: i64,
    listed: Box<[i64]>,
    len: usize,
    words: Box<[u64]>,
    /// Empty until the first literal. `Lit::FALSE` marks a value that has none.
    literals: Box<[Lit]>,
}

/// The declared intervals, and the few values that search has touched.
pub struct IntervalList {
    declared: Box<[(i64, i64)]>,
    touched: BTreeMap<i64, Touched>,
}

#[derive(Default)]
struct Touched {
    literal: Option<Lit>,
    removed: bool,
}

impl Holes {
    /// From sorted, disjoint, non-empty intervals.
    pub fn new(intervals: &[(i64, i64)]) -> Self {
        let size: u64 = intervals.iter().map(|&(min, max)| max.abs_diff(min) + 1).sum();
        if size > BIT_VECTOR_LIMIT {
            return Self::Intervals(IntervalList { declared: intervals.into(), touched: BTreeMap::new() });
        }
        let values = || intervals.iter().flat_map(|&(min, max)| min..=max);
        let base = intervals[0].0;
        let span = intervals[intervals.len() - 1].1.abs_diff(base) + 1;
        let contiguous = span <= 4 * size + 64;
        let len = if contiguous { span } else { size } as usize;
        let listed = if contiguous { Box::default() } else { values().collect() };
        let words = vec![0; len.div_ceil(64)].into();
        let mut holes = Self::Bits(BitVector { base, listed, len, words, literals: Box::default() });
        values().for_each(|value| holes.set_present(value, true));
        holes
    }

    #[inline]
    pub fn contains(&self, value: i64) -> bool {
        match self {
            Self::Bits(bits) => bits.slot(value).is_some_and(|at| bits.words[at / 64] >> (at % 64) & 1 == 1),
            Self::Intervals(list) => list.next(value) == value,
        }
    }

    /// The first value from `value` up. There must be one.
    #[inline]
    pub fn next(&self, value: i64) -> i64 {
        match self {
            Self::Bits(bits) => bits.next(value),
            Self::Intervals(list) => list.next(value),
        }
    }

    /// The first value from `value` down. There must be one.
    #[inline]
    pub fn previous(&self, value: i64) -> i64 {
        match self {
            Self::Bits(bits) => bits.previous(value),
            Self::Intervals(list) => list.previous(value),
        }
    }

    /// The number of values from `min` to `max`, which are both present.
    pub fn count(&self, min: i64, max: i64) -> u64 {
        match self {
            Self::Bits(bits) => bits.count(min, max),
            Self::Intervals(list) => list.count(min, max),
        }
    }

    #[inline]
    pub fn set_present(&mut self, value: i64, present: bool) {
        match self {
            Self::Bits(bits) => {
                let at = bits.rank(value);
                let word = &mut bits.words[at / 64];
                *word = *word & !(1 << (at % 64)) | u64::from(present) << (at % 64);
            }
            Self::Intervals(list) => list.touched.entry(value).or_default().removed = !present,
        }
    }

    #[inline]
    pub fn literal(&self, value: i64) -> Option<Lit> {
        match self {
            Self::Bits(bits) => {
                bits.literals.get(bits.slot(value)?).copied().filter(|&lit| lit != Lit::FALSE)
            }
            Self::Intervals(list) => list.touched.get(&value)?.literal,
        }
    }

    pub fn set_literal(&mut self, value: i64, lit: Lit) {
        match self {
            Self::Bits(bits) => {
                if bits.literals.is_empty() {
                    bits.literals = vec![Lit::FALSE; bits.len].into();
                }
                bits.literals[bits.rank(value)] = lit;
            }
            Self::Intervals(list) => list.touched.entry(value).or_default().literal = Some(lit),
        }
    }

    /// Visits the literals of the values from `min` to `max`, present or not, and maybe `Lit::FALSE`.
    #[inline(always)]
    pub fn for_each_literal(&self, min: i64, max: i64, mut visit: impl FnMut(Lit)) {
        match self {
            Self::Bits(bits) if bits.literals.is_empty() => {}
            Self::Bits(bits) => {
                for &lit in &bits.literals[bits.rank(min)..bits.rank(max + 1)] {
                    visit(lit);
                }
            }
            Self::Intervals(list) => list.for_each_literal(min, max, &mut visit),
        }
    }
}

impl BitVector {
    /// The number of bits for values below `value`.
    #[inline]
    fn rank(&self, value: i64) -> usize {
        if self.listed.is_empty() {
            (value - self.base) as usize
        } else {
            self.listed.partition_point(|&listed| listed < value)
        }
    }

    #[inline]
    fn slot(&self, value: i64) -> Option<usize> {
        if self.listed.is_empty() {
            Some(value.wrapping_sub(self.base) as usize).filter(|&at| at < self.len)
        } else {
            self.listed.binary_search(&value).ok()
        }
    }

    #[inline]
    fn value(&self, at: usize) -> i64 {
        if self.listed.is_empty() { self.base + at as i64 } else { self.listed[at] }
    }

    #[inline]
    fn next(&self, value: i64) -> i64 {
        let from = self.rank(value);
        let (mut at, mut word) = (from / 64, self.words[from / 64] & u64::MAX << (from % 64));
        while word == 0 {
            at += 1;
            word = self.words[at];
        }
        self.value(at * 64 + word.trailing_zeros() as usize)
    }

    #[inline]
    fn previous(&self, value: i64) -> i64 {
        let from = self.rank(value + 1) - 1;
        let (mut at, mut word) = (from / 64, self.words[from / 64] & u64::MAX >> (63 - from % 64));
        while word == 0 {
            at -= 1;
            word = self.words[at];
        }
        self.value(at * 64 + word.ilog2() as usize)
    }

    fn count(&self, min: i64, max: i64) -> u64 {
        let (first, last) = (self.rank(min), self.rank(max));
        let all: u32 = self.words[first / 64..=last / 64].iter().map(|word| word.count_ones()).sum();
        let below = self.words[first / 64] & !(u64::MAX << (first % 64));
        let above = self.words[last / 64] >> (last % 64) >> 1;
        (all - below.count_ones() - above.count_ones()).into()
    }
}

impl IntervalList {
    #[inline(never)]
    fn for_each_literal(&self, min: i64, max: i64, visit: impl FnMut(Lit)) {
        self.touched.range(min..=max).filter_map(|(_, value)| value.literal).for_each(visit);
    }

    fn is_removed(&self, value: i64) -> bool {
        self.touched.get(&value).is_some_and(|touched| touched.removed)
    }

    fn next(&self, mut value: i64) -> i64 {
        loop {
            value = value.max(self.declared[self.declared.partition_point(|&(_, max)| max < value)].0);
            if !self.is_removed(value) {
                return value;
            }
            value += 1;
        }
    }

    fn previous(&self, mut value: i64) -> i64 {
        loop {
            value = value.min(self.declared[self.declared.partition_point(|&(min, _)| min <= value) - 1].1);
            if !self.is_removed(value) {
                return value;
            }
            value -= 1;
        }
    }

    fn count(&self, min: i64, max: i64) -> u64 {
        let clipped = self.declared.iter().map(|&(low, high)| (low.max(min), high.min(max)));
        let declared: u64 =
            clipped.filter(|(low, high)| low <= high).map(|(low, high)| high.abs_diff(low) + 1).sum();
        declared - self.touched.range(min..=max).filter(|(_, value)| value.removed).count() as u64
    }
}
