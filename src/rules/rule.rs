//! The traits [`Rule`] and [`ReversibleRule`], and their implementations for pointers and `Either`.
//!
//! A rule needs only the method `step`. The hidden method `__erase` tells the library's low-level
//! code whether the rule is built in. For a built-in rule, that code can use tables to take many
//! steps at once. Pointers and `Either` pass the call of `__erase` on to the inner rule, so they lose
//! no speed.

use itertools::Either;

use super::{Token, erase};
use crate::integers::{Int, Overflow};
use crate::kernels::engine::DynRule;

/// A rule that takes each term of a trajectory to the next term.
///
/// [`Standard`](crate::Standard), [`Shortcut`](crate::Shortcut), [`General`](crate::General) and
/// [`Piecewise`](crate::Piecewise) are built in. With these rules, methods such as `count` and
/// `nth` use precomputed tables to skip ahead, instead of computing every term.
///
/// To write a rule of your own, implement [`step`](Rule::step), using the methods of [`Int`]. The
/// rule then works with this crate's iterators and all their methods, one step at a time. A
/// [`ReverseTree`](crate::ReverseTree) also needs [`ReversibleRule`]. Methods of `Survey` such as
/// `longest` and `histogram` may share their work between threads, so they need the rule to be
/// `Sync`.
///
/// ```
/// use collatz_iter::{End, Hailstone, Int, Overflow, Rule};
///
/// /// Conway's amusical permutation.
/// #[derive(Clone)]
/// struct Amusical;
///
/// impl Rule for Amusical {
///     fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
///         match n.residue(4) {
///             1 => n.mul_add_div(3, 1, 4),
///             3 => n.mul_add_div(3, -1, 4),
///             _ => n.mul_add_div(3, 0, 2),
///         }
///     }
/// }
///
/// let orbit = Hailstone::with_rule(4, Amusical).until_one();
/// assert_eq!(orbit.outcome().end, End::Cycle { length: 5 });
/// assert_eq!(orbit.collect::<Vec<_>>(), [4, 6, 9, 7, 5, 4]);
/// ```
///
/// If your rule panics and the panic is caught, the iterator or job stays valid, and its `next`
/// loses no item. As with any iterator, an interrupted `nth` may already have skipped some items.
///
/// A rule behind a reference, a `Box`, an `Rc` or an `Arc` is also a rule, and is as fast. The
/// folds of a survey share their rule between threads, so they do not take an `Rc`. There is no
/// `dyn Rule`, because `step` is generic. To choose a rule at run time without losing speed, use
/// [`Either`]. The crates `either` and `itertools` both export that type.
///
/// ```
/// use collatz_iter::{Hailstone, Shortcut, Standard};
/// use itertools::Either;
///
/// let rule = |short| if short { Either::Left(Shortcut) } else { Either::Right(Standard) };
/// assert_eq!(Hailstone::with_rule(27, rule(true)).until_one().outcome().steps, 70);
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a rule",
    note = "use `Standard`, `Shortcut`, a `General` or a `Piecewise`, or implement `Rule`; if you have a `Result` that holds a rule, unwrap it",
    note = "to make a rule of a closure on `&BigInt`, use `collatz_iter::rule_fn`"
)]
pub trait Rule {
    /// The term after `n`.
    ///
    /// The result must depend only on the value of `n`. The library may call this method with a `T`
    /// that is wider than the type of the trajectory's first term. Cycle detection may call the
    /// method more than once for the same term.
    ///
    /// # Errors
    ///
    /// Returns an error if the result does not fit `T`. The method must not fail for any other
    /// reason. In particular, the library panics if a rule fails for a `BigInt`, so do not convert
    /// `n` to a fixed-width type. For arithmetic beyond [`Int::mul_add_div`], use [`Int::to_big`]
    /// and [`Int::from_big`].
    ///
    /// ```
    /// use collatz_iter::{Rule, Standard};
    ///
    /// assert_eq!(Standard.step(&5), Ok(16));
    /// assert!(Standard.step(&85u8).is_err());
    /// ```
    fn step<T: Int>(&self, n: &T) -> Result<T, Overflow>;

    /// Whether the rule halts at `n`. If it does, `n` is a *halting term*, and a trajectory ends
    /// there with [`End::Halted`]. By default, a rule never halts.
    ///
    /// [`step`](Rule::step) must return a halting term unchanged, so that a
    /// [`Hailstone`](crate::Hailstone) iterator can go on for ever. For [`ReversibleRule`], a
    /// halting term does not count as a predecessor of any term, not even of itself.
    ///
    /// [`End::Halted`]: crate::End::Halted
    ///
    /// ```
    /// use collatz_iter::{Piecewise, Rule};
    ///
    /// let rule: Piecewise = "2k -> k, 2k+1 -> halt".parse()?;
    /// assert!(rule.halts(&7) && !rule.halts(&8));
    /// assert_eq!(rule.step(&7), Ok(7));
    /// # Ok::<(), collatz_iter::PiecewiseError>(())
    /// ```
    #[inline]
    fn halts<T: Int>(&self, n: &T) -> bool {
        let _ = n;
        false
    }

