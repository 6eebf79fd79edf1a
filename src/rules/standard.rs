//! The rules [`Standard`] and [`Shortcut`], which are the two ways to count the steps of 3n+1.
//!
//! For odd n, 3n+1 is always even, so a division by 2 follows. `Standard` counts 3n+1 and that
//! division as two steps, as in 3 → 10 → 5. `Shortcut` counts them as one step, as in 3 → 5. The
//! same low-level code runs both rules, and a [`Counting`] tells that code which way to count.

use core::fmt;
use core::iter::once;

use super::{ReversibleRule, Rule, Token};
use crate::integers::{Int, Overflow};
use crate::kernels::engine::{Counting, DynRule};

/// The Collatz rule, which takes even n to n/2 and odd n to 3n+1. Each of the two operations counts
/// as one step.
///
/// ```
/// use collatz_iter::{Rule, Standard};
///
/// assert_eq!((Standard.step(&10), Standard.step(&5)), (Ok(5), Ok(16)));
/// ```
#[doc(alias = "3n+1", alias = "3x+1")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Standard;

/// A form of the Collatz rule that takes even n to n/2 and odd n to (3n+1)/2. So 3n+1 and the
/// division after it count as one step.
///
/// ```
/// use collatz_iter::{Hailstone, Shortcut};
///
/// assert!(Hailstone::with_rule(3, Shortcut).until_one().eq([3, 5, 8, 4, 2, 1]));
/// ```
#[doc(alias = "Terras")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Shortcut;

/// Implements `Display` and [`Rule`] for each `$rule`. `$text` is what `Display` writes.
macro_rules! three_n_plus_one {
    ($($rule:ident: $text:literal),*) => {$(
        /// Writes the rule as text that parses to an equivalent [`Piecewise`](crate::Piecewise).
        impl fmt::Display for $rule {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad($text)
            }
        }

        impl Rule for $rule {
            #[inline]
            fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
                let mut next = n.clone();
                next.halve_or_triple(Counting::$rule.is_shortcut())?;
                Ok(next)
            }

            #[inline]
            fn __erase(&self, _: Token) -> DynRule<'_> {
                DynRule::Collatz(Counting::$rule)
            }
        }
    )*};
}

three_n_plus_one!(Standard: "n/2, 3n+1", Shortcut: "n/2, (3n+1)/2");

impl ReversibleRule for Standard {
    #[inline]
    #[expect(refining_impl_trait, reason = "the iterator may outlive `n`")]
    fn predecessors<T: Int>(&self, n: &T) -> impl Iterator<Item = Result<T, Overflow>> + use<T> {
        // An odd number 2k+1 goes to 6k+4. So n has an odd predecessor only if n is 4 mod 6, and
        // that predecessor is (n-1)/3.
        let odd = (n.residue(6) == 4).then(|| n.mul_add_div(1, -1, 3));
        once(n.mul_add_div(2, 0, 1)).chain(odd)
    }
}

impl ReversibleRule for Shortcut {
    #[inline]
    #[expect(refining_impl_trait, reason = "the iterator may outlive `n`")]
    fn predecessors<T: Int>(&self, n: &T) -> impl Iterator<Item = Result<T, Overflow>> + use<T> {
        // An odd number 2k+1 goes to 3k+2. So n has an odd predecessor only if n is 2 mod 3, and
        // that predecessor is (2n-1)/3.
        let odd = (n.residue(3) == 2).then(|| n.mul_add_div(2, -1, 3));
        once(n.mul_add_div(2, 0, 1)).chain(odd)
    }
}
