//! Intervals of reals, with arithmetic that rounds outward only when a result is inexact.
//!
//! An end may be open. That is what lets `1 + 2` be 3 and no neighbour of 3.

use std::ops::{Add, Mul, Neg};

/// One end of an interval. A lower end is never +∞, and an upper end never -∞.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct End {
    pub at: f64,
    pub open: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: End,
    pub high: End,
}

/// Below this, underflow can hide the error of a product.
const SUBNORMAL_RISK: f64 = 1e-290;

impl End {
    pub const fn closed(at: f64) -> Self {
        Self { at, open: false }
    }

    pub const fn open(at: f64) -> Self {
        Self { at, open: true }
    }

    /// Whether anything lies between this lower end and `high`.
    pub fn reaches(self, high: Self) -> bool {
        self.at < high.at || self.at == high.at && !self.open && !high.open
    }

    /// Of two lower ends, the one that admits more.
    pub fn lower(self, other: Self) -> Self {
        if (self.at, self.open) <= (other.at, other.open) { self } else { other }
    }

    /// The lower end of a result that is `nearest + error`.
    fn rounded_down(nearest: f64, error: f64, open: bool) -> Self {
        if nearest == f64::INFINITY {
            Self::open(f64::MAX)
        } else if error >= 0.0 {
            Self { at: nearest, open: open || error > 0.0 }
        } else {
            Self::open(nearest.next_down())
        }
    }

    pub fn plus_down(self, other: Self) -> Self {
        // Knuth's two-sum.
        let sum = self.at + other.at;
        let share = sum - self.at;
        Self::rounded_down(sum, (self.at - (sum - share)) + (other.at - share), self.open || other.open)
    }

    pub fn times_down(self, other: Self) -> Self {
        if self.at == 0.0 || other.at == 0.0 {
            return Self { at: 0.0, open: self != Self::closed(0.0) && other != Self::closed(0.0) };
        }
        let product = self.at * other.at;
        if product.abs() < SUBNORMAL_RISK {
            return Self::open(if product.is_sign_positive() { 0.0 } else { -SUBNORMAL_RISK });
        }
        Self::rounded_down(product, self.at.mul_add(other.at, -product), self.open || other.open)
    }

    /// `divisor` must not be negative.
    pub fn over_down(self, divisor: Self) -> Self {
        if self.at == 0.0 {
            return self;
        }
        let quotient = self.at / divisor.at;
        if quotient.is_nan() || self.at.abs() < SUBNORMAL_RISK || quotient.abs() < SUBNORMAL_RISK {
            return Self::open(if self.at > 0.0 {
                0.0
            } else {
                (2.0 * quotient - SUBNORMAL_RISK).max(f64::NEG_INFINITY)
            });
        }
        Self::rounded_down(quotient, (-quotient).mul_add(divisor.at, self.at), self.open || divisor.open)
    }
}

impl Neg for End {
    type Output = Self;

    fn neg(self) -> Self {
        Self { at: -self.at, ..self }
    }
}

impl Interval {
    pub const ALL: Self = Self::from(End::open(f64::NEG_INFINITY));
    pub const POSITIVE: Self = Self::from(End::open(0.0));
    pub const NOT_NEGATIVE: Self = Self::from(End::closed(0.0));

    pub const fn closed(low: f64, high: f64) -> Self {
        Self { low: End::closed(low), high: End::closed(high) }
    }

    pub const fn from(low: End) -> Self {
        Self { low, high: End::open(f64::INFINITY) }
    }

    /// Between two results of the mathematical library, which may each be a few units in the last place off.
    pub fn approximately(a: f64, b: f64) -> Self {
        let below = |value: f64| End::open((0..4).fold(value, |value, _| value.next_down()));
        Self { low: below(a.min(b)), high: -below(-a.max(b)) }
    }

    pub fn meet(self, other: Self) -> Option<Self> {
        let higher = |a: End, b: End| if a.lower(b) == a { b } else { a };
        let (low, high) = (higher(self.low, other.low), -higher(-self.high, -other.high));
        low.reaches(high).then_some(Self { low, high })
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.lower(other.low), high: -(-self.high).lower(-other.high) }
    }

    fn least_product(self, other: Self) -> End {
        let with = |end: End| end.times_down(other.low).lower(end.times_down(other.high));
        with(self.low).lower(with(self.high))
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { low: self.low.plus_down(other.low), high: -(-self.high).plus_down(-other.high) }
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self { low: self.least_product(other), high: -(-self).least_product(other) }
    }
}