    /// Converts the rule to the type that the library's non-generic code accepts. The built-in
    /// rules override this method to expose their formulas and tables. Other crates cannot override
    /// it, because they cannot name the types in the signature.
    #[doc(hidden)]
    #[inline]
    fn __erase(&self, _: Token) -> DynRule<'_>
    where
        Self: Sized,
    {
        DynRule::Opaque(self)
    }
}

/// A rule that can be run backwards. A [`ReverseTree`](crate::ReverseTree) needs such a rule.
///
/// A *predecessor* of n is a number whose next term is n. Every number must have finitely many
/// predecessors. The tree collects all the predecessors of a node before it goes on. An endless
/// list of predecessors therefore makes the tree hang or run out of memory, even with `max_depth`
/// or `max_value`.
///
/// For example, consider a rule that takes an odd number directly to the next odd term of its
/// Collatz trajectory. Under that rule, the infinitely many numbers 1, 5, 21, 85, … all go to 1. So
/// the rule must not implement this trait. The [recipes](crate::recipes) show another way to
/// explore the tree of odd terms.
///
/// ```
/// use collatz_iter::{Int, Overflow, ReverseTree, ReversibleRule, Rule};
///
/// struct Halve;
///
/// impl Rule for Halve {
///     fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
///         n.mul_add_div(1, 0, 2)
///     }
/// }
///
/// impl ReversibleRule for Halve {
///     fn predecessors<T: Int>(&self, n: &T) -> impl Iterator<Item = Result<T, Overflow>> {
///         (0..2).map(|bit| n.mul_add_div(2, bit, 1))
///     }
/// }
///
/// assert!(ReverseTree::with_rule(1, Halve).max_depth(2).values().eq(1..8));
/// ```
pub trait ReversibleRule: Rule {
    /// Yields the numbers whose next term is `n`. Each number is yielded exactly once. The order
    /// must not depend on `T`.
    ///
    /// The iterator must be finite. `Standard` and `Shortcut` yield 2n first, and `General` yields
    /// p·n first, where p is its divisor. `Piecewise` tries its formulas in the order of the
    /// residues to which they apply.
    ///
    /// # Errors
    ///
    /// If a predecessor does not fit `T`, the iterator yields an error in its place. Later
    /// predecessors may still fit.
    ///
    /// ```
    /// use collatz_iter::{ReversibleRule, Standard};
    ///
    /// assert!(Standard.predecessors(&16).eq([Ok(32), Ok(5)]));
    /// assert!(Standard.predecessors(&160u8).map(Result::ok).eq([None, Some(53)]));
    /// ```
    fn predecessors<T: Int>(&self, n: &T) -> impl Iterator<Item = Result<T, Overflow>>;
}

/// Implements both traits for a pointer to the rule `R`.
macro_rules! behind_pointer {
    ($pointer:ty) => {
        impl<R: Rule> Rule for $pointer {
            #[inline(always)]
            fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
                R::step(self, n)
            }

            #[inline]
            fn halts<T: Int>(&self, n: &T) -> bool {
                R::halts(self, n)
            }

            #[inline]
            fn __erase(&self, token: Token) -> DynRule<'_> {
                R::__erase(self, token)
            }
        }

        impl<R: ReversibleRule> ReversibleRule for $pointer {
            fn predecessors<T: Int>(&self, n: &T) -> impl Iterator<Item = Result<T, Overflow>> {
                R::predecessors(self, n)
            }
        }
    };
}

behind_pointer!(&R);
behind_pointer!(alloc::boxed::Box<R>);
behind_pointer!(alloc::rc::Rc<R>);
#[cfg(target_has_atomic = "ptr")]
behind_pointer!(alloc::sync::Arc<R>);

impl<A: Rule, B: Rule> Rule for Either<A, B> {
    #[inline(always)]
    fn step<T: Int>(&self, n: &T) -> Result<T, Overflow> {
        self.as_ref().either(|rule| rule.step(n), |rule| rule.step(n))
    }

    #[inline]
    fn halts<T: Int>(&self, n: &T) -> bool {
        self.as_ref().either(|rule| rule.halts(n), |rule| rule.halts(n))
    }

    #[inline]
    fn __erase(&self, _: Token) -> DynRule<'_> {
        self.as_ref().either(erase, erase)
    }
}

impl<A: ReversibleRule, B: ReversibleRule> ReversibleRule for Either<A, B> {
    fn predecessors<T: Int>(&self, n: &T) -> impl Iterator<Item = Result<T, Overflow>> {
        self.as_ref().map_either(|rule| rule.predecessors(n), |rule| rule.predecessors(n))
    }
}
