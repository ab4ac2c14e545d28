//! Division that rounds up, which the standard library has only for unsigned numbers.

use std::ops::{Add, Div, Rem};

/// For a positive divisor.
#[inline]
pub fn div_ceil<N>(dividend: N, divisor: N) -> N
where
    N: Copy + Ord + From<bool> + Add<Output = N> + Div<Output = N> + Rem<Output = N>,
{
    dividend / divisor + N::from(dividend % divisor > N::from(false))
}
