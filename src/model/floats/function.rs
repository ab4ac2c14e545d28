//! What each function can return on intervals.

use super::{End, Interval};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    /// Its operand is an integer variable.
    FromInt,
    Times,
    Power,
    Sqrt,
    Exp,
    Ln,
    Log2,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
}

const UNIT: Interval = Interval::closed(-1.0, 1.0);
/// Less than π, so a narrower interval holds at most one peak or pole.
const HALF_TURN: f64 = 3.0;

impl Function {
    /// The reals that an operand with these bounds stands for.
    pub fn operand(self, inf: i64, sup: i64) -> Interval {
        if self == Self::FromInt { Interval::of_integers(inf, sup) } else { Interval::of_codes(inf, sup) }
    }

    /// An interval round every result on `x` and `y` that lies in `within`. A unary function ignores `y`.
    pub fn image(self, [x, y]: [Interval; 2], within: Interval) -> Option<Interval> {
        let monotone = |f: fn(f64) -> f64, domain| {
            x.meet(domain).and_then(|x| Interval::approximately(f(x.low.at), f(x.high.at)).meet(within))
        };
        match self {
            Self::FromInt => x.meet(within),
            Self::Times => (x * y).meet(within),
            Self::Power => power(x, y, within),
            Self::Sqrt => {
                let x = x.meet(Interval::NOT_NEGATIVE)?;
                Interval { low: root(x.low, f64::next_down), high: root(x.high, f64::next_up) }.meet(within)
            }
            Self::Exp => monotone(libm::exp, Interval::ALL)?.meet(Interval::POSITIVE),
            Self::Ln => monotone(libm::log, Interval::POSITIVE),
            Self::Log2 => monotone(libm::log2, Interval::POSITIVE),
            Self::Log10 => monotone(libm::log10, Interval::POSITIVE),
            Self::Sin => wave(x, libm::sin, libm::cos).meet(UNIT)?.meet(within),
            Self::Cos => wave(x, libm::cos, |x| -libm::sin(x)).meet(UNIT)?.meet(within),
            Self::Tan if x.high.at - x.low.at >= HALF_TURN => Some(within),
            Self::Tan => match (libm::tan(x.low.at), libm::tan(x.high.at)) {
                (before, after) if before > after => {
                    let from = |value| Interval::approximately(value, f64::INFINITY);
                    either(from(before).meet(within), (-from(-after)).meet(within))
                }
                _ => monotone(libm::tan, Interval::ALL),
            },
            Self::Asin => monotone(libm::asin, UNIT),
            Self::Acos => monotone(libm::acos, UNIT),
            Self::Atan => monotone(libm::atan, Interval::ALL),
            Self::Sinh => monotone(libm::sinh, Interval::ALL),
            Self::Cosh => {
                let x = either(x.meet(Interval::NOT_NEGATIVE), (-x).meet(Interval::NOT_NEGATIVE))?;
                Interval::approximately(libm::cosh(x.low.at), libm::cosh(x.high.at)).meet(within)
            }
            Self::Tanh => monotone(libm::tanh, Interval::ALL),
            Self::Asinh => monotone(libm::asinh, Interval::ALL),
            Self::Acosh => monotone(libm::acosh, Interval::from(End::closed(1.0))),
            Self::Atanh => monotone(libm::atanh, Interval { low: End::open(-1.0), high: End::open(1.0) }),
        }
    }
}

fn either(a: Option<Interval>, b: Option<Interval>) -> Option<Interval> {
    a.into_iter().chain(b).reduce(Interval::hull)
}

fn root(end: End, outward: fn(f64) -> f64) -> End {
    let root = end.at.sqrt();
    if root.mul_add(root, -end.at) == 0.0 { End { at: root, ..end } } else { End::open(outward(root)) }
}

/// A sine or cosine, which peaks where its `slope` changes sign.
fn wave(x: Interval, f: fn(f64) -> f64, slope: fn(f64) -> f64) -> Interval {
    let (from, to) = (x.low.at, x.high.at);
    if to - from >= HALF_TURN {
        return UNIT;
    }
    let ends = Interval::approximately(f(from), f(to));
    match (slope(from) > 0.0, slope(to) > 0.0) {
        (true, false) => ends.hull(Interval::closed(1.0, 1.0)),
        (false, true) => ends.hull(Interval::closed(-1.0, -1.0)),
        _ => ends,
    }
}

/// A negative base needs an integer exponent, and a base of zero one that is not negative.
fn power(base: Interval, exponent: Interval, within: Interval) -> Option<Interval> {
    let defined = if exponent.meet(Interval::NOT_NEGATIVE).is_some() {
        Interval::NOT_NEGATIVE
    } else {
        Interval::POSITIVE
    };
    let of_positive = base.meet(defined).and_then(|base| magnitude(base, exponent).meet(within));
    let (first, last) = (exponent.low.at.ceil(), exponent.high.at.floor());
    let of_negative = (-base).meet(Interval::POSITIVE).and_then(|base| {
        let size = magnitude(base, exponent.meet(Interval::closed(first, last))?);
        let may_be = |odd: bool| first < last || (first % 2.0 != 0.0) == odd;
        either(size.meet(within).filter(|_| may_be(false)), (-size).meet(within).filter(|_| may_be(true)))
    });
    either(of_positive, of_negative)
}

/// The powers of a base that is not negative.
fn magnitude(base: Interval, exponent: Interval) -> Interval {
    let (least, most) = (exponent.low.at, exponent.high.at);
    if least == most && least.fract() == 0.0 && (0.0..=16.0).contains(&least) {
        return (0..least as u8).fold(Interval::closed(1.0, 1.0), |product, _| product * base);
    }
    let corners =
        |base: f64| Interval::approximately(libm::pow(base.abs(), least), libm::pow(base.abs(), most));
    let all = corners(base.low.at).hull(corners(base.high.at));
    all.meet(Interval::NOT_NEGATIVE).unwrap_or(all)
}
