//! A rule made from a closure.
//!
//! `Rule::step` is generic over the type of the term, but a closure cannot be generic. So each step
//! converts the term to a `BigInt`, calls the closure, and converts the result back.

use core::fmt;

use num_bigint::BigInt;

use super::Rule;
use crate::integers::{Int, Overflow};

/// Makes a rule from a closure on [`BigInt`]. The rule works with terms of any integer type.
///
/// The result of the closure must depend only on its argument, because the closure may be called
/// more than once for a term. With a closure, methods such as `count` and `nth` cannot skip ahead,
/// and must compute every term. A [`Piecewise`](crate::Piecewise) is much faster. Use it if your
/// rule has one linear formula for each remainder of the term, as 3n+1 has for even and odd terms.
///
/// ```
/// use collatz_iter::{Hailstone, rule_fn};
///
/// let juggler = rule_fn(|n| if n.bit(0) { n.pow(3).sqrt() } else { n.sqrt() });
/// assert!(Hailstone::with_rule(3, juggler).until_one().eq([3, 5, 11, 36, 6, 2, 1]));
/// ```
pub fn rule_fn<F: Fn(&BigInt) -> BigInt>(step: F) -> RuleFn<F> {
    RuleFn(step)
}

/// A rule whose step is a closure.
///
/// Made by [`rule_fn`].
///
/// ```
/// use collatz_iter::{Rule, rule_fn};
///
/// assert!(rule_fn(|n| n * n).step(&16u8).is_err());
/// ```
#[derive(Clone, Copy)]
pub struct RuleFn<F>(F);

impl<F: Fn(&BigInt) -> BigInt> Rule for RuleFn<F> {
    fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
        T::from_big(self.0(&n.to_big()))
    }
}

impl<F> fmt::Debug for RuleFn<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RuleFn").finish_non_exhaustive()
    }
}
