//! Which values between the bounds are left.
//!
//! Most domains have no holes, or span at most 64 values. One word then answers every question, in a
//! few instructions and one cache line. The others go on to their [`Holes`].

use super::Store;
use crate::kernel::Side;
use crate::kernel::holes::Holes;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// No hole was ever made. Every bit is set.
    Interval,
    /// A value is present if the bit at its remainder by 64 is set.
    Narrow,
    /// No bit is set.
    Wide,
}

#[derive(Clone, Copy)]
pub struct Inside {
    bits: u64,
    form: Form,
}

fn is_narrow(min: i64, max: i64) -> bool {
    max.abs_diff(min) < 64
}

fn bit(value: i64) -> u64 {
    1 << (value & 63)
}

impl Inside {
    /// From sorted, disjoint, non-empty intervals.
    pub fn new(intervals: &[(i64, i64)]) -> (Self, Option<Holes>) {
        if intervals.len() == 1 {
            (Self { bits: u64::MAX, form: Form::Interval }, None)
        } else if is_narrow(intervals[0].0, intervals[intervals.len() - 1].1) {
            let bits = intervals.iter().flat_map(|&(min, max)| min..=max).map(bit).sum();
            (Self { bits, form: Form::Narrow }, None)
        } else {
            (Self { bits: 0, form: Form::Wide }, Some(Holes::new(intervals)))
        }
    }

    /// The bits, turned so that the lowest is that of `value`.
    #[inline]
    fn starting_at(self, value: i64) -> u64 {
        self.bits.rotate_right((value & 63) as u32)
    }

    /// Puts back a value that was removed.
    #[inline]
    pub fn restore(&mut self, value: i64, holes: &mut Option<Holes>) {
        match holes {
            Some(holes) if self.form == Form::Wide => holes.set_present(value, true),
            _ => self.bits |= bit(value),
        }
    }
}

/// Each value given here must lie between the root's bounds.
impl Store {
    #[inline]
    pub(in crate::kernel) fn may_have_holes(&self, var: Side) -> bool {
        self.insides[var.var()].bits != u64::MAX
    }

    /// Whether `value` of the variable is no hole.
    #[inline(always)]
    pub(super) fn is_present(&self, var: Side, value: i64) -> bool {
        let inside = self.insides[var.var()];
        if inside.form == Form::Wide { self.is_in_wide(var, value) } else { inside.bits & bit(value) != 0 }
    }

    #[inline(never)]
    fn is_in_wide(&self, var: Side, value: i64) -> bool {
        self.wide(var).contains(value)
    }

    /// The first value of `side` from `value` up, which must lie between the bounds.
    #[inline(always)]
    pub(super) fn skip_holes(&self, side: Side, value: i64) -> i64 {
        let inside = self.insides[side.var()];
        if inside.form == Form::Wide {
            return self.skip_wide_holes(side, value);
        }
        // The mirror's next value is the variable's previous one.
        let (up, down) =
            (inside.starting_at(value).trailing_zeros(), inside.starting_at(1 - value).leading_zeros());
        value + i64::from(if side.is_mirrored() { down } else { up })
    }

    #[inline(never)]
    fn skip_wide_holes(&self, side: Side, value: i64) -> i64 {
        if side.is_mirrored() { -self.wide(side).previous(-value) } else { self.wide(side).next(value) }
    }

    /// The number of the variable's values from `min` to `max`, which are both present.
    #[inline]
    pub(super) fn count_present(&self, var: Side, min: i64, max: i64) -> u64 {
        let inside = self.insides[var.var()];
        match inside.form {
            Form::Interval => max.abs_diff(min) + 1,
            Form::Narrow => (inside.starting_at(min) << (63 - (max - min))).count_ones().into(),
            Form::Wide => self.wide(var).count(min, max),
        }
    }

    #[inline]
    pub(super) fn make_hole(&mut self, var: Side, value: i64) {
        if self.insides[var.var()].form == Form::Interval {
            let is_narrow = is_narrow(self.root_inf(var.into()), self.root_sup(var.into()));
            let (bits, form) = if is_narrow { (u64::MAX, Form::Narrow) } else { (0, Form::Wide) };
            self.insides[var.var()] = Inside { bits, form };
        }
        match &mut self.insides[var.var()] {
            Inside { form: Form::Wide, .. } => self.holes_mut(var).set_present(value, false),
            Inside { bits, .. } => *bits &= !bit(value),
        }
    }

    #[inline]
    fn wide(&self, var: Side) -> &Holes {
        self.holes(var).expect("a wide domain has its holes")
    }
}
