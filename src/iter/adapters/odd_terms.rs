//! The iterator [`OddTerms`].
//!
//! It moves a [`Trajectory`] forward one term at a time, and tests whether each term is odd. A term
//! has to fit the item type only when it is yielded, so an even term never causes an overflow.

use core::iter::FusedIterator;

use super::{Checked, Trajectory, checkable, or_panic, tracked_fold, tracked_folds};
use crate::integers::{Int, Overflow};
use crate::rules::{Rule, Standard};

/// Yields the odd terms of a trajectory. Under 3n+1 they form the Syracuse sequence.
///
/// Made by [`Trajectory::odd_terms`].
///
/// ```
/// use collatz_iter::Hailstone;
///
/// assert!(Hailstone::new(3).until_one().odd_terms().eq([3, 5, 1]));
/// ```
///
/// # Panics
///
/// The iterator panics when it has to yield an odd term that does not fit `T`. To get an error
/// instead, use [`checked`](Self::checked). A term need not fit if `nth`, `last` or `count` only
/// skips it or counts it.
#[derive(Clone, Debug)]
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct OddTerms<T, R = Standard>(pub(super) Trajectory<T, R>);

impl<T: Int, R: Rule> OddTerms<T, R> {
    /// Returns an iterator of `Result`s. If an odd term does not fit `T`, the returned iterator
    /// yields an error and then ends. It does not panic.
    ///
    /// ```
    /// use collatz_iter::Hailstone;
    ///
    /// let terms = Hailstone::new(27u8).until_one().odd_terms().checked();
    /// assert_eq!(terms.map_while(Result::ok).last(), Some(175));
    /// ```
    pub fn checked(self) -> Checked<Self> {
        Checked::new(self)
    }

    /// Moves to the next odd term, and returns whether there is one.
    #[inline]
    fn advance(&mut self) -> bool {
        while self.0.advance() {
            if self.0.is_at_odd_term() {
                return true;
            }
        }
        false
    }

    /// Returns the next odd term, or an error if that term does not fit `T`.
    #[inline]
    fn try_next(&mut self) -> Option<Result<T, Overflow>> {
        self.advance().then(|| self.0.current())
    }
}

impl<T: Int, R: Rule> Iterator for OddTerms<T, R> {
    type Item = T;

    #[inline]
    #[track_caller]
    fn next(&mut self) -> Option<T> {
        or_panic(self.try_next())
    }

    #[track_caller]
    fn nth(&mut self, n: usize) -> Option<T> {
        if (0..n).all(|_| self.advance()) { self.next() } else { None }
    }

    fn count(self) -> usize {
        self.0.parities().filter(|&is_odd| is_odd).count()
    }

    #[track_caller]
    fn last(mut self) -> Option<T> {
        or_panic(core::iter::from_fn(|| self.try_next()).last())
    }

    #[inline]
    #[track_caller]
    fn fold<A, F: FnMut(A, T) -> A>(self, total: A, add: F) -> A {
        tracked_fold(self, total, add)
    }

    tracked_folds!();

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, self.0.size_hint().1)
    }
}

impl<T: Int, R: Rule> FusedIterator for OddTerms<T, R> {}

checkable!([T: Int, R: Rule] OddTerms<T, R>, T);
